"""Infection in the household, and in the circles of `circles.py`.

In each phase a case's tries at exposing someone are a Poisson process, whose rate is its contacts
times their risk. The wait for the first is drawn beforehand. It mostly exceeds the highest rate
that the case could have, and then nobody need ask where the case is.
"""

import math
from typing import NamedTuple

import numpy as np

from covidtown.engine.arrays import NOWHERE, Bytes, Ints
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import prefetch
from covidtown.engine.random import (
    Key,
    branch,
    exponential,
    poisson,
    purpose,
    quick_uniform,
    stream,
)
from covidtown.engine.scans import ahead, at
from covidtown.model.clock import Clock
from covidtown.model.codes import Setting
from covidtown.model.contacts.circles import (
    Circle,
    Situation,
    circles_of,
    situation_of,
    tries_in,
)
from covidtown.model.contacts.going_out import (
    Choice,
    follows_diaries,
    habits_of,
    odds_now,
    set_odds,
    wish_of,
)
from covidtown.model.contacts.meetings import Occasion, in_turn, meetings, plan, some_at_a_time
from covidtown.model.contacts.whereabouts import activity_of
from covidtown.model.declare import Register, array
from covidtown.model.disease.course import lives_in_care
from covidtown.model.epidemic.immunity import fetch_immunity, is_protected
from covidtown.model.epidemic.infection import infect
from covidtown.model.epidemic.transmission import risk_at, risk_from, setting_of, spread_of
from covidtown.model.life.traits import traits_of
from covidtown.model.world import CASE_COUNT, World, active_cases
from covidtown.town.layout import Kind, Role

_ENCOUNTERS = purpose("encounters")

_MOST_HOUSEMATES = 20
_CERTAIN = 40.0  # mean exposures of a housemate; nobody escapes so many, and more only take time


class Rates(NamedTuple):
    """The most tries that a case can make in a phase, for each unit of `risk_from`."""

    at_home: float  # or in hospital
    on_errand: float
    in_company: float
    at_firm: float
    at_work: float  # elsewhere, or at school
    in_care: float


class Sources(Register):
    is_acquainted: Bytes = array("cases", when=follows_diaries)  # its source could name this case


@entry
def transmit_in_circles(world: World, clock: Clock) -> None:
    """Let every infectious person meet others, by what they are doing."""
    set_odds(world, clock)
    now = stream(world.seed, _ENCOUNTERS, clock.phase)
    for sources in some_at_a_time(_possible_sources(world, clock, now)):
        for case in in_turn(world, sources):
            _plan_exposures(world, clock, now, case)
        for occasion, other, key in meetings(world, clock, now, fetch_immunity):
            is_at_home = occasion.circle == Circle.HOUSEHOLD  # a housemate is exposed only once
            _expose(
                world, clock, branch(now, occasion.person) if is_at_home else key, occasion, other
            )


@inlined
def _plan_exposures(world: World, clock: Clock, now: Key, case: int) -> None:
    person = world.cases.person[case]
    key, wait = branch(now, -1 - person), -math.log(1 - np.float64(quick_uniform(now, person)))
    situation, place = situation_of(world, clock, person, activity_of(world, clock, person))
    if situation == Situation.AT_HOME:
        size, dilution = world.town.residents.size[place], world.contacts.household_dilution
        rate = risk_at(world, clock.phase, case, Kind.HOUSEHOLD) * size * (size > 1)
        rate *= (size - 1.0) ** -dilution if wait < rate else 0.0
        if wait < rate:
            further = min(rate - wait, _CERTAIN * size)
            plan(world, case, person, place, Circle.HOUSEHOLD, 1 + poisson(key, further))
        return
    saturates = world.profile.saturates
    scale = spread_of(world, case) if world.virus.proportional else 1.0
    for circle, tries in circles_of(world, clock, person, situation):
        risk = risk_at(world, clock.phase, case, _kind_of_place(world, place, circle))
        risk *= world.workplaces.proximity[place] if circle == Circle.STAFF else 1.0
        wait -= tries * scale * -math.expm1(-risk / scale) if saturates else tries * risk
        if wait < 0:
            key = branch(key, circle)
            plan(world, case, person, place, circle, 1 + poisson(key, -wait))
            wait = exponential(key)


@inlined
def are_acquainted(circle: int) -> bool:
    """Tracers find no strangers."""
    return circle != Circle.GUESTS and circle != Circle.PASSERS_BY


@inlined
def _expose(world: World, clock: Clock, key: Key, occasion: Occasion, other: int) -> None:
    case, circle, variant = occasion.case, occasion.circle, world.cases.variant[occasion.case]
    if not is_protected(world, clock.phase, branch(key, -3), other, variant):
        place = world.town.people.home[other] if circle == Circle.VISITED else occasion.place
        world.sources.is_acquainted[world.counts[CASE_COUNT]] = are_acquainted(circle)
        setting = _setting(world, clock, occasion, other)
        infect(world, clock.phase, other, case, variant, place, setting)


@inlined
def _possible_sources(world: World, clock: Clock, now: Key) -> Ints:
    """The cases whose wait is short enough for anyone, and then for one with their timetable."""
    cases, found, count, most = world.cases, world.scratch.people, 0, _most_exposures(world, clock)
    for case in active_cases(world).view(np.uint32):
        if clock.phase - cases.infected_at[case] < world.profile.latent_phases:
            break  # cases are in the order of infection
        found[count] = case
        count += _may_expose(world, clock, now, case, max(most))
    likely, count = found[:count], 0
    for turn in range(len(likely)):
        prefetch(world.packed.traits, cases.person[ahead(likely, turn)])
        case = found[count] = at(likely, turn)
        count += _may_expose(
            world, clock, now, case, _most_for(world, clock, cases.person[case], most)
        )
    return found[:count]


@inlined
def _may_expose(world: World, clock: Clock, now: Key, case: int, most: float) -> int:
    """1 or 0. The wait is never less than the uniform number that it is made from."""
    risk = most * risk_from(world, clock.phase, case)
    return int(quick_uniform(now, world.cases.person[case]) < risk)


@inlined
def _most_for(world: World, clock: Clock, person: int, most: Rates) -> float:
    traits = traits_of(world, clock, person)
    wish = wish_of(odds_now(world), person, habits_of(world, person, traits)[0])
    rate = most.on_errand if wish == Choice.ERRAND else most.in_company * (wish != Choice.NONE)
    at_work = most.at_firm if Role.BLUE_COLLAR <= traits.role <= Role.WHITE_COLLAR else most.at_work
    rate = max(at_work if traits.is_rostered else rate, most.at_home)
    return most.in_care if lives_in_care(world, person) else rate


@kernel
def _most_exposures(world: World, clock: Clock) -> Rates:
    dilution, others = world.contacts.household_dilution, _MOST_HOUSEMATES
    at_home = world.disease.household_risk * (others + 1) * others**-dilution
    in_bed = _most_in(world, clock, Situation.PATIENT, Situation.PATIENT)
    return Rates(
        at_home=max(at_home, in_bed),
        on_errand=_most_in(world, clock, Situation.ON_ERRAND, Situation.ON_ERRAND),
        in_company=_most_in(world, clock, Situation.AT_VENUE, Situation.AT_GATHERING),
        at_firm=_most_in(world, clock, Situation.WORKER, Situation.WORKER),
        at_work=_most_in(world, clock, Situation.VENUE_STAFF, Situation.CARER),
        in_care=_most_in(world, clock, Situation.RESIDENT, Situation.PATIENT),
    )


@kernel
def _most_in(world: World, clock: Clock, first: int, last: int) -> float:
    """Of a range of situations."""
    most, closeness = 0.0, 1.0 * (last >= Situation.RESIDENT)
    for each in world.precautions.closeness:
        closeness = max(closeness, each)
    for situation in range(first, last + 1):
        is_in_care = situation in (Situation.CARER, Situation.RESIDENT)
        rate = 0.0
        for circle in range(world.circles.tries.shape[1]):
            factor = (
                world.disease.retirement_home_risk
                if is_in_care or circle == Circle.VISITED
                else 1.0
            )
            if circle == Circle.STAFF and situation <= Situation.VENUE_STAFF:
                factor *= world.workplaces.highest_proximity
            rate += tries_in(world, clock, situation, circle) * factor
        most = max(most, rate * closeness)
    return most


@inlined
def _kind_of_place(world: World, place: int, circle: int) -> int:
    """For masks, shops count as venues, and gatherings as the paper's non-commercial places."""
    if circle == Circle.VISITED:
        return Kind.RETIREMENT_HOME
    if circle == Circle.COMPANY:
        return Kind.PARK
    return Kind.VENUE if place == NOWHERE else world.town.places.kind[place]


@inlined
def _setting(world: World, clock: Clock, occasion: Occasion, person: int) -> int:
    """Whoever is met away from home during their shift is at work."""
    if occasion.circle == Circle.HOUSEHOLD:
        return Setting.HOME
    kind = _kind_of_place(world, occasion.place, occasion.circle)
    otherwise = Setting.RETIREMENT_HOME if lives_in_care(world, person) else Setting.LEISURE
    return setting_of(kind, traits_of(world, clock, person).is_rostered, otherwise)
