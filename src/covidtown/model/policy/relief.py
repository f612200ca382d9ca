"""Money that the government hands out. Each programme's spending has its own daily column.

How short time, grants and purchases are paid is each economy's own affair.
"""

import numpy as np

from covidtown.model.clock import MONDAY
from covidtown.model.codes import Duty, Status
from covidtown.model.columns import column
from covidtown.model.policy.groups import has_status, in_group
from covidtown.model.state import Held, State
from covidtown.model.world import Account
from covidtown.scenario.fields import MONEY
from covidtown.scenario.programmes import HigherBenefits, Transfers
from covidtown.town.layout import Role
from covidtown.town.rosters import WORKDAYS

SPENDING_SHORT_TIME = column(
    "spending_short_time",
    "Paid to workers on short time on this day",
    MONEY,
    "Spending on short-time work a working day",
)
SPENDING_GRANTS = column(
    "spending_grants",
    "Paid to closed firms on this day",
    MONEY,
    "Spending on grants to firms a working day",
)
SPENDING_TRANSFERS = column(
    "spending_transfers", "Paid as transfers on this day", MONEY, "Spending on transfers a day"
)
SPENDING_BENEFITS = column(
    "spending_benefits",
    "Paid on top of the usual benefits on this day",
    MONEY,
    "Spending on higher benefits a working day",
)
SPENDING_PACKAGE = column(
    "spending_package",
    "Paid from relief packages on this day",
    MONEY,
    "Spending on relief packages a day",
)


def pay_transfers(state: State, policy: Transfers, held: Held) -> None:
    world = state.world
    if held.is_due(policy.every_days):
        people = np.flatnonzero(in_group(world, policy.group) & ~has_status(world, Status.DEAD))
        amounts = np.full(len(people), policy.level * policy.amount)
        pay_out(state, people, amounts, SPENDING_TRANSFERS)


def top_up_benefits(state: State, policy: HigherBenefits, held: Held) -> None:
    world, role = state.world, state.world.town.people.role
    if state.weekday < WORKDAYS:
        benefit = world.payroll.income
        top_up = np.zeros(len(Role))
        top_up[Role.CHILD] = policy.family * benefit[Role.CHILD, Duty.OFF]
        top_up[Role.PENSIONER] = policy.pension * benefit[Role.PENSIONER, Duty.OFF]
        is_jobless = has_status(world, Status.UNEMPLOYED)
        is_due = is_jobless | (top_up > 0)[role] if top_up.any() else is_jobless
        people = np.flatnonzero(is_due & ~has_status(world, Status.DEAD))
        raised = policy.unemployment * state.economy.unemployment_benefits(world, people)
        amounts = policy.level * np.where(is_jobless[people], raised, top_up[role[people]])
        pay_out(state, people[amounts > 0], amounts[amounts > 0], SPENDING_BENEFITS)


def pay_out(state: State, people: np.ndarray, amounts: np.ndarray, column: int) -> None:
    """From the government to people, as income, counted in a daily column."""
    state.economy.credit(state.world, people, amounts)
    market = state.weekday if state.weekday < WORKDAYS else MONDAY
    state.world.wallets.income[market, people] += amounts
    spend(state, amounts.sum(), column)


def spend(state: State, amount: float, column: int) -> None:
    state.world.accounts[Account.GOVERNMENT_FUNDS] -= amount
    state.count(column, amount)
