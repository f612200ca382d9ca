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
_MISREAD = 0.2  # of GDP: no publisher's gaps are so large
_EXACT = 1e-12
_NEEDED = {"P": "education", "Q": "health"}


def mended(table: IndustryTable, caveats: list[str]) -> IndustryTable:
    """A publisher's table that `balanced` accepts, since its user can hardly correct it."""
    gdp = _gdp_of(table)
    if len(negative := np.flatnonzero((table.inputs < 0).any(axis=1))):
        caveats.append(f"negative sales of {_listed(table, negative)} as inputs are set to 0.")
    if (table.final_imports < 0).any() or (table.imported_inputs < 0).any():
        caveats.append("negative imports are set to 0.")
    flows: dict[str, Any] = {
        name: np.maximum(getattr(table, name), 0)
        for name in ("inputs", "imported_inputs", "final_imports", "wages")
    }
    table = replace(table, **flows)
    sales, bought = table.output, _bought(table)
    gap = sales - bought - table.value_added
    if abs(gap).sum() > _MISREAD * gdp:
        return table
    if len(off := _unbalanced(table)):
        share = 100 * abs(gap[off]).sum() / gdp
        caveats.append(
            f"sales and costs differ in {_listed(table, off)}, by {share:.2g}% of GDP. "
            "Value added takes up the gap."
        )
    is_losing = (sales <= bought) & (_has_flows(table) | (table.wages > 0))
    least = np.maximum(table.value_added, TOLERANCE * abs(bought) + _EXACT * gdp)
    added = np.where(is_losing, np.maximum(least, TOLERANCE * abs(bought) - bought), sales - bought)
    if is_losing.any():
        caveats.append(
            f"the sales of {_listed(table, np.flatnonzero(is_losing))} do not cover the inputs. "
            "Exports are raised until they do."
        )
    is_changed = is_losing | np.isin(np.arange(len(gap)), off)
    return replace(
        table,
        value_added=np.where(is_changed, added, table.value_added),
        exports=table.exports + is_losing * (bought + added - sales),
    )


def balanced(table: IndustryTable, caveats: list[str]) -> IndustryTable:
    """Sales equal costs, and no final demand is negative. Value added takes up small gaps."""
    gdp = _gdp_of(table)
    if not gdp > 0:
        raise InputError(f"value added and taxes add up to a GDP of {gdp:g}")
    sales, bought, off = table.output, _bought(table), _unbalanced(table)
    costs = bought + table.value_added
    gap = abs(sales - costs)
    if len(off):
        first = off[gap[off].argmax()]
        others = f" Nor do {_listed(table, off[off != first])}." if len(off) > 1 else ""
        raise InputError(
            f"{table.names[first]!r} does not balance within {TOLERANCE:.0%}: its row sells "
            f"{sales[first]:.6g}, but its inputs, imports, taxes and value added come to "
            f"{costs[first]:.6g}.{others}"
        )
    value_added = np.where(gap > _EXACT * gdp, sales - bought, table.value_added)
    is_idle = _has_flows(table) & (value_added <= 0)
    _refuse(table, is_idle, "adds no value. Merge it with another industry")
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
    caveats.append(
        f"negative final demand for {_listed(table, falling)} "
        f"({100 * (kept - final).sum() / _gdp_of(table):.2g}% of GDP) is set to 0, and the "
        "other final demand for the same industry is cut to match."
    )
    if (total < 0).any():
        caveats[-1] += " Where that is not enough, its buyers import the rest."
        drawn = table.inputs * ratio(np.maximum(-total, 0), table.inputs.sum(axis=1))[:, None]
        imported = table.imported_inputs + drawn.sum(axis=0)
        table = replace(table, inputs=table.inputs - drawn, imported_inputs=imported)
        total = np.maximum(total, 0)
    columns: dict[str, Any] = dict(
        zip(FINAL_DEMAND, kept * ratio(total, kept.sum(axis=0)), strict=True)
    )
    return replace(table, **columns)


def _bought(table: IndustryTable) -> Floats:
    return table.inputs.sum(axis=0) + table.imported_inputs + table.input_taxes


def _has_flows(table: IndustryTable) -> np.ndarray:
    trades = table.inputs.any(axis=0) | table.inputs.any(axis=1)
    return (table.output != 0) | (_bought(table) != 0) | trades


def _unbalanced(table: IndustryTable) -> np.ndarray:
    sales, costs = table.output, _bought(table) + table.value_added
    allowed = np.maximum(TOLERANCE * np.maximum(sales, costs), _ROUNDING * _gdp_of(table))
    return np.flatnonzero(abs(sales - costs) > allowed)


def _gdp_of(table: IndustryTable) -> float:
    return float(table.value_added.sum() + table.input_taxes.sum() + table.final_taxes.sum())


def _divided(figures: Floats, whole: float) -> Floats:
    return figures.copy() if abs(whole - 1) < _EXACT else figures / whole


def _refuse(table: IndustryTable, is_wrong: np.ndarray, cause: str) -> None:
    if is_wrong.any():
        raise InputError(f"{table.names[is_wrong.argmax()]!r} {cause}.")


def _listed(table: IndustryTable, indices: np.ndarray) -> str:
    return some_of([table.names[index] for index in indices])
