"""Dates that will not decide when a policy or a variant acts, though their author expects it."""

from collections.abc import Iterator

from covidtown.scenario.dated import day_of_step, spell_of
from covidtown.scenario.draft import Draft
from covidtown.scenario.keys import KeyPath, dotted
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import Policy


def first_day(scenario: Scenario, policy: Policy) -> int:
    """The first day on which a policy may act, however long the run is."""
    first, _ = spell_of(policy.strength, scenario.start)
    return (
        max(scenario.day_of(policy.start), first)
        + scenario.shift_policies
        + scenario.onset_of(policy)
    )


def explain_late(scenario: Scenario, draft: Draft, reloaded: str | None) -> Iterator[str]:
    """A caution for what is dated after the last day, unless the run was cut short since."""

    def is_unmeant(*paths: KeyPath) -> bool:
        is_new = any(draft.origin(path) != reloaded for path in paths if draft.layer_of(path) >= 0)
        return is_new and draft.layer_of(*paths) >= draft.layer_of(("days",))

    after = f"is after the last day (day {scenario.days})"
    for name, policy in scenario.policies.items():
        start, strength = ("policies", name, "start"), ("policies", name, "strength")
        is_late = policy.enabled and first_day(scenario, policy) > scenario.days
        if is_late and is_unmeant(start, strength):
            cause = f"{dotted(strength)}: its first step above 0"
            if scenario.days_in_force(policy).start > scenario.days:
                cause = f"{dotted(start)}: {policy.start}"
            yield f"{cause} {after}, so the policy has no effect"
        trigger, delay = ("policies", name, "trigger"), policy.trigger and policy.trigger.delay
        if policy.enabled and (delay or 0) >= scenario.days and is_unmeant(trigger):
            yield f"{dotted(trigger)}: its delay outlasts the run, so the policy has no effect"
    for name, variant in scenario.variants.items():
        arrival = ("variants", name, "arrival")
        if scenario.day_of(variant.arrival) > scenario.days and is_unmeant(arrival):
            yield f"{dotted(arrival)}: {variant.arrival} {after}, so the variant has no effect"


def explain_dates(scenario: Scenario, draft: Draft, label: str, *, is_file: bool) -> Iterator[str]:
    """A caution for each start or end that `label` sets, and that the strengths overrule."""
    given = draft.keys_set_by(label)
    for name, policy in scenario.policies.items():
        start, end, strength = (("policies", name, key) for key in ("start", "end", "strength"))
        if not (policy.enabled and isinstance(policy.strength, dict)):
            continue
        first, _ = spell_of(policy.strength, scenario.start)
        if is_file and start in given and 0 < scenario.day_of(policy.start) < first:
            yield (
                f"{dotted(start)}: the strength is 0 until {_step_on(scenario, policy, first)}, "
                f"so the policy begins only then. Give it a strength from {policy.start}"
            )
        if end in given and strength not in given and (cause := early_end(scenario, name)):
            yield f"{dotted(end)}: {cause}"


def early_end(scenario: Scenario, name: str) -> str | None:
    """Why a policy stops before its end, if it does."""
    policy = scenario.policies[name]
    _, lifted = spell_of(policy.strength, scenario.start)
    if lifted is None or not policy.level:
        return None
    if lifted + scenario.shift_policies not in scenario.days_in_force(policy):
        return None
    step = _step_on(scenario, policy, lifted)
    return (
        f"{name} has a strength of 0 from {step}, so it stops then. To prolong it, set "
        f"{dotted(('policies', name, 'strength', step))}"
    )


def _step_on(scenario: Scenario, policy: Policy, day: int) -> str:
    steps = policy.strength if isinstance(policy.strength, dict) else {}
    return next(step for step in steps if day_of_step(step, scenario.start) == day)


def explain_triggers(scenario: Scenario, draft: Draft, label: str) -> Iterator[str]:
    """A caution for each policy whose dates `label` sets, while it inherits its trigger."""
    given = draft.keys_set_by(label)
    for name, policy in scenario.policies.items():
        at = ("policies", name)
        if not (policy.enabled and (trigger := policy.trigger)):
            continue
        if any(path[:3] == (*at, "trigger") for path in given):
            continue
        dates: list[tuple[str, ...]] = [(*at, "start"), (*at, "end")]
        dates += [(*at, "strength")] * isinstance(policy.strength, dict)
        dates += [(key,) for key in ("shift_policies", "shift_onsets") if getattr(scenario, key)]
        if changed := [dotted(path) for path in dates if path in given]:
            yield (
                f"{', '.join(changed)}: {name} keeps its trigger, so within its dates it starts "
                f"only when {trigger.signal} reaches {trigger.on:g}. For the dates alone to "
                f'decide, set {dotted((*at, "trigger"))}="none"'
            )
