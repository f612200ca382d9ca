"""The money that everyone starts with, and the set-up day's market (section 3).

That morning's output is the reference for output lost, and it fixes the government's purchase.
"""

import numpy as np

from covidtown.engine.arrays import NOWHERE, Singles, SingleTable
from covidtown.engine.compiler import entry, kernel
from covidtown.engine.scans import total
from covidtown.engine.threads import Thread, Threads, share_of
from covidtown.model.clock import FRIDAY, MONDAY, PHASES_A_DAY, clock_at, market_after
from covidtown.model.codes import Duty, Status
from covidtown.model.paper.circular_flow import CircularFlow, expect_circular_flow
from covidtown.model.paper.incomes import pay_incomes, pay_rents, produce, role_employed_by
from covidtown.model.paper.market import GOODS_DEMAND, clear_goods_market, consume
from covidtown.model.state import State
from covidtown.model.world import Account, World
from covidtown.scenario.census import take_census
from covidtown.scenario.town_keys import ALL_AGE_GROUPS
from covidtown.town.layout import Kind, Role
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS, Part


def open_accounts(state: State, threads: Threads) -> None:
    threads.run(_run_morning, state.world, _flow_of(state), state.scenario.start.weekday())


def normal_week(state: State, had_job: np.ndarray) -> SingleTable:
    """[market, person]. Wages follow the roster, so a shift worker's normal week is uneven."""
    world, pay = state.world, np.empty(len(had_job), np.float32)
    _list_normal_pay(world, _flow_of(state), pay)
    payments = np.tile((~had_job).astype(np.uint8), (WORKDAYS, 1))
    for part in Part:
        roster = world.town.people.roster[part] * had_job
        for weekday in range(DAYS_A_WEEK):
            market = weekday + (part != Part.MORNING)
            payments[market if market <= FRIDAY else MONDAY] += roster >> weekday & 1
    return payments * pay


def _flow_of(state: State) -> CircularFlow:
    ages = np.bincount(state.world.town.people.age, minlength=ALL_AGE_GROUPS).astype(float)
    return expect_circular_flow(state.scenario, take_census(state.scenario), ages)


@entry
def _list_normal_pay(world: World, flow: CircularFlow, incomes: Singles) -> None:
    for person in range(len(incomes)):
        incomes[person] = _normal_pay(world, flow, person)


def _run_morning(world: World, flow: CircularFlow, weekday: int, thread: Thread) -> None:
    clock = clock_at(0, MONDAY, int(Part.MORNING))
    if thread.leads():
        _fund_firms(world, flow)
    produce(world, clock, thread)
    pay_incomes(world, clock, thread)
    _recall_normal_week(world, flow, -1, thread)
    _fund_people(world, flow, thread)
    consume(world, clock, thread)
    if thread.leads():
        _fix_government_purchase(world)
        clear_goods_market(world)
        pay_rents(world, clock)
        world.accounts[Account.GOVERNMENT_FUNDS] = 0.0
        world.firms.week_revenue[:] = world.firms.week_costs[:] = 0.0
    _recall_normal_week(world, flow, weekday, thread)


@entry
def _fund_firms(world: World, flow: CircularFlow) -> None:
    economy = world.economy
    for firm in range(world.town.places.firms):
        wage = world.payroll.wage_bill[role_employed_by(world, firm), Duty.ON_SITE]
        world.firms.funds[firm] = wage * world.town.staff.size[firm]
        if world.town.places.kind[firm] == Kind.VENUE:
            world.firms.funds[firm] *= economy.leisure_firm_funds + economy.expected_profit_rate
            world.firms.price[firm] = flow.leisure_price


@entry
def _fund_people(world: World, flow: CircularFlow, thread: Thread) -> None:
    people, wallets = world.town.people, world.wallets
    for person in share_of(thread, people.count):
        week = WORKDAYS * _normal_pay(world, flow, person)
        # All have had a day's pay, or the government's purchase would be fixed too high.
        wallets.funds[person] = max(world.economy.starting_funds, 1 / WORKDAYS) * week
        wallets.saving_rate[person] = flow.saving_rate[people.role[person], people.age[person]]
        saved = week * wallets.saving_rate[person]
        wallets.leisure_savings[person] = world.economy.starting_leisure_savings * saved


@kernel
def _normal_pay(world: World, flow: CircularFlow, person: int) -> float:
    """One of the five payments of a normal week."""
    role = world.town.people.role[person]
    if role == Role.FIRM_OWNER:
        return flow.owner_income
    if world.agents.status[person] & Status.UNEMPLOYED:
        return world.payroll.income[role, Duty.UNEMPLOYED]
    return world.payroll.income[role, Duty.OFF if role == Role.PENSIONER else Duty.ON_SITE]


@entry
def _recall_normal_week(world: World, flow: CircularFlow, today: int, thread: Thread) -> None:
    """Fill weekly income with a normal week.

    At the end of a weekday `today`, leave out what is still to be paid before the next market.
    """
    people, income = world.town.people, world.wallets.income
    upcoming = market_after(today) if today >= 0 else -1
    for person in share_of(thread, people.count):
        pay, role = _normal_pay(world, flow, person), people.role[person]
        works_shifts = (role == Role.SERVICE) | (role == Role.HEALTH_CARE)
        works_shifts &= people.workplace[person] != NOWHERE
        for market in range(WORKDAYS):
            # Rents are paid after a market, and so count toward the next.
            is_paid = (market != upcoming) | (role == Role.FIRM_OWNER)
            income[market, person] = pay * (is_paid & (not works_shifts))
        for phase in range(DAYS_A_WEEK * PHASES_A_DAY * works_shifts):
            weekday, part = divmod(phase, PHASES_A_DAY)
            if people.roster[part, person] >> weekday & 1:
                market = clock_at(0, weekday, part).next_market
                # The next market's shifts start today, or on a weekend's Friday.
                is_past = min(today, FRIDAY) <= weekday <= today
                income[market, person] += pay * ((market != upcoming) | is_past)


@entry
def _fix_government_purchase(world: World) -> None:
    """The government buys what factories and offices need beside private demand (g0)."""
    costs = total(world.firms.week_costs[: world.town.places.first[Kind.VENUE]])
    purchase = costs * (1 + world.economy.expected_profit_rate)
    for block in range(len(world.sums)):
        purchase -= world.sums[block, GOODS_DEMAND]
    world.accounts[Account.FIXED_PURCHASE] = max(0.0, purchase)
