"""Finds the header below the title rows, and holds the other rows to it."""

from collections.abc import Callable, Iterable
from itertools import islice

from covidtown.data.tables.grid import TOP_ROWS, Grid, Row
from covidtown.errors import InputError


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
