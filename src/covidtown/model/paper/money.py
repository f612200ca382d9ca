"""Reads the funds and the unemployment at the end of a day."""

from covidtown.engine.compiler import entry, kernel
from covidtown.engine.scans import total
from covidtown.engine.threads import Thread, blocks, leads, within
from covidtown.model.economy.columns import (
    FIRM_FUNDS,
    GOODS_PRICE,
    GOVERNMENT_FUNDS,
    HOUSEHOLD_FUNDS,
    LEISURE_SAVINGS,
    TOTAL_MONEY,
    UNEMPLOYMENT,
    UNEMPLOYMENT_LEISURE,
    UNEMPLOYMENT_PRIVATE,
)
from covidtown.model.world import Account, World, add_up, collect
from covidtown.town.layout import Role


@entry
def count_money(world: World, thread: Thread) -> None:
    """Money is counted wallet by wallet, so that `total_money` is a true check."""
    wallets, today = world.wallets, world.today
    for block in blocks(thread, len(wallets.funds)):
        add_up(world, block, HOUSEHOLD_FUNDS, total(within(block, wallets.funds)))
        add_up(world, block, LEISURE_SAVINGS, total(within(block, wallets.leisure_savings)))
    if leads(thread):
        today[HOUSEHOLD_FUNDS] = collect(world, HOUSEHOLD_FUNDS)
        today[LEISURE_SAVINGS] = collect(world, LEISURE_SAVINGS)
        today[GOODS_PRICE] = world.accounts[Account.GOODS_PRICE]
        today[UNEMPLOYMENT] = _unemployment(world, Role.BLUE_COLLAR, Role.HEALTH_CARE)
        today[UNEMPLOYMENT_PRIVATE] = _unemployment(world, Role.BLUE_COLLAR, Role.SERVICE)
        today[UNEMPLOYMENT_LEISURE] = _unemployment(world, Role.SERVICE, Role.SERVICE)
        today[GOVERNMENT_FUNDS] = world.accounts[Account.GOVERNMENT_FUNDS]
        today[FIRM_FUNDS] = total(world.firms.funds)
        today[TOTAL_MONEY] = (
            today[GOVERNMENT_FUNDS]
            + today[HOUSEHOLD_FUNDS]
            + today[LEISURE_SAVINGS]
            + today[FIRM_FUNDS]
        )


@kernel
def _unemployment(world: World, first_role: int, last_role: int) -> float:
    jobless = workers = 0
    for role in range(first_role, last_role + 1):
        jobless += world.labour.jobless[role]
        workers += world.labour.force[role]
    return jobless / max(workers, 1)
