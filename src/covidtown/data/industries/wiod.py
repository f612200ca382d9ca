"""Reads a national table of the World Input-Output Database into the shipped industries."""

from typing import Any

import numpy as np

from covidtown.data.industries.cells import Cells
from covidtown.data.industries.nace import NAMES, SECTORS, membership
from covidtown.data.industries.table import TRAITS, Floats, IndustryTable, ratio
from covidtown.data.tables.grid import Grid, Row
from covidtown.data.tables.header import header_among, top_rows
from covidtown.data.tables.numbers import is_number
from covidtown.errors import InputError

# Non-profits count with households, and inventories with investment.
_FINAL = (["CONS_h", "CONS_np"], ["CONS_g"], ["GFCF", "INVEN"], ["EXP"])
_TOTALS = ("TXSP", "VA", "IntTTM", "PURR", "PURNR")
# WIOD gives only the sum that visitors spend. It is split as households' demand is, by these
# weights. They are an assumption: visitors need a bed as well as meals.
_VISITED = {"hospitality": 2, "arts_and_other_services": 1, "retail": 1, "transport": 1}


def wiod_header(grid: Grid) -> Row | None:
    start = ["origin", "code"]
    return header_among(top_rows(grid), lambda cells: [x.casefold() for x in cells[:2]] == start)


class Wiod:
    """A table with the columns Origin and Code, its industries as WIOD has them."""

    def __init__(self, grid: Grid) -> None:
        start, header = wiod_header(grid) or (1, [])
        self.cells = cells = Cells(grid, start, [cell.upper() for cell in header[2:]])
        final = [column.upper() for group in _FINAL for column in group]
        self.codes = [column for column in cells.columns if column not in (*final, "GO", "")]
        for line, row in grid:
            if line > start and any(map(is_number, row[2:])):
                cells.add(line, f"{row[0]} {row[1]}".upper(), row[2:])
        labels = [f"{origin} {code}" for origin in ("DOMESTIC", "IMPORTS") for code in self.codes]
        labels += [f"TOT {total.upper()}" for total in _TOTALS]
        for kind, needed, found in (("column", final, cells.columns), ("row", labels, cells.text)):
            if missing := [each for each in needed if each not in found]:
                raise InputError(f"{grid.name}: this WIOD table has no {kind} {missing[0]!r}")
        for code in self.codes:
            if membership([code]).sum() != 1:
                raise InputError(f"{grid.where(start)}: {code!r} is not an industry of WIOD")
        cells.parse(labels)
        for label in labels[: 2 * len(self.codes)]:
            cells.require(label, self.codes, lambda x: x >= 0, "0 or more")

    def flows(self, origin: str, columns: list[str]) -> Floats:
        """What each industry, `Domestic` or `Imports`, sells to these columns."""
        wanted = [column.upper() for column in columns]
        return np.array([self.cells.get(f"{origin.upper()} {code}", wanted) for code in self.codes])

    def total(self, code: str, columns: list[str]) -> Floats:
        return self.cells.get(f"TOT {code.upper()}", [column.upper() for column in columns])

    def imported(self, columns: list[str]) -> Floats:
        """With the margins of international transport, and what residents buy abroad."""
        goods = self.flows("Imports", columns).sum(axis=0)
        return goods + self.total("IntTTM", columns) + self.total("PURR", columns)

    def aggregated(self) -> IndustryTable:
        """The flows. WIOD's tables have no wages, workers or traits."""
        join, n = membership(self.codes), len(NAMES)
        households, government, investment, exports = (
            join @ self.flows("Domestic", columns).sum(axis=1) for columns in _FINAL
        )
        weights = households * [_VISITED.get(name, 0) for name in NAMES]
        visitors = abs(self.total("PURNR", _FINAL[0]).sum()) * ratio(weights, weights.sum())
        unknown: dict[str, Any] = {row: np.full(n, np.nan) for row in ("wages", "workers", *TRAITS)}
        return IndustryTable(
            names=NAMES,
            sector=SECTORS,
            gdp=np.nan,
            inputs=join @ self.flows("Domestic", self.codes) @ join.T,
            imported_inputs=join @ self.imported(self.codes),
            input_taxes=join @ self.total("TXSP", self.codes),
            value_added=join @ self.total("VA", self.codes),
            households=households - visitors,
            government=government,
            investment=investment,
            exports=exports,
            visitors=visitors,
            final_imports=np.array([self.imported(columns).sum() for columns in _FINAL[:3]]),
            final_taxes=np.array([self.total("TXSP", columns).sum() for columns in _FINAL[:3]]),
            criticality=np.full((n, n), np.nan),
            **unknown,
        )
