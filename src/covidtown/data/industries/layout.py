"""Reads and writes the layout of docs/data.md."""

import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any

import numpy as np

from covidtown.data.industries.cells import Cells
from covidtown.data.industries.nace import section_of
from covidtown.data.industries.table import BUYERS, FINAL_DEMAND, TRAITS, IndustryTable
from covidtown.data.tables.grid import Grid, Row
from covidtown.data.tables.header import header_among, top_rows
from covidtown.data.tables.names import fold
from covidtown.data.tables.numbers import is_missing, is_number
from covidtown.errors import InputError

MOST_INDUSTRIES = 200

_MOST_ROWS = 10 * MOST_INDUSTRIES
_RATING = "criticality_"
_TOTALS = ("output", "total", "sum")
_FINAL = [*FINAL_DEMAND, "inventories"]
_OPTIONAL = ("wages", "workers", *TRAITS)
_ROWS = ("imports", "taxes", "value_added", *_OPTIONAL, "sector", "gdp")

_Range = tuple[Callable[[float], bool], str]
_NOT_NEGATIVE: _Range = (lambda x: x >= 0, "0 or more")
_SHARE: _Range = (lambda x: 0 <= x <= 1, "a share from 0 to 1")
_RANGES: dict[str, _Range] = {
    **dict.fromkeys(("imports", "wages", "workers"), _NOT_NEGATIVE),
    **dict.fromkeys(("remote", "essential", "on_site"), _SHARE),
    **dict.fromkeys(("proximity", "stock_days"), (lambda x: x > 0, "more than 0")),
}


def read_layout(grid: Grid, caveats: list[str]) -> IndustryTable:
    """The figures as the file gives them."""
    cells, names = _find_cells(grid)
    cells.parse([label for label in cells.text if label != "sector"])
    _check_ranges(cells, names)
    if "visitors" not in cells.columns:
        caveats.append("there is no column 'visitors', so foreign visitors buy nothing.")
    final = np.array([cells.get(label, _FINAL) for label in (*names, "imports", "taxes")])
    final[:, _FINAL.index("investment")] += final[:, -1]
    imports, taxes = final[-2], final[-1]
    abroad = slice(len(BUYERS), len(FINAL_DEMAND))
    if imports[abroad].any():
        caveats.append("imports that are sold abroad again are left out, as they add no value.")
    if taxes[abroad].any():
        caveats.append("taxes on exports and visitors are counted with those on households.")
        taxes[0] += taxes[abroad].sum()
    figures: dict[str, Any] = {label: cells.get(label, names, np.nan) for label in _OPTIONAL}
    figures |= {column: final[:-2, index] for index, column in enumerate(FINAL_DEMAND)}
    return IndustryTable(
        names=tuple(names),
        sector=tuple(_sector(cells, name) for name in names),
        gdp=_gdp(cells),
        inputs=np.array([cells.get(name, names) for name in names]),
        imported_inputs=cells.get("imports", names),
        input_taxes=cells.get("taxes", names),
        value_added=cells.get("value_added", names),
        final_imports=imports[: len(BUYERS)],
        final_taxes=taxes[: len(BUYERS)],
        criticality=np.array([cells.get(_RATING + name, names, np.nan) for name in names]),
        **figures,
    )


def as_text(table: IndustryTable) -> str:
    """A CSV file that `parse_industries` reads back to the last digit."""
    final = np.array([getattr(table, column) for column in FINAL_DEMAND]).T
    rows: list[Iterable[str | float]] = [
        ["industry", *table.names, *FINAL_DEMAND],
        *([name, *table.inputs[i], *final[i]] for i, name in enumerate(table.names)),
        ["imports", *table.imported_inputs, *table.final_imports],
        ["taxes", *table.input_taxes, *table.final_taxes],
        *([label, *getattr(table, label)] for label in ("value_added", *_OPTIONAL, "sector")),
        *([_RATING + name, *table.criticality[i]] for i, name in enumerate(table.names)),
        ["gdp", table.gdp],
    ]
    return "".join(",".join(map(_written, row)) + "\n" for row in rows)


def _written(cell: str | float) -> str:
    return cell if isinstance(cell, str) else repr(float(cell) + 0.0).removesuffix(".0")  # no -0


def _label(cell: str) -> str:
    return "_".join(re.findall(r"[^\W_]+", fold(cell)))


def _find_cells(grid: Grid) -> tuple[Cells, list[str]]:
    """The rows below the header, without totals and notes, and the industries' names."""
    line, header = header_among(top_rows(grid), lambda x: "households" in map(_label, x)) or (0, [])
    if not header:
        raise InputError(
            f"{grid.name}: found no header with the column 'households'. An input-output table "
            f"has a column for each industry, then {', '.join(FINAL_DEMAND)}. Or it has the "
            "codes of WIOD, the OECD or Eurostat, such as CONS_h, HFCE or P3_S14."
        )
    rows = list(islice((row for row in grid if row[0] > line), _MOST_ROWS + 1))
    if len(rows) > _MOST_ROWS:
        raise InputError(f"{grid.name}: too many rows for {MOST_INDUSTRIES} industries, the limit")
    columns, body = _split_labels(grid.name, [_label(cell) for cell in header], rows)
    names = [column for column in columns if column and column not in (*_FINAL, *_TOTALS)]
    if len(names) > MOST_INDUSTRIES:
        raise InputError(f"{grid.where(line)}: more than {MOST_INDUSTRIES} industries, the limit")
    cells = Cells(grid, line, columns)
    for name in names:
        if name in _ROWS or name.startswith(_RATING):
            raise InputError(f"{grid.where(line)}: {name!r} names a row, and cannot be a column")
    for column in FINAL_DEMAND[:-1]:
        if column not in columns:
            raise InputError(f"{grid.where(line)}: there is no column {column!r}")
    known = {*names, *_ROWS, *(_RATING + name for name in names)}
    for line, (written, *rest) in body:
        label = _label(written)
        if label in known:
            cells.add(line, label, rest)
        elif label not in _TOTALS and any(map(is_number, rest)):
            raise InputError(
                f"{grid.where(line)}: the row {written[:40]!r} is not an industry of the "
                f"header, nor one of {', '.join(_ROWS)} or {_RATING}INDUSTRY"
            )
    for label in (*names, "value_added"):
        if label not in cells.text:
            raise InputError(f"{grid.name}: there is no row {label!r}")
    return cells, names


def _split_labels(name: str, header: list[str], body: list[Row]) -> tuple[list[str], list[Row]]:
    """The columns that are not remarks, and each row as its label and its cells under them."""
    filled = [(i, cell) for _, row in body for i, cell in enumerate(row) if cell]
    # The labels are in the column that names the row of value added, or else in the first.
    first = min((i for i, _ in filled), default=0)
    at = next((i for i, cell in filled if _label(cell) == "value_added"), first)
    width = max([len(header), *(i + 1 for i, _ in filled)])
    if width > 2 * MOST_INDUSTRIES:
        raise InputError(f"{name}: {width:,} columns; the limit is {MOST_INDUSTRIES} industries")
    body = [(line, row + [""] * (width - len(row))) for line, row in body]
    header = header + [""] * (width - len(header))
    meant = {*_FINAL, *(_label(row[at]) for _, row in body)} - {""}
    with_figures = {i for i, cell in filled if is_number(cell)}
    kept = [i for i in range(width) if i != at and (i in with_figures or header[i] in meant)]
    rows = [(line, [row[i] for i in (at, *kept)]) for line, row in body]
    return [header[i] for i in kept], rows


def _check_ranges(cells: Cells, names: list[str]) -> None:
    for label, (holds, expected) in _RANGES.items():
        cells.require(label, names, holds, expected)
    for name in names:
        cells.require(name, names, *_NOT_NEGATIVE)
        cells.require(_RATING + name, names, lambda x: x in (0, 0.5, 1), "1, 0.5 or 0")
    for label in ("value_added", "wages", "workers"):
        cells.require(label, _FINAL, lambda x: x == 0, "nothing under final demand")


def _sector(cells: Cells, name: str) -> str:
    column = cells.columns.index(name)
    given = cells.text["sector"][column] if "sector" in cells.text else ""
    if is_missing(given):
        if section := section_of(name):
            return section
        raise InputError(
            f"{cells.grid.name}: {name!r} is not a shipped industry or a NACE code. "
            "Give its NACE section, a letter from A to U, in a row 'sector'."
        )
    if not re.fullmatch("[A-U]", given.upper()):
        raise InputError(
            f"{cells.where('sector', column)}: expected a NACE section, a letter from A to U, "
            f"not {given[:40]!r}"
        )
    return given.upper()


def _gdp(cells: Cells) -> float:
    if "gdp" not in cells.text:
        return np.nan
    given = cells.get("gdp", cells.columns)
    if np.count_nonzero(given) != 1 or given.sum() < 0:
        raise InputError(f"{cells.grid.where(cells.lines['gdp'])}: expected one GDP, above 0")
    return float(given.sum())
