"""A policy in a plain sentence."""

from collections import defaultdict
from collections.abc import Sequence

from covidtown.charts.in_force import date_of, policy_days, spell_level
from covidtown.scenario import Scenario
from covidtown.scenario.keys import dotted
from covidtown.scenario.policies import IndustryClosure, Policy, Trigger
from covidtown.studies.trials.targets import value_in
from covidtown.support.listing import listed

_FISCAL_RULE = "economy.fiscal_policy"
_FISCAL = {"fixed_purchase": "keeps up its purchases", "zero_deficit": "runs no deficit"}
_SIGNALS = {
    "incidence": "weekly cases per 100,000 reach",
    "icu_load": "intensive care is filled to",
    "patients": "patients per 100,000 reach",
}
_SAID = ("start", "end", "strength", "enabled", "trigger.on")


def describe_policy(scenario: Scenario, varied: Sequence[str]) -> str:
    """What the scenario does with the keys that were varied."""
    together, unused, others = defaultdict(list), [], list(varied)
    in_force = policy_days(scenario)
    for name, policy in scenario.policies.items():
        prefix = f"{dotted(('policies', name))}."
        if not any(key.startswith(prefix) for key in varied):
            continue
        others = [key for key in others if key not in (prefix + field for field in _SAID)]
        if days := in_force.get(name):
            together[days[0], _terms(scenario, policy, days)].append(name.replace("_", " "))
        else:
            unused.append(name.replace("_", " "))
    parts = [f"{listed(names)} {terms}" for (_, terms), names in sorted(together.items())]
    if unused:
        parts.append(f"no {listed(unused, 'or')}")
    for key in others:
        if key == _FISCAL_RULE:
            parts.append(f"the government {_FISCAL[scenario.economy.fiscal_policy]}")
        elif (value := value_in(scenario, key)) is not None:
            parts.append(f"{key} is {f'{value:.6g}' if isinstance(value, float) else value}")
    text = "; ".join(parts) or "none of the policies that were varied"
    is_key = text.startswith(tuple(others))
    return f"{text if is_key else text[0].upper() + text[1:]}."


def describe_rule(scenario: Scenario, varied: Sequence[str]) -> str:
    """The measures of a rule, in the order in which a rising incidence brings them in."""
    steps = defaultdict(list)
    for name, policy in scenario.policies.items():
        if f"policies.{name}.strength" in varied and policy.enabled and policy.trigger:
            measure = name.replace("_", " ")
            if isinstance(policy, IndustryClosure):
                measure += f" ({', '.join(policy.industries).replace('_', ' ')})"
            steps[policy.trigger.on, policy.trigger.off].append(f"{measure} {policy.level:.0%}")
    parts = [f"on at {on:g}, off at {off:g}: {listed(steps[on, off])}" for on, off in sorted(steps)]
    return f"By incidence, {'; '.join(parts)}." if parts else "No restrictions."


def _terms(scenario: Scenario, policy: Policy, days: range) -> str:
    first, last = (_date(scenario, day) for day in (days[0], days[-1]))
    if days[-1] < scenario.days:
        span = f"until {last}" if days[0] <= 1 else f"from {first} to {last}"
    else:
        span = "throughout" if days[0] <= 1 else f"from {first} on"
    if policy.trigger:
        span = ("" if span == "throughout" else f"{span} ") + _whenever(policy.trigger)
    levels = [strength for _, strength in scenario.strengths_of(policy)]
    ends = dict.fromkeys(f"{100 * level:.3g}%" for level in (min(levels), max(levels)))
    return span if min(levels) == 1 else f"at {' to '.join(ends)} {span}"


def _whenever(trigger: Trigger) -> str:
    return f"whenever {_SIGNALS[trigger.signal]} {spell_level(trigger.signal, trigger.on)}"


def _date(scenario: Scenario, day: int) -> str:
    date = date_of(scenario, day)
    is_one_year = date_of(scenario, scenario.days).year == scenario.start.year
    return f"{date.day} {date:%b}" + ("" if is_one_year else f" {date.year}")
