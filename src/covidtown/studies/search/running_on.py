"""The days after the last, in which every policy gives way to one rule.

Without them, a policy could win by pushing a wave, or the bill for ending it, past the last day.
"""

from typing import Any

from covidtown.scenario import Scenario
from covidtown.scenario.keys import dotted
from covidtown.scenario.policies import RESTRICTIONS
from covidtown.studies.trials.ranges import scenario_at
from covidtown.support.listing import listed

DAYS = 60  # time for a wave to be noticed and turned, and for most of its deaths

_LOCKDOWN = ("school_closure", "leisure_closure", "telework")
_BY_CONTACTS = {
    False: ("social_distancing", "contact_ban"),
    True: ("gathering_limit", "stay_at_home", "masks", "care_home_shielding"),
}
_ON, _OFF = 50, 10  # reported cases per 100,000 in seven days


def running_on(scenario: Scenario, days: int) -> Scenario:
    """The scenario with so many more days. Those that it has stay as they are."""
    if not days:
        return scenario
    last = scenario.days - scenario.shift_policies  # in the policies' own count
    values: dict[str, Any] = {"days": scenario.days + days}
    for name, policy in scenario.policies.items():
        prefix = dotted(("policies", name))
        is_drawn = f"{prefix}.end" in {**scenario.uncertainty, **scenario.posterior}
        if policy.type not in RESTRICTIONS or is_drawn:
            continue
        if scenario.day_of(policy.start) > last or last < 0:
            values[f"{prefix}.enabled"] = False
        elif policy.end is None or scenario.day_of(policy.end) > last:
            values[f"{prefix}.end"] = last
    for kind in _lockdown(scenario):
        first = max(last + 1 - scenario.shift_onsets, 0)
        terms = {"type": kind, "start": first, "trigger": {"on": _ON, "off": _OFF}}
        values[f"policies.{kind}_after_day_{scenario.days}"] = terms
    return scenario_at(scenario, values, scenario.name)


def describe_running_on(scenario: Scenario, days: int) -> str:
    measures = listed(kind.replace("_", " ") for kind in _lockdown(scenario))
    return (
        f"They include {days:,} more days under one rule for all: each policy's own "
        f"restrictions end, and a lockdown ({measures}) holds from {_ON} reported cases a week "
        f"per 100,000 until they are down to {_OFF}."
    )


def _lockdown(scenario: Scenario) -> tuple[str, ...]:
    return (*_LOCKDOWN, *_BY_CONTACTS[scenario.has_diaries])
