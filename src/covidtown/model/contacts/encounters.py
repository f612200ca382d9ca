"""Infection in the household, and in the circles of `circles.py`."""

import math

from covidtown.engine.arrays import NOBODY, NOWHERE
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.groups import members_of
from covidtown.engine.random import Key, arrivals, branch, purpose, stream, uniform
from covidtown.model.clock import Clock
from covidtown.model.codes import Setting
from covidtown.model.contacts.circles import (
    Circle,
    Situation,
    circles_of,
    is_at_home,
    situation_of,
    try_to_meet,
)
from covidtown.model.disease.course import lives_in_care
from covidtown.model.disease.infectiousness import infectiousness
from covidtown.model.epidemic.immunity import is_protected
from covidtown.model.epidemic.infection import infect
from covidtown.model.epidemic.transmission import infectious_cases, risk_at, setting_of
from covidtown.model.policy.tracing import note_contact
from covidtown.model.world import World
from covidtown.town.layout import Kind

_ENCOUNTERS = purpose("encounters")


@entry
def transmit_in_circles(world: World, clock: Clock) -> None:
    """Let every infectious person meet others, by what they are doing."""
    for case in infectious_cases(world, clock):
        if infectiousness(world, case, clock.phase) == 0:
            continue
        person = world.cases.person[case]
        key = branch(stream(world.seed, _ENCOUNTERS, clock.phase), person)
        situation, place = situation_of(world, person)
        if situation == Situation.AT_HOME:
            _meet_housemates(world, clock, key, case, place)
        else:
            for circle, tries in circles_of(world, clock, person, situation):
                _meet_circle(world, clock, branch(key, circle), case, place, circle, tries)


@inlined
def _meet_housemates(world: World, clock: Clock, key: Key, case: int, home: int) -> None:
    household = members_of(world.town.residents, home)
    risk = risk_at(world, clock.phase, case, Kind.HOUSEHOLD)
    for other in household:
        drawn = uniform(key, other)
        matters = drawn < risk or world.rules.tracing  # spares work: the chance is below the risk
        if matters and other != world.cases.person[case] and is_at_home(world, other):
            dilution = -world.contacts.household_dilution
            if drawn < risk and drawn < -math.expm1(-risk * (len(household) - 1) ** dilution):
                _expose(world, clock, branch(key, -1), case, other, home, Setting.HOME)
            if world.rules.tracing:
                note_contact(world, case, other)


@kernel
def _meet_circle(
    world: World, clock: Clock, key: Key, case: int, place: int, circle: int, tries: float
) -> None:
    """Contacts that expose come first. The rest matter only to tracers, who find no strangers."""
    kind = _kind_of_place(world, place, circle)
    risk = risk_at(world, clock.phase, case, kind)
    if circle == Circle.STAFF:
        risk *= world.workplaces.proximity[place]
    exposing = tries * -math.expm1(-risk)
    is_traced = world.rules.tracing and circle != Circle.GUESTS and circle != Circle.PASSERS_BY
    for contact, turn in arrivals(key, tries if is_traced else exposing):
        other = try_to_meet(world, contact, world.cases.person[case], place, circle)
        if other != NOBODY and turn < exposing:
            setting = _setting(world, kind, other)
            where = world.town.people.home[other] if circle == Circle.VISITED else place
            _expose(world, clock, branch(contact, -1), case, other, where, setting)
        if other != NOBODY and is_traced:
            note_contact(world, case, other)


@kernel
def _expose(
    world: World, clock: Clock, key: Key, case: int, other: int, place: int, setting: int
) -> None:
    variant = world.cases.variant[case]
    if not is_protected(world, key, other, variant):
        infect(world, clock.phase, other, case, variant, place, setting)


@inlined
def _kind_of_place(world: World, place: int, circle: int) -> int:
    """For masks, shops count as venues, and gatherings as the paper's non-commercial places."""
    if circle == Circle.VISITED:
        return Kind.RETIREMENT_HOME
    if circle == Circle.COMPANY:
        return Kind.PARK
    return Kind.VENUE if place == NOWHERE else world.town.places.kind[place]


@inlined
def _setting(world: World, kind: int, person: int) -> int:
    otherwise = Setting.RETIREMENT_HOME if lives_in_care(world, person) else Setting.LEISURE
    return setting_of(world, kind, person, otherwise)
