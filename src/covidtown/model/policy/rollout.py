"""A real rollout: each week so many have had each dose, in the order of one queue."""

import zlib

import numpy as np

from covidtown.engine.arrays import Bytes, Floats, Ints, Longs
from covidtown.engine.compiler import entry
from covidtown.engine.random import purpose, quick_uniform, stream, uniform
from covidtown.model.codes import Health
from covidtown.model.declare import Register, array
from covidtown.model.policy.groups import in_group
from covidtown.model.policy.vaccination import (
    UPTAKE,
    VACCINE_DOSES,
    inject,
    uptake_by_age,
    vaccinate,
)
from covidtown.model.state import Held, State
from covidtown.model.world import World
from covidtown.scenario.programmes import MAX_GROUPS, Vaccination
from covidtown.scenario.town_keys import FIRST_ADULT_AGE
from covidtown.town.rosters import DAYS_A_WEEK

_LOT, _OUT_OF_TURN = purpose("lot in a rollout"), purpose("out of turn")
_DOSES = 3
_TURNS = 4_096  # for the willing, and as many for the others; within one, people go by number


class Queue(Register):
    """It follows from the policy and the doses so far, and is drawn up again when it is missing."""

    people: Ints = array("people", scratch=True)
    policy: Longs = array(1, scratch=True)  # a checksum of the keys that order it
    heads: Longs = array(_DOSES, scratch=True)  # by dose: how far it has been offered
    given: Longs = array(_DOSES, scratch=True)  # by dose: those who have had it
    groups: Floats = array(MAX_GROUPS + 2, scratch=True)  # the willing who come before each
    counts: Ints = array(2 * _TURNS + 1, scratch=True)  # the people who come before each turn


def give_doses(state: State, policy: Vaccination, held: Held) -> None:
    if not policy.rollout:
        vaccinate(state, policy, held)
        return
    world, weeks = state.world, (held.days_before + 1) / DAYS_A_WEEK
    _draw_up(state, policy)
    for dose, reached in enumerate(policy.rollout):
        share = np.interp(weeks, range(len(reached) + 1), (0, *reached)) * policy.level
        if due := _call(world, dose, round(share * world.town.people.count)):
            inject(state, world.scratch.people[:due])


def _draw_up(state: State, policy: Vaccination) -> None:
    world, queue = state.world, state.world.queue
    checksum = 1 + zlib.crc32(repr((policy.priority, policy.uptake, policy.out_of_turn)).encode())
    if queue.policy[0] != checksum:
        # Everyone who is in none of the groups comes after them.
        group = np.full(world.town.people.count, len(policy.priority), np.uint8)
        for number, name in reversed(list(enumerate(policy.priority))):
            np.putmask(group, in_group(world, name), number)
        _order(world, group, uptake_by_age(state, policy), policy.out_of_turn)
    doses = np.nansum(state.table[: state.day, VACCINE_DOSES]) + world.today[VACCINE_DOSES]
    if queue.policy[0] != checksum or doses != queue.given.sum():  # another policy gave some
        queue.policy[0], queue.heads[:] = checksum, 0
        queue.given[:] = [np.count_nonzero(world.vaccinations.doses > n) for n in range(_DOSES)]


@entry
def _order(world: World, group: Bytes, uptake: Floats, out_of_turn: float) -> None:
    """A turn is the share of the willing who come before. Sorted by counting."""
    age, turns = world.town.people.age, world.scratch.people
    willing, lot = stream(world.seed, UPTAKE, 0), stream(world.seed, _LOT, 0)
    jump, first, adults = stream(world.seed, _OUT_OF_TURN, 0), world.queue.groups, 0.0
    for at in range(len(first)):
        first[at] = 0.0
    for person in range(len(age)):
        first[group[person] + 1] += uptake[age[person]]
        adults += uptake[age[person]] * (age[person] >= FIRST_ADULT_AGE)
    for at in range(1, len(first)):
        first[at] += first[at - 1]
    everyone, in_turn = max(first[-1], 1.0), max(1 - out_of_turn, 1e-9)
    counts = world.queue.counts
    for at in range(len(counts)):
        counts[at] = 0
    for person in range(len(age)):
        before, after = first[group[person]], first[group[person] + 1]
        turn = before + quick_uniform(lot, person) * (after - before)
        if age[person] >= FIRST_ADULT_AGE and out_of_turn > 0:
            turn = min(turn, quick_uniform(jump, person) * adults * in_turn / out_of_turn)
        is_unwilling = uniform(willing, person) >= uptake[age[person]]
        turns[person] = min(int(turn / everyone * _TURNS), _TURNS - 1) + _TURNS * is_unwilling
        counts[turns[person] + 1] += 1
    for at in range(1, len(counts)):
        counts[at] += counts[at - 1]
    for person in range(len(age)):
        world.queue.people[counts[turns[person]]] = person
        counts[turns[person]] += 1


@entry
def _call(world: World, dose: int, reached: int) -> int:
    """List the next who are alive and have had the dose before, until so many have had this one."""
    queue, due = world.queue, 0
    while queue.given[dose] < reached and queue.heads[dose] < len(queue.people):
        person = queue.people[queue.heads[dose]]
        had, is_alive = world.vaccinations.doses[person], world.agents.health[person] != Health.DEAD
        if is_alive and had < dose:  # the dose before has got no further
            break
        queue.heads[dose] += 1
        if is_alive and had == dose:
            world.scratch.people[due] = person
            due += 1
            queue.given[dose] += 1
    return due
