"""Finds the header below the title rows, and holds the other rows to it."""

import re
from collections.abc import Callable, Iterable
from itertools import islice

from covidtown.data.tables.grid import Grid, Row
from covidtown.errors import InputError

TOP_ROWS = 100


def top_rows(grid: Grid) -> list[Row]:
    """The rows among which a header is sought, so that a large file is refused quickly."""
    return list(islice(grid, TOP_ROWS))


def header_among(rows: Iterable[Row], is_header: Callable[[list[str]], object]) -> Row | None:
    return next((row for row in rows if is_header(row[1])), None)


def too_many_cells(grid: Grid, line: int, cells: int, titles: int) -> InputError:
    return InputError(
        f"{grid.where(line)}: {cells} cells, but the header has {titles}. "
        "A cell that holds the separator needs quotation marks."
    )


def with_keys_apart(rows: list[Row]) -> list[Row]:
    """Eurostat's TSV files join their keys in one cell, as in `unit,sex,age,geo\\time`."""
    if rows and re.fullmatch(r"(\w+,)+\w+\\\w+", rows[0][1][0]):
        return [(line, [*cells[0].split(","), *cells[1:]]) for line, cells in rows]
    return rows
