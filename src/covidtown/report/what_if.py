"""What a scenario changes against the reference, and what keeps that change from taking hold."""

from typing import Any

from covidtown.charts.in_force import date_of, triggers
from covidtown.report.settings import describe_policy
from covidtown.scenario.dated import INITIAL
from covidtown.scenario.keys import KeyPath, differing, dotted
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import RESTRICTIONS
from covidtown.scenario.showing import spell
from covidtown.support.listing import some_of

Changes = dict[KeyPath, tuple[Any, Any]]

_NO_CAUSE = {"name", "notes", "observed", "record", "posterior"}  # the last loses keys that are set
_MOST_KEYS = 4
_MOSTLY = 0.5  # of a policy's highest strength


def changed_keys(scenario: Scenario, reference: Scenario) -> Changes:
    """The reference's value and the scenario's, for the keys that a `--what-if` would set."""
    old, new = (each.model_dump(exclude=_NO_CAUSE) for each in (reference, scenario))
    return {
        path: (before, value)
        for path, before, value in differing(old, new)
        # In a table by date, a new step replaces the later ones, and no initial value means 0.
        if not (value is None and isinstance(before, float) and str(path[-1])[0].isdigit())
        if path[-1] != INITIAL or before or value
    }


def what_it_is(scenario: Scenario, reference: Scenario, *, is_named_so: bool) -> str:
    """Sentences, each after a space. The name of a sweep's point already says what differs."""
    changes = changed_keys(scenario, reference)
    text = "" if is_named_so else _what_differs(scenario, reference, changes)
    return text + _what_holds_it_back(scenario, reference, changes)


def _what_differs(scenario: Scenario, reference: Scenario, changes: Changes) -> str:
    shown = [_change(scenario, path, *changes[path]) for path in list(changes)[:_MOST_KEYS]]
    more = f" and {len(changes) - len(shown):,} more" * (len(changes) > len(shown))
    return f" It differs from {reference.name} in {', '.join(shown)}{more}." * bool(shown)


def _what_holds_it_back(scenario: Scenario, reference: Scenario, changes: Changes) -> str:
    """Dates that do not move as the reader would expect."""
    text, is_shifted = "", ("shift_policies",) in changes
    if waiting := [
        name
        for name in triggers(scenario)
        if name in triggers(reference)
        and (is_shifted or {("policies", name, "start"), ("policies", name, "end")} & set(changes))
    ]:
        text += f" Within the new dates, a trigger still decides on {some_of(waiting)}."
    if scenario.shift_policies < reference.shift_policies and (clipped := _clipped(scenario)):
        first = date_of(scenario, 0)
        text += (
            f" The run starts on {first.day} {first:%B %Y}, so the onset of {some_of(clipped)} "
            "cannot move earlier in full. This may hide what acting sooner would save."
        )
    return text


def _change(scenario: Scenario, path: KeyPath, before: Any, value: Any) -> str:
    if isinstance(before, dict) and value is None:
        return f"{dotted(path)} (removed)"
    if path[0] == "policies" and len(path) == 2:
        return f"{dotted(path)} (added: {describe_policy(scenario, str(path[1]))})"
    return dotted(path) + f" = {spell(value)}" * (not isinstance(value, dict | tuple))


def _clipped(scenario: Scenario) -> list[str]:
    """The restrictions that would be well under way before day 0."""
    day_before = scenario.model_copy(update={"shift_policies": scenario.shift_policies + 1})
    return [
        name
        for name, policy in scenario.policies.items()
        if policy.type in RESTRICTIONS
        for days, strength in day_before.strengths_of(policy)
        if 0 in days and strength >= _MOSTLY * policy.level
    ]
