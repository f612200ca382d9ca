"""Short of a lockdown, most rules on going out spared the vaccinated.

The tracker and the ECDC have one value a day, which is mostly that for the unvaccinated.
"""

import datetime as dt

from covidtown.data.countries.history import History, Rollout, Steps
from covidtown.support.steps import value_on

_SPARING = ("leisure_closure", "shop_closure", "gathering_limit", "stay_at_home")
_LOCKDOWN = 0.7  # with more of the venues closed, the rules bind everyone


def policies_with_passes(history: History) -> dict[str, Steps]:
    """Those rules are weaker by the share of people with a first dose, in whole tenths."""
    if history.rollout is None:
        return history.policies
    vaccinated, venues = _tenths(history.rollout), history.policies.get("leisure_closure", {})

    def weakened(steps: Steps) -> Steps:
        changes: Steps = {}
        for date in sorted({*steps, *vaccinated, *venues}):
            spared = value_on(vaccinated, date) * (value_on(venues, date) <= _LOCKDOWN)
            if (strength := round(value_on(steps, date) * (1 - spared), 3)) != value_on(
                changes, date
            ):
                changes[date] = strength
        return changes

    return {name: weakened(x) if name in _SPARING else x for name, x in history.policies.items()}


def _tenths(rollout: Rollout) -> Steps:
    weeks = enumerate(rollout.reached[0], 1)
    return {rollout.start + dt.timedelta(7 * week): round(share, 1) for week, share in weeks}
