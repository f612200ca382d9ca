"""Relief that goes to single workers and firms. The paper itself has none."""

import numpy as np

from covidtown.model.codes import Closed, Duty, Status
from covidtown.model.policy.groups import has_status
from covidtown.model.policy.relief import SPENDING_GRANTS, SPENDING_SHORT_TIME, pay_out, spend
from covidtown.model.state import State
from covidtown.scenario.programmes import FirmGrants, ShortTimeWork
from covidtown.town.rosters import WORKDAYS


def pay_short_time(state: State, policy: ShortTimeWork) -> None:
    """Where two such policies overlap, the higher benefit holds."""
    world = state.world
    if state.weekday < WORKDAYS:
        people = np.flatnonzero(has_status(world, Status.SHORT_TIME))
        wages = world.payroll.income[world.town.people.role[people], Duty.ON_SITE]
        missing = policy.benefit * wages.sum() - world.today[SPENDING_SHORT_TIME]
        if missing > 0:
            pay_out(state, people, missing * wages / wages.sum(), SPENDING_SHORT_TIME)


def pay_grants(state: State, policy: FirmGrants) -> None:
    world = state.world
    if state.weekday < WORKDAYS:
        firms = np.flatnonzero(world.closed[: world.town.places.firms] & np.uint8(Closed.WHOLLY))
        role = world.town.places.kind[firms] + 1
        wages = world.payroll.wage_bill[role, Duty.ON_SITE] * world.town.staff.size[firms]
        grants = policy.level * policy.share * world.economy.expected_profit_rate * wages
        world.firms.funds[firms] += grants
        world.firms.week_revenue[firms] += grants
        spend(state, grants.sum(), SPENDING_GRANTS)
