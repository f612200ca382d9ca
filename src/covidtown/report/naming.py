"""People's words for a scenario, from what it changes: "Schools stay open"."""

import functools
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from covidtown.charts.in_force import date_of, strength_steps
from covidtown.data.countries.figures import lookup
from covidtown.data.countries.history import recorded
from covidtown.ensemble.sweeps import points_of
from covidtown.report.what_if import changed_keys
from covidtown.report.wording import day_in_words
from covidtown.scenario import load_scenario
from covidtown.scenario.keys import KeyPath
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.pathogens import describe_pathogens, read_pathogen
from covidtown.scenario.policies import IndustryClosure
from covidtown.scenario.strategies import policies_in
from covidtown.support.listing import counted
from covidtown.support.steps import value_on

_MOST_CHANGES = 2  # with more, a scenario keeps its name
_POLICIES = {
    "hospital_hygiene": "hygiene in hospitals",
    "leisure_closure": "closures of venues",
    "school_closure": "school closures",
    "factory_closure": "factory closures",
    "shop_closure": "shop closures",
    "contact_ban": "bans on meeting",
    "visiting_ban": "bans on care home visits",
    "telework": "work from home",
    "stay_at_home": "orders to stay at home",
    "gathering_limit": "limits on gatherings",
    "guest_cap": "limits on guests",
    "tracing": "contact tracing",
    "booster": "boosters",
    "short_time_work": "short-time work",
    "firm_grants": "grants to firms",
    "transfers": "cash payments",
}
_KEYS = {
    "beds_per_1k": "{} hospital beds per 1,000 people",
    "icus_per_100k": "{} intensive care beds per 100,000 people",
    "doses_per_100k": "{} doses a day per 100,000 people",
    "case_delay": "cases reported after {} days",
    "r0": "an R0 of {}",
}
_PHRASES = {
    "no school closures": ("Schools stay open", "schools staying open"),
    "no closures of venues": ("Venues stay open", "venues staying open"),
    "no shop closures": ("Shops stay open", "shops staying open"),
    "no vaccination": ("No vaccines", "no vaccines"),
}
_SHIFTS = {"shift_onsets": "every measure starting {}", "shift_policies": "all policies moved {}"}
_TIMING = {"start", "end", "strength", "enabled"}


class Words(NamedTuple):
    label: str  # heads a column
    phrase: str  # follows "with"


def words_for(scenarios: Mapping[str, Scenario], base: str) -> dict[str, Words]:
    """Each is told by how it differs from `base`. Any that would sound alike keep their names."""
    first, swept = scenarios[base], points_of(scenarios)
    others = [each for name, each in scenarios.items() if name != base]
    found = {each.name: _differences(each, first) for each in others}
    found[base] = _differences(first, others[0]) if base in swept else _on_its_own(first)
    for name, point in swept.items():  # keys that a loaded scenario no longer has
        if list(point.values) == ["pathogen"]:
            found[name] = _as_words(point.values["pathogen"])
        elif list(point.values) == ["policies_of"] and (
            whose := lookup(point.values["policies_of"])
        ):
            found[name] = _as_words(f"the measures of {whose.name}")
    labels = [each.label for each in found.values() if each]
    return {
        name: own if (own := found[name]) and labels.count(own.label) == 1 else Words(name, name)
        for name in scenarios
    }


def pathogen_of(scenario: Scenario) -> str | None:
    """The name of a shipped one, which a scenario does not keep."""
    if not scenario.has_pathogen:
        return None
    return _shipped().get((scenario.disease.r0, scenario.illness.fatality), "the one given")


@functools.cache
def _shipped() -> dict[tuple[float | None, tuple[float, ...]], str]:
    pathogens = map(read_pathogen, describe_pathogens())
    return {(each.r0.value, each.fatality_by_age.by_age): each.name for each in pathogens}


def _on_its_own(scenario: Scenario) -> Words | None:
    if scenario.has_pathogen and scenario.policies.keys() - {"vaccination"} == set(
        policies_in(scenario.strategy)
    ):
        return _as_words(_strategy(scenario))
    return _as_words("the real policies") if _is_as_recorded(scenario) else None


def _is_as_recorded(scenario: Scenario) -> bool:
    """Whether its measures are its country's own, and no doses or relief are switched off."""
    country = lookup(scenario.town.country or "")
    if not (country and scenario.observed.inputs_until and recorded(country.code).policies):
        return False
    with warnings.catch_warnings(action="ignore"):
        real = load_scenario(scenario, {"policies_of": country.code} | dict.fromkeys(_SHIFTS, 0))
    ours, theirs = (
        {name: steps for name in each.policies if (steps := strength_steps(each, name))}
        for each in (scenario, real)
    )
    return ours == theirs and all(each.enabled for each in scenario.policies.values())


def _differences(scenario: Scenario, reference: Scenario) -> Words | None:
    phrases = list(_phrases(scenario, reference))
    if not 0 < len(phrases) <= _MOST_CHANGES or None in phrases:
        return _as_words("the what-if") if scenario.name == "what-if" else None
    first, *more = (_as_words(str(each)) for each in phrases)
    later = (f", and {each.label[0].lower()}{each.label[1:]}" for each in more)
    return Words(first.label + "".join(later), ", and with ".join(x.phrase for x in (first, *more)))


def _as_words(phrase: str) -> Words:
    return Words(*_PHRASES.get(phrase, (phrase[0].upper() + phrase[1:], phrase)))


def _phrases(scenario: Scenario, reference: Scenario) -> Iterator[str | None]:
    """None for a change that has no words."""
    changes = changed_keys(scenario, reference)
    told = set[str | int]()
    if changes.pop(("strategy",), None):
        told |= {*policies_in(scenario.strategy), *policies_in(reference.strategy)}
        yield _strategy(scenario)
    for path, (_, value) in changes.items():
        if path[0] == "policies" and (len(path) == 2 or path[2] in _TIMING):
            if path[1] not in told:
                told.add(path[1])
                yield _policy(scenario, reference, str(path[1]))
        elif path[0] in _SHIFTS:
            yield _SHIFTS[str(path[0])].format(_moved(value)) if value else "unchanged dates"
        elif path[0] != "uncertainty" and not (path[0] == "policies" and path[1] in told):
            yield _key(path, value)


def _strategy(scenario: Scenario) -> str:
    return "no strategy" if scenario.strategy == "none" else scenario.strategy.replace("-", " ")


def _moved(days: int) -> str:
    weeks, rest = divmod(abs(days), 7)
    time = counted(abs(days), "day") if rest else "a week" if weeks == 1 else f"{weeks} weeks"
    return f"{time} {'later' if days > 0 else 'earlier'}"


def _policy(scenario: Scenario, reference: Scenario, name: str) -> str | None:
    ours, theirs = (
        strength_steps(each, name) if name in each.policies else {}
        for each in (scenario, reference)
    )
    policy = (scenario if name in scenario.policies else reference).policies[name]
    noun = _POLICIES.get(policy.type, policy.type.replace("_", " "))
    if isinstance(policy, IndustryClosure):
        noun = f"closures in {' and '.join(policy.industries)}".replace("_", " ")
        noun = "closures of all industries" if "all" in policy.industries else noun
    if not ours:
        return f"no {noun}"

    def when(day: int) -> str:
        return f"day {day}" if scenario.has_pathogen else day_in_words(date_of(scenario, day))

    days = sorted(day for day in ours | theirs if value_on(ours, day) != value_on(theirs, day))
    if not theirs or min(ours) != min(theirs):
        return f"{noun} from {when(min(ours))}" if min(ours) > 1 else noun
    if not days:
        return None
    if max(ours) != max(theirs) and days[0] >= min(max(ours), max(theirs)):
        return f"{noun} until {when(max(ours) - 1)}"
    ways = {"stronger" if value_on(ours, day) > value_on(theirs, day) else "weaker" for day in days}
    since = f" from {when(days[0])}" * (days[0] > min(ours))
    return f"{ways.pop() if len(ways) == 1 else 'changed'} {noun}{since}"


def _key(path: KeyPath, value: Any) -> str | None:
    if path[-1] == "priority":
        return f"doses first for {value[0]}".replace("retirement_home", "care homes").replace(
            "_", " "
        )
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float)
        or not str(path[-1])[0].isalpha()
    ):
        return None
    name = str(path[-1])
    if path[0] in ("policies", "variants"):
        name = name if name in _KEYS else f"{path[1]} {name}"
    return _KEYS.get(name, "{1} at {0}").format(f"{value:,.6g}", name.replace("_", " "))
