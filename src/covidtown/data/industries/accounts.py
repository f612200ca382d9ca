"""Checks a table's accounts, makes them balance exactly, and turns them into shares.

Each step leaves a finished table as it is, so that one which is written reads back the same.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from covidtown.data.industries.table import (
    BUYERS,
    FINAL_DEMAND,
    FLOWS,
    Floats,
    IndustryTable,
    ratio,
)
from covidtown.errors import InputError
from covidtown.support.listing import some_of

TOLERANCE = 0.01  # of an industry's output
_ROUNDING = 2e-5  # of GDP: rounded figures can put a tiny industry off by more than 1%
_EXACT = 1e-12
_NEEDED = {"P": "education", "Q": "health"}


def balanced(table: IndustryTable, caveats: list[str]) -> IndustryTable:
    """Sales equal costs, and no final demand is negative. Value added takes up small gaps."""
    gdp = _gdp_of(table)
    if not gdp > 0:
        raise InputError(f"value added and taxes add up to a GDP of {gdp:g}")
    sales = table.output
    bought = table.inputs.sum(axis=0) + table.imported_inputs + table.input_taxes
    costs = bought + table.value_added
    gap = abs(sales - costs)
    off = np.flatnonzero(gap > np.maximum(TOLERANCE * np.maximum(sales, costs), _ROUNDING * gdp))
    if len(off):
        first = off[gap[off].argmax()]
        others = f" Nor do {_listed(table, off[off != first])}." if len(off) > 1 else ""
        raise InputError(
            f"{table.names[first]!r} does not balance within {TOLERANCE:.0%}: its row sells "
            f"{sales[first]:.6g}, but its inputs, imports, taxes and value added come to "
            f"{costs[first]:.6g}.{others}"
        )
    value_added = np.where(gap > _EXACT * gdp, sales - bought, table.value_added)
    has_flows = (sales != 0) | (bought != 0) | table.inputs.any(axis=0) | table.inputs.any(axis=1)
    _refuse(table, has_flows & (value_added <= 0), "adds no value. Merge it with another industry")
    for buyer, imports in zip(BUYERS, table.final_imports, strict=True):
        if imports < 0:
            raise InputError(f"the imports for {buyer} are negative")
    if not table.households.sum() > 0:
        raise InputError("households buy nothing")
    return _without_negative_demand(replace(table, value_added=value_added), caveats)


def normalised(table: IndustryTable, caveats: list[str]) -> IndustryTable:
    """A balanced table without gaps, as shares, in arrays that cannot be changed."""
    works = table.output > 0
    if len(idle := np.flatnonzero(~works & (table.workers + table.wages > 0))):
        caveats.append(f"left out the workers of {_listed(table, idle)}, where nothing is made.")
    workers, wages = table.workers * works, table.wages * works
    _refuse(table, (wages > 0) & (workers == 0), "pays wages, but has no workers")
    for section, meaning in _NEEDED.items():
        if not workers[np.array(table.sector) == section].any():
            raise InputError(
                f"the table needs an industry of NACE section {section} ({meaning}), with output "
                "and workers"
            )
    if not 0.05 < (share := wages.sum() / table.value_added.sum()) <= 1:
        raise InputError(
            f"wages are {100 * share:.3g}% of value added. Give them in the unit of the flows."
        )
    gdp = _gdp_of(table)
    table = replace(table, wages=wages)
    arrays: dict[str, Any] = {name: _divided(getattr(table, name), gdp) for name in FLOWS}
    arrays["workers"] = _divided(workers, workers.sum())
    arrays["proximity"] = _divided(table.proximity, arrays["workers"] @ table.proximity)
    arrays["criticality"] = table.criticality * (table.inputs > 0)
    table = replace(table, gdp=gdp if np.isnan(table.gdp) else table.gdp, **arrays)
    for array in vars(table).values():
        if isinstance(array, np.ndarray):
            array.flags.writeable = False
    return table


def _without_negative_demand(table: IndustryTable, caveats: list[str]) -> IndustryTable:
    """Inventories that were run down cannot be sold every year. Output and GDP stay the same."""
    final = np.array([getattr(table, column) for column in FINAL_DEMAND])
    falling = np.flatnonzero((final < 0).any(axis=0))
    if not len(falling):
        return table
    total, kept = final.sum(axis=0), np.maximum(final, 0)
    _refuse(table, total < 0, "has a negative final demand in all. Merge it with another industry")
    caveats.append(
        f"negative final demand for {_listed(table, falling)} "
        f"({100 * (kept - final).sum() / _gdp_of(table):.2g}% of GDP) is set to 0, and the "
        "other final demand for the same industry is cut to match."
    )
    columns: dict[str, Any] = dict(
        zip(FINAL_DEMAND, kept * ratio(total, kept.sum(axis=0)), strict=True)
    )
    return replace(table, **columns)


def _gdp_of(table: IndustryTable) -> float:
    return float(table.value_added.sum() + table.input_taxes.sum() + table.final_taxes.sum())


def _divided(figures: Floats, whole: float) -> Floats:
    return figures.copy() if abs(whole - 1) < _EXACT else figures / whole


def _refuse(table: IndustryTable, is_wrong: np.ndarray, cause: str) -> None:
    if is_wrong.any():
        raise InputError(f"{table.names[is_wrong.argmax()]!r} {cause}.")


def _listed(table: IndustryTable, indices: np.ndarray) -> str:
    return some_of([table.names[index] for index in indices])
