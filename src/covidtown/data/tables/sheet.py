"""A table with a row for each country and date, whose columns are known by their titles."""

import datetime as dt
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from covidtown.data.tables import names
from covidtown.data.tables.dates import parse_dates
from covidtown.data.tables.grid import Grid, Row, trim
from covidtown.data.tables.header import too_many_cells, top_rows
from covidtown.data.tables.numbers import bare, is_missing, parse_numbers
from covidtown.errors import InputError

_CODE, _NAME = "iso|(iso|country)?code", "country|entity|location"


@dataclass(frozen=True)
class Sheet:
    """Columns are asked for by a pattern for `names.fits`."""

    grid: Grid
    line: int
    titles: list[str]
    rows: list[Row]

    def has(self, pattern: str) -> bool:
        return bool(names.matching(pattern, self.titles))

    def column(self, pattern: str, example: str) -> int:
        if not (found := names.matching(pattern, self.titles)):
            raise InputError(f"{self.grid.where(self.line)}: expected a column {example}")
        return found[0]

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def where(self, column: int) -> Callable[[int], str]:
        return lambda index: f"{self.grid.where(self.rows[index][0])}: {self.titles[column]}"

    def dates(self, column: int) -> dict[str, dt.date]:
        """By cell. Ask before rows are left out, since all of them tell the day from the month."""
        given = replace(self, rows=[row for row in self.rows if not is_missing(row[1][column])])
        cells = given.cells(column)
        dates = parse_dates(cells, given.where(column))[0] if cells else []
        return dict(zip(cells, dates, strict=True))

    def dated(self, column: int, dates: dict[str, dt.date]) -> list[dt.date]:
        for index, cell in enumerate(cells := self.cells(column)):
            if cell not in dates:
                raise InputError(f"{self.where(column)(index)}: the date is missing")
        return [dates[cell] for cell in cells]

    def amounts(self, column: int, most: float = math.inf) -> list[float]:
        """NaN for a missing one."""
        numbers = parse_numbers(
            [bare(cell) for cell in self.cells(column)],
            self.where(column),
            separator=self.grid.separator,
            context=(cell for _, cells in self.rows for cell in cells),
            advice="Save the file with another number of decimals.",
        )
        for index, number in enumerate(numbers):
            if number < 0 or number > most:
                expected = f"0 to {most:g}" if most < math.inf else "0 or more"
                raise InputError(
                    f"{self.where(column)(index)}: expected {expected}, not {number:g}"
                )
        return numbers

    @property
    def places(self) -> list[str]:
        named = names.matching(_NAME, self.titles) or names.matching(_CODE, self.titles)
        return list(filter(None, dict.fromkeys(self.cells(named[0])))) if named else []

    def of(self, is_country: Callable[[str], bool]) -> "Sheet":
        """One country's rows, by its code or its name. All, if no column names a place."""
        columns = names.matching(f"{_CODE}|{_NAME}", self.titles)
        wanted = set(filter(is_country, {cell for at in columns for cell in self.cells(at)}))
        rows = [row for row in self.rows if any(row[1][at] in wanted for at in columns)]
        return replace(self, rows=rows) if columns else self


def find_sheet(grids: Iterable[Grid], pattern: str) -> Sheet | None:
    """The first table that has such a column."""
    for grid in grids:
        for line, titles in top_rows(grid):
            if len(list(filter(None, titles))) > 1 and names.matching(pattern, titles):
                return Sheet(grid, line, titles, list(_rows(grid, line, len(titles))))
    return None


def _rows(grid: Grid, header: int, width: int) -> Iterable[Row]:
    for line, cells in grid:
        if line > header:
            if any(map(trim, cells[width:])):
                raise too_many_cells(grid, line, len(cells), width)
            yield line, cells + [""] * (width - len(cells))
