"""Carries out leisure plans: first visits to facilities, then to friends (section 2.2.3).

Whoever is thwarted draws their next choice, and stays home after the last.
"""

from collections.abc import Iterator

from covidtown.engine.arrays import Ints
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import has, prefetch
from covidtown.engine.random import Key, branch, purpose, stream
from covidtown.engine.scans import ahead, at
from covidtown.engine.threads import Thread, leads
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Closed
from covidtown.model.life.outings import PLANS_THWARTED
from covidtown.model.paper.plans import draw_wishes, queue_for
from covidtown.model.paper.presence import add_guest
from covidtown.model.paper.venues import charge_guest, count_guests, venue_is_open
from covidtown.model.policy.orders import is_bound
from covidtown.model.world import World
from covidtown.town.layout import Kind, Outing

_QUEUE = purpose(13)


@entry
def spend_leisure(world: World, clock: Clock, thread: Thread) -> None:
    """Give everyone who is free a place for this phase."""
    for choice in range(world.leisure.plan_length):
        draw_wishes(world, clock, choice, thread)
        if leads(thread):
            key = branch(stream(world.seed, _QUEUE, clock.phase), choice)
            _go_to_facilities(world, key, Outing.PARK)
            _go_to_facilities(world, key, Outing.VENUE)
            _note_who_is_thwarted(world)
            _go_to_friends(world, key)
    if leads(thread):
        count_guests(world)


@kernel
def _go_to_facilities(world: World, key: Key, outing: int) -> None:
    thwarted = 0
    for people, places in queue_for(world, key, outing):
        for person, place in _guests(world, people, places):
            got_in = _enter(world, person, place)
            world.agents.activity[person] = Activity.OUT if got_in else Activity.UNDECIDED
            thwarted += not got_in
    world.today[PLANS_THWARTED] += thwarted


@kernel
def _go_to_friends(world: World, key: Key) -> None:
    thwarted = 0
    for people, friends in queue_for(world, key, Outing.FRIEND):
        for person, friend in _visitors(world, people, friends):
            # Someone whom a friend has visited meanwhile stays in with them.
            if world.agents.activity[person] == Activity.WANTS_FRIEND:
                is_thwarted = not _visit(world, person, friend)
                thwarted += is_thwarted
                if world.record.who_pays:
                    world.outings.thwarted[person] += is_thwarted
    world.today[PLANS_THWARTED] += thwarted


@inlined
def _enter(world: World, person: int, place: int) -> bool:
    if place < world.town.places.first[Kind.PARK]:
        return _enter_venue(world, person, place)
    return _enter_park(world, person, place)


@inlined
def _enter_park(world: World, person: int, park: int) -> bool:
    if (world.closed[park] > 0) | (world.guest_lists.guests[park] + 1 > world.rules.park_capacity):
        return False
    add_guest(world, person, park)
    return True


@inlined
def _enter_venue(world: World, person: int, venue: int) -> bool:
    has_room = world.guest_lists.guests[venue] + 1 <= world.rules.venue_capacity
    can_pay = world.wallets.leisure_savings[person] >= world.firms.price[venue]
    if not (venue_is_open(world, venue) & has_room & can_pay):
        return False
    add_guest(world, person, venue)
    charge_guest(world, person, venue)
    return True


@inlined
def _visit(world: World, person: int, friend: int) -> bool:
    """Join a friend wherever they spend the phase; at their home if they have not decided."""
    activity, outings = world.agents.activity, world.outings
    activity[person] = Activity.UNDECIDED
    is_free = Activity.UNDECIDED <= activity[friend] <= Activity.OUT
    if not is_free or is_bound(world, friend, world.rules.contact_ban):
        return False
    if activity[friend] == Activity.OUT:
        place = outings.destination[friend]
        if not _enter(world, person, place):
            return False
        activity[friend] = Activity.OUT_WITH_FRIEND
    else:
        place = world.town.people.home[friend]
        if _turns_away(world, place, person):
            return False
        activity[friend] = Activity.HOSTING
        outings.destination[friend] = person
    activity[person] = Activity.OUT_WITH_FRIEND
    outings.destination[person] = place
    return True


@inlined
def _turns_away(world: World, home: int, visitor: int) -> bool:
    is_shut = home < len(world.closed) and has(world.closed[home], Closed.TO_VISITORS)
    return is_shut and world.town.people.home[visitor] != home


@kernel
def _note_who_is_thwarted(world: World) -> None:
    for person in range(len(world.outings.thwarted)):
        world.outings.thwarted[person] += world.agents.activity[person] == Activity.UNDECIDED


@inlined
def _guests(world: World, people: Ints, places: Ints) -> Iterator[tuple[int, int]]:
    """Each person with their place. What later turns need is fetched from memory meanwhile."""
    for turn in range(len(people)):
        person, place = ahead(people, turn), ahead(places, turn)
        prefetch(world.agents.activity, person)
        prefetch(world.guest_lists.guests, place)
        prefetch(world.guest_lists.last_arrival, place)
        if place < world.town.places.firms:
            prefetch(world.wallets.leisure_savings, person)
            prefetch(world.firms.price, place)
            prefetch(world.firms.funds, place)
            prefetch(world.firms.week_revenue, place)
        yield at(people, turn), at(places, turn)


@inlined
def _visitors(world: World, people: Ints, friends: Ints) -> Iterator[tuple[int, int]]:
    """As `_guests`, each with their friend."""
    for turn in range(len(people)):
        person, friend = ahead(people, turn), ahead(friends, turn)
        prefetch(world.agents.activity, friend)
        prefetch(world.outings.destination, friend)
        prefetch(world.town.people.home, friend)
        prefetch(world.outings.destination, person)
        prefetch(world.wallets.leisure_savings, person)
        yield at(people, turn), at(friends, turn)
