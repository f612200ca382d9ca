"""Why a scenario gives the same results as the reference."""

from collections.abc import Iterator

from covidtown.charts.in_force import strength_steps, types_used
from covidtown.ensemble.results import Results
from covidtown.report.what_if import changed_keys, steps_in
from covidtown.scenario.cautions import why_idle
from covidtown.scenario.census import take_census
from covidtown.scenario.draft import is_dated
from covidtown.scenario.keys import KeyPath, dotted
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import DEFIABLE, Measure
from covidtown.scenario.timing import early_end, first_day
from covidtown.scenario.unused import unused_keys
from covidtown.support.listing import some_of

_MOST_CAUSES = 3
_TIMING = ("start", "end", "strength", "enabled")
_ACT_THROUGH = {
    "vaccine": ("vaccination",),
    "containment.hospital_hygiene": ("hospital_hygiene",),
    "containment.quarantine_phases": ("household_isolation", "workplace_isolation"),
    "containment.distancing_home_preference": ("social_distancing",),
    "containment.distancing_contacts": ("social_distancing",),
    "containment.gathering_size": ("gathering_limit",),
    "containment.essential_errands": ("stay_at_home",),
    "containment.travel_effect": ("travel_restrictions",),
    "containment.shielding_effect": ("care_home_shielding",),
    "containment.compliance": (*DEFIABLE, "tracing"),
}
_SHORTAGES = {"hospital.beds_per_1k": "refused_bed", "hospital.icus_per_100k": "refused_icu"}


def why_the_same(results: Results, name: str, first: str) -> str:
    """Sentences, each after a space."""
    scenario, reference = results.scenarios[name], results.scenarios[first]
    ours, theirs = (
        each.model_dump(exclude={"name", "notes", "observed", "record"})
        for each in (scenario, reference)
    )
    if ours == theirs:
        return f" Every key that acts on a run has the value that {first} has already."
    paths = changed_keys(scenario, reference)
    causes = [next(_causes(results, scenario, reference, path), None) for path in paths]
    known = list(dict.fromkeys(filter(None, causes)))[:_MOST_CAUSES]
    text = f" Nothing changes because {'; and '.join(known)}." * bool(known)
    if not causes or None in causes:
        text += (
            f" {'The other changes touch' if known else 'The change touches'} nothing that happens "
            f"within {scenario.days:,} days among {scenario.town.population:,} agents, or too "
            "little to show. A longer run or a larger town may differ."
        )
    return text


def _causes(
    results: Results, scenario: Scenario, reference: Scenario, path: KeyPath
) -> Iterator[str]:
    key, pair = dotted(path), (scenario, reference)

    def is_below(table: str) -> bool:
        return f"{key}.".startswith(f"{table}.")

    for table, reason in unused_keys(scenario):
        if is_below(table):
            yield f"{table} is not used, as {reason}"
    for table, types in _ACT_THROUGH.items():
        if is_below(table) and types_used(results).isdisjoint(types):
            yield f"{table} acts only through a policy that is never in force: {', '.join(types)}"
    match path:
        case ("policies", str(name), *_):
            yield from _policy_causes(results, scenario, reference, name, path[2:3])
        case ("shift_policies" | "shift_onsets",) if _strengths(scenario) == _strengths(reference):
            yield "no policy starts, changes or ends within the run"
        case ("variants", str(name), *_):
            arrivals = [x.day_of(x.variants[name].arrival) for x in pair if name in x.variants]
            if min(arrivals) > scenario.days:
                yield f"{name} arrives only after the last day"
        case (*table_path, _) if is_dated(dated := tuple(table_path)):
            ours, theirs = (set(steps_in(each, dated).items()) for each in pair)
            if all(day > scenario.days for day, _ in ours ^ theirs):
                yield f"{dotted(dated)} differs only after the last day"
    for table, column in _SHORTAGES.items():
        if is_below(table) and column in (daily := results.daily):
            own = daily["scenario"].isin([each.name for each in pair])
            if not daily.loc[own, column].any():
                yield f"no run is ever short of these beds ({table})"


def _policy_causes(
    results: Results, scenario: Scenario, reference: Scenario, name: str, key: KeyPath
) -> Iterator[str]:
    holder = scenario if name in scenario.policies else reference
    policy, ours, theirs = holder.policies[name], _strengths(scenario), _strengths(reference)
    if name not in ours | theirs and not policy.enabled:
        yield f"{name} is switched off by {dotted(('policies', name, 'enabled'))} = false"
    if name not in ours | theirs and first_day(holder, policy) > holder.days:
        yield f"{name} begins only after the last day"
    for each in (scenario, reference):
        if name in _strengths(each) or (each is holder and name not in theirs):
            for idle, cause in why_idle(each, take_census(each), each.policies[name]):
                yield f"{name} has no effect ({idle}: {cause})"
    if key and key[0] in _TIMING and ours.get(name) == theirs.get(name):
        if key == ("end",) and (stop := early_end(holder, name)):
            yield stop
        yield f"{name} has the same strength as before on every day of the run"
    if policy.trigger and "policy" in (spells := results.policies):
        own = spells[spells["scenario"].isin([scenario.name, reference.name])]
        if name not in set(own["policy"]):
            yield f"the trigger of {name} is not reached in any run"
    rivals = [x for x in ours if x != name and scenario.policies[x].type == policy.type]
    if rivals and isinstance(policy, Measure):
        yield f"{name} shares its type with {some_of(rivals)}, and only the stricter holds"


def _strengths(scenario: Scenario) -> dict[str, dict[int, float]]:
    """Of the policies that hold on any day, by the day of each change. Nothing acts on day 0."""
    steps = {name: strength_steps(scenario, name) for name in scenario.policies}
    return {name: {max(day, 1): x for day, x in own.items()} for name, own in steps.items() if own}
