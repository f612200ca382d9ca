"""Infection at the places where the infectious are (section 2.4.1).

Each contact infects with its risk (`epidemic/transmission.py`) times the crowding.
"""

from collections.abc import Iterator

from covidtown.engine.arrays import Ints
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import prefetch
from covidtown.engine.random import Key, binomial, branch, purpose, stream, uniform
from covidtown.engine.scans import ahead
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Setting, Stage
from covidtown.model.epidemic.immunity import is_protected
from covidtown.model.epidemic.infection import infect
from covidtown.model.epidemic.transmission import risk_at, setting_of
from covidtown.model.paper.contact_log import note_contact
from covidtown.model.paper.contacts import (
    contact_limit,
    draw_contacts,
    draw_school_contacts,
    is_in_class,
)
from covidtown.model.paper.presence import (
    add_guest,
    largest_crowd,
    occupants_of,
    place_of,
    room_beside,
)
from covidtown.model.world import World, active_cases
from covidtown.town.layout import Kind

_CONTACTS = purpose(15)

_SOON = 8  # turns; by then a person's own data has arrived


@entry
def transmit(world: World, clock: Clock) -> None:
    """Let every infectious person meet others at their place."""
    cases = world.cases
    _put_patients_in_their_beds(world)
    for case in _infectious_cases(world, clock):
        person, variant = cases.person[case], cases.variant[case]
        place = place_of(world, clock, person)
        key = branch(stream(world.seed, _CONTACTS, clock.phase), person)
        for other in _exposed_by(world, clock, key, case, place):
            if not is_protected(world, clock.phase, branch(key, 3), other, variant):
                setting = _setting(world, place, person, other)
                infect(world, clock.phase, other, case, variant, place, setting)


@inlined
def _exposed_by(world: World, clock: Clock, key: Key, case: int, place: int) -> Ints:
    """Those of a case's contacts in this phase whom the virus reaches."""
    person, drawn = world.cases.person[case], uniform(key, 1)
    limit = contact_limit(world, key, person)
    if _surely_exposes_nobody(world, clock, case, place, limit, drawn):
        return world.occupants.people[:0]
    present = occupants_of(world, clock, place)
    risk, room = _risk(world, clock, case, place, len(present)), room_beside(world, present)
    if is_in_class(world, person):
        met = draw_school_contacts(world, branch(key, 2), person, limit, present, room)
        exposed = binomial(drawn, len(met), risk)
    else:
        exposed = binomial(drawn, min(limit, len(present) - 1), risk)
        wanted = limit if world.rules.tracing else exposed
        met = draw_contacts(branch(key, 2), person, wanted, present, room)
    if world.rules.tracing:
        for other in met:
            note_contact(world, case, other)
    return met[:exposed]


@inlined
def _risk(world: World, clock: Clock, case: int, place: int, crowd: int) -> float:
    """The chance that one contact is exposed."""
    kind = world.town.places.kind[place]
    risk = risk_at(world, clock.phase, case, kind)
    if kind == Kind.VENUE:
        risk *= crowd / world.leisure.commercial_capacity * (1 - world.rules.gathering_limit)
    elif kind == Kind.PARK:
        risk *= crowd / world.leisure.non_commercial_capacity * (1 - world.rules.gathering_limit)
    return min(risk, 1.0)


@kernel
def _setting(world: World, place: int, source: int, person: int) -> int:
    """The sphere that the infected person was in. A visit at home counts as leisure."""
    kind, home = world.town.places.kind[place], world.town.people.home
    otherwise = Setting.LEISURE
    if home[person] == place and kind == Kind.RETIREMENT_HOME:
        otherwise = Setting.RETIREMENT_HOME
    elif home[person] == place and home[source] == place:
        otherwise = Setting.HOME
    return setting_of(kind, world.agents.activity[person] == Activity.AT_WORK, otherwise)


@inlined
def _put_patients_in_their_beds(world: World) -> None:
    for case in active_cases(world):
        if Stage.WARD <= world.cases.stage[case] <= Stage.AFTER_INTENSIVE_CARE:
            patient = world.cases.person[case]
            add_guest(world, patient, world.outings.destination[patient])


@inlined
def _surely_exposes_nobody(
    world: World, clock: Clock, case: int, place: int, limit: int, drawn: float
) -> bool:
    """Mostly not even the largest crowd would matter, so who is there need not be worked out."""
    crowd = largest_crowd(world, clock, place)
    is_harmless = drawn < (1 - _risk(world, clock, case, place, crowd)) ** min(limit, crowd - 1)
    return is_harmless and not world.rules.tracing


@inlined
def _infectious_cases(world: World, clock: Clock) -> Iterator[int]:
    """Each case past its latent period. What later turns need is fetched from memory meanwhile."""
    cases, active, town = world.cases, active_cases(world), world.town
    for turn in range(len(active)):
        if clock.phase - cases.infected_at[active[turn]] < world.profile.latent_phases:
            break  # cases are in the order of infection
        person = cases.person[ahead(active, turn)]
        prefetch(town.people.home, person)
        prefetch(town.people.workplace, person)
        prefetch(town.people.role, person)
        prefetch(town.residents.members, person)  # homes list people nearly in their own order
        prefetch(world.outings.destination, person)
        prefetch(world.agents.activity, person)
        prefetch(world.agents.orders, person)
        prefetch(world.agents.health, person)
        home = town.people.home[cases.person[ahead(active, turn, _SOON)]]
        prefetch(town.places.kind, home)
        prefetch(town.residents.start, home)
        prefetch(town.residents.size, home)
        yield active[turn]
