"""What people wish to do with a leisure phase (section 2.2.3)."""

from collections.abc import Iterator

import numpy as np

from covidtown.engine.arrays import Ints, IntTable
from covidtown.engine.compiler import inlined, kernel
from covidtown.engine.instructions import LANES, has, prefetch
from covidtown.engine.random import (
    Key,
    below,
    branch,
    purpose,
    quick_below,
    quick_normal,
    quick_uniform,
    stream,
)
from covidtown.engine.scans import ahead, at, first_above, select
from covidtown.engine.threads import BLOCK, Thread, blocks, number_of
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Order
from covidtown.model.declare import Register, array
from covidtown.model.life.outings import PLANS_THWARTED
from covidtown.model.world import World, add_up
from covidtown.town.layout import CERTAIN, Edges, Outing

_DESTINATION = purpose(12)
_HOME_PREFERENCE = purpose(10)
_PLAN = purpose(11)


class Wishes(Register):
    """By block: its people who wish to go out, in the order of `Outing`."""

    who: IntTable = array("blocks", BLOCK + LANES, scratch=True)
    what: IntTable = array("blocks", BLOCK + LANES, scratch=True)  # the place or the friend
    ends: IntTable = array("blocks", len(Outing), scratch=True)  # of each outing's part


@kernel
def draw_wishes(world: World, clock: Clock, choice: int, thread: Thread) -> None:
    """Everyone who is undecided draws the next choice of their plan, by its weight."""
    habits = world.town.habits
    key = branch(stream(world.seed, _DESTINATION, clock.phase), choice)
    for block in blocks(thread, world.town.people.count):
        _draw_kinds(world, clock, choice, block)
        _draw_edges(world, key, block, Outing.PARK, habits.parks)
        _draw_edges(world, key, block, Outing.VENUE, habits.venues)
        _draw_edges(world, key, block, Outing.FRIEND, habits.friends)


@kernel
def _draw_kinds(world: World, clock: Clock, choice: int, block: range) -> None:
    """Park, venue, friend or home? A policy thwarts some wishes on the spot."""
    activity, orders = world.agents.activity, world.agents.orders
    cumulative = world.town.habits.cumulative
    parks, venues = cumulative[Outing.PARK], cumulative[Outing.VENUE]
    outings = cumulative[Outing.FRIEND]
    moods = stream(world.seed, _HOME_PREFERENCE, clock.phase)
    plans = branch(stream(world.seed, _PLAN, clock.phase), choice)
    one, spread = np.float32(1), np.float32(world.leisure.preferences.spread)
    caution = np.float32(
        1 + world.rules.social_distancing * (world.containment.distancing_home_preference - 1)
    )
    venues_are_closed = world.rules.leisure_closure >= 1
    thwarted = np.int32(0)
    for person in block:
        mood = max(np.float32(0), one + spread * quick_normal(moods, person))
        home = np.float32(np.int32(CERTAIN - outings[person])) * mood
        home *= caution if has(orders[person], Order.DISTANCING) else one
        drawn = np.int32(quick_uniform(plans, person) * (np.float32(outings[person]) + home))
        wish = np.uint8(
            Activity.WANTS_PARK
            + np.uint8(drawn >= parks[person])
            + np.uint8(drawn >= venues[person])
            + np.uint8(drawn >= outings[person])
        )
        is_forbidden = ((wish == Activity.WANTS_VENUE) & venues_are_closed) | (
            (wish == Activity.WANTS_FRIEND) & has(orders[person], Order.CONTACT_BAN)
        )
        is_forbidden |= (wish != Activity.STAYS_IN) & has(orders[person], Order.STAY_AT_HOME)
        is_undecided = activity[person] == Activity.UNDECIDED
        thwarted = np.int32(thwarted + (is_undecided & is_forbidden))
        activity[person] = wish if is_undecided & (not is_forbidden) else activity[person]
    add_up(world, block, PLANS_THWARTED, float(thwarted))


@inlined
def _draw_edges(world: World, key: Key, block: range, outing: int, edges: Edges) -> None:
    """Which park, venue or friend?"""
    people, wishes = _list_wishers(world, block, outing)
    for turn, person in _with_edges(people, edges):
        edge = first_above(edges.cumulative, person, quick_below(key, person, CERTAIN))
        wishes[turn] = edges.target[person, edge]
        if outing != Outing.FRIEND:
            world.outings.destination[person] = wishes[turn]


@inlined
def queue_for(world: World, key: Key, outing: int) -> Iterator[tuple[Ints, Ints]]:
    """People with their wishes, piece by piece from a random one on: nobody is always last."""
    count, length = len(world.wishes.ends), 0
    for number in range(count):
        length += len(_wishes_of(world, number, outing)[0])
    first = length - below(key, outing, length)
    for lap in range(2):
        passed = 0
        for number in range(count):
            people, wishes = _wishes_of(world, number, outing)
            cut = max(first - passed, 0)
            turns = slice(cut, len(people)) if lap == 0 else slice(0, cut)
            yield people[turns], wishes[turns]
            passed += len(people)


@inlined
def _list_wishers(world: World, block: range, outing: int) -> tuple[Ints, Ints]:
    number, wish = number_of(block), Activity.WANTS_PARK + outing
    ends = world.wishes.ends[number]
    listed = ends[outing - 1] if outing > 0 else 0
    room = world.wishes.who[number][listed:]
    ends[outing] = listed + len(select(world.agents.activity, block, wish, wish, room))
    return _wishes_of(world, number, outing)


@inlined
def _wishes_of(world: World, number: int, outing: int) -> tuple[Ints, Ints]:
    ends = world.wishes.ends[number]
    part = slice(ends[outing - 1] if outing > 0 else 0, ends[outing])
    return world.wishes.who[number][part], world.wishes.what[number][part]


@inlined
def _with_edges(people: Ints, edges: Edges) -> Iterator[tuple[int, int]]:
    for turn in range(len(people)):
        row = ahead(people, turn) * edges.target.shape[1]
        prefetch(edges.cumulative, row)
        prefetch(edges.target, row)
        yield np.uint64(turn), at(people, turn)  # type: ignore[misc]
