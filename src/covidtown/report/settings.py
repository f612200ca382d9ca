"""What each scenario assumes, as rows of text with a cell for each scenario."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from covidtown.report import series
from covidtown.scenario import load_scenario
from covidtown.scenario.fields import Section
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.showing import spell

Rows = dict[str, Sequence[str]]


def policy_rows(scenarios: Sequence[Scenario]) -> Rows:
    """When each policy is in force. Policies that always go together share a row."""
    names = dict.fromkeys(name for each in scenarios for name in series.policy_days(each))
    together = defaultdict(list)
    for name in names:
        together[tuple(_in_force(scenario, name) for scenario in scenarios)].append(name)
    return {", ".join(policies): cells for cells, policies in together.items()}


def changed_rows(scenarios: Sequence[Scenario]) -> Rows:
    """The keys, policies aside, in which any scenario departs from the defaults."""
    values = [dict(_flatten(scenario)) for scenario in scenarios]
    return {
        key: [each[key] for each in values]
        for key, default in _flatten(load_scenario("no-policy"))
        if any(each[key] != default for each in values)
    }


def _flatten(section: Section, prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in section:
        if isinstance(value, Section):
            yield from _flatten(value, f"{prefix}{name}.")
        elif prefix + name not in ("name", "policies"):
            yield prefix + name, spell(value)


def _in_force(scenario: Scenario, name: str) -> str:
    days = series.policy_days(scenario).get(name)
    if not days:
        return "never"
    first, last = (series.date_of(scenario, day) for day in (days[0], days[-1]))
    if days[-1] < scenario.days:
        span = f"{first.day} {first:%b %Y} to {last.day} {last:%b %Y}"
    else:
        span = "throughout" if days[0] <= 1 else f"from {first.day} {first:%b %Y}"
    strength = scenario.policies[name].strength
    return span if strength == 1 else f"{span}, at strength {strength:g}"
