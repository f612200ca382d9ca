"""What guests pay, and how venues set their prices (sections 2.5.4 and 2.5.5)."""

from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.random import below, purpose, stream
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity
from covidtown.model.world import World
from covidtown.town.layout import Kind

_VENUE = purpose("venue")


@inlined
def venue_is_open(world: World, venue: int) -> bool:
    """A venue is open in all leisure phases while it employs anyone, on duty or not."""
    return (world.town.staff.size[venue] > 0) & (world.closed[venue] == 0)


@inlined
def charge_guest(world: World, person: int, venue: int) -> None:
    """A guest pays the price, and splashes out a share of the savings that remain."""
    savings, firms = world.wallets.leisure_savings, world.firms
    left = (savings[person] - firms.price[venue]) * (1 - world.leisure.splash_share)
    bill = savings[person] - left
    savings[person] = left
    firms.funds[venue] += bill
    firms.week_revenue[venue] += bill


@entry
def serve_guests(world: World, clock: Clock) -> None:
    """With the countries' contacts, each guest takes a random venue, and pays if they can."""
    first, key = world.town.places.first, stream(world.seed, _VENUE, clock.phase)
    venues = first[Kind.VENUE + 1] - first[Kind.VENUE]
    closed = int(world.rules.leisure_closure * venues)  # the first so many
    for person in range(world.town.people.count):
        if world.agents.activity[person] == Activity.AT_VENUE and closed < venues:
            venue = first[Kind.VENUE] + closed + below(key, person, venues - closed)
            can_pay = world.wallets.leisure_savings[person] >= world.firms.price[venue]
            if can_pay and venue_is_open(world, venue):
                world.guest_lists.guests[venue] += 1
                charge_guest(world, person, venue)
    count_guests(world)


@kernel
def count_guests(world: World) -> None:
    """Venues note how full they were in a leisure phase."""
    first = world.town.places.first
    for venue in range(first[Kind.VENUE], first[Kind.VENUE + 1]):
        world.firms.week_guests[venue] += world.guest_lists.guests[venue]
        world.firms.week_open_shifts[venue] += venue_is_open(world, venue)


@entry
def adjust_leisure_prices(world: World) -> None:
    """Raise prices where guests are many and lower them where few. Prices rest while closed."""
    first, firms, leisure = world.town.places.first, world.firms, world.leisure
    for venue in range(first[Kind.VENUE], first[Kind.VENUE + 1]):
        if firms.week_open_shifts[venue] > 0:
            guests = firms.week_guests[venue] / firms.week_open_shifts[venue]
            utilisation = guests / leisure.commercial_capacity
            if utilisation / leisure.maximum_occupancy > leisure.full_threshold:
                firms.price[venue] *= 1 + leisure.large_price_step
            elif utilisation < leisure.slack_threshold:
                firms.price[venue] *= 1 - leisure.small_price_step
            elif utilisation > 1 - leisure.slack_threshold:
                firms.price[venue] *= 1 + leisure.small_price_step
        firms.week_guests[venue] = firms.week_open_shifts[venue] = 0
