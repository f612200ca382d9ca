"""Day 0: one working morning with no leisure, virus or policy (section 3).

Its output is the reference for output lost, and its market fixes the government's purchase.
It follows a Monday's timetable, whatever the weekday.
"""

import numpy as np

from covidtown.engine.arrays import NOWHERE, Singles
from covidtown.engine.compiler import entry, kernel
from covidtown.engine.scans import total
from covidtown.engine.threads import Thread, Threads, share_of
from covidtown.model.clock import FRIDAY, MONDAY, PHASES_A_DAY, clock_at, market_after
from covidtown.model.codes import Duty, Status
from covidtown.model.columns import stored_names
from covidtown.model.creation import create_world
from covidtown.model.economy.circular_flow import CircularFlow, expect_circular_flow
from covidtown.model.economy.incomes import pay_incomes, pay_rents, produce, role_employed_by
from covidtown.model.economy.jobseekers import enlist
from covidtown.model.economy.market import GOODS_DEMAND, clear_goods_market, consume
from covidtown.model.epidemic.expected_deaths import expect_deaths
from covidtown.model.epidemic.illness import advance_illness
from covidtown.model.epidemic.infection import seed_epidemic
from covidtown.model.epidemic.seasons import set_season
from covidtown.model.industries.accounts import open_books
from covidtown.model.industries.staff import call_roll
from covidtown.model.industries.workplaces import list_staff
from covidtown.model.life.care import note_small_children
from covidtown.model.life.circles import sort_by_age
from covidtown.model.life.going_out import note_natures
from covidtown.model.life.movement import move_to_work_or_home
from covidtown.model.measures.ledger import add_weekday_incomes, open_ledger
from covidtown.model.measures.stocks import count_money, read_accounts, take_stock
from covidtown.model.state import State
from covidtown.model.world import Account, World
from covidtown.scenario.census import count_first_cases, take_census
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import ALL_AGE_GROUPS
from covidtown.town.build import build_town
from covidtown.town.layout import Kind, Role
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS, Part


def start_run(scenario: Scenario, seed: int, threads: Threads) -> State:
    """Build a town, and bring it to the end of day 0."""
    world = create_world(scenario, build_town(scenario, seed, threads), seed)
    state = State(scenario, world, np.zeros((scenario.days + 1, len(stored_names(scenario)))))
    _register_people(world)
    if scenario.has_diaries:
        sort_by_age(world)
        note_natures(world, scenario)
    (_open_industries if scenario.has_industries else _open_accounts)(state, threads)
    first_cases, people = count_first_cases(scenario), world.town.people.count
    immune = min(round(scenario.virus.initially_immune * people), people - first_cases)
    seed_epidemic(world, first_cases, immune)
    if scenario.virus.mid_epidemic:  # bring the first cases from the past to their present stage
        advance_illness(world, clock_at(0, MONDAY, int(Part.NIGHT)))
    if scenario.has_industries:
        read_accounts(world)
    else:
        threads.run(count_money, world)
    threads.run(take_stock, world)
    set_season(state)
    expect_deaths(world, 0)
    state.table[0, : len(world.today)] = world.today
    return state


def _open_industries(state: State, threads: Threads) -> None:
    world = state.world
    list_staff(world)
    threads.run(move_to_work_or_home, world, clock_at(0, MONDAY, int(Part.MORNING)))
    threads.run(call_roll, world)
    open_books(state)
    if state.scenario.record.who_pays:
        incomes = np.zeros(world.town.people.count, np.float32)
        add_weekday_incomes(world, incomes, threads)
        open_ledger(world, incomes)


def _open_accounts(state: State, threads: Threads) -> None:
    world, scenario = state.world, state.scenario
    ages = np.bincount(world.town.people.age, minlength=ALL_AGE_GROUPS).astype(float)
    flow = expect_circular_flow(scenario, take_census(scenario), ages)
    threads.run(_run_morning, world, flow, scenario.start.weekday())
    if scenario.record.who_pays:
        incomes = np.empty(world.town.people.count, np.float32)
        _list_normal_pay(world, flow, incomes)
        open_ledger(world, incomes)


@entry
def _list_normal_pay(world: World, flow: CircularFlow, incomes: Singles) -> None:
    for person in range(len(incomes)):
        incomes[person] = _normal_pay(world, flow, person)


def _run_morning(world: World, flow: CircularFlow, weekday: int, thread: Thread) -> None:
    clock = clock_at(0, MONDAY, int(Part.MORNING))
    if thread.leads():
        _fund_firms(world, flow)
    move_to_work_or_home(world, clock, thread)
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
def _register_people(world: World) -> None:
    people, first = world.town.people, world.town.places.first
    for person in range(people.count):
        is_worker = Role.CHILD < people.role[person] < Role.PENSIONER
        if is_worker & (people.workplace[person] == NOWHERE):
            enlist(world, person)
            world.labour.jobless_at_start[people.role[person]] += 1
    for home in range(first[Kind.HOUSEHOLD], first[-1]):
        note_small_children(world, home)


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
