"""Carries out leisure plans: first visits to facilities, then to friends (section 2.2.3).

Whoever is thwarted draws their next choice, and stays home after the last.
"""

from ..engine.arrays import Ints
from ..engine.compiler import inlined, kernel
from ..engine.crew import Crew, leads
from ..engine.instructions import prefetch
from ..engine.luck import Key, Purpose, below, branch, stream
from ..town.layout import Kind, Outing
from .clock import Clock
from .codes import Activity, Order
from .plans import draw_wishes
from .presence import add_guest
from .tally import Column
from .venues import charge_guest, count_guests, is_open
from .world import World

_AHEAD = 12


@kernel
def spend_leisure(world: World, clock: Clock, crew: Crew) -> None:
    """Give everyone who is free a place for this phase."""
    for choice in range(world.leisure.plan_length):
        draw_wishes(world, clock, choice, crew)
        if leads(crew):
            key = branch(stream(world.seed, Purpose.QUEUE, clock.phase), choice)
            _go_to_parks(world, _line_up(world, key, Outing.PARK))
            _go_to_venues(world, _line_up(world, key, Outing.VENUE))
            _go_to_friends(world, _line_up(world, key, Outing.FRIEND))
    if leads(crew):
        count_guests(world)


@kernel
def _go_to_parks(world: World, queue: Ints) -> None:
    thwarted = 0
    for person in queue:
        thwarted += _settle(world, person, _enter_park(world, person, _wish(world, person)))
    world.today[Column.PLANS_THWARTED] += thwarted


@kernel
def _go_to_venues(world: World, queue: Ints) -> None:
    thwarted = 0
    for person in queue:
        thwarted += _settle(world, person, _enter_venue(world, person, _wish(world, person)))
    world.today[Column.PLANS_THWARTED] += thwarted


@kernel
def _go_to_friends(world: World, queue: Ints) -> None:
    thwarted = 0
    for turn, person in enumerate(queue):
        _prefetch_friend(world, _wish(world, queue[min(turn + _AHEAD, len(queue) - 1)]))
        # Someone whom a friend has visited meanwhile stays in with them.
        if world.agents.activity[person] == Activity.WANTS_FRIEND:
            thwarted += not _visit(world, person, _wish(world, person))
    world.today[Column.PLANS_THWARTED] += thwarted


@inlined
def _prefetch_friend(world: World, friend: int) -> None:
    """Friends live anywhere, so in a large town their data is far from the processor."""
    prefetch(world.agents.activity, friend)
    prefetch(world.agents.orders, friend)
    prefetch(world.outings.destination, friend)
    prefetch(world.outings.next_guest, friend)
    prefetch(world.town.people.home, friend)


@kernel
def _line_up(world: World, key: Key, outing: int) -> Ints:
    """All who wish for one kind of outing, from a random one on, so that nobody is always last."""
    outings = world.outings
    length = 0
    for block in range(len(outings.wish_ends)):
        length += len(_wishers(world, block, outing))
    position = below(key, outing, length)
    for block in range(len(outings.wish_ends)):
        wishers = _wishers(world, block, outing)
        fitting = min(len(wishers), length - position)
        _copy(wishers[:fitting], outings.queue[position:])
        _copy(wishers[fitting:], outings.queue)
        position = (position + len(wishers)) % max(length, 1)
    return outings.queue[:length]


@inlined
def _wishers(world: World, block: int, outing: int) -> Ints:
    ends = world.outings.wish_ends[block]
    return world.outings.wishers[block][ends[outing - 1] if outing > 0 else 0 : ends[outing]]


@inlined
def _copy(source: Ints, target: Ints) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@inlined
def _wish(world: World, person: int) -> int:
    return world.outings.destination[person]


@inlined
def _settle(world: World, person: int, got_in: bool) -> bool:
    world.agents.activity[person] = Activity.OUT if got_in else Activity.UNDECIDED
    return not got_in


@inlined
def _enter_park(world: World, person: int, park: int) -> bool:
    capacity = world.leisure.non_commercial_capacity * world.leisure.maximum_occupancy
    if world.outings.guests[park] + 1 > capacity:
        return False
    add_guest(world, person, park)
    return True


@inlined
def _enter_venue(world: World, person: int, venue: int) -> bool:
    capacity = world.leisure.commercial_capacity * world.leisure.maximum_occupancy
    has_room = world.outings.guests[venue] + 1 <= capacity
    can_pay = world.wallets.leisure_savings[person] >= world.firms.price[venue]
    if not (is_open(world, venue) & has_room & can_pay):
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
    if not is_free or world.agents.orders[friend] & Order.CONTACT_BAN:
        return False
    if activity[friend] == Activity.OUT:
        place = outings.destination[friend]
        if place < world.town.places.first[Kind.PARK]:
            got_in = _enter_venue(world, person, place)
        else:
            got_in = _enter_park(world, person, place)
        if not got_in:
            return False
        activity[friend] = Activity.OUT_WITH_FRIEND
    else:
        place = world.town.people.home[friend]
        activity[friend] = Activity.HOSTING
        outings.next_guest[friend] = person
    activity[person] = Activity.OUT_WITH_FRIEND
    outings.destination[person] = place
    return True
