"""What both models of contacts share: a contact's risk and its setting."""

from covidtown.engine.compiler import inlined
from covidtown.model.codes import Setting
from covidtown.model.disease.infectiousness import infectiousness
from covidtown.model.epidemic.seasons import SEASON
from covidtown.model.policy.orders import complies
from covidtown.model.world import World
from covidtown.town.layout import Kind


@inlined
def spread_of(world: World, case: int) -> float:
    """The factors for its variant and the season."""
    return world.variants.transmissibility[world.cases.variant[case]] * world.today[SEASON]


@inlined
def risk_from(world: World, phase: int, case: int) -> float:
    """Beta, times the factors for hygiene, variant, season and the case."""
    risk = world.disease.infection_probability * world.disease.hygiene * spread_of(world, case)
    return risk * infectiousness(world, case, phase)


@inlined
def risk_at(world: World, phase: int, case: int, kind: int) -> float:
    """The same, times the factors for masks and the place."""
    disease, rules, containment = world.disease, world.rules, world.containment
    risk = risk_from(world, phase, case)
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
def setting_of(kind: int, is_at_work: bool, otherwise: int) -> int:
    """The sphere that a person was in, if it was a hospital, a school or their work."""
    if kind == Kind.HOSPITAL:
        return Setting.HOSPITAL
    if kind == Kind.SCHOOL:
        return Setting.SCHOOL
    return Setting.WORK if is_at_work else otherwise
