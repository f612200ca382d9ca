"""Joins a table of WIOD, the OECD or Eurostat into the shipped industries."""

from typing import Any

import numpy as np

from covidtown.data.industries.cells import Cells
from covidtown.data.industries.codes import (
    DOMESTIC,
    FINAL,
    IMPORTS,
    TOTAL,
    USES,
    WHOLE_COLUMN,
    is_sum_of_columns,
)
from covidtown.data.industries.nace import NAMES, SECTORS, covered_by, without_overlap
from covidtown.data.industries.table import FINAL_DEMAND, TRAITS, Floats, IndustryTable, ratio
from covidtown.errors import InputError
from covidtown.support.listing import some_of

# WIOD and Eurostat give only the sum that visitors spend. It is split as households' demand is, by
# these weights. They are an assumption: visitors need a bed as well as meals.
_VISITED = {"hospitality": 2, "arts_and_other_services": 1, "retail": 1, "transport": 1}
_TINY = 1e-12  # a weight for the parts of what sells nothing


class Published:
    """A publisher's table in its own industries, from rows labelled as `publishers.py` does."""

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        cells.parse(list(cells.text))
        name, columns = cells.grid.name, list(filter(None, cells.columns))
        self.uses = {use: _present(ways, columns) for use, ways in USES.items()}
        others = [x for x in columns if x not in FINAL and not is_sum_of_columns(x)]
        if unknown := [code for code in others if not covered_by(code)]:
            raise InputError(f"{name}: {unknown[0]!r} is not an industry's code or a final use")
        self.codes = without_overlap(others)
        origins = {label.split()[0] for label in cells.text}
        self.is_domestic = DOMESTIC in origins
        for use in FINAL_DEMAND[:-1]:
            if not self.uses[use]:
                codes = ", ".join(dict.fromkeys(way[0] for way in USES[use]))
                raise InputError(f"{name}: the table has no column for {use}, such as {codes}")
        if f"{WHOLE_COLUMN} VA" not in cells.text:
            raise InputError(f"{name}: the table has no row 'TOT VA', VALU or B1G for value added")
        origin = DOMESTIC if self.is_domestic else TOTAL
        for code, added in zip(self.codes, self.total("VA", self.codes), strict=True):
            if added > 0 and f"{origin} {code}" not in cells.text:
                raise InputError(f"{name}: the table has no row '{origin} {code}'")

    def flows(self, origin: str, columns: list[str]) -> Floats:
        """What each industry, `Domestic` or `Imports`, sells to these columns."""
        wanted = [column.upper() for column in columns]
        rows = [self.cells.get(f"{origin.upper()} {code}", wanted) for code in self.codes]
        return np.array(rows).reshape(len(rows), len(wanted))

    def total(self, row: str, columns: list[str]) -> Floats:
        return self.cells.get(f"{WHOLE_COLUMN} {row}", columns)

    def aggregated(self, caveats: list[str], model: IndustryTable | None = None) -> IndustryTable:
        """The flows, and the wages if they are known.

        Args:
            model: Its proportions split a code that covers several of the shipped industries.
        """
        n, codes, groups = len(NAMES), self.codes, [self.uses[use] for use in FINAL_DEMAND]
        if not self.is_domestic:
            caveats.append(
                "domestic and imported flows are not given apart, so every buyer is taken to "
                "import the same share of a product."
            )
        covers = np.array([[name in covered_by(code) for code in codes] for name in NAMES], float)
        if wide := [code for code in codes if len(covered_by(code)) > 1]:
            caveats.append(f"Germany's proportions stand in to split {some_of(wide)}.")

        def split(use: str) -> Floats:
            sales = getattr(model, use).reshape(n, -1).sum(axis=1) if model else np.zeros(n)
            weights = covers * (sales[:, None] + _TINY)
            return weights / weights.sum(axis=0)

        sold = [self._domestic(columns).sum(axis=1) for columns in groups]
        final = [split(use) * each for use, each in zip(FINAL_DEMAND, sold, strict=True)]
        sellers, inputs = split("inputs"), self._domestic(codes)
        # Costs are split as the sales were, so that each part balances.
        output = abs(sum(final) + sellers * inputs.sum(axis=1)) + _TINY * covers
        buyers = output / output.sum(axis=0)
        households, government, investment, exports, visitors = (x.sum(axis=1) for x in final)
        weights = households * [_VISITED.get(name, 0) for name in NAMES]
        guests = abs(self.total("NONRESIDENTS", groups[0]).sum()) * ratio(weights, weights.sum())
        taxes = [self.total("TAXES", columns).sum() for columns in groups]
        unknown: dict[str, Any] = {row: np.full(n, np.nan) for row in ("workers", *TRAITS)}
        wages = buyers @ self.total("WAGES", codes)
        return IndustryTable(
            names=NAMES,
            sector=SECTORS,
            gdp=np.nan,
            inputs=sellers @ inputs @ buyers.T,
            imported_inputs=buyers @ self._imported(codes),
            input_taxes=buyers @ self.total("TAXES", codes),
            value_added=buyers @ self.total("VA", codes),
            wages=wages if wages.any() else np.full(n, np.nan),
            households=households - guests,
            government=government,
            investment=investment,
            exports=exports,
            visitors=visitors + guests,
            final_imports=np.array([self._imported(columns).sum() for columns in groups[:3]]),
            final_taxes=np.array([taxes[0] + sum(taxes[3:]), *taxes[1:3]]),
            criticality=np.full((n, n), np.nan),
            **unknown,
        )

    def _domestic(self, columns: list[str]) -> Floats:
        if self.is_domestic:
            return self.flows(DOMESTIC, columns)
        at_home = [*self.codes, *(x for use in USES if use != "exports" for x in self.uses[use])]
        used = self.flows(TOTAL, at_home).sum(axis=1)
        imports = self.total("SUPPLY_IMPORTED", self.codes) - self.flows(TOTAL, ["IMPO"])[:, 0]
        if not imports.any():
            raise InputError(
                f"{self.cells.grid.name}: the table has neither domestic flows nor the imports of "
                "each product (IMPO or P7)"
            )
        # What is imported beyond the use at home is exported again.
        passing = ratio(
            np.maximum(imports - used, 0), self.flows(TOTAL, self.uses["exports"]).sum(1)
        )
        shares = [passing if x in self.uses["exports"] else ratio(imports, used) for x in columns]
        return self.flows(TOTAL, columns) * (1 - np.reshape(shares, (-1, len(used))).T.clip(0, 1))

    def _imported(self, columns: list[str]) -> Floats:
        """With international transport, foreign taxes, and what residents buy abroad."""
        ways = [
            self.flows(IMPORTS, columns).sum(axis=0) * self.is_domestic,
            self.total("IMPORTED", columns) * self.is_domestic,
            (self.flows(TOTAL, columns) - self._domestic(columns)).sum(axis=0)
            * self.flows(TOTAL, self.codes).any(),
        ]
        goods = next((way for way in ways if way.any()), ways[0])
        return goods + self.total("MARGINS", columns) + self.total("RESIDENTS", columns)


def _present(ways: tuple[tuple[str, ...], ...], columns: list[str]) -> list[str]:
    """The columns of the first way to give a final use whose first column is there."""
    way = next((way for way in ways if way[0] in columns), ())
    return [code for code in way if code in columns]
