"""The leisure price and saving rates at which money would go round unchanged (section 3)."""

from dataclasses import dataclass

import numpy as np

from covidtown.engine.arrays import Floats, FloatTable
from covidtown.engine.bundle import Bundle
from covidtown.scenario.census import WORKERS, Census
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role
from covidtown.town.paper.habits import weights_by_age
from covidtown.town.rosters import WORKDAYS


@dataclass(frozen=True, eq=False)
class CircularFlow(Bundle):
    """What the set-up expects of a normal week."""

    leisure_price: float
    owner_income: float  # the average, after tax, on each weekday
    saving_rate: FloatTable  # [role, age group]


def expect_circular_flow(scenario: Scenario, census: Census, ages: Floats) -> CircularFlow:
    """`ages` holds the number of people in each age group."""
    economy = scenario.economy
    wages = {role: census.employed[role] * gross for role, gross in economy.gross_wage}
    rents = economy.expected_profit_rate * (
        wages["blue_collar"] + wages["white_collar"] + wages["service"]
    )
    income = np.zeros(len(Role))
    income[Role.CHILD], income[Role.PENSIONER] = economy.family_benefit, economy.pension
    income[Role.FIRM_OWNER] = rents * (1 - economy.owner_tax_rate) / census.roles["firm_owner"]
    for role in WORKERS:
        employed = census.employed[role] / max(census.roles[role], 1)
        paid = employed + (1 - employed) * economy.unemployment_benefit
        income[Role[role.upper()]] = paid * getattr(economy.net_wage, role)

    visits = _expected_weekly_visits(scenario)
    revenue = WORKDAYS * wages["service"] * (1 + economy.expected_profit_rate)
    all_visits = float((visits * ages).sum())
    price = revenue / all_visits if all_visits else 0.0
    saving_rate = price * visits / np.maximum(WORKDAYS * income, 1e-12)[:, np.newaxis]
    saving_rate[Role.FIRM_OWNER] *= scenario.leisure.owner_saving_multiplier
    return CircularFlow(price, income[Role.FIRM_OWNER], np.minimum(saving_rate, 1))


def _expected_weekly_visits(scenario: Scenario) -> Floats:
    """By age group. As observed, and so without the commercial multiplier."""
    leisure = scenario.leisure

    def weight(kind: str) -> Floats:
        edges = (getattr(leisure, f"{kind}_min") + getattr(leisure, f"{kind}_max")) / 2
        return edges * weights_by_age(leisure, kind)

    friends = (leisure.friends_min + leisure.friends_max) / 2 * leisure.preferences.friend
    whole = (
        friends + weight("non_commercial") + weight("commercial") + weights_by_age(leisure, "home")
    )
    return leisure.expected_phases_per_week * weight("commercial") / np.maximum(whole, 1e-12)
