"""Whom a detected case has met, worked out when the tracers ask.

Those whom it infected are on record. Its other contacts are drawn now, for each phase from some
days before its symptoms. They follow that phase's timetable and wishes, under today's rules.
"""

import numpy as np

from covidtown.engine.arrays import Bytes, Ints
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.groups import members_of
from covidtown.engine.instructions import prefetch
from covidtown.engine.random import branch, poisson, purpose, stream
from covidtown.model.clock import PHASES_A_DAY, Clock, clock_at
from covidtown.model.codes import Status
from covidtown.model.contacts.circles import Circle, circles_of, situation_of
from covidtown.model.contacts.encounters import are_acquainted
from covidtown.model.contacts.going_out import (
    WAKING_PHASES,
    Choice,
    follows_diaries,
    habits_of,
    odds_now,
    set_odds,
    wish_of,
)
from covidtown.model.contacts.meetings import in_turn, meetings, plan, some_at_a_time
from covidtown.model.contacts.whereabouts import activity_with
from covidtown.model.declare import Register, array
from covidtown.model.disease.course import Span, lives_in_care
from covidtown.model.disease.infectiousness import is_infectious
from covidtown.model.epidemic.illness import is_too_ill
from covidtown.model.life.traits import traits_of
from covidtown.model.policy.tracing import Inquiry, is_asked, is_reached
from covidtown.model.state import State
from covidtown.model.world import CASE_COUNT, World
from covidtown.town.rosters import DAYS_A_WEEK

_RECALL = purpose("recall")

_LONGEST_CASE = 120 * PHASES_A_DAY  # before its detection
_LASTING = Status.UNEMPLOYED | Status.SHORT_TIME


class Named(Register):
    """Each person is listed once, so the list cannot overflow."""

    is_listed: Bytes = array("people", when=follows_diaries, scratch=True)
    people: Ints = array("people", when=follows_diaries, scratch=True)
    count: Ints = array(1, scratch=True)


def recall_contacts(state: State, inquiry: Inquiry) -> Ints:
    _recall(state.world, inquiry, state.weekday)
    return state.world.named.people[: state.world.named.count[0]]


@entry
def _recall(world: World, inquiry: Inquiry, weekday: int) -> None:
    cases, named = world.cases, world.named
    asked, count, first, first_day = (
        world.scratch.people,
        0,
        world.counts[CASE_COUNT],
        inquiry.today,
    )
    named.count[0] = 0
    for case in range(world.counts[CASE_COUNT] - 1, -1, -1):
        if cases.infected_at[case] < PHASES_A_DAY * inquiry.detected_on - _LONGEST_CASE:
            break
        if is_asked(world, inquiry, case) and count < len(asked):
            asked[count], count, first = case, count + 1, case
            first_day = min(first_day, _first_day(world, inquiry, case))
    for case in range(first, world.counts[CASE_COUNT]):
        _name_if_infected(world, inquiry, case)
    for case in in_turn(world, asked[:count]):
        prefetch(world.quarantines.since, cases.person[case])
        _name_housemates(world, inquiry, case)
    for day in range(max(first_day, 1), inquiry.today):
        for part in range(WAKING_PHASES):
            clock = clock_at(day, (weekday + day - inquiry.today) % DAYS_A_WEEK, part)
            for some in some_at_a_time(asked[:count]):
                _name_company(world, inquiry, clock, some)
    for person in named.people[: named.count[0]]:
        named.is_listed[person] = False


@inlined
def _name_if_infected(world: World, inquiry: Inquiry, case: int) -> None:
    source, day = world.cases.source[case], (world.cases.infected_at[case] + 2) // PHASES_A_DAY
    if world.sources.is_acquainted[case] & is_asked(world, inquiry, max(source, 0)):
        other = world.cases.person[case]
        if day >= _first_day(world, inquiry, source) and is_reached(world, inquiry, source, other):
            _name(world, other)


@inlined
def _name_housemates(world: World, inquiry: Inquiry, case: int) -> None:
    person = world.cases.person[case]
    if not lives_in_care(world, person):
        for other in members_of(world.town.residents, world.town.people.home[person]):
            if other != person and is_reached(world, inquiry, case, other):
                _name(world, other)


@kernel
def _name_company(world: World, inquiry: Inquiry, clock: Clock, asked: Ints) -> None:
    """Nobody is met twice in a town-wide circle, so there only those who are reached are drawn."""
    set_odds(world, clock)
    now = stream(world.seed, _RECALL, clock.phase)
    for case in asked:
        if clock.day < _first_day(world, inquiry, case) or not is_infectious(
            world, case, clock.phase
        ):
            continue
        person = world.cases.person[case]
        traits = traits_of(world, clock, person)
        wish = wish_of(odds_now(world), person, habits_of(world, person, traits)[0])
        if traits.is_rostered or wish == Choice.GATHERING or lives_in_care(world, person):
            activity = activity_with(
                world, clock, np.int64(person), _status_then(world, clock, case)
            )
            situation, place = situation_of(world, clock, person, activity)
            for circle, tries in circles_of(world, clock, person, situation):
                share = are_acquainted(circle) * (
                    inquiry.coverage if circle < Circle.STAFF else 1.0
                )
                count = poisson(branch(branch(now, -1 - person), circle), tries * share)
                plan(world, case, person, place, circle, count)
    for occasion, other, _ in meetings(world, clock, now, _fetch_listing):
        if occasion.circle < Circle.STAFF or is_reached(world, inquiry, occasion.case, other):
            _name(world, other)


@inlined
def _status_then(world: World, clock: Clock, case: int) -> np.uint8:
    person = world.cases.person[case]
    kept = _LASTING | Status.ISOLATED * (clock.phase >= world.cases.detected_at[case])
    kept |= Status.QUARANTINED * (clock.phase >= world.quarantines.since[person])
    was_too_ill = clock.phase >= _onset(world, case) and is_too_ill(world, case)
    return np.uint8(world.agents.status[person] & kept | Status.TOO_ILL * was_too_ill)


@inlined
def _first_day(world: World, inquiry: Inquiry, case: int) -> int:
    """Tracers go back from the first symptom, or from the test if that came before."""
    return min((_onset(world, case) + 2) // PHASES_A_DAY, inquiry.detected_on) - inquiry.days_back


@inlined
def _onset(world: World, case: int) -> int:
    if world.profile.is_varied:
        return world.shedding.onset[case]
    return world.cases.infected_at[case] + world.course.phases[Span.INCUBATION, 0]


@inlined
def _fetch_listing(world: World, person: int) -> None:
    prefetch(world.named.is_listed, person)


@inlined
def _name(world: World, person: int) -> None:
    named = world.named
    if not named.is_listed[person]:
        named.is_listed[person], named.people[named.count[0]] = True, person
        named.count[0] += 1
