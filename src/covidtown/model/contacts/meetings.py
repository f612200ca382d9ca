"""Turns tries at meeting someone into the people who are met.

A try is a random member of a circle, who is met if they are there and come close. Tries are listed
first and followed up in batches, so that many people's data are fetched from memory at once.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from covidtown.engine.arrays import NOBODY, Ints, IntTable, Longs
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import has, prefetch
from covidtown.engine.random import Key, below, branch, uniform
from covidtown.engine.scans import ahead
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Closed
from covidtown.model.contacts.circles import Circle, closeness_of, keeps_to_room
from covidtown.model.contacts.going_out import Choice, follows_diaries, habits_of, odds_now, wish_of
from covidtown.model.contacts.whereabouts import activity_of
from covidtown.model.declare import Register, array
from covidtown.model.disease.course import lives_in_care
from covidtown.model.life.traits import traits_of
from covidtown.model.world import World
from covidtown.scenario.town_keys import ALL_AGE_GROUPS
from covidtown.town.layout import Role

_AT_ONCE = 1_024  # people whose occasions the agenda can hold
_BATCH = 256  # tries
_AHEAD = 8  # turns

# By town-wide circle.
_OUTING = np.array([Choice.VENUE, Choice.GATHERING, Choice.ERRAND, Choice.GATHERING], np.uint8)


class Occasion(NamedTuple):
    """A person's tries in one circle and phase."""

    case: int
    person: int
    place: int
    circle: int
    tries: int


class Agenda(Register):
    occasions: IntTable = array(3 * _AT_ONCE + 1, len(Occasion._fields), scratch=True)
    count: Longs = array(1, scratch=True)
    # A batch of tries:
    occasion: Ints = array(_BATCH, scratch=True)
    key: Longs = array(_BATCH, scratch=True)
    other: Ints = array(_BATCH, scratch=True)


class AgeOrder(Register):
    people: Ints = array("people", when=follows_diaries, indexes="people")  # youngest first
    first: Ints = array(ALL_AGE_GROUPS + 1)  # each age group's start in that list


@entry
def sort_by_age(world: World) -> None:
    age, first = world.town.people.age, world.age_order.first
    for group in range(len(first)):
        first[group] = 0
    for group in age:
        first[group] += 1
    for group in range(1, len(first)):
        first[group] += first[group - 1]
    for person in range(len(age) - 1, -1, -1):
        first[age[person]] -= 1
        world.age_order.people[first[age[person]]] = person


@inlined
def some_at_a_time(items: Ints) -> Iterator[Ints]:
    """As many people or cases as may plan before the agenda is worked off."""
    for first in range(0, len(items), _AT_ONCE):
        yield items[first : first + _AT_ONCE]


@inlined
def in_turn(world: World, cases: Ints) -> Iterator[int]:
    """What later turns need is fetched from memory meanwhile."""
    people = world.town.people
    for turn in range(len(cases)):
        person = world.cases.person[ahead(cases, turn, 2 * _AHEAD)]
        prefetch(world.packed.traits, person)
        prefetch(people.home, person)
        prefetch(people.workplace, person)
        prefetch(world.agents.status, person)
        person = world.cases.person[ahead(cases, turn, _AHEAD)]
        prefetch(world.town.residents.size, people.home[person])
        yield cases[turn]


@inlined
def plan(world: World, case: int, person: int, place: int, circle: int, tries: int) -> None:
    """Put an occasion on the agenda. Nobody is in more than three circles at once."""
    row = world.agenda.occasions[world.agenda.count[0]]
    row[0], row[1], row[2], row[3], row[4] = case, person, place, circle, tries
    world.agenda.count[0] += tries > 0
    if circle >= Circle.STAFF:
        groups = world.town.staff if circle < Circle.RESIDENTS else world.town.residents
        prefetch(groups.start, place)
        prefetch(groups.size, place)


@inlined
def meetings(
    world: World, clock: Clock, now: Key, fetch: Callable[[World, int], None]
) -> Iterator[tuple[Occasion, int, Key]]:
    """Work off the agenda. Gives each person who is met, with a key for further draws.

    Args:
        fetch: Starts to fetch from memory what the caller will read of such a person.
    """
    agenda, row, done = world.agenda, 0, 0
    while row < agenda.count[0]:
        met, row, done = _next_batch(world, clock, now, row, done)
        for n in range(met):
            fetch(world, agenda.other[n])
        for n in range(met):
            yield _occasion(world, agenda.occasion[n]), agenda.other[n], np.uint64(agenda.key[n])
    agenda.count[0] = 0


@kernel
def _next_batch(world: World, clock: Clock, now: Key, row: int, done: int) -> tuple[int, int, int]:
    """From so many tries into a row. Returns the number who are met, and where to go on."""
    agenda, count = world.agenda, 0
    while count < _BATCH and row < agenda.count[0]:
        occasion = _occasion(world, row)
        key = branch(branch(now, occasion.person), occasion.circle * 2**32 + done)
        agenda.occasion[count], agenda.key[count] = row, key
        agenda.other[count] = _draw_slot(world, clock, key, occasion)
        count, done = count + 1, done + 1
        if done == occasion.tries:
            row, done = row + 1, 0
    for n in range(count):
        other = agenda.other[n] = _in_slot(
            world, _occasion(world, agenda.occasion[n]), agenda.other[n]
        )
        prefetch(world.packed.traits, other)
    count = _keep(world, clock, count, _may_be_there)
    for other in agenda.other[:count]:
        prefetch(world.agents.status, other)
        prefetch(world.town.people.workplace, other)
    return _keep(world, clock, count, _is_there), row, done


@inlined
def _keep(world: World, clock: Clock, count: int, is_kept: Callable[..., bool]) -> int:
    agenda, kept = world.agenda, 0
    for n in range(count):
        row, key, other = agenda.occasion[n], agenda.key[n], agenda.other[n]
        agenda.occasion[kept], agenda.key[kept], agenda.other[kept] = row, key, other
        kept += is_kept(world, clock, _occasion(world, row), other, np.uint64(key))
    return kept


@inlined
def _occasion(world: World, row: int) -> Occasion:
    each = world.agenda.occasions[np.uint32(row)]
    return Occasion(each[0], each[1], each[2], each[3], each[4])


@inlined
def _draw_slot(world: World, clock: Clock, key: Key, occasion: Occasion) -> int:
    """A place in the circle's list of members. Below -1, it is -2 less a rank by age."""
    town, circle = world.town, occasion.circle
    if circle >= Circle.STAFF:
        groups = town.staff if circle < Circle.RESIDENTS else town.residents
        size = groups.size[occasion.place]
        slot = groups.start[occasion.place] + below(key, 1, size)
        prefetch(groups.members, slot)
        return slot if size else NOBODY
    if circle <= Circle.COMPANY and uniform(key, 2) < world.contacts.like_age:
        rank = _rank_of_like_age(world, key, traits_of(world, clock, occasion.person).age)
        prefetch(world.age_order.people, rank)
        return -2 - rank
    return below(key, 1, world.course.residents if circle == Circle.VISITED else town.people.count)


@inlined
def _in_slot(world: World, occasion: Occasion, slot: int) -> int:
    if slot < NOBODY:
        return world.age_order.people[-2 - slot]
    if slot == NOBODY or occasion.circle < Circle.STAFF:
        return slot
    groups = world.town.staff if occasion.circle < Circle.RESIDENTS else world.town.residents
    return groups.members[slot]


@inlined
def _rank_of_like_age(world: World, key: Key, age: int) -> int:
    order, count = world.age_order, world.town.people.count
    own = order.first[age] + uniform(key, 1) * (order.first[age + 1] - order.first[age])
    rank = abs(own + (uniform(key, 3) - 0.5) * world.contacts.like_age_span * count)
    return min(int(abs(count - abs(count - rank))), count - 1)  # mirrored at the ends


@inlined
def _may_be_there(world: World, clock: Clock, occasion: Occasion, other: int, key: Key) -> bool:
    """What can be told without working out where the other is. It rules most of them out."""
    person, circle = occasion.person, occasion.circle
    if other < 0 or other == person:
        return False
    if circle == Circle.HOUSEHOLD:
        return True
    traits = traits_of(world, clock, other)
    comes_close = uniform(key, 0) < closeness_of(world, clock, other)
    if circle <= Circle.VISITORS:
        wishes = (
            wish_of(odds_now(world), other, habits_of(world, other, traits)[0]) == _OUTING[circle]
        )
        serves = (circle == Circle.GUESTS) & (traits.role == Role.SERVICE) & traits.is_rostered
        return comes_close & (wishes | serves)
    if circle in (Circle.VISITED, Circle.RESIDENTS):
        return comes_close
    is_pupil = traits.role == Role.CHILD
    fits = circle == Circle.SCHOOL or is_pupil == (circle == Circle.CLASSMATES)
    if circle == Circle.CLASSMATES:
        prefetch(world.town.people.school_class, other)
    return comes_close & fits & traits.is_rostered


@inlined
def _is_there(world: World, clock: Clock, occasion: Occasion, other: int, key: Key) -> bool:
    person, circle, classes = occasion.person, occasion.circle, world.town.people.school_class
    if circle == Circle.CLASSMATES and classes[other] != classes[person]:
        return False
    is_visit = circle in (Circle.VISITORS, Circle.VISITED)
    if is_visit and not _has_visitors(world, person if circle == Circle.VISITORS else other):
        return False
    activity = activity_of(world, clock, other)
    if circle <= Circle.VISITORS:
        is_serving = (
            activity == Activity.AT_WORK and traits_of(world, clock, other).role == Role.SERVICE
        )
        is_out = activity == Activity.AT_VENUE - Choice.VENUE + _OUTING[circle]
        return is_out or (is_serving and circle == Circle.GUESTS)
    if Circle.STAFF <= circle <= Circle.SCHOOL:
        return activity == Activity.AT_WORK
    is_in = activity in (Activity.AT_HOME, Activity.STAYS_IN)
    is_carer = circle == Circle.RESIDENTS and not lives_in_care(world, person)
    return is_in and (circle == Circle.HOUSEHOLD or is_carer or not keeps_to_room(world, other))


@inlined
def _has_visitors(world: World, resident: int) -> bool:
    home = world.town.people.home[resident]
    return home < len(world.closed) and not has(world.closed[home], Closed.TO_VISITORS)
