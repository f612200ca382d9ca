"""The default space of a country: rules that a government could follow without hindsight.

A rule has no dates. Each measure has a strength, and starts at a reported incidence of its own.
Stored searches are read through `scenario_of`, so a change to its result needs a new format.
"""

from collections.abc import Collection, Mapping, Sequence
from itertools import product
from typing import Any

from covidtown.scenario import Scenario
from covidtown.scenario.industry_keys import table_from
from covidtown.scenario.keys import dotted, parts_of
from covidtown.scenario.policies import RESTRICTIONS
from covidtown.scenario.ranges import Range
from covidtown.studies.search.space import STRENGTHS
from covidtown.studies.trials.ranges import scenario_at

OFF_SHARE = "off_share"  # a measure ends at this share of the incidence that starts it

_INDUSTRIES = "industry_closure"
_MEASURES = (
    *("school_closure", "leisure_closure", "telework", "gathering_limit", "stay_at_home"),
    *("masks", "care_home_shielding", "travel_restrictions", _INDUSTRIES),
)
_SECTIONS = {"hospitality_and_arts": "IR", "trade": "G", "manufacturing": "C", "construction": "F"}
_LEVELS = (2, 5, 10, 20, 35, 50, 100, 200, 400)  # reported cases per 100,000 in seven days
_OFF_SHARES = (0.2, 0.5, 0.8)
_TERMS = {"signal": "incidence", "delay": 3, "least_days": 14}  # no law changes overnight
_ENOUGH = 0.5  # of all people, protected by a dose; as in the strategies

RULES = (
    "A rule replaces the start's restrictions. Incidence is the cases reported in seven days per "
    f"100,000. A measure follows it after {_TERMS['delay']} days, and holds for at least "
    f"{_TERMS['least_days']}."
)


def left_alone(scenario: Scenario, fixed: Collection[str]) -> list[str]:
    """The policies that are switched off, or of which the user has set a key."""
    given = {parts[1] for parts in map(parts_of, fixed) if parts[0] == "policies" and parts[1:]}
    return [name for name, each in scenario.policies.items() if name in given or not each.enabled]


def rule_space(scenario: Scenario, kept: Collection[str]) -> list[Range]:
    choices: dict[str, tuple[Any, ...]] = {}
    for kind in _MEASURES:
        own = scenario.policies.get(kind)
        if kind not in kept and (own is None or own.type == kind):
            choices |= {f"{kind}.strength": STRENGTHS, f"{kind}.on": _LEVELS}
    if f"{_INDUSTRIES}.on" in choices:
        groups = [group for group in _SECTIONS if _industries(scenario, [group])]
        choices |= {f"{_INDUSTRIES}.{group}": (False, True) for group in groups}
    choices[OFF_SHARE] = _OFF_SHARES
    return [Range(name, "choice", choices=each) for name, each in choices.items()]


def plain_rules(ranges: Sequence[Range]) -> list[dict[str, Any]]:
    """Twelve rules, down to no restrictions, each with one strength and threshold for all."""
    rules = []
    for strength, on in [
        *product((0.25, 0.5, 1.0), (2, 10, 50)),
        (0.5, 200),
        (1.0, 200),
        (0.0, 200),
    ]:
        usual = {"strength": strength, "on": on, OFF_SHARE: 0.5}
        rules.append({x.name: usual.get(x.name.rpartition(".")[2], False) for x in ranges})
    return rules


def scenario_of(
    start: Scenario, kept: Collection[str], rule: Mapping[str, Any], name: str
) -> Scenario:
    """The start with the rule in place of its restrictions. Without a rule, the start itself."""
    if rule and start.has_pathogen and start.strategy == "none":  # for its isolation and relief
        start = scenario_at(start, {"strategy": "suppression"}, start.name)
    values: dict[str, Any] = {
        dotted(("policies", own, "enabled")): False
        for own, policy in start.policies.items()
        if rule and policy.type in RESTRICTIONS and own not in kept
    }
    for kind in _MEASURES:
        if not (strength := rule.get(f"{kind}.strength")):
            continue
        on = rule[f"{kind}.on"]
        trigger = {"on": on, "off": round(on * rule[OFF_SHARE], 6), **_TERMS}
        trigger |= {"until_vaccinated": _ENOUGH} if start.has_pathogen else {}
        terms = {"type": kind, "enabled": True, "start": 0, "end": None, "strength": strength}
        if kind == _INDUSTRIES:
            groups = [group for group in _SECTIONS if rule.get(f"{kind}.{group}")]
            if not groups:
                continue
            terms |= {"industries": _industries(start, groups), "keep_essential": True}
        # The start's policy of this name keeps its other keys, which may have been fitted.
        values |= {f"policies.{kind}.{key}": each for key, each in terms.items()}
        values[f"policies.{kind}.trigger"] = trigger
    return scenario_at(start, values, name)


def keys_varied(rule: Mapping[str, Any]) -> list[str]:
    return [f"policies.{name}" for name in rule if name.endswith(".strength")]


def _industries(scenario: Scenario, groups: Collection[str]) -> list[str]:
    table = table_from(scenario.industries.table)
    sections = {letter for group in groups for letter in _SECTIONS[group]}
    return [name for name, own in zip(table.names, table.sector, strict=True) if own in sections]
