"""What both models of contacts share: who is infectious, a contact's risk and its setting."""

from collections.abc import Iterator

from covidtown.engine.compiler import inlined
from covidtown.engine.instructions import prefetch
from covidtown.engine.scans import ahead
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Setting
from covidtown.model.disease.infectiousness import infectiousness
from covidtown.model.epidemic.seasons import SEASON
from covidtown.model.policy.orders import complies
from covidtown.model.world import World, active_cases
from covidtown.town.layout import Kind

_SOON = 8  # turns; by then a person's own data has arrived


@inlined
def infectious_cases(world: World, clock: Clock) -> Iterator[int]:
    """Each case past its latent period. What later turns need is fetched from memory meanwhile."""
    cases, active, town = world.cases, active_cases(world), world.town
    for turn in range(len(active)):
        if clock.phase - cases.infected_at[active[turn]] < world.profile.latent_phases:
            break  # cases are in the order of infection
        person = cases.person[ahead(active, turn)]
        prefetch(town.people.home, person)
        prefetch(town.people.workplace, person)
        prefetch(town.people.role, person)
        prefetch(town.residents.members, person)  # homes list people nearly in their own order
        prefetch(world.outings.destination, person)
        prefetch(world.agents.activity, person)
        prefetch(world.agents.orders, person)
        prefetch(world.agents.health, person)
        home = town.people.home[cases.person[ahead(active, turn, _SOON)]]
        prefetch(town.places.kind, home)
        prefetch(town.residents.start, home)
        prefetch(town.residents.size, home)
        yield active[turn]


@inlined
def risk_at(world: World, phase: int, case: int, kind: int) -> float:
    """Beta, times the factors for hygiene, variant, season, the case, masks and the place."""
    disease, rules, containment = world.disease, world.rules, world.containment
    shedding = world.variants.transmissibility[world.cases.variant[case]] * world.today[SEASON]
    risk = disease.infection_probability * disease.hygiene * shedding
    risk *= infectiousness(world, case, phase)
    if rules.masks[kind] > 0 and complies(world, world.cases.person[case]):
        risk *= 1 - rules.masks[kind]
    if kind == Kind.HOUSEHOLD:
        risk *= disease.household_risk
    elif kind == Kind.RETIREMENT_HOME:
        risk *= disease.retirement_home_risk
        risk *= 1 - rules.care_home_shielding * containment.shielding_effect
    elif kind == Kind.HOSPITAL:
        risk *= 1 - rules.hospital_hygiene * (1 - containment.hospital_hygiene)
    return risk


@inlined
def setting_of(world: World, kind: int, person: int, otherwise: int) -> int:
    """The sphere that a person was in, if it was a hospital, a school or their work."""
    if kind == Kind.HOSPITAL:
        return Setting.HOSPITAL
    if kind == Kind.SCHOOL:
        return Setting.SCHOOL
    return Setting.WORK if world.agents.activity[person] == Activity.AT_WORK else otherwise
