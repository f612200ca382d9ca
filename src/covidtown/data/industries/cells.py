"""The figures of a table whose rows and columns have labels."""

from collections.abc import Callable

import numpy as np

from covidtown.data.industries.table import Floats
from covidtown.data.tables.grid import Grid
from covidtown.data.tables.numbers import is_missing, parse_numbers
from covidtown.errors import InputError

_ADVICE = "Save the figures without thousands marks, or with more or fewer than three decimals."
_LARGEST = 1e20  # a GDP in rupiah has 17 digits


class Cells:
    """Rows of text by their labels, each with its line and a cell for every column."""

    def __init__(self, grid: Grid, line: int, columns: list[str]) -> None:
        self.grid, self.columns = grid, columns
        self.lines: dict[str, int] = {}
        self.text: dict[str, list[str]] = {}
        self._numbers: dict[str, Floats] = {}
        for column in columns:
            if column and columns.count(column) > 1:
                raise InputError(f"{grid.where(line)}: two columns are named {column!r}")

    def add(self, line: int, label: str, cells: list[str]) -> None:
        where = self.grid.where(line)
        if label in self.lines:
            raise InputError(f"{where}: a second row {label!r}, after {self.lines[label]}")
        width = len(self.columns)
        for index, cell in enumerate(cells):
            if not is_missing(cell) and not (index < width and self.columns[index]):
                raise InputError(f"{where}: {cell[:40]!r} is in a column without a heading")
        self.lines[label], self.text[label] = line, (cells + [""] * width)[:width]

    def where(self, label: str, column: int) -> str:
        return f"{self.grid.where(self.lines[label])} ({label}), column {self.columns[column]}"

    def parse(self, labels: list[str]) -> None:
        """All rows at once, as they share a decimal mark."""
        width = len(self.columns)
        numbers = parse_numbers(
            [cell for label in labels for cell in self.text[label]],
            lambda index: self.where(labels[index // width], index % width),
            separator=self.grid.separator,
            advice=_ADVICE,
            largest=_LARGEST,
        )
        self._numbers = dict(zip(labels, np.reshape(numbers, (-1, width)), strict=True))

    def get(self, label: str, columns: list[str], blank: float = 0.0) -> Floats:
        """Figures of a parsed row. A row or column that is not there counts as blank."""
        row = dict(zip(self.columns, self._numbers.get(label, ()), strict=False))
        figures = np.array([row.get(column, np.nan) for column in columns])
        return np.where(np.isnan(figures), blank, figures)

    def require(
        self, label: str, columns: list[str], holds: Callable[[float], bool], expected: str
    ) -> None:
        """Refuses the first figure in these columns of a row of which `holds` is false."""
        for column, figure in zip(columns, self.get(label, columns, np.nan), strict=True):
            if not np.isnan(figure) and not holds(figure):
                where = self.where(label, self.columns.index(column))
                raise InputError(f"{where}: expected {expected}, not {figure:g}")
