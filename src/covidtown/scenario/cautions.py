"""What a valid scenario will not do as its author probably meant."""

import math
from collections.abc import Iterator

from covidtown.scenario.budget import explain_deficit
from covidtown.scenario.census import Census, count_first_cases, places_asked
from covidtown.scenario.dated import by_day, highest
from covidtown.scenario.keys import dotted
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import DEFIABLE, GuestCap, Measure, Policy
from covidtown.scenario.programmes import Booster, FirmGrants, GovernmentPurchase, HigherBenefits
from covidtown.scenario.timing import first_day

_MUCH = 1.25  # the factor by which rounding may change an input without a word
_FEW_CASES, _UNDER_60 = 25, 12  # agents; age groups
_CLOSES = {"school_closure": "school", "leisure_closure": "venue", "factory_closure": "factory"}
_SUPPLIES = ("tests_per_100k", "doses_per_100k")
_NEEDED = ("effect", "sensitivity", "coverage", "uptake", "amount", "share", *_SUPPLIES)
_ON_WEEKDAYS = ("school_closure", "factory_closure", "telework", "firm_grants", "higher_benefits")


def cautions_for(scenario: Scenario, census: Census) -> Iterator[str]:
    if not scenario.has_industries and (deficit := explain_deficit(scenario, census)):
        yield deficit
    yield from too_small(scenario, census)
    yield from _too_many_admitted(scenario)
    if (known := scenario.observed.inputs_until) and scenario.start > known:
        yield (
            f"start: the real policies, trade and tourism end on {known}, and those of that day "
            "would hold for the whole run. `covidtown country --pathogen` starts without a history."
        )
    elif known and scenario.end > known:
        yield (
            f"the real policies end on {known}, so those of that day hold until {scenario.end}, "
            "and no later dose or variant comes. `covidtown country --end` writes a longer record."
        )
    for name, policy in scenario.policies.items():
        if not policy.enabled or first_day(scenario, policy) > scenario.days:
            continue  # `explain_late` knows whether that is meant
        if idle := next(why_idle(scenario, census, policy), None):
            yield f"{dotted(('policies', name, idle[0]))}: {idle[1]}, so the policy has no effect"


def _too_many_admitted(scenario: Scenario) -> Iterator[str]:
    """Admissions are worked back from the deaths, so a higher fatality alone floods the wards."""
    illness = scenario.illness
    if illness.model == "varied" and not illness.admission:
        pairs = zip(illness.fatality[:_UNDER_60], illness.hospital_fatality, strict=False)
        if (most := illness.severity * max(dying / patients for dying, patients in pairs)) > 0.5:
            yield (
                f"illness.fatality: at some age under 60, {min(most, 1):.0%} of the infected would "
                "need a bed, and more die where there is none. Set illness.admission too, or "
                "describe the pathogen in a file of its own (`covidtown pathogens`)."
            )


def too_small(scenario: Scenario, census: Census) -> Iterator[str]:
    changed = [
        f"{key} asks for {asked:.2g} {things} and gets {got}"
        for key, things, asked, got in _roundings(scenario, census)
        if asked > 0 and not asked / _MUCH <= got <= asked * _MUCH
    ]
    if changed:
        yield (
            f"town.population: {scenario.town.population:,} agents are too few for some keys, "
            f"which are rounded: {'; '.join(changed)}. Results scaled to the region are off "
            "accordingly. Use a larger town."
        )
    town, first_cases = scenario.town, count_first_cases(scenario)
    is_of_a_place = bool(scenario.has_diaries and (scenario.is_fitted or scenario.observed.dates))
    if (
        is_of_a_place
        and not changed
        and 0 < first_cases < _FEW_CASES
        and town.population < town.represents
    ):
        yield (
            f"town.population: {town.population:,} agents are too few for a precise answer. They "
            f"start from {first_cases} cases, so chance dominates the runs, and can shift "
            "their mean as well. Use a larger town."
        )


def _roundings(scenario: Scenario, census: Census) -> Iterator[tuple[str, str, float, int]]:
    """Each key that ends as a whole number: of what, how many it asks for, how many there are."""
    people, virus, hospital = scenario.town.population, scenario.virus, scenario.hospital
    asked = scenario.disease.initially_infected * people
    yield "disease.initially_infected", "first cases", asked, count_first_cases(scenario)
    asked = virus.initially_immune * people
    yield "virus.initially_immune", "agents", asked, round(asked)
    last = scenario.days if virus.imports_until is None else scenario.day_of(virus.imports_until)
    rates = by_day(virus.imported_per_100k, scenario.start)
    days = range(1, min(last, scenario.days) + 1)
    asked = math.fsum(rates[min(day, len(rates) - 1)] for day in days) * people / 1e5
    yield "virus.imported_per_100k", "exposures in all", asked, int(asked + 1e-9)
    for name, variant in scenario.variants.items():
        asked = variant.cases_per_100k * people / 1e5 * (variant.share is None)
        yield dotted(("variants", name, "cases_per_100k")), "cases", asked, max(1, round(asked))
    yield (
        "hospital.beds_per_1k",
        "beds",
        max(by_day(hospital.beds_per_1k, scenario.start)) * people / 1e3,
        census.beds,
    )
    yield (
        "hospital.icus_per_100k",
        "beds",
        max(by_day(hospital.icus_per_100k, scenario.start)) * people / 1e5,
        census.icus,
    )
    for kind, (key, asked) in places_asked(scenario.town, census.employed).items():
        yield f"town.{key}", "places", asked, census.places[kind]
    for name, policy in scenario.policies.items():
        key, stretches = dotted(("policies", name)), scenario.strengths_of(policy)
        full_days = sum(len(days) * strength for days, strength in stretches)
        if stretches and policy.type in _CLOSES:
            asked = policy.level * census.places[_CLOSES[policy.type]]
            yield f"{key}.strength", "closed places", asked, math.ceil(asked - 0.5)
        for supply in _SUPPLIES:
            asked = getattr(policy, supply, 0) * people / 1e5 * full_days
            yield f"{key}.{supply}", "in all", asked, int(asked + 1e-9)


def why_idle(scenario: Scenario, census: Census, policy: Policy) -> Iterator[tuple[str, str]]:
    """Keys that keep a policy from acting although it starts in time, each with the cause."""
    days = [day for day in scenario.days_in_force(policy)[:8] if day > 0]
    if not days:
        yield "end", f"{policy.end} is before the first day that is simulated (day 1)"
    elif policy.type in _ON_WEEKDAYS and all((scenario.start.weekday() + d) % 7 > 4 for d in days):
        yield "end", "it holds on a weekend only"
    if not scenario.strengths_of(policy):
        yield "strength", "is 0 on every day" if policy.level else "is 0"
    yield from ((key, "is 0") for key in _NEEDED if getattr(policy, key, None) == 0)
    if trigger := policy.trigger:
        if trigger.signal == "icu_load" and trigger.on > 0 and census.icus == 0:
            yield "trigger", "the town has no intensive care whose load could rise"
        if trigger.signal == "incidence" and trigger.on > 100_000:
            yield "trigger", "no more than 100,000 per 100,000 can be detected"
        if scenario.days_in_force(policy).stop - 1 <= min(trigger.delay, scenario.days - 1):
            yield "trigger", "its delay lasts beyond the policy's last day"
    if policy.type in ("shop_closure", "relief_package") and not scenario.has_industries:
        yield "type", 'it needs economy.model = "industries"'
    if policy.type in DEFIABLE and scenario.containment.compliance == 0:
        yield "type", "nobody obeys it, as containment.compliance is 0"
    leisure = scenario.leisure
    room = {"venue": leisure.commercial_capacity, "park": leisure.non_commercial_capacity}

    def has_policy(*types: str) -> bool:
        others = scenario.policies.values()
        return bool(scenario.policy_function) or any(p.enabled and p.type in types for p in others)

    match policy:
        case GuestCap():
            if policy.max_guests >= leisure.maximum_occupancy * max(
                map(room.__getitem__, policy.places)
            ):
                yield "max_guests", "no such place has room for more"
        case FirmGrants() if not has_policy(
            "leisure_closure", "factory_closure", "shop_closure", "industry_closure"
        ):
            yield "type", "no policy closes any firm"
        case Booster() if not has_policy("vaccination"):
            yield "type", "no policy gives first doses"
        case Measure(type="travel_restrictions") if not (
            scenario.has_industries or highest(scenario.virus.imported_per_100k)
        ):
            yield "type", "nothing is imported, as virus.imported_per_100k is 0"
        case GovernmentPurchase(factor=1):
            yield "factor", "is 1"
        case HigherBenefits(unemployment=0, family=0, pension=0):
            yield "unemployment", "is 0, as are family and pension"
