"""The default space over the usual policies, and where the starting scenario lies in a space."""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from covidtown.scenario import Scenario
from covidtown.scenario.dated import highest
from covidtown.scenario.keys import dotted, parts_of
from covidtown.scenario.policies import Policy
from covidtown.scenario.ranges import Range
from covidtown.scenario.timing import first_day
from covidtown.studies.trials.targets import value_in

STRENGTHS = (0.0, 0.25, 0.5, 0.75, 1.0)  # steps, so that "not at all" and "in full" are both tried

_TARGETED = ("hospital_hygiene", "case_isolation", "household_isolation", "workplace_isolation")
_BROAD = ("school_closure", "leisure_closure", "social_distancing", "contact_ban", "telework")
_WITH_DIARIES = ("gathering_limit", "stay_at_home", "care_home_shielding", "travel_restrictions")
_DATES = (".start", ".end")
_CHANGES = 3  # values in which a neighbour differs from the start
_TRIGGER_SPAN = 4  # a threshold is tried from a quarter to four times the scenario's


def default_space(scenario: Scenario, fixed: Collection[str]) -> list[str]:
    """Ranges as texts. Keys in `fixed`, and policies that are switched off, are left alone."""
    spans = {"economy.fiscal_policy": "fixed_purchase,zero_deficit"}
    further = _WITH_DIARIES if scenario.has_diaries else ()
    for kind in (*_TARGETED, *_BROAD, *further):
        if kind == "travel_restrictions" and not highest(scenario.virus.imported_per_100k):
            continue
        own = {name: each for name, each in sorted(scenario.policies.items()) if each.type == kind}
        if not own and kind not in scenario.policies:
            own = {kind: Policy(type=kind)}  # type: ignore[dict-item]
        for name, policy in own.items():
            prefix = dotted(("policies", name))
            # A range's text gives + and = a meaning of their own.
            if policy.enabled and not {"+", "="} & set(name):
                given = {key.removeprefix(f"{prefix}.") for key in fixed}
                for key, span in _spans(scenario, policy, given):
                    spans[f"{prefix}.{key}"] = span
    return [
        f"{key}={span}"
        for key, span in spans.items()
        if not any(f"{key}.".startswith(f"{given}.") for given in fixed)
    ]


def neighbours(
    scenario: Scenario, ranges: Sequence[Range], count: int, seed: int
) -> list[dict[str, Any]]:
    """The start, then copies of it with a few values drawn anew.

    Almost any policy drawn wholly at random lets the virus loose, and teaches a sampler little.
    """
    random = np.random.default_rng(seed)
    found = [{each.name: nearest_value(each, scenario) for each in ranges}]
    while len(found) < count:
        changed = [ranges[index] for index in random.permutation(len(ranges))[:_CHANGES]]
        found.append(found[0] | {each.name: each.at(random.random()) for each in changed})
    return found


def spread(scenario: Scenario, ranges: Sequence[Range]) -> list[dict[str, Any]]:
    """The start with all its measures at each strength in turn, which spans the range of outcomes.

    At the highest, they also begin as early and end as late as they may.
    """
    own = {each.name: nearest_value(each, scenario) for each in ranges}
    strengths = [each for each in ranges if each.name.endswith(".strength")]
    longest = {x.name: x.at(x.name.endswith(".end")) for x in ranges if x.name.endswith(_DATES)}
    found = [own | {each.name: each.at(share) for each in strengths} for share in STRENGTHS]
    found[-1] |= longest
    return [each for row, each in enumerate(found) if each not in (own, *found[:row])]


def nearest_value(each: Range, scenario: Scenario) -> Any:
    """The value of a range that is closest to what the scenario does."""
    key = each.keys[0]
    own = value_in(scenario, key)
    field = key.rpartition(".")[2]
    if own is None:  # an open end, or a policy that the scenario does not have
        own = {"end": scenario.days, "strength": 0, "enabled": False}.get(field)
    elif isinstance(own, dict):  # by date
        own = highest(own)
    elif field == "start" and (policy := scenario.policies.get(parts_of(key)[1])):
        own = _start_of(scenario, policy)
    options = each.choices or (each.low, each.high)
    if own in options:
        return options[options.index(own)]
    if not all(isinstance(value, int | float | dt.date) for value in (own, *options)):
        return each.at(0.5)
    place = scenario.day_of  # leaves a number as it is
    if each.kind == "choice" or not place(each.low) < place(own) < place(each.high):
        return min(options, key=lambda value: abs(place(value) - place(own)))
    return scenario.start + dt.timedelta(place(own)) if each.kind == "date" else place(own)


def _start_of(scenario: Scenario, policy: Policy) -> int:
    """An earlier start would bring its first strength forward."""
    return first_day(scenario, policy) - scenario.shift_policies - scenario.onset_of(policy)


def _spans(scenario: Scenario, policy: Policy, fixed: set[str]) -> Iterator[tuple[str, str]]:
    if trigger := policy.trigger:
        low, high = trigger.on / _TRIGGER_SPAN, trigger.on * _TRIGGER_SPAN
        if trigger.off is not None:  # on must stay above it
            low = max(low, trigger.off + (trigger.on - trigger.off) / _TRIGGER_SPAN)
        high = min(high, 1) if trigger.signal == "icu_load" else high
        if 0 < low < high:
            yield "trigger.on", f"{low:.12g}:{high:.12g}:log"
    if policy.type in _TARGETED:
        yield "enabled", "false,true"
        return
    # One strength would replace a whole table of dates.
    yield (
        ("enabled", "false,true")
        if isinstance(policy.strength, Mapping)
        else ("strength", ",".join(map(str, STRENGTHS)))
    )
    if trigger:
        return
    # Starts lie up to this day and ends from it on, so no end can come before its start.
    divide = max(scenario.days // 3, _start_of(scenario, policy))
    if policy.end is not None:
        end = scenario.day_of(policy.end)
        divide = end if "end" in fixed else min(divide, end)
    if "start" in fixed:
        divide = max(scenario.day_of(policy.start), 0)
    if divide > 0:
        yield "start", f"0:{divide}"
    if 0 <= divide < scenario.days:
        yield "end", f"{divide}:{scenario.days}"
