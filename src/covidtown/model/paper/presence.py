"""Where a person is, and who is at a place. Worked out only where the virus makes it matter."""

import numpy as np

from covidtown.engine.arrays import NOWHERE, Ints
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.groups import members_of
from covidtown.engine.random import below, purpose, stream
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity
from covidtown.model.columns import counter
from covidtown.model.declare import Register, array
from covidtown.model.life.care import MOST_SMALL_CHILDREN
from covidtown.model.world import World
from covidtown.town.layout import Kind

_CHAPERONE = purpose(14)


ARRIVALS = counter("arrivals")  # at public places in this phase
LISTED = counter("listed")  # occupants in this phase


class GuestLists(Register):
    """Who has come to each public place in this phase."""

    guests: Ints = array("public_places", scratch=True)
    # Each arrival at a public place is a row, and a place's rows form a chain.
    last_arrival: Ints = array("public_places", scratch=True)
    earlier_arrival: Ints = array("people", scratch=True)
    arriving: Ints = array("people", scratch=True)


class Occupants(Register):
    """A place's occupants are listed when a phase first needs them."""

    people: Ints = array("listings", scratch=True)
    listed_in: Ints = array("public_places", scratch=True)  # the phase
    start: Ints = array("public_places", scratch=True)
    stop: Ints = array("public_places", scratch=True)


@entry
def send_guests_home(world: World) -> None:
    """Start a phase with empty guest lists."""
    first = world.town.places.first
    guests = world.guest_lists.guests[first[Kind.VENUE] : first[Kind.HOSPITAL + 1]]
    for place in range(len(guests)):
        guests[place] = 0
    world.counts[ARRIVALS] = world.counts[LISTED] = 0


@inlined
def add_guest(world: World, person: int, place: int) -> None:
    """Put a guest or a patient on a place's list for this phase."""
    lists = world.guest_lists
    arrival, at = np.uint64(world.counts[ARRIVALS]), np.uint32(place)
    lists.arriving[arrival] = person
    lists.earlier_arrival[arrival] = lists.last_arrival[at]
    lists.last_arrival[at] = arrival
    lists.guests[at] += 1
    world.counts[ARRIVALS] += 1


@inlined
def place_of(world: World, clock: Clock, person: int) -> int:
    """The one place where a person spends this phase."""
    if world.agents.activity[person] == Activity.CHAPERONED:
        person = chaperone_of(world, clock, person)
    activity = world.agents.activity[person]
    if activity == Activity.AT_WORK:
        return world.town.people.workplace[person]
    if activity in (Activity.OUT, Activity.OUT_WITH_FRIEND, Activity.IN_HOSPITAL):
        return world.outings.destination[person]
    return NOWHERE if activity == Activity.DEAD else world.town.people.home[person]


@kernel
def chaperone_of(world: World, clock: Clock, child: int) -> int:
    """A random household member who is at leisure. With none, the child stays at home."""
    household = members_of(world.town.residents, world.town.people.home[child])
    free = 0
    for member in household:
        free += world.agents.activity[member] >= Activity.UNDECIDED
    turn = below(stream(world.seed, _CHAPERONE, clock.phase), child, free)
    for member in household:
        if world.agents.activity[member] >= Activity.UNDECIDED:
            if turn == 0:
                return member
            turn -= 1
    return child


@kernel
def occupants_of(world: World, clock: Clock, place: int) -> Ints:
    """Everyone at a place. A household's list lasts only until the next is asked for."""
    lists, used = world.occupants, world.counts[LISTED]
    if world.town.places.kind[place] == Kind.HOUSEHOLD:  # too small to be worth storing
        return lists.people[used : _list_home(world, clock, place, used)]
    if lists.listed_in[place] != clock.phase:
        lists.listed_in[place], lists.start[place] = clock.phase, used
        used = _list_staff_and_guests(world, clock, place, used)
        world.counts[LISTED] = lists.stop[place] = _list_home(world, clock, place, used)
    return lists.people[lists.start[place] : lists.stop[place]]


@inlined
def room_beside(world: World, present: Ints) -> Ints:
    """Scratch space that leaves the latest list of occupants intact."""
    return world.occupants.people[world.counts[LISTED] + len(present) :]


@inlined
def largest_crowd(world: World, clock: Clock, place: int) -> int:
    """No more than so many are at a place. It is far quicker to find than who they are."""
    town, largest_party = world.town, 1 + world.counts[MOST_SMALL_CHILDREN]
    kind = town.places.kind[place]
    if kind in (Kind.VENUE, Kind.PARK):
        return world.guest_lists.guests[place] * largest_party + town.staff.size[place]
    if kind != Kind.HOUSEHOLD:
        return town.people.count
    if not clock.is_leisure_time:
        return town.residents.size[place]
    crowd = 0
    for resident in members_of(town.residents, place):
        crowd += 1 + largest_party * (world.agents.activity[resident] == Activity.HOSTING)
    return crowd


@kernel
def _list_home(world: World, clock: Clock, home: int, end: int) -> int:
    for resident in members_of(world.town.residents, home):
        if place_of(world, clock, resident) == home:
            world.occupants.people[end] = resident
            end += 1
        if world.agents.activity[resident] == Activity.HOSTING:
            visitor = world.outings.destination[resident]
            if world.town.people.home[visitor] != home:
                end = _list_party(world, clock, visitor, end)
    return end


@kernel
def _list_staff_and_guests(world: World, clock: Clock, place: int, end: int) -> int:
    lists = world.guest_lists
    for worker in members_of(world.town.staff, place):
        world.occupants.people[end] = worker
        end += world.agents.activity[worker] == Activity.AT_WORK
    arrival = lists.last_arrival[place]
    for _ in range(lists.guests[place]):
        end = _list_party(world, clock, lists.arriving[arrival], end)
        arrival = lists.earlier_arrival[arrival]
    return end


@kernel
def _list_party(world: World, clock: Clock, guest: int, end: int) -> int:
    """A guest and the small children who came along. These pay nothing and need no seat."""
    world.occupants.people[end] = guest
    end += 1
    home = world.town.people.home[guest]
    if world.care.small_children[home]:
        for member in members_of(world.town.residents, home):
            is_small = world.agents.activity[member] == Activity.CHAPERONED
            if is_small and chaperone_of(world, clock, member) == guest:
                world.occupants.people[end] = member
                end += 1
    return end
