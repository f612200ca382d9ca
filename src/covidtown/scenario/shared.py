"""The constants that are fitted once for all countries, and that a calibration leaves alone."""

# Of these, the epidemic depends on behaviour alone.
_BEHAVIOUR = (
    *("behaviour.avoid_venues", "behaviour.avoid_errands", "behaviour.telework"),
    *("behaviour.absence", "behaviour.return_days", "containment.essential_errands"),
)


def is_shared(key: str) -> bool:
    return key.startswith("industries.") or moves_people(key)


def moves_people(key: str) -> bool:
    return key in _BEHAVIOUR
