"""What workers are paid, by their industry and their standing."""

import numpy as np

from covidtown.engine.arrays import FloatTable, Singles
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.threads import Thread, within
from covidtown.model.codes import Status
from covidtown.model.declare import Register, array
from covidtown.model.industries.network import PAID_DAYS
from covidtown.model.industries.staff import Standing, standings_in
from covidtown.model.sample import sampled
from covidtown.model.world import World
from covidtown.town.layout import Role


@inlined
def is_paid_by_firm(standing: int) -> bool:
    return standing <= Standing.TELEWORK_CARING or standing == Standing.CLOSED_OUT


@kernel
def share_of_net_wage(world: World, standing: int) -> float:
    """As in the paper, the government pays those who are ill, isolated or caring."""
    if standing == Standing.CARING:
        return world.economy.caregiving_pay
    if standing == Standing.QUARANTINED:
        return world.economy.quarantine_benefit
    if standing == Standing.SICK:
        return world.economy.sick_pay
    if standing == Standing.SHORT_TIME:
        return max(world.rules.short_time_benefit, world.economy.unemployment_benefit)
    if standing == Standing.LAID_OFF:
        return world.economy.unemployment_benefit
    return 1.0 * is_paid_by_firm(standing)


@kernel
def income_without_job(world: World, role: int, dividends: float) -> float:
    """On a weekday. Those who were unemployed from the start go by the mean wage."""
    if role == Role.CHILD:
        return world.economy.family_benefit
    if role == Role.PENSIONER:
        return world.economy.pension
    if role == Role.FIRM_OWNER:
        return dividends / max(world.labour.force[Role.FIRM_OWNER], 1)
    net_wage = world.network.mean_wage * (1 - world.industries.labour_tax)
    return world.economy.unemployment_benefit * net_wage


@entry
def list_weekday_incomes(world: World, dividends: float, table: FloatTable) -> None:
    """[industry, standing], and in a last row [role] for those without an industry."""
    package = world.rules.relief_to_people * world.network.gdp / world.town.people.count / PAID_DAYS
    for industry in range(len(table) - 1):
        net_wage = world.network.wage[industry] * (1 - world.industries.labour_tax)
        for standing in range(table.shape[1]):
            table[industry, standing] = net_wage * share_of_net_wage(world, standing) + package
    for role in range(len(world.labour.force)):
        table[-1, role] = income_without_job(world, role, dividends) + package


class Payslips(Register):
    income: Singles = array("people", scratch=True)  # on the last weekday, of those in the sample


@entry
def pay_sample(world: World, table: FloatTable, weekday: int, thread: Thread) -> None:
    """By a table of `list_weekday_incomes`, and with the relief since the last weekday."""
    none = np.uint8(len(table) - 1)
    for block in sampled(world, thread):
        standings, income = standings_in(world, block, thread), within(block, world.payslips.income)
        role, industry = within(block, world.town.people.role), within(block, world.jobs.industry)
        status, relief = (
            within(block, world.agents.status),
            within(block, world.wallets.income[weekday]),
        )
        for n in range(len(income)):
            own = standings[n] + role[n] * np.uint8(industry[n] == none)
            pay = table[industry[n], np.uint8(own)] * (status[n] & Status.DEAD == 0)
            income[n], relief[n] = relief[n] + pay, 0
