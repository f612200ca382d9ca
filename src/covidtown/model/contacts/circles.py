"""Whom people meet, at the rates of a contact survey such as POLYMOD.

What a person is doing gives a rate of contacts in each circle. A contact is a random member of the
circle, and takes place if that member is there too. So when half stay away, the rest meet half as
many. Nobody's contacts are worked out until they matter.
"""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np

from covidtown.engine.arrays import NOWHERE, Code, FloatTable, Longs
from covidtown.engine.compiler import inlined
from covidtown.engine.instructions import has
from covidtown.engine.sums import dot
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Status
from covidtown.model.contacts.going_out import (
    WAKING_PHASES,
)
from covidtown.model.declare import Lookup
from covidtown.model.disease.course import lives_in_care
from covidtown.model.life.traits import traits_of
from covidtown.model.policy.orders import complies
from covidtown.model.world import World
from covidtown.scenario.census import take_census
from covidtown.scenario.parameters import Scenario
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
    """People who can be met. The first five are not tied to one place."""

    GUESTS = 0  # and the staff of venues
    COMPANY = 1  # at gatherings
    PASSERS_BY = 2
    VISITORS = 3  # of care homes
    VISITED = 4  # residents of any care home
    STAFF = 5
    CLASSMATES = 6
    SCHOOL = 7
    RESIDENTS = 8
    HOUSEHOLD = 9  # is met whole, and has no tries


_MOST_TRIES = 10_000  # where next to nobody is there to be met, a case meets fewer


class Circles(Lookup):
    # [situation, circle]: members who are tried in a phase. Normally only a share of them is there.
    tries: FloatTable
    listed: Longs  # the circles with any, situation by situation
    first: Longs  # each situation's start in that list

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
        situations, listed = np.nonzero(tries)
        first = np.searchsorted(situations, np.arange(len(Situation) + 1))
        return cls(tries, listed.copy(), first)


@inlined
def situation_of(world: World, clock: Clock, person: int, activity: int) -> tuple[Any, Any]:
    """What a person is doing, and at which place. An outing has none."""
    people = world.town.people
    if activity >= Activity.AT_VENUE:
        return np.uint8(Situation.AT_VENUE + activity - Activity.AT_VENUE), np.int32(NOWHERE)
    if activity == Activity.IN_HOSPITAL:
        return Situation.PATIENT, world.outings.destination[person]
    if activity != Activity.AT_WORK:
        is_resident = lives_in_care(world, person)
        return Situation.RESIDENT if is_resident else Situation.AT_HOME, people.home[person]
    place = people.workplace[person]
    is_child = traits_of(world, clock, person).role == Role.CHILD
    return Situation.PUPIL if is_child else _AT_WORK[world.town.places.kind[place]], place


_AT_WORK = np.full(len(Kind), Situation.WORKER, np.uint8)
_AT_WORK[[Kind.VENUE, Kind.SCHOOL]] = Situation.VENUE_STAFF, Situation.TEACHER
_AT_WORK[[Kind.HOSPITAL, Kind.RETIREMENT_HOME]] = Situation.NURSE, Situation.CARER


@inlined
def circles_of(
    world: World, clock: Clock, person: int, situation: int
) -> Iterator[tuple[int, float]]:
    """Each circle that a person is in now, with the number of its members to try."""
    kept = closeness_of(world, clock, person)
    if world.rules.social_distancing > 0 and complies(world, person):
        kept *= 1 - world.rules.social_distancing * (1 - world.containment.distancing_contacts)
    is_in_room = situation == Situation.RESIDENT and keeps_to_room(world, person)
    for n in range(world.circles.first[situation], world.circles.first[situation + 1]):
        circle = world.circles.listed[n]
        tries = tries_in(world, clock, situation, circle) * kept
        if tries > 0 and (circle == Circle.STAFF or not is_in_room):
            yield circle, tries


@inlined
def tries_in(world: World, clock: Clock, situation: int, circle: int) -> float:
    """Under the rules in force, for someone who keeps no distance."""
    rules, tries = world.rules, world.circles.tries[situation, circle]
    if circle <= Circle.COMPANY:
        tries *= 1 - rules.gathering_limit * (1 - world.precautions.defiance[0])
    if circle == Circle.GUESTS and rules.leisure_closure < 1:
        tries /= 1 - rules.leisure_closure  # the venues that are open are as full as ever
    if situation in (Situation.TEACHER, Situation.PUPIL):
        tries *= 1 - rules.school_holidays
    is_on_shift = circle == Circle.STAFF and situation < Situation.RESIDENT
    return tries if clock.is_leisure_time or is_on_shift else 0.0


@inlined
def closeness_of(world: World, clock: Clock, person: int) -> float:
    """Those who live in care cannot keep their distance, however afraid they are."""
    kept = world.precautions.closeness[traits_of(world, clock, person).age]
    return 1.0 if lives_in_care(world, person) else kept


@inlined
def keeps_to_room(world: World, resident: int) -> bool:
    """A care home resident in isolation or quarantine meets only the staff."""
    return has(world.agents.status[resident], _APART)
