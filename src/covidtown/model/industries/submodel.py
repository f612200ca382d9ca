"""The industries, as the order of events calls them."""

import numpy as np

from covidtown.engine.threads import Thread, Threads
from covidtown.model.clock import Clock
from covidtown.model.economy.columns import (
    FIRM_FUNDS,
    GOODS_PRICE,
    GOVERNMENT_FUNDS,
    HOUSEHOLD_FUNDS,
    TOTAL_MONEY,
    UNEMPLOYMENT,
    UNEMPLOYMENT_LEISURE,
    UNEMPLOYMENT_PRIVATE,
)
from covidtown.model.industries.accounts import FOREIGN_FUNDS, Entry, open_books, run_industries
from covidtown.model.industries.layoffs import order_the_idle, reconsider_staff, send_home
from covidtown.model.industries.network import PAID_DAYS
from covidtown.model.industries.pay import list_weekday_incomes, pay_sample
from covidtown.model.industries.quintiles import classes_of, rank_households
from covidtown.model.industries.staff import ATTENDANCE, Standing, call_roll, count_away
from covidtown.model.industries.workplaces import list_staff, note_jobs
from covidtown.model.state import State
from covidtown.model.submodels import EconomyModel
from covidtown.model.world import Account, World
from covidtown.town.layout import Role

_FUNDS = {
    GOVERNMENT_FUNDS: Account.GOVERNMENT_FUNDS,
    HOUSEHOLD_FUNDS: Account.HOUSEHOLD_FUNDS,
    FIRM_FUNDS: Account.FIRM_FUNDS,
    FOREIGN_FUNDS: Account.FOREIGN_FUNDS,
}
_WORKERS = {
    UNEMPLOYMENT: slice(Role.BLUE_COLLAR, Role.PENSIONER),
    UNEMPLOYMENT_PRIVATE: slice(Role.BLUE_COLLAR, Role.TEACHER),
    UNEMPLOYMENT_LEISURE: slice(Role.SERVICE, Role.TEACHER),
}


class Industries(EconomyModel):
    """They keep no wallets, and pay for short time and grants when they settle."""

    follow_rules = staticmethod(reconsider_staff)
    begin_day = staticmethod(send_home)
    settle = staticmethod(run_industries)

    def open(self, state: State, threads: Threads) -> None:
        list_staff(state.world)
        threads.run(call_roll, state.world)
        open_books(state)
        if set(factors := state.scenario.industries.propensity_by_quintile) != {1}:
            table = _list_incomes(state.world)
            rank_households(state.world, np.append(table[:-1, 0], table[-1]), factors)
            open_books(state)  # as normal incomes now have weights

    def reopen(self, world: World) -> None:
        note_jobs(world)
        count_away(world)
        order_the_idle(world)

    def work(self, world: World, clock: Clock, thread: Thread) -> None:
        if clock.is_market_morning:
            call_roll(world, thread)

    def count_money(self, state: State, threads: Threads) -> None:
        world = state.world
        today, accounts, labour = world.today, world.accounts, world.labour
        today[TOTAL_MONEY], today[GOODS_PRICE] = 0.0, 1.0
        for funds, account in _FUNDS.items():
            today[funds] = accounts[account]
            today[TOTAL_MONEY] += accounts[account]
        roll = world.roll.workers[:-1]
        today[ATTENDANCE] = roll[:, Standing.AT_WORK].sum() / max(roll.sum(), 1)
        jobless, force = labour.jobless.tolist(), labour.force.tolist()
        for rate, roles in _WORKERS.items():
            today[rate] = sum(jobless[roles]) / max(sum(force[roles]), 1)

    def credit(self, world: World, people: np.ndarray, amounts: np.ndarray) -> None:
        world.accounts[Account.HOUSEHOLD_FUNDS] += amounts.sum()
        world.books.relief[0] += amounts.sum()
        weights = world.quintiles.excess[classes_of(world, people)]
        world.quintiles.weight[0] += (weights * amounts).sum()

    def unemployment_benefits(self, world: World, people: np.ndarray) -> np.ndarray:
        wage = np.append(world.network.wage, world.network.mean_wage)[world.jobs.industry[people]]
        return world.economy.unemployment_benefit * (1 - world.industries.labour_tax) * wage

    def normal_week(self, state: State, had_job: np.ndarray, threads: Threads) -> np.ndarray:
        world, table = state.world, _list_incomes(state.world)
        has_none = world.jobs.industry == len(table) - 1
        return table.astype(np.float32)[world.jobs.industry, world.town.people.role * has_none]

    def weekday_incomes(self, state: State, threads: Threads) -> np.ndarray:
        """Each person's part of the totals, beside any relief."""
        world = state.world
        threads.run(pay_sample, world, _list_incomes(world), state.weekday)
        return world.payslips.income


def _list_incomes(world: World) -> np.ndarray:
    table = np.zeros_like(world.roll.workers)
    list_weekday_incomes(world, world.books.latest[Entry.DIVIDENDS] / PAID_DAYS, table)
    return table
