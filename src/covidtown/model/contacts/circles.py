"""Whom people meet, at the rates of a contact survey such as POLYMOD.

What a person is doing gives a rate of contacts in each circle. A contact is a random member of the
circle, and takes place if that member is there too. So when half stay away, the rest meet half as
many. Nobody's contacts are worked out until they matter.
"""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from covidtown.engine.arrays import NOBODY, NOWHERE, Code, FloatTable, Ints
from covidtown.engine.compiler import inlined, kernel
from covidtown.engine.groups import members_of
from covidtown.engine.instructions import has
from covidtown.engine.random import Key, below, uniform
from covidtown.engine.sums import dot
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Closed, Order, Status
from covidtown.model.contacts.going_out import WAKING_PHASES, activity_of, follows_diaries
from covidtown.model.declare import Lookup, Register, array
from covidtown.model.disease.course import lives_in_care
from covidtown.model.world import World
from covidtown.scenario.census import take_census
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import ALL_AGE_GROUPS
from covidtown.town.layout import Kind, Role
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS

_APART = Status.ISOLATED | Status.QUARANTINED


class Situation(Code):
    """What a person is doing, as far as it decides whom they meet."""

    AT_HOME = 0
    AT_VENUE = 1
    AT_GATHERING = 2
    ON_ERRAND = 3
    WORKER = 4
    VENUE_STAFF = 5
    TEACHER = 6
    PUPIL = 7
    NURSE = 8
    CARER = 9
    RESIDENT = 10
    PATIENT = 11


class Circle(Code):
    """People who can be met, beside the household. The first five are not tied to one place."""

    GUESTS = 0  # and the staff of venues
    COMPANY = 1  # at gatherings
    PASSERS_BY = 2
    VISITORS = 3  # of care homes
    VISITED = 4  # residents of any care home
    STAFF = 5
    CLASSMATES = 6
    SCHOOL = 7
    RESIDENTS = 8


_MOST_TRIES = 10_000  # where next to nobody is there to be met, a case meets fewer


class Circles(Lookup):
    # [situation, circle]: members who are tried in a phase. Normally only a share of them is there.
    tries: FloatTable
    most_tries: int  # of any situation
    residents: int  # of all care homes; they are the first people

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        rate, town, census = scenario.contacts, scenario.town, take_census(scenario)
        residents, pupils = census.pensioners["retirement_home"], census.roles["child"]
        teachers = census.employed["teacher"]
        schools = census.places["school"]
        in_class = pupils / schools / max(1, round(pupils / schools / town.class_size))
        on_shift = WORKDAYS / DAYS_A_WEEK / (WAKING_PHASES + 1)
        out = dot(town.age_shares, town.at_each_age(rate.going_out)) / WAKING_PHASES
        carers, visitors = rate.carers / WAKING_PHASES, rate.visitors / WAKING_PHASES

        def per(contacts: float, share_there: float) -> float:
            return min(contacts / float(share_there), _MOST_TRIES) if share_there > 0 else 0.0

        at_venue = per(rate.at_venue, out * rate.venue_visits)
        visiting = per(visitors, out * rate.gatherings)
        classmates = per(rate.classmates * (pupils + teachers) / schools, in_class - 1)
        tries = np.zeros((len(Situation), len(Circle)))
        for situation, circle, value in (
            (Situation.AT_VENUE, Circle.GUESTS, at_venue),
            (Situation.AT_GATHERING, Circle.COMPANY, per(rate.at_gathering, out * rate.gatherings)),
            (Situation.AT_GATHERING, Circle.VISITED, visiting * residents / town.population),
            (Situation.ON_ERRAND, Circle.PASSERS_BY, per(rate.on_errand, out * rate.errands)),
            (Situation.WORKER, Circle.STAFF, rate.colleagues),
            (Situation.VENUE_STAFF, Circle.STAFF, rate.colleagues),
            (Situation.VENUE_STAFF, Circle.GUESTS, at_venue),
            (Situation.TEACHER, Circle.STAFF, per(rate.colleagues * (pupils + teachers), teachers)),
            (Situation.TEACHER, Circle.SCHOOL, rate.schoolmates),
            (Situation.PUPIL, Circle.SCHOOL, rate.schoolmates),
            (Situation.PUPIL, Circle.CLASSMATES, classmates),
            (Situation.NURSE, Circle.STAFF, rate.colleagues / on_shift),
            (Situation.CARER, Circle.STAFF, rate.colleagues / on_shift),
            (Situation.CARER, Circle.RESIDENTS, per(carers, town.retirement_home_staff * on_shift)),
            (Situation.RESIDENT, Circle.RESIDENTS, rate.residents / WAKING_PHASES),
            (Situation.RESIDENT, Circle.STAFF, carers / on_shift),
            (Situation.RESIDENT, Circle.VISITORS, visiting),
            (Situation.PATIENT, Circle.STAFF, carers / on_shift),
        ):
            tries[situation, circle] = value
        return cls(tries, int(tries.sum(axis=1).max()), residents)


class AgeOrder(Register):
    people: Ints = array("people", when=follows_diaries, indexes="people")  # youngest first
    first: Ints = array(ALL_AGE_GROUPS + 1)  # each age group's start in that list


def sort_by_age(world: World) -> None:
    age = world.town.people.age
    world.age_order.people[:] = np.argsort(age, kind="stable")
    world.age_order.first[1:] = np.bincount(age, minlength=ALL_AGE_GROUPS).cumsum()


@inlined
def is_at_home(world: World, person: int) -> bool:
    return activity_of(world, person) in (Activity.AT_HOME, Activity.STAYS_IN)


@inlined
def situation_of(world: World, person: int) -> tuple[Any, Any]:
    """What a person is doing, and at which place. An outing has none."""
    people, activity = world.town.people, activity_of(world, person)
    if activity >= Activity.AT_VENUE:
        return np.uint8(Situation.AT_VENUE + activity - Activity.AT_VENUE), np.int32(NOWHERE)
    if activity == Activity.IN_HOSPITAL:
        return Situation.PATIENT, world.outings.destination[person]
    if activity != Activity.AT_WORK:
        is_resident = lives_in_care(world, person)
        return Situation.RESIDENT if is_resident else Situation.AT_HOME, people.home[person]
    place = people.workplace[person]
    is_child = people.role[person] == Role.CHILD
    return Situation.PUPIL if is_child else _AT_WORK[world.town.places.kind[place]], place


_AT_WORK = np.full(len(Kind), Situation.WORKER, np.uint8)
_AT_WORK[[Kind.VENUE, Kind.SCHOOL]] = Situation.VENUE_STAFF, Situation.TEACHER
_AT_WORK[[Kind.HOSPITAL, Kind.RETIREMENT_HOME]] = Situation.NURSE, Situation.CARER


@inlined
def circles_of(
    world: World, clock: Clock, person: int, situation: int
) -> Iterator[tuple[int, float]]:
    """Each circle that a person is in now, with the number of its members to try."""
    rules, awake = world.rules, clock.is_leisure_time
    kept = _closeness(world, person)
    if has(world.agents.orders[person], Order.DISTANCING):
        kept *= 1 - rules.social_distancing * (1 - world.containment.distancing_contacts)
    is_in_room = situation == Situation.RESIDENT and _keeps_to_room(world, person)
    for circle in range(len(world.circles.tries[situation])):
        if is_in_room and circle != Circle.STAFF:
            continue
        tries = world.circles.tries[situation, circle] * kept
        if circle <= Circle.COMPANY:
            tries *= 1 - rules.gathering_limit * (1 - world.precautions.defiance[0])
        if circle == Circle.GUESTS and rules.leisure_closure < 1:
            tries /= 1 - rules.leisure_closure  # the venues that are open are as full as ever
        if tries > 0 and (awake or (circle == Circle.STAFF and situation < Situation.RESIDENT)):
            yield circle, tries


@kernel
def try_to_meet(world: World, key: Key, person: int, place: int, circle: int) -> int:
    """A random member of the circle, if they are there and come close; otherwise nobody."""
    other = _draw_member(world, key, person, place, circle)
    if other < 0 or other == person or not _is_there(world, person, other, circle):
        return NOBODY
    return other if uniform(key, 0) < _closeness(world, other) else NOBODY


@inlined
def _closeness(world: World, person: int) -> float:
    """Those who live in care cannot keep their distance, however afraid they are."""
    kept = world.precautions.closeness[world.town.people.age[person]]
    return 1.0 if lives_in_care(world, person) else kept


@inlined
def _draw_member(world: World, key: Key, person: int, place: int, circle: int) -> int:
    town = world.town
    if circle >= Circle.STAFF:
        members = members_of(town.residents if circle == Circle.RESIDENTS else town.staff, place)
        return members[below(key, 1, len(members))] if len(members) else NOBODY
    if circle <= Circle.COMPANY and uniform(key, 2) < world.contacts.like_age:
        return _of_like_age(world, key, town.people.age[person])
    return below(key, 1, world.circles.residents if circle == Circle.VISITED else town.people.count)


@inlined
def _of_like_age(world: World, key: Key, age: int) -> int:
    order, count = world.age_order, world.town.people.count
    own = order.first[age] + uniform(key, 1) * (order.first[age + 1] - order.first[age])
    rank = abs(own + (uniform(key, 3) - 0.5) * world.contacts.like_age_span * count)
    return order.people[min(int(abs(count - abs(count - rank))), count - 1)]  # mirrored at the ends


@inlined
def _is_there(world: World, person: int, other: int, circle: int) -> bool:
    people, activity = world.town.people, activity_of(world, other)
    if circle == Circle.GUESTS:
        is_serving = activity == Activity.AT_WORK and people.role[other] == Role.SERVICE
        return activity == Activity.AT_VENUE or is_serving
    if circle == Circle.COMPANY:
        return activity == Activity.AT_GATHERING
    if circle == Circle.PASSERS_BY:
        return activity == Activity.ON_ERRAND
    if circle == Circle.VISITORS:
        return activity == Activity.AT_GATHERING and _has_visitors(world, person)
    if circle == Circle.VISITED:
        return _is_about(world, other) and _has_visitors(world, other)
    if circle == Circle.RESIDENTS:
        is_cared_for = not lives_in_care(world, person) and is_at_home(world, other)
        return is_cared_for or _is_about(world, other)
    is_pupil = people.role[other] == Role.CHILD
    if circle == Circle.CLASSMATES:
        is_classmate = is_pupil and people.school_class[other] == people.school_class[person]
        return activity == Activity.AT_WORK and is_classmate
    return activity == Activity.AT_WORK and (circle == Circle.SCHOOL or not is_pupil)


@inlined
def _keeps_to_room(world: World, resident: int) -> bool:
    """A care home resident in isolation or quarantine meets only the staff."""
    return has(world.agents.status[resident], _APART)


@inlined
def _is_about(world: World, resident: int) -> bool:
    return is_at_home(world, resident) and not _keeps_to_room(world, resident)


@inlined
def _has_visitors(world: World, resident: int) -> bool:
    home = world.town.people.home[resident]
    return home < len(world.closed) and not has(world.closed[home], Closed.TO_VISITORS)
