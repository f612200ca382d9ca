"""Money and GDP. Households, firms, the government and the world outside have an account each.

Prices are constant. What a table leaves open, such as other taxes and transfers, is one fixed sum
that balances the government's budget in normal times.
"""

import numpy as np

from covidtown.engine.arrays import Code, Floats, constant
from covidtown.engine.compiler import entry, kernel
from covidtown.engine.scans import total
from covidtown.model.calendar import on_day
from covidtown.model.columns import STORED, column
from covidtown.model.declare import Register, array
from covidtown.model.economy.columns import OUTPUT, SPENDING_PURCHASE
from covidtown.model.industries.demand import (
    Observed,
    fiscal_room,
    observe,
    remember,
    trips_forgone,
)
from covidtown.model.industries.measuring import error_factor, output_not_counted, with_error
from covidtown.model.industries.network import BUYERS, PAID_DAYS, Buyer
from covidtown.model.industries.pay import income_without_job, is_paid_by_firm, share_of_net_wage
from covidtown.model.industries.production import produce_and_sell, restock
from covidtown.model.industries.quintiles import class_of_role, note_income
from covidtown.model.industries.staff import Standing, closed_staff
from covidtown.model.industries.workplaces import has_industries
from covidtown.model.policy.relief import SPENDING_GRANTS, SPENDING_PACKAGE, SPENDING_SHORT_TIME
from covidtown.model.state import State
from covidtown.model.world import Account, World
from covidtown.scenario.fields import MONEY
from covidtown.town.layout import Role
from covidtown.town.rosters import WORKDAYS

CURRENCY = "the region's currency, or percent of a year's GDP"

_OPENING_DAYS = 100  # of GDP, that households and firms each start with; nothing depends on it
_HOUSEHOLDS, _FIRMS = constant(Account.HOUSEHOLD_FUNDS), constant(Account.FIRM_FUNDS)
_GOVERNMENT, _ABROAD = constant(Account.GOVERNMENT_FUNDS), constant(Account.FOREIGN_FUNDS)
_PAYERS = np.array([_HOUSEHOLDS, _GOVERNMENT, _FIRMS, _ABROAD, _ABROAD])  # by `Buyer`


def _column(name: str, *described: str) -> int:
    return column(name, *described, when=has_industries)


GDP = _column(
    "gdp",
    "Real GDP against the same day's with no pandemic; empty in the paper's economy, as are the "
    "other columns of the industries",
    "share",
    "GDP against normal",
)
GDP_BY_SPENDING = _column("gdp_by_spending", "The same, from what was bought", "share")
GDP_BY_INCOME = _column("gdp_by_income", "The same, from wages, profits and taxes", "share")
DEFICIT = _column(
    "deficit",
    "What the government spent on this day beyond its revenue; 0 in normal times",
    CURRENCY,
    "Public deficit a day",
    "Public deficit",
)
HEALTH_COSTS = _column(
    "health_costs",
    "Of its spending, that on tests, vaccines and hospital days",
    CURRENCY,
    "Cost of tests, vaccines and hospitals a day",
)
FOREIGN_FUNDS = _column("foreign_funds", "The funds of the rest of the world", MONEY)


class Entry(Code):
    """A day's totals."""

    INCOME = 0  # households', weighted by their propensity to spend it
    SAVING = 1
    PROFIT = 2
    DIVIDENDS = 3
    OTHER_TAXES = 4


class Books(Register):
    normal: Floats = array(len(Entry))
    latest: Floats = array(len(Entry))
    flows: Floats = array(len(Account), scratch=True)  # today's change in each account
    relief: Floats = array(1, scratch=True)  # what programmes have paid people today
    error: Floats = array(1, scratch=True)  # today's factor on losses as they are measured


def open_books(state: State) -> None:
    """Day 0 is a normal day, from which the fixed sums follow."""
    world, network, trade = state.world, state.world.network, state.world.trade
    normal, count, seen = world.books.normal, len(network.output), observe(world)
    normal[:] = world.accounts[:] = 0.0
    world.production.stocks[:], world.production.demand[:] = network.stocks, network.output
    trade.wished[:, :count] = trade.sold[:, :count] = network.final_demand
    trade.output[:count] = network.output
    _settle(world, seen, 0.0, 0.0, 0.0, 0.0)
    normal[Entry.PROFIT] = world.books.latest[Entry.PROFIT]
    normal[Entry.DIVIDENDS] = max(0.0, world.accounts[_FIRMS])
    normal[Entry.OTHER_TAXES] = -world.accounts[_GOVERNMENT]
    _settle(world, seen, 0.0, 0.0, 0.0, 0.0)
    normal[:] = world.books.latest
    world.accounts[:] = world.today[DEFICIT] = 0.0
    world.accounts[[_HOUSEHOLDS, _FIRMS]] = _OPENING_DAYS * network.gdp
    world.accounts[Account.GOODS_PRICE] = 1.0
    _note_industries(world, 0.0, state.table[0, len(STORED) :])


def run_industries(state: State) -> None:
    """At the end of a day. Every day of the week has the same flows."""
    world, seen = state.world, observe(state.world)
    made = _settle(world, seen, *_trade(world, state.day, state.weekday < WORKDAYS, seen))
    _note_industries(world, seen.alarm, state.table[state.day, len(STORED) :])
    income, saving = (world.books.latest - world.books.normal)[: Entry.PROFIT].tolist()
    remember(world, income, made - world.network.gdp, saving, seen)


@entry
def _trade(world: World, day: int, is_workday: bool, seen: Observed) -> tuple[float, ...]:
    produce_and_sell(world, day, is_workday, seen)
    stockbuilding, replaced = restock(world)
    beds = on_day(world.network.cost_of_extra_beds, day)
    return stockbuilding, replaced, trips_forgone(world, day), beds


@kernel
def _pay(world: World, payer: int, payee: int, amount: float) -> float:
    world.books.flows[payer] -= amount
    world.books.flows[payee] += amount
    return amount


@entry
def _settle(
    world: World,
    seen: Observed,
    stockbuilding: float,
    replaced: float,
    not_spent_abroad: float,
    extra_beds: float,
) -> float:
    """Pay for a day's trade and work, and count GDP in three ways. Returns what was made."""
    network, keys, today, trade = world.network, world.industries, world.today, world.trade
    normal, latest, flows = world.books.normal, world.books.latest, world.books.flows

    sales = product_taxes = 0.0
    for buyer in range(BUYERS):
        payer, bought = _PAYERS[buyer], total(trade.sold[buyer])
        sales += _pay(world, payer, _FIRMS, bought)
        if payer != _ABROAD:
            saved = not_spent_abroad if buyer == Buyer.HOUSEHOLDS else 0.0
            _pay(world, payer, _ABROAD, max(0.0, bought * network.final_imports[buyer] - saved))
            product_taxes += _pay(world, payer, _GOVERNMENT, bought * network.final_taxes[buyer])
    consumption, spending = -flows[_HOUSEHOLDS], sales + product_taxes + stockbuilding
    imported = _pay(world, _FIRMS, _ABROAD, _of_output(world, network.imported_inputs) + replaced)
    input_taxes = _pay(world, _FIRMS, _GOVERNMENT, _of_output(world, network.input_taxes))
    product_taxes += input_taxes
    wages = _pay_workers(world)
    _pay(world, _HOUSEHOLDS, _GOVERNMENT, keys.labour_tax * wages + normal[Entry.OTHER_TAXES])
    _pay(world, _GOVERNMENT, _HOUSEHOLDS, _pensions_and_benefits(world))

    profit = sales + stockbuilding - imported - input_taxes - wages
    made = _of_output(world, network.value_added) + product_taxes
    counted = made
    for i in range(len(network.output)):
        counted -= network.value_added[i] * output_not_counted(world, i, seen.alarm)
    world.books.error[0] = error_factor(world, counted)
    today[OUTPUT] = with_error(counted, network.gdp, world.books.error[0])
    today[GDP], adjustment = today[OUTPUT] / network.gdp, today[OUTPUT] - made
    today[GDP_BY_SPENDING] = (spending - imported + adjustment) / network.gdp  # less all imports
    today[GDP_BY_INCOME] = (wages + profit + product_taxes + adjustment) / network.gdp

    package = _pay(world, _GOVERNMENT, _FIRMS, world.rules.relief_to_firms * network.gdp)
    today[SPENDING_PACKAGE] = package + _pay(
        world, _GOVERNMENT, _HOUSEHOLDS, world.rules.relief_to_people * network.gdp
    )
    profit += package + _support_firms(world)
    _pay(world, _FIRMS, _GOVERNMENT, keys.profit_tax * profit)
    dividends = normal[Entry.DIVIDENDS] * max(0.0, profit / (normal[Entry.PROFIT] or 1.0))
    note_income(world, class_of_role(world, Role.FIRM_OWNER), dividends)
    _pay(world, _FIRMS, _HOUSEHOLDS, dividends)
    health_costs = keys.test_cost * seen.tests + keys.dose_cost * seen.vaccine_doses
    health_costs += keys.ward_day_cost * (seen.in_hospital - seen.in_icu)
    health_costs += keys.icu_day_cost * seen.in_icu + extra_beds
    today[HEALTH_COSTS] = _pay(world, _GOVERNMENT, _FIRMS, health_costs) * network.in_currency

    relief = world.books.relief[0]  # paid already
    world.books.relief[0] = 0.0
    today[DEFICIT] = (relief - flows[_GOVERNMENT]) * network.in_currency
    latest[Entry.SAVING] = flows[_HOUSEHOLDS] + relief
    latest[Entry.INCOME] = latest[Entry.SAVING] + consumption + world.quintiles.weight[0]
    world.quintiles.weight[0] = 0.0
    latest[Entry.PROFIT], latest[Entry.DIVIDENDS] = profit, dividends
    latest[Entry.OTHER_TAXES] = normal[Entry.OTHER_TAXES]
    for account in range(len(flows)):
        world.accounts[account] += flows[account]
        flows[account] = 0.0
    return made


@kernel
def _of_output(world: World, per_unit: Floats) -> float:
    whole = 0.0
    for industry in range(len(per_unit)):
        whole += per_unit[industry] * world.trade.output[industry]
    return whole


@kernel
def _pay_workers(world: World) -> float:
    """The firm or the government pays each standing. Returns the firms' wage bill."""
    roll, first, wages = world.roll.workers, world.jobs.first, 0.0
    for standing in range(roll.shape[1]):
        at_work = 0.0  # what these workers would earn there, for a day of the week
        net = (1 - world.industries.labour_tax) * share_of_net_wage(world, standing)
        for industry in range(len(roll) - 1):
            staff = first[industry + 1] - first[industry]
            share = roll[industry, standing] / staff if staff else 1.0 * (standing == 0)
            at_work += share * world.network.wages[industry]
            note_income(world, industry, share * world.network.wages[industry] * net)
        if is_paid_by_firm(standing):
            wages += _pay(world, _FIRMS, _HOUSEHOLDS, at_work)
            continue
        benefit = _pay(world, _GOVERNMENT, _HOUSEHOLDS, at_work * net)
        if standing == Standing.SHORT_TIME:
            world.today[SPENDING_SHORT_TIME] = benefit
    return wages


@kernel
def _pensions_and_benefits(world: World) -> float:
    """Of all who have no industry."""
    labour, whole = world.labour, 0.0
    for role in range(len(labour.force)):
        is_dependant = (role == Role.CHILD) | (role == Role.PENSIONER)
        people = labour.force[role] if is_dependant else labour.jobless_at_start[role]
        paid = PAID_DAYS * people * income_without_job(world, role, 0.0)
        note_income(world, class_of_role(world, role), paid)
        whole += paid
    return whole


@kernel
def _support_firms(world: World) -> float:
    """Pay grants, a share of the usual profit of closed workplaces, and public services' upkeep."""
    network, trade, room = world.network, world.trade, fiscal_room(world)
    grants = upkeep = extra_purchases = 0.0
    for i in range(len(network.output)):
        profit = max(0.0, network.value_added[i] * network.output[i] - network.wages[i])
        grants += world.rules.grant_share * closed_staff(world, i) * profit
        usual = network.final_demand[Buyer.GOVERNMENT, i]
        wished, sold = trade.wished[Buyer.GOVERNMENT, i], trade.sold[Buyer.GOVERNMENT, i]
        # The government pays for its schools and hospitals even when they cannot deliver.
        upkeep += (
            max(0.0, min(wished, usual) - sold) * network.value_added[i] * network.is_public[i]
        )
        # What it was sold beyond its fiscal rule, less what it chose to go without.
        extra_purchases += max(sold, min(wished, usual * room)) - usual * room
    world.today[SPENDING_GRANTS], world.today[SPENDING_PURCHASE] = grants, extra_purchases
    return _pay(world, _GOVERNMENT, _FIRMS, upkeep + grants)


@entry
def _note_industries(world: World, alarm: float, row: Floats) -> None:
    """Fill in the day's columns by industry, in the order of `BY_INDUSTRY`."""
    network, first, count = world.network, world.jobs.first, len(world.network.output)
    for i in range(count):
        away = world.roll.away[i]
        output = world.trade.output[i] - output_not_counted(world, i, alarm)
        output = with_error(output, network.output[i], world.books.error[0])
        row[i] = network.value_added[i] * output * network.in_currency
        row[count + i] = first[i + 1] - first[i] - away[Standing.LAID_OFF] - away[Standing.DEAD]
        row[2 * count + i] = away[Standing.SHORT_TIME]
        row[3 * count + i] = away[Standing.LAID_OFF]
