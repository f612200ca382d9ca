"""What each scenario assumes, as rows of text with a cell for each scenario."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from covidtown.charts import in_force
from covidtown.charts.in_force import spell_level
from covidtown.scenario import load_scenario
from covidtown.scenario.fields import Section
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import Policy, Trigger
from covidtown.scenario.showing import spell
from covidtown.support.listing import counted

Rows = dict[str, Sequence[str]]

_WHOLE_SCHOOLS = ["min_age = 0", "max_age = 19"]  # goes without saying
_MOST_STEPS = 4  # of a strength, in a cell; the timeline shows them all


def policy_rows(scenarios: Sequence[Scenario]) -> Rows:
    """When each policy is in force, and its keys. Policies that always go together share a row."""
    names = dict.fromkeys(name for each in scenarios for name in in_force.policy_days(each))
    together = defaultdict(list)
    for name in names:
        together[tuple(describe_policy(scenario, name) for scenario in scenarios)].append(name)
    rows: Rows = {", ".join(policies): cells for cells, policies in together.items()}
    if any(scenario.policy_function for scenario in scenarios):
        rows["Policy function"] = [_function_name(scenario) for scenario in scenarios]
    return rows


def changed_rows(scenarios: Sequence[Scenario]) -> Rows:
    """The keys, policies aside, in which any scenario departs from the defaults."""
    values = [dict(_flatten(scenario)) for scenario in scenarios]
    defaults = dict(_flatten(load_scenario("no-policy")))
    return {
        key: [each.get(key, "absent") for each in values]
        for key in dict.fromkeys(key for each in values for key in each)
        if any(each.get(key) != defaults.get(key) for each in values)
    }


def _flatten(section: Section, prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in section:
        if isinstance(value, Section):
            yield from _flatten(value, f"{prefix}{name}.")
        elif name == "variants":
            for label, variant in value.items():
                yield from _flatten(variant, f"variants.{label}.")
        elif name == "uncertainty":
            yield from ((f"{name}.{key}", spell(ends)) for key, ends in value.items())
        elif name == "posterior":
            if draws := next(iter(value.values()), ()):
                yield name, f"{counted(len(draws), 'draw')} of {', '.join(value)}"
        elif prefix + name not in ("name", "notes", "policies") and prefix != "observed.":
            yield prefix + name, spell(value)


def describe_policy(scenario: Scenario, name: str) -> str:
    days = in_force.policy_days(scenario).get(name)
    if not days:
        return "never"
    first, last = (_date(scenario, day) for day in (days[0], days[-1]))
    if days[-1] < scenario.days:
        span = f"{first} to {last}"
    else:
        span = "throughout" if days[0] <= 1 else f"from {first}"
    policy = scenario.policies[name]
    if policy.trigger:
        span = ("" if span == "throughout" else f"{span}: ") + _describe_trigger(policy.trigger)
    span += _describe_strength(scenario, name)
    own = [f"{key} = {spell(value)}" for key, value in policy if key not in Policy.model_fields]
    if own == _WHOLE_SCHOOLS:
        own = []
    if name != policy.type:
        own.insert(0, f"type = {spell(policy.type)}")
    return "; ".join([span, *own])


def _describe_strength(scenario: Scenario, name: str) -> str:
    (_, first), *later, _ = in_force.strength_steps(scenario, name).items()
    if len(later) > _MOST_STEPS:
        levels = [first, *(level for _, level in later)]
        return f", at strength {min(levels):.2g} to {max(levels):.2g}, with {len(later)} changes"
    steps = "".join(f", {level:g} from {_date(scenario, day)}" for day, level in later)
    return f", at strength {first:g}{steps}" if later or first != 1 else ""


def _date(scenario: Scenario, day: int) -> str:
    date = in_force.date_of(scenario, day)
    return f"{date.day} {date:%b %Y}"


def _describe_trigger(trigger: Trigger) -> str:
    text = f"on at {trigger.signal} {spell_level(trigger.signal, trigger.on)}, off "
    text += "below it" if trigger.off is None else f"at {spell_level(trigger.signal, trigger.off)}"
    text = text if trigger.on else "always on"
    if trigger.delay:
        text += f", {counted(trigger.delay, 'day')} later"
    if trigger.least_days:
        text += f", for at least {counted(trigger.least_days, 'day')}"
    if trigger.until_vaccinated is not None:
        text += f", until {trigger.until_vaccinated:.0%} are vaccinated"
    return text


def _function_name(scenario: Scenario) -> str:
    function = scenario.policy_function
    return "none" if function is None else getattr(function, "__name__", type(function).__name__)
