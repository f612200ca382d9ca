"""What one run leaves behind."""

from dataclasses import dataclass

import numpy as np

from .columns import DAILY_COLUMNS
from .model.tally import Column
from .scenario.parameters import Scenario
from .town.rosters import DAYS_A_WEEK, WORKDAYS

_COUNTED = ("agents", "choices")


@dataclass(frozen=True)
class Record:
    """A run's daily columns and its summary, without the columns that name the run."""

    scenario: str
    seed: int
    daily: dict[str, np.ndarray]
    summary: dict[str, float | int | bool]


def make_record(scenario: Scenario, seed: int, table: np.ndarray) -> Record:
    """Name and summarise a table with a row for each day so far and a column for each `Column`."""
    daily: dict[str, np.ndarray] = {"day": np.arange(len(table))}
    for name, column in DAILY_COLUMNS.items():
        if name.upper() in Column.__members__:
            kind = np.int64 if column.unit in _COUNTED else np.float64
            daily[name] = table[:, Column[name.upper()]].astype(kind)
    summary: dict[str, float | int | bool] = {
        "total_infections": int(daily["new_infections"].sum()),
        "total_deaths": int(daily["total_deaths"][-1]),
        "output_lost_pct": output_lost_pct(daily["output"], scenario.start.weekday()),
        "eliminated": bool(daily["infected"][-1] == 0),
        "peak_icu": int(daily["in_icu"].max()),
        "icu_overflowed": bool(daily["refused_icu"].any()),
        "peak_unemployment": float(daily["unemployment_private"].max()),
        "public_debt": 0.0 - float(daily["government_funds"][-1]),
        "total_plans_thwarted": int(daily["plans_thwarted"].sum()),
        "infected_at_end": int(daily["infected"][-1]),
    }
    return Record(scenario.name, seed, daily, summary)


def output_lost_pct(output: np.ndarray, first_weekday: int) -> float:
    """The shortfall of the working days after day 0 against day 0's output (footnote 16)."""
    is_workday = (first_weekday + np.arange(1, len(output))) % DAYS_A_WEEK < WORKDAYS
    if not is_workday.any():
        return 0.0
    return float(100 * (1 - output[1:][is_workday] / output[0]).mean())
