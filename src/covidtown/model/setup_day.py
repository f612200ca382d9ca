"""Day 0: one working morning with no leisure, virus or policy (section 3).

It follows a Monday's timetable, whatever the weekday.
"""

import numpy as np

from covidtown.engine.arrays import NOWHERE
from covidtown.engine.compiler import entry
from covidtown.engine.threads import Threads
from covidtown.model.choice import choose_submodels
from covidtown.model.clock import MONDAY, clock_at
from covidtown.model.codes import Health
from covidtown.model.columns import stored_names
from covidtown.model.creation import create_world
from covidtown.model.economy.jobseekers import enlist
from covidtown.model.epidemic.expected_deaths import expect_deaths
from covidtown.model.epidemic.illness import advance_illness
from covidtown.model.epidemic.infection import (
    ages_of_first_cases,
    seed_earlier_immunity,
    seed_epidemic,
)
from covidtown.model.epidemic.seasons import set_season
from covidtown.model.life.care import note_small_children
from covidtown.model.life.movement import move_to_work_or_home
from covidtown.model.outputs.ledger import open_ledger
from covidtown.model.outputs.stocks import take_stock
from covidtown.model.sample import weigh_sample
from covidtown.model.state import State
from covidtown.model.world import IMMUNE, World
from covidtown.scenario.parameters import Scenario
from covidtown.town.build import build_town
from covidtown.town.layout import Kind, Role
from covidtown.town.rosters import Part


def start_run(scenario: Scenario, seed: int, threads: Threads) -> State:
    """Build a town, and bring it to the end of day 0."""
    world = create_world(scenario, build_town(scenario, seed, threads), seed)
    table = np.zeros((scenario.days + 1, len(stored_names(scenario))))
    state = State(scenario, world, table, *choose_submodels(scenario))
    _register_people(world)
    weigh_sample(world)
    state.contacts.open(state)
    threads.run(move_to_work_or_home, world, clock_at(0, MONDAY, int(Part.MORNING)))
    state.economy.open(state, threads)
    if scenario.record.who_pays:
        open_ledger(state, threads)
    first_cases, people = ages_of_first_cases(scenario), world.town.people.count
    immune = min(round(scenario.virus.initially_immune * people), people - len(first_cases))
    pattern = scenario.virus.immune_ages
    seed_epidemic(world, first_cases, 0 if pattern else immune)
    if pattern:
        seed_earlier_immunity(state, pattern)
    if scenario.virus.mid_epidemic:  # bring the first cases from the past to their present stage
        advance_illness(world, clock_at(0, MONDAY, int(Part.NIGHT)))
    state.economy.count_money(state, threads)
    threads.run(take_stock, world)
    set_season(state)
    expect_deaths(world, 0)
    state.table[0, : len(world.today)] = world.today
    return state


def resume_run(state: State) -> None:
    """Work out again what a saved run does not hold. Its town may be an earlier release's."""
    world = state.world
    world.counts[IMMUNE] = np.count_nonzero(world.agents.health == np.uint8(Health.RECOVERED))
    weigh_sample(world)
    state.contacts.open(state)
    state.economy.reopen(world)


@entry
def _register_people(world: World) -> None:
    people, first = world.town.people, world.town.places.first
    for person in range(people.count):
        is_worker = Role.CHILD < people.role[person] < Role.PENSIONER
        if is_worker & (people.workplace[person] == NOWHERE):
            enlist(world, person)
            world.labour.jobless_at_start[people.role[person]] += 1
    for home in range(first[Kind.HOUSEHOLD], first[-1]):
        note_small_children(world, home)
