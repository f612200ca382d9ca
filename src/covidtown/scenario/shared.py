"""The constants that are fitted once for all countries, and that a calibration leaves alone."""

_BEHAVIOUR = (
    *("behaviour.avoid_venues", "behaviour.avoid_errands", "behaviour.telework"),
    *("behaviour.absence", "behaviour.return_days", "containment.essential_errands"),
)
# Only in any-country and what extends it. Elsewhere, their draws are those of the place's own fit.
POOLED = (
    *("virus.seasonality", "behaviour.habit", "behaviour.fatigue", "behaviour.defiance"),
    "hospital.treatment.2020-06-16",
)


def is_shared(key: str, has_pooled: bool) -> bool:
    return key.startswith("industries.") or key in _BEHAVIOUR or (has_pooled and key in POOLED)
