"""The labour force of each role: who is out of work, and who is on short time."""

import numpy as np

from covidtown.engine.arrays import NOWHERE, Longs
from covidtown.engine.compiler import inlined, kernel
from covidtown.engine.groups import Groups, leave, members_of
from covidtown.engine.instructions import has
from covidtown.engine.random import Key, below
from covidtown.model.codes import Status
from covidtown.model.declare import Register, array, built
from covidtown.model.economy.columns import ON_SHORT_TIME
from covidtown.model.world import World
from covidtown.scenario.census import take_census
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role


def _count_roles(scenario: Scenario) -> Longs:
    roles = take_census(scenario).roles
    return np.array([roles[role.name.lower()] for role in Role], np.int64)


def _no_jobseekers(scenario: Scenario) -> Groups:
    """Each role's list has room for all its workers."""
    roles = _count_roles(scenario)
    return Groups(
        start=(np.cumsum(roles) - roles).astype(np.int32),
        size=np.zeros(len(Role), np.int32),
        members=np.zeros(roles.sum(), np.int32),
        used=np.array([roles.sum()]),
    )


class Labour(Register):
    """By role."""

    force: Longs = built(_count_roles)  # the living
    jobseekers: Groups = built(_no_jobseekers)
    jobless: Longs = array("roles")  # the living among them
    jobless_at_start: Longs = array("roles")


@kernel
def enlist(world: World, person: int) -> None:
    """Put a worker out of work."""
    seekers, role = world.labour.jobseekers, world.town.people.role[person]
    seekers.members[seekers.start[role] + seekers.size[role]] = person
    seekers.size[role] += 1
    world.labour.jobless[role] += 1
    world.agents.status[person] |= Status.UNEMPLOYED


@kernel
def take_jobseeker(world: World, key: Key, role: int) -> int:
    """Take a random one off the list. The dead stay on it until drawn, which saves a search."""
    draw = 0
    while True:
        seekers = members_of(world.labour.jobseekers, role)
        slot = below(key, draw, len(seekers))
        person, seekers[slot] = seekers[slot], seekers[-1]
        world.labour.jobseekers.size[role] -= 1
        if not world.agents.status[person] & Status.DEAD:
            world.agents.status[person] &= ~Status.UNEMPLOYED
            world.labour.jobless[role] -= 1
            return person
        draw += 1


@inlined
def end_short_time(world: World, worker: int) -> None:
    """Harmless for someone who is not on it."""
    world.counts[ON_SHORT_TIME] -= has(world.agents.status[worker], Status.SHORT_TIME)
    world.agents.status[worker] &= ~Status.SHORT_TIME


@kernel
def leave_job(world: World, person: int) -> None:
    """Take a person off their workplace's books, or off the count of the unemployed."""
    people = world.town.people
    end_short_time(world, person)
    if world.agents.status[person] & Status.UNEMPLOYED:
        world.labour.jobless[people.role[person]] -= 1
    if people.workplace[person] != NOWHERE:
        leave(world.town.staff, people.workplace[person], person)
        people.workplace[person] = NOWHERE
        for part in range(len(people.roster)):
            people.roster[part, person] = 0
