"""What one run leaves behind."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from covidtown.model.columns import (
    BY_AGE,
    BY_INDUSTRY,
    DAILY,
    STORED,
    as_counted,
    series,
    series_by_age,
)
from covidtown.model.outputs.summary import summarise
from covidtown.model.outputs.tree import transmission_columns, who_infects_whom_columns
from covidtown.model.outputs.who_pays import who_pays_columns
from covidtown.model.policy.decisions import Spell
from covidtown.model.state import State
from covidtown.scenario.industries import industry_names
from covidtown.scenario.town_keys import YEARS_PER_GROUP
from covidtown.simulation.columns import BY_AGE_COLUMNS, DAILY_COLUMNS


@dataclass(frozen=True)
class Record:
    """A run's daily columns and its summary, without the columns that name the run."""

    scenario: str
    seed: int
    daily: dict[str, np.ndarray]
    summary: dict[str, float | int | bool]
    tables: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)  # further ones, by name


def daily_columns(state: State) -> dict[str, np.ndarray]:
    past = state.past
    daily = {name: series(name, state.scenario, past) for name in DAILY_COLUMNS if name in DAILY}
    return {"day": np.arange(len(past)), **daily}


def by_age_columns(state: State) -> dict[str, np.ndarray]:
    groups = state.scenario.town.age_groups
    day, age = np.divmod(np.arange(len(state.past) * groups), groups)
    counts = {
        name: as_counted(name, series_by_age(name, state.past)[:, :groups].ravel())
        for name in BY_AGE_COLUMNS
        if name in BY_AGE
    }
    return {"day": day, "age_group": age * YEARS_PER_GROUP, **counts}


def by_industry_columns(state: State) -> dict[str, np.ndarray]:
    names, past = np.array(industry_names(state.scenario), object), state.past
    kept = past[:, len(STORED) :].reshape(len(past), len(BY_INDUSTRY), len(names))
    value_added, *counts = kept.transpose(1, 0, 2).reshape(len(BY_INDUSTRY), -1)
    return {
        "day": np.arange(len(past)).repeat(len(names)),
        "industry": np.tile(names, len(past)),
        **dict(zip(BY_INDUSTRY, (value_added, *np.array(counts, int)), strict=True)),
    }


def make_record(state: State, spells: Sequence[Spell]) -> Record:
    """Name and summarise the days so far."""
    scenario, daily = state.scenario, daily_columns(state)
    tables = {"policies": spell_columns(spells), "by_age": by_age_columns(state)}
    if scenario.has_industries:
        tables["by_industry"] = by_industry_columns(state)
    if scenario.record.who_pays:
        tables["who_pays"] = who_pays_columns(state)
    if scenario.record.transmission:
        tables["transmission"] = transmission_columns(state)
        tables["who_infects_whom"] = who_infects_whom_columns(state)
    return Record(scenario.name, state.world.seed, daily, summarise(daily, scenario), tables)


def spell_columns(spells: Sequence[Spell]) -> dict[str, np.ndarray]:
    kinds = (object, object, np.int64, np.int64)
    return {
        name: np.array([getattr(spell, name) for spell in spells], kind)
        for name, kind in zip(Spell._fields, kinds, strict=True)
    }
