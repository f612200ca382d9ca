"""Consumption, saving for leisure, and the market for goods (sections 2.5.3 and 2.5.8)."""

from covidtown.engine.arrays import Floats
from covidtown.engine.compiler import entry, inlined
from covidtown.engine.scans import total
from covidtown.engine.threads import Thread, blocks, within
from covidtown.model.clock import Clock, market_after
from covidtown.model.columns import block_sum
from covidtown.model.economy.columns import OUTPUT, SPENDING_PURCHASE
from covidtown.model.world import Account, World, add_up, collect
from covidtown.town.layout import Kind

GOODS_DEMAND = block_sum("goods_demand")


@entry
def consume(world: World, clock: Clock, thread: Thread) -> None:
    """Everyone sets a day's budget, saves a part of it for leisure and bids the rest for goods."""
    wallets, daily_share = world.wallets, world.economy.daily_spending
    for block in blocks(thread, world.town.people.count):
        # With nothing on offer, the money for goods stays in people's pockets.
        goods_exist = world.accounts[Account.GOODS_SUPPLY] > 0
        funds, savings = within(block, wallets.funds), within(block, wallets.leisure_savings)
        saving_rate = within(block, wallets.saving_rate)
        bids = weekly_income = _close_week(world, clock, block, thread)
        for person in range(len(funds)):
            budget = min(funds[person], daily_share * max(funds[person], weekly_income[person]))
            saved = budget * saving_rate[person] * (savings[person] < funds[person])  # footnote 9
            bids[person] = (budget - saved) * goods_exist
            funds[person] -= budget if goods_exist else saved
            savings[person] += saved
        add_up(world, block, GOODS_DEMAND, total(bids))


@inlined
def _close_week(world: World, clock: Clock, block: range, thread: Thread) -> Floats:
    """A block's incomes over five markets. The oldest then makes room for the next market's."""
    income, weekly = world.wallets.income, thread.amounts[: len(block)]
    monday, tuesday = within(block, income[0]), within(block, income[1])
    wednesday, thursday = within(block, income[2]), within(block, income[3])
    friday = within(block, income[4])
    for n in range(len(weekly)):
        weekly[n] = monday[n] + tuesday[n] + wednesday[n] + thursday[n] + friday[n]
    oldest = income[market_after(clock.weekday)]
    for person in block:
        oldest[person] = 0.0
    return weekly


@entry
def clear_goods_market(world: World) -> None:
    """The price is all money bid, divided by all goods made."""
    accounts, firms = world.accounts, world.firms
    demand, supply = collect(world, GOODS_DEMAND), accounts[Account.GOODS_SUPPLY]
    if supply == 0:
        return
    if world.rules.zero_deficit:
        purchase = max(0.0, accounts[Account.GOVERNMENT_FUNDS])
    else:
        purchase = accounts[Account.FIXED_PURCHASE]
    world.today[SPENDING_PURCHASE] = purchase * (world.rules.purchase_factor - 1)
    purchase *= world.rules.purchase_factor
    accounts[Account.GOVERNMENT_FUNDS] -= purchase
    price = accounts[Account.GOODS_PRICE] = (demand + purchase) / supply
    for firm in range(world.town.places.first[Kind.VENUE]):
        sales = firms.output[firm] * price
        firms.funds[firm] += sales
        firms.week_revenue[firm] += sales
    world.today[OUTPUT] = supply
