"""What a scenario changes against the reference as the two run, whatever was typed to get it."""

from collections.abc import Iterator
from typing import Any

from covidtown.charts.in_force import date_of, policy_days, triggers
from covidtown.report.settings import describe_policy
from covidtown.report.wording import day_in_words
from covidtown.scenario.dated import ALWAYS, INITIAL, day_of_step, steps_of
from covidtown.scenario.draft import is_dated
from covidtown.scenario.keys import ALTERNATIVES, KeyPath, differing, dotted, parts_of
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import RESTRICTIONS
from covidtown.scenario.showing import spell
from covidtown.scenario.values import value_of
from covidtown.support.listing import counted, some_of
from covidtown.support.steps import value_on

Changes = dict[KeyPath, tuple[Any, Any]]

_NO_CAUSE = {"name", "notes", "observed", "record", "posterior"}  # `_draws` tells of the last
_MOST_KEYS = 4
_LONGEST_VALUE = 60  # characters
_MOSTLY = 0.5  # of a policy's highest strength


def changed_keys(scenario: Scenario, reference: Scenario) -> Changes:
    """The reference's value and the scenario's, for the keys that a `--what-if` would set."""
    old, new = (each.model_dump(exclude=_NO_CAUSE) for each in (reference, scenario))
    changes: Changes = {}
    for path, before, value in differing(old, new):
        if is_dated(path) and isinstance(value, dict):  # it was a number
            steps = differing({INITIAL: before}, value, path)
            changes |= {step: (was, now) for step, was, now in steps if now is not None}
        elif not is_dated(path[:-1]) or _is_news(scenario, path, before, value):
            changes[path] = before, value
    return changes


def _is_news(scenario: Scenario, step: KeyPath, before: Any, value: Any) -> bool:
    """Of the steps that are gone, the last ones have their own sentence."""
    steps, day = steps_in(scenario, step[:-1]), day_of_step(str(step[-1]), scenario.start)
    if value is not None:
        return bool(day != ALWAYS or before or value)
    return day < max(steps) and value_on(steps, day) != before


def steps_in(scenario: Scenario, path: KeyPath) -> dict[int, float]:
    """A dated key's values by their first day, before `shift_policies`."""
    value = value_of(scenario, dotted(path))
    if path == ("disease", "detection_rate"):
        usual = 1 - scenario.disease.detection_threshold
        return steps_of(usual if value is None else value, scenario.start, usual)
    return steps_of(value, scenario.start, 0.0 if path[0] == "policies" else None)


def what_it_is(scenario: Scenario, reference: Scenario, *, is_named_so: bool) -> str:
    """Sentences, each after a space. The name of a sweep's point already says what differs."""
    changes, moved = changed_keys(scenario, reference), {}
    dropped: list[str] = []
    for path in _changed_tables(scenario, reference):
        if days := _moved_by(steps_in(scenario, path), steps_in(reference, path)):
            moved[path] = f"{counted(abs(days), 'day')} {'later' if days > 0 else 'earlier'}"
        else:
            dropped += _dropped_steps(scenario, reference, path)
    shown = [f"{dotted(path)} (every step {when})" for path, when in moved.items()]
    shown += [_change(scenario, path, *changes[path]) for path in changes if path[:-1] not in moved]
    if len(dropped) > _MOST_KEYS:
        more = counted(len(dropped) - _MOST_KEYS, "more key")
        dropped[_MOST_KEYS:] = [f"Later steps are also dropped from {more}."]
    sentences = [
        *_what_differs(reference, [] if is_named_so else shown),
        *dropped,
        *_draws(scenario, reference),
        *_other_dates(scenario, reference, changes),
        *_what_holds_it_back(scenario, reference, changes),
    ]
    return "".join(f" {sentence}" for sentence in sentences)


def _what_differs(reference: Scenario, changes: list[str]) -> Iterator[str]:
    if changes:
        more = f" and {len(changes) - _MOST_KEYS:,} more" * (len(changes) > _MOST_KEYS)
        yield f"It differs from {reference.name} in {', '.join(changes[:_MOST_KEYS])}{more}."


def _change(scenario: Scenario, path: KeyPath, before: Any, value: Any) -> str:
    if value is None and (isinstance(before, dict | tuple) or is_dated(path[:-1])):
        return f"{dotted(path)} (removed)"
    if path[0] == "policies" and len(path) == 2:
        return f"{dotted(path)} (added: {describe_policy(scenario, str(path[1]))})"
    if isinstance(value, dict):
        return f"{dotted(path)} (added)"
    return dotted(path) + f" = {spell(value)}" * (len(spell(value)) <= _LONGEST_VALUE)


def _changed_tables(scenario: Scenario, reference: Scenario) -> list[KeyPath]:
    """The dated keys that both have, with other values."""
    old, new = (each.model_dump(exclude=_NO_CAUSE) for each in (reference, scenario))
    paths = (path[:-1] if is_dated(path[:-1]) else path for path, _, _ in differing(old, new))
    return [path for path in dict.fromkeys(paths) if is_dated(path)]


def _moved_by(steps: dict[int, float], before: dict[int, float]) -> int:
    """Days, if several steps are all the same but for one such move. Otherwise 0."""
    moves = {day - old for day, old in zip(steps, before, strict=False) if old != ALWAYS}
    is_same = len(steps) > 2 and list(steps.values()) == list(before.values())
    return moves.pop() if is_same and len(moves) == 1 else 0


def _dropped_steps(scenario: Scenario, reference: Scenario, path: KeyPath) -> Iterator[str]:
    """A new step replaces all later ones, which may matter more than the step itself."""
    days, shift = range(1, scenario.days + 1), 0
    if path[0] == "policies":
        days = scenario.days_in_force(scenario.policies[str(path[1])])
        shift = scenario.shift_policies
    since, kept = max(steps_in(scenario, path).items())
    steps = steps_in(reference, path).items()
    later = [value for day, value in steps if day > since and day + shift in days]
    if any(value != kept for value in later):
        when = f"from {_date(scenario, since + shift)} on" if since + shift > 0 else "throughout"
        values = " to ".join(f"{each:g}" for each in sorted({min(later), max(later)}))
        yield (
            f"{dotted(path)} stays at {kept:g} {when}, which drops "
            f"{counted(len(later), 'later step')} of {reference.name} ({values})."
        )


def _draws(scenario: Scenario, reference: Scenario) -> Iterator[str]:
    """Setting an uncertain key fixes it, even if its plain value stays the same."""
    old, new = (
        {key.removesuffix(f".{INITIAL}"): draws for key, draws in tables.items()}
        for tables in (each.posterior | each.uncertainty for each in (reference, scenario))
    )
    if fixed := [key for key in old if key not in new]:
        value = value_of(scenario, fixed[0])
        if other_way := ALTERNATIVES.get(parts_of(fixed[0])):  # which may overrule the value
            value = value if getattr(scenario.disease, other_way) is None else None
        at = f" at {spell(value)}" if len(fixed) == 1 and isinstance(value, int | float) else ""
        yield f"It fixes {some_of(fixed)}{at}, which {reference.name} draws anew for each run."
    posterior = (key.removesuffix(f".{INITIAL}") for key in scenario.posterior)
    if other := [key for key in posterior if new[key] != old.get(key)]:
        yield f"It draws {some_of(other)} from a posterior that {reference.name} does not have."


def _other_dates(scenario: Scenario, reference: Scenario, changes: Changes) -> Iterator[str]:
    """A new start or end that falls where the policy's strength is 0."""
    for name, days in policy_days(scenario).items():
        if name not in reference.policies:
            continue
        allowed = scenario.days_in_force(scenario.policies[name])
        if ("policies", name, "start") in changes and days[0] > max(allowed[0], 1):
            yield f"Its strength is 0 at first, so {name} begins on {_date(scenario, days[0])}."
        if ("policies", name, "end") in changes and days[-1] < allowed[-1]:
            yield f"Its strength falls to 0, so {name} ends on {_date(scenario, days[-1])}."


def _what_holds_it_back(scenario: Scenario, reference: Scenario, changes: Changes) -> Iterator[str]:
    """Dates that do not move as the reader would expect."""
    is_shifted = ("shift_policies",) in changes or ("shift_onsets",) in changes
    if waiting := [
        name
        for name in triggers(scenario)
        if name in triggers(reference)
        and (is_shifted or {("policies", name, "start"), ("policies", name, "end")} & set(changes))
    ]:
        yield f"Within the new dates, a trigger still decides on {some_of(waiting)}."
    ours, theirs = (each.shift_policies + each.shift_onsets for each in (scenario, reference))
    if ours < theirs and (clipped := _clipped(scenario)):
        yield (
            f"The run starts on {_date(scenario, 0)}, so the onset of {some_of(clipped)} "
            "cannot move earlier in full. This may hide what acting sooner would save."
        )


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


def _date(scenario: Scenario, day: int) -> str:
    return day_in_words(date_of(scenario, day))
