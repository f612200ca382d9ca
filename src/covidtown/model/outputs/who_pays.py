"""Who pays: the outcomes of a run, added up by age, role, kind of household and income fifth."""

import math

import numpy as np

from covidtown.errors import InputError
from covidtown.model.codes import Health, Status
from covidtown.model.outputs.groups import group_people
from covidtown.model.outputs.rates import income_change_pct
from covidtown.model.sample import in_sample
from covidtown.model.state import State
from covidtown.model.world import CASE_COUNT
from covidtown.town.layout import Role


def who_pays_columns(state: State) -> dict[str, np.ndarray]:
    """A row for each dimension and group. Each dimension's rows add up to the whole town."""
    ledger, world = state.world.ledger, state.world
    if not state.scenario.record.who_pays:
        raise InputError(
            f"{state.scenario.name}: who pays is not recorded. Set the key record.who_pays to "
            "true before the run starts."
        )
    groupings = group_people(state, ledger.normal_income.sum(axis=0, dtype=float))
    # Each outcome passes over the people once, into the cells of all dimensions crossed.
    shape = tuple(len(grouping.labels) for grouping in groupings.values())
    cell = np.ravel_multi_index(tuple(each.group for each in groupings.values()), shape)

    def add_up(cells: np.ndarray, amounts: np.ndarray | None = None) -> np.ndarray:
        crossed = np.bincount(cells, amounts, math.prod(shape)).reshape(shape)
        axes = range(len(shape))
        return np.concatenate([crossed.sum(tuple(a for a in axes if a != kept)) for kept in axes])

    def count(amounts: np.ndarray) -> np.ndarray:
        return add_up(cell, amounts).astype(np.int64)

    sample = in_sample(world)
    own = world.weights.by_kind[1 * (world.town.people.role[sample] == Role.CHILD)]

    def estimate(amounts: np.ndarray, weight: np.ndarray | float = own) -> np.ndarray:
        return add_up(cell[sample], amounts[sample] * weight)

    def whole(values: np.ndarray) -> np.ndarray:
        return np.rint(values).astype(np.int64)

    dead = np.flatnonzero(world.agents.health == np.uint8(Health.DEAD))
    years = world.course.life_expectancy[world.town.people.age[dead]]
    status = world.agents.status & np.uint8(Status.UNEMPLOYED | Status.DEAD)
    incomes = {
        "income": estimate(ledger.income),
        "normal_income": estimate(ledger.expected_income),
    }
    return {
        "dimension": np.array(list(groupings), object).repeat(shape),
        "group": np.array([label for each in groupings.values() for label in each.labels], object),
        "people": add_up(cell),
        "infections": add_up(cell[world.cases.person[: world.counts[CASE_COUNT]]]),
        "deaths": add_up(cell[dead]),
        "life_years_lost": add_up(cell[dead], years).astype(float),
        **incomes,
        "income_change_pct": income_change_pct(incomes),
        "employed_at_start": count(ledger.had_job),
        "lost_job": count(ledger.lost_job),
        "still_jobless": count(ledger.lost_job & (status == np.uint8(Status.UNEMPLOYED))),
        "school_days_lost": whole(estimate(ledger.school_days_lost)),
        "care_days": whole(estimate(ledger.care_days, world.weights.by_kind[1])),
        "plans_thwarted": whole(estimate(world.outings.thwarted)),
    }
