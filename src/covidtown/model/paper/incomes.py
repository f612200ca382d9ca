"""Production, wages, benefits and rents (sections 2.5.1, 2.5.2 and 2.5.8).

Firms pay gross wages to the government, which pays everyone their net income. What it keeps is
the income tax.
"""

from collections.abc import Iterator

from covidtown.engine.arrays import NOBODY, Singles
from covidtown.engine.compiler import entry, inlined
from covidtown.engine.instructions import prefetch
from covidtown.engine.scans import ahead, at, select
from covidtown.engine.threads import Thread, blocks, leads
from covidtown.model.clock import FRIDAY, Clock, market_after
from covidtown.model.codes import Duty, Health
from covidtown.model.columns import block_sum
from covidtown.model.world import Account, World, add_up, collect
from covidtown.town.layout import Kind

GOODS_MADE, GOVERNMENT_BALANCE = block_sum("goods_made"), block_sum("government_balance")


@entry
def produce(world: World, clock: Clock, thread: Thread) -> None:
    """Firms put the staff of this shift to work, and pay for them."""
    places, firms, payroll = world.town.places, world.firms, world.payroll
    first = 0 if clock.is_market_morning else places.first[Kind.VENUE]
    for block in blocks(thread, places.firms if clock.is_leisure_time else 0, first):
        all_output = all_wages = 0.0
        for firm in block:
            role = role_employed_by(world, firm)
            output = wages = refunded = 0.0
            for duty in _duties_at(world, firm):
                output += payroll.output[role, duty]
                wages += payroll.wage_bill[role, duty]
                refunded += payroll.refund[role, duty]
            firms.output[firm] = output
            firms.funds[firm] -= wages
            firms.week_costs[firm] += wages + refunded
            firms.week_revenue[firm] += refunded
            all_output += output
            all_wages += wages
        add_up(world, block, GOODS_MADE, all_output)
        add_up(world, block, GOVERNMENT_BALANCE, all_wages)


@inlined
def role_employed_by(world: World, firm: int) -> int:
    """Factories, offices and venues are numbered as their workers' roles, less one."""
    return world.town.places.kind[firm] + 1


@entry
def pay_incomes(world: World, clock: Clock, thread: Thread) -> None:
    """Pay everyone on a market morning, and those who have a shift at other times."""
    income = world.wallets.income[clock.next_market]
    for block in blocks(thread, world.town.people.count):
        paid = 0.0
        if clock.is_market_morning:
            for person in block:
                paid += _pay(world, person, income)
        else:
            for person in _on_shift(world, block, income, thread):
                paid += _pay(world, person, income)
        add_up(world, block, GOVERNMENT_BALANCE, -paid)
    if leads(thread):
        world.accounts[Account.GOVERNMENT_FUNDS] += collect(world, GOVERNMENT_BALANCE)
        world.accounts[Account.GOODS_SUPPLY] = collect(world, GOODS_MADE)


@inlined
def _pay(world: World, person: int, income: Singles) -> float:
    pay = world.payroll.income[world.town.people.role[person], world.agents.duty[person]]
    world.wallets.funds[person] += pay
    income[person] += pay
    return pay


@entry
def pay_rents(world: World, clock: Clock) -> None:
    """Firms pay out the share of their funds that keeps these level at the expected profit."""
    places, firms, wallets, economy = world.town.places, world.firms, world.wallets, world.economy
    payout = economy.expected_profit_rate / (1 + economy.expected_profit_rate)
    venues_wait = world.payroll.venues_pay_weekly and clock.weekday != FRIDAY
    income = wallets.income[market_after(clock.weekday)]
    taxes = 0.0
    paying = places.first[Kind.VENUE] if venues_wait else places.firms
    for firm, owner in _owners(world, paying, income):
        rent = max(0.0, firms.funds[firm] * payout)
        firms.funds[firm] -= rent
        kept = 0.0
        if owner != NOBODY:
            kept = rent * (1 - economy.owner_tax_rate)
            wallets.funds[owner] += kept
            income[owner] += kept
        taxes += rent - kept
    world.accounts[Account.GOVERNMENT_FUNDS] += taxes


# Plain loops, but for fetching from memory what later turns will need.


@inlined
def _duties_at(world: World, firm: int) -> Iterator[int]:
    staff = world.town.staff
    for slot in range(staff.start[firm], staff.start[firm] + staff.size[firm]):
        prefetch(world.agents.duty, ahead(staff.members, slot))
        yield world.agents.duty[at(staff.members, slot)]


@inlined
def _on_shift(world: World, block: range, income: Singles, thread: Thread) -> Iterator[int]:
    people = select(world.agents.duty, block, Duty.ON_SITE, Duty.SICK, thread.scratch)
    for turn in range(len(people)):
        prefetch(world.wallets.funds, ahead(people, turn))
        prefetch(income, ahead(people, turn))
        yield at(people, turn)


@inlined
def _owners(world: World, firms: int, income: Singles) -> Iterator[tuple[int, int]]:
    """Each firm with its owner, or with the heir if the owner has died."""
    owner = world.town.owner
    for firm in range(firms):
        prefetch(world.wallets.funds, ahead(owner, firm))
        prefetch(income, ahead(owner, firm))
        prefetch(world.agents.health, ahead(owner, firm))
        yield firm, _living_owner(world, firm)


@inlined
def _living_owner(world: World, firm: int) -> int:
    owner = world.town.owner[firm]
    while owner != NOBODY and world.agents.health[owner] == Health.DEAD:
        owner = world.town.owner[firm] = world.wallets.heir[owner]
    return owner
