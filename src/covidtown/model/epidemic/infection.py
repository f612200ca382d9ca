"""The start of a case (section 2.4.2)."""

import numpy as np

from covidtown.engine.arrays import NOBODY, NOWHERE, Longs
from covidtown.engine.compiler import entry, kernel
from covidtown.engine.random import below, branch, purpose, quick_uniform, stream
from covidtown.engine.sums import dot
from covidtown.model.codes import Health, Setting, Stage
from covidtown.model.columns import column, column_by_age
from covidtown.model.creation import with_room_for_cases
from covidtown.model.disease.course import QUANTILES, Span, phases_in, stage_lengths
from covidtown.model.disease.infectiousness import draw_infectiousness
from covidtown.model.epidemic.efficacy import Against, risk_left
from covidtown.model.epidemic.immunity import danger_of, is_protected
from covidtown.model.state import State
from covidtown.model.world import ACTIVE_CASES, CASE_COUNT, IMMUNE, World
from covidtown.scenario.census import count_first_cases
from covidtown.scenario.parameters import Scenario

_SEVERITY = purpose(8)
_FIRST_CASES = purpose(7)
_IMPORTS = purpose(20)
_EARLIER = purpose("earlier immunity")


NEW_INFECTIONS = column(
    "new_infections",
    "Infections on this day; on day 0, the first cases",
    "agents",
    "New infections a day",
)
INFECTIONS_BY_AGE = column_by_age("new_infections")
REINFECTIONS = column(
    "reinfections",
    "New infections of people who were infected before",
    "agents",
    "Reinfections a day",
)
NEW_VARIANT_INFECTIONS = column(
    "new_variant_infections",
    "New infections with any variant but the original",
    "agents",
    "Infections with a variant a day",
)
# One for each `Setting`, in its order.
INFECTIONS_HOME = column(
    "infections_home",
    "Infected by a household member at home",
    "agents",
    "Infections at home a day",
)
column(
    "infections_retirement_home",
    "Residents infected in a care home",
    "agents",
    "Infections in care homes a day",
)
column(
    "infections_work",
    "Infected at work, other than in a school or hospital",
    "agents",
    "Infections at work a day",
)
column(
    "infections_school",
    "Pupils and teachers infected at school",
    "agents",
    "Infections at school a day",
)
column(
    "infections_hospital", "Staff infected in a hospital", "agents", "Infections in hospitals a day"
)
column(
    "infections_leisure",
    "Infected at a facility, on a visit or on an errand",
    "agents",
    "Infections at leisure a day",
)
INFECTIONS_IMPORTED = column(
    "infections_imported",
    "Infected outside the town, as the first cases are",
    "agents",
    "Imported infections a day",
)


@kernel
def infect(
    world: World, phase: int, person: int, source: int, variant: int, place: int, setting: int
) -> None:
    """Open a case, whose severity settles its whole course."""
    cases, counts, agents = world.cases, world.counts, world.agents
    case, earlier = counts[CASE_COUNT], agents.times_infected[person]
    cases.person[case] = person
    cases.source[case] = source
    cases.infected_at[case] = phase
    cases.place[case] = place
    cases.setting[case] = setting
    cases.variant[case] = variant
    cases.severity[case] = quick_uniform(stream(world.seed, _SEVERITY, earlier), person)
    cases.doses[case] = agents.effective_doses[person]
    cases.stage[case] = Stage.INCUBATING
    cases.active[counts[ACTIVE_CASES]] = case
    counts[CASE_COUNT] += 1
    counts[ACTIVE_CASES] += 1
    counts[IMMUNE] -= agents.health[person] == Health.RECOVERED
    agents.health[person] = Health.INFECTED
    agents.times_infected[person] = min(earlier + 1, 255)
    agents.variants_had[person] |= 1 << variant
    cases.danger[case] = danger_of(world, case)
    cases.due[case] = phase + phases_in(world, case, Span.INCUBATION)
    draw_infectiousness(world, case, risk_left(world, case, Against.TRANSMISSION))
    world.today[NEW_INFECTIONS] += 1
    world.today[INFECTIONS_BY_AGE + world.town.people.age[person]] += 1
    world.today[INFECTIONS_HOME + setting] += 1
    world.today[REINFECTIONS] += earlier > 0
    world.today[NEW_VARIANT_INFECTIONS] += variant > 0


def ages_of_first_cases(scenario: Scenario) -> Longs:
    """The phases for which they have been infected at the start, oldest first."""
    count, least = count_first_cases(scenario), scenario.disease.initial_infection_age
    median = stage_lengths(scenario)[:, QUANTILES // 2]
    course = max(0, median[Span.INCUBATION] + median[Span.MILD] - least)
    spread = scenario.virus.mid_epidemic * course * (count - np.arange(count) - 0.5) / max(count, 1)
    return least + spread.astype(np.int64)


@entry
def seed_epidemic(world: World, ages: Longs, immune: int) -> None:
    """Choose the first cases at random, and then those who have recovered."""
    agents, count = world.agents, len(ages)
    key = stream(world.seed, _FIRST_CASES, 0)
    draw = chosen = 0
    while chosen < count + immune:
        person = below(key, draw, world.town.people.count)
        draw += 1
        if agents.health[person] != Health.SUSCEPTIBLE:
            continue
        if chosen < count:
            infect(world, -ages[chosen], person, NOBODY, 0, NOWHERE, Setting.IMPORTED)
        else:
            agents.health[person] = Health.RECOVERED
            world.counts[IMMUNE] += 1
            agents.times_infected[person] = agents.variants_had[person] = 1
        chosen += 1


def seed_earlier_immunity(state: State, pattern: tuple[float, ...]) -> None:
    """Among those who are not the first cases."""
    town, world = state.scenario.town, state.world
    weights = np.array(town.at_each_age(pattern))
    shares = state.scenario.virus.initially_immune * weights / (dot(town.age_shares, weights) or 1)
    well = np.flatnonzero(world.agents.health == np.uint8(Health.SUSCEPTIBLE))
    immune = well[state.draw(_EARLIER, well) < shares[world.town.people.age[well]]]
    world.agents.health[immune], world.agents.variants_had[immune] = Health.RECOVERED, 1
    world.counts[IMMUNE] += len(immune)


@entry
def expose_outside(
    world: World, phase: int, occasion: int, variant: int, exposures: int, most_cases: int
) -> None:
    """Expose random people to a variant, until there are enough cases."""
    key = branch(stream(world.seed, _IMPORTS, phase), occasion)
    enough = world.counts[CASE_COUNT] + most_cases
    for draw in range(exposures):
        person = below(key, draw, world.town.people.count)
        if world.counts[CASE_COUNT] == enough:
            return
        if not is_protected(world, phase, branch(key, -1), person, variant):
            infect(world, phase, person, NOBODY, variant, NOWHERE, Setting.IMPORTED)


def make_room_for_reinfections(state: State) -> None:
    world = state.world
    arrivals = (state.scenario.day_of(each.arrival) for each in state.scenario.variants.values())
    can_reinfect = world.virus.immunity_days is not None or any(x <= state.day for x in arrivals)
    needed = int(world.counts[CASE_COUNT]) + 2 * world.town.people.count
    if can_reinfect and needed > len(world.cases.person):
        state.world = with_room_for_cases(world, 2 * needed)
