"""Gives a table a country's own share of tourism."""

from dataclasses import replace
from typing import Any

import numpy as np

from covidtown.data.industries.accounts import normalised
from covidtown.data.industries.table import Floats, IndustryTable, ratio

_ROUNDS = 200  # of suppliers' suppliers; a solver's last digit would depend on the processor
_BY_USER = ("inputs", "imported_inputs", "input_taxes", "value_added", "wages", "workers")


def is_air_travel(table: IndustryTable) -> np.ndarray:
    return np.isin(table.names, ("air_travel", "h51"))


def with_tourism(table: IndustryTable, share: float) -> IndustryTable:
    """Visitors' purchases and foreigners' air fares make up this share of GDP.

    The industries that serve them grow, with their suppliers. A table without visitors is kept.
    """
    if not table.visitors.any():
        return table
    extra = ratio(table.visitors, table.visitors.sum())
    grown = ratio(_output_for(table, extra), table.output)
    gdp_added = (grown * (table.value_added + table.input_taxes)).sum()
    receipts = table.visitors.sum() + table.exports[is_air_travel(table)].sum()
    more = max((share - receipts) / (1 - share * gdp_added), -table.visitors.sum())
    flows: dict[str, Any] = {
        x: getattr(table, x) * np.maximum(1 + more * grown, 0) for x in _BY_USER
    }
    visitors = np.maximum(table.visitors + more * extra, 0)
    return normalised(replace(table, visitors=visitors, **flows), [])


def _output_for(table: IndustryTable, demand: Floats) -> Floats:
    recipe, output = ratio(table.inputs, table.output), demand
    for _ in range(_ROUNDS):
        output = demand + (recipe * output).sum(axis=1)
    return output
