"""The whole state of one run, and those parts of it that most mechanisms share."""

import functools
from typing import TYPE_CHECKING, Any

from covidtown.engine.arrays import (
    Bytes,
    Code,
    Floats,
    FloatTable,
    Ints,
    IntTable,
    Longs,
    Shorts,
    Singles,
    SingleTable,
)
from covidtown.engine.bundle import Bundle
from covidtown.engine.compiler import inlined, kernel
from covidtown.engine.threads import number_of
from covidtown.model.columns import column, counter
from covidtown.model.declare import PARTS, Register, array
from covidtown.scenario.keys import models_of
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Town
from covidtown.town.rosters import WORKDAYS

CASE_COUNT = counter("cases")  # ever
ACTIVE_CASES = counter("active_cases")
column(
    "infected",
    "Current cases, latent ones included",
    "agents",
    "Currently infected",
    reads=(ACTIVE_CASES,),
)
IMMUNE = counter("immune")
column("recovered", "Immune after an infection", "agents", "Recovered", reads=(IMMUNE,))


class Agents(Register):
    """By person; `codes.py` has the values. Activity, duty and orders are kept for the sample."""

    activity: Bytes = array("people")
    duty: Bytes = array("people")
    status: Bytes = array("people")
    orders: Bytes = array("people")
    health: Bytes = array("people")
    times_infected: Bytes = array("people")
    variants_had: Bytes = array("people")  # a bit for each, while immunity lasts
    effective_doses: Bytes = array("people")


class Cases(Register):
    """A row for each infection, in the order in which they happened."""

    person: Ints = array("cases")
    source: Ints = array("cases", indexes="cases")  # the case that caused this one
    infected_at: Ints = array("cases")
    place: Ints = array("cases", indexes="places")
    setting: Bytes = array("cases")
    variant: Bytes = array("cases")
    doses: Bytes = array("cases")  # effective when it was infected
    severity: Singles = array("cases")
    danger: Singles = array("cases")  # multiplies the chance of needing a hospital
    stage: Bytes = array("cases")
    due: Ints = array("cases")  # the phase in which this stage ends
    detected_at: Shorts = array("cases")  # the phase; 0 while unknown
    active: Ints = array("cases", used=ACTIVE_CASES)


class Wallets(Register):
    """By person."""

    funds: Floats = array("people")
    leisure_savings: Floats = array("people")
    saving_rate: Singles = array("people")
    income: SingleTable = array(WORKDAYS, "people")  # since the market before that weekday's
    heir: Ints = array("people", indexes="people")  # of the dead


class Firms(Register):
    """By firm. Guests, shifts and prices concern venues only."""

    funds: Floats = array("firms")
    output: Floats = array("firms")  # of this morning
    week_revenue: Floats = array("firms")
    week_costs: Floats = array("firms")
    week_guests: Ints = array("firms")
    week_open_shifts: Ints = array("firms")
    price: Floats = array("firms")


class Scratch(Register):
    people: Ints = array("people", scratch=True)  # room for a list that lasts one call


class Account(Code):
    """Figures of the whole economy."""

    GOVERNMENT_FUNDS = 0
    FIXED_PURCHASE = 1
    GOODS_SUPPLY = 2
    GOODS_PRICE = 3
    # Where there are industries, and so no wallets:
    HOUSEHOLD_FUNDS = 4
    FIRM_FUNDS = 5
    FOREIGN_FUNDS = 6


class World(Bundle):
    """Everything that the mechanisms read and write.

    Beside these fields it has each part that a mechanism declares, such as `world.rules`, and
    each table of the scenario's keys, such as `world.disease`.
    """

    seed: int
    town: Town
    agents: Agents
    cases: Cases
    wallets: Wallets
    firms: Firms
    closed: Bytes  # by public place: `Closed` flags
    accounts: Floats  # by `Account`
    counts: Longs  # by counter
    today: Floats  # by column
    sums: FloatTable  # [block, column or block sum]
    readings: IntTable  # rows of a column and a counter that it shows

    def __init__(self, **parts: Any) -> None:
        vars(self).update(parts)

    @classmethod
    @functools.cache
    def field_types(cls) -> dict[str, Any]:
        return {**key_tables(), **PARTS, **super().field_types()}

    def replace(self, **parts: Any) -> "World":
        return World(**self.__getstate__() | parts)

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def key_tables() -> dict[str, Any]:
    """The scenario's tables. Its `[town]` is spent once the town is built."""
    fields = {name: models_of(field.annotation) for name, field in Scenario.model_fields.items()}
    return {name: models[0] for name, models in fields.items() if models and name != "town"}


@inlined
def active_cases(world: World) -> Ints:
    """The rows of the current cases, oldest first."""
    return world.cases.active[: world.counts[ACTIVE_CASES]]


@inlined
def add_up(world: World, block: range, column_or_sum: int, amount: float) -> None:
    """Count within a shared stretch. Each block has its own total, so threads never collide."""
    row = min(number_of(block), len(world.sums) - 1)  # a sample has one thread, and one row
    world.sums[row, column_or_sum] += amount


@kernel
def collect(world: World, column_or_sum: int) -> float:
    """Add the blocks' totals in order, and start them afresh. Columns are collected for you."""
    whole = 0.0
    for block in range(len(world.sums)):
        whole += world.sums[block, column_or_sum]
        world.sums[block, column_or_sum] = 0.0
    return whole
