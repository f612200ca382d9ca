"""The people whose attendance is counted: everyone, or in a large country's town a fixed sample.

The epidemic needs no sample, as `contacts/whereabouts.py` works out where anyone is when they are
met. Only counts of the well do: staff at work, pupils at home, outings and incomes. So a day's cost
follows its cases and not its agents.
"""

from collections.abc import Iterator
from typing import Self

import numpy as np

from covidtown.engine.arrays import Floats, IntTable
from covidtown.engine.compiler import inlined
from covidtown.engine.threads import BLOCK, Thread, meet
from covidtown.model.declare import Lookup, Register, array
from covidtown.model.world import World
from covidtown.scenario.census import take_census
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role

SIZE = 32_000  # people, at least
LEAST_TOWN = 4 * SIZE  # that is sampled
STRETCH = 256  # neighbours who are sampled together


def stride_of(scenario: Scenario) -> int:
    """One person in so many is sampled. In the paper's economy everyone has a wallet to fill."""
    can_sample = scenario.has_industries and bool(scenario.town.household_sizes)
    people = scenario.town.population
    return people // SIZE if can_sample and people >= LEAST_TOWN else 1


class Sample(Lookup):
    stride: int
    stretches: IntTable  # the first person and the stop of each, evenly spaced

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        people, stride = scenario.town.population, stride_of(scenario)
        starts = np.arange(0, people, stride * STRETCH)
        bounds = np.column_stack([starts, np.minimum(starts + STRETCH, people)])
        if stride > 1:
            bounds = _at_household_starts(scenario, bounds)
        return cls(stride, bounds.astype(np.int32))


def _at_household_starts(scenario: Scenario, people: np.ndarray) -> np.ndarray:
    """People are numbered home by home: care home residents, and then households by size."""
    census = take_census(scenario)
    sizes = np.array([1, *map(int, census.households), 1])
    homes = [census.pensioners["retirement_home"], *census.households.values()]
    first = np.cumsum([0, *(sizes[:-1] * homes)])
    kind = np.searchsorted(first, people, side="right") - 1
    return people - (people - first[kind]) % sizes[kind]


@inlined
def sampled(world: World, thread: Thread) -> Iterator[range]:
    """As `blocks`, of the people in the sample. A sample is too small to share among threads."""
    meet(thread)
    is_everyone = world.sample.stride == 1
    count = _count_blocks(world) * (is_everyone or thread.number == 0)
    for n in range(thread.number, count, thread.count if is_everyone else 1):
        yield _block(world, n)


@inlined
def all_sampled(world: World) -> Iterator[range]:
    """The same for one thread alone."""
    for n in range(_count_blocks(world)):
        yield _block(world, n)


@inlined
def _count_blocks(world: World) -> int:
    is_everyone = world.sample.stride == 1
    return -(-world.town.people.count // BLOCK) if is_everyone else len(world.sample.stretches)


@inlined
def _block(world: World, n: int) -> range:
    start, stop = n * BLOCK, min((n + 1) * BLOCK, world.town.people.count)
    if world.sample.stride > 1:
        start, stop = world.sample.stretches[n, 0], world.sample.stretches[n, 1]
    return range(np.uint64(start), np.uint64(stop))


def in_sample(world: World) -> np.ndarray:
    """The sampled people."""
    first, stop = world.sample.stretches.T
    sizes = stop - first
    return np.repeat(first - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())


class Weights(Register):
    """The people for whom one in the sample stands."""

    by_kind: Floats = array(2, scratch=True)  # an adult, a child


def weigh_sample(world: World) -> None:
    is_child = world.town.people.role[in_sample(world)] == np.uint8(Role.CHILD)
    children = np.count_nonzero(world.town.people.role == np.uint8(Role.CHILD))
    counts = np.maximum(np.bincount(is_child, minlength=2), 1)
    world.weights.by_kind[:] = np.array([world.town.people.count - children, children]) / counts


@inlined
def per_child(world: World) -> float:
    """The weight of what is counted for a child or its carer."""
    return world.weights.by_kind[1]
