"""Finds one year's cells in the layouts of WIOD, the OECD and Eurostat.

Each row is labelled by its origin and product, as `DOMESTIC A01`, or else as `TOT VA`.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from covidtown.data.industries.cells import Cells
from covidtown.data.industries.codes import (
    DOMESTIC,
    FINAL,
    IMPORTS,
    ORIGINS,
    ROWS,
    TOTAL,
    USES,
    WHOLE_COLUMN,
    code_in,
)
from covidtown.data.industries.nace import covered_by
from covidtown.data.tables import names
from covidtown.data.tables.grid import Grid, Row, trim
from covidtown.data.tables.header import too_many_cells, top_rows
from covidtown.data.tables.numbers import is_missing, is_number
from covidtown.errors import InputError
from covidtown.support.listing import some_of

LAST_NORMAL_YEAR = 2019

_KEYS = {
    "row": "code|row|(prd|ind)ava|prodna",
    "column": "col|(prd|ind)use",
    "origin": "origin|stkflow",
    "year": "year|time(period)?",
    "place": "geo|cou|refarea",
    "unit": "unit",
    "value": "(obs)?value",
}
_REMARKS = "description|label|name|notes?|comments?|remarks?|id"
_HOUSEHOLDS = {way[0] for way in USES["households"]}
# Eurostat's codes, by those of town.country
_GEO = dict(
    pair.split(":")
    for pair in re.findall(
        r"\S+",
        "ALB:AL AUT:AT BEL:BE BGR:BG BIH:BA CHE:CH CYP:CY CZE:CZ DEU:DE DNK:DK ESP:ES EST:EE "
        "FIN:FI FRA:FR GBR:UK GRC:EL HRV:HR HUN:HU IRL:IE ISL:IS ITA:IT LTU:LT LUX:LU LVA:LV "
        "MKD:MK MLT:MT MNE:ME NLD:NL NOR:NO POL:PL PRT:PT ROU:RO SRB:RS SVK:SK SVN:SI SWE:SE "
        "TUR:TR USA:US",
    )
)


class _Cell(NamedTuple):
    line: int
    label: str
    column: str
    text: str


def published_cells(grid: Grid, country: str | None, caveats: list[str]) -> Cells | None:
    """None for a file in another layout. Of several countries, this ISO code's is taken."""
    for line, titles in top_rows(grid):
        keys = {key: at[0] for key, x in _KEYS.items() if (at := names.matching(x, titles))}
        if {"row", "column"} <= keys.keys() or _HOUSEHOLDS & set(map(code_in, titles)):
            return _cells(grid, (line, titles), keys, country, caveats)
    return None


def _cells(
    grid: Grid, header: Row, keys: dict[str, int], country: str | None, caveats: list[str]
) -> Cells:
    tables: dict[tuple[str, str], list[_Cell]] = defaultdict(list)
    figures = _figure_columns(header[1], keys)
    for line, cells in _rows_of(grid, header, keys, country, caveats):
        own = {key: cells[at] for key, at in keys.items()}
        origin, codes = (
            own.get("origin", ""),
            [own["row"]]
            if "row" in own
            else [x for at, x in enumerate(cells) if at not in figures],
        )
        if label := next(filter(None, (_label(origin, code) for code in codes)), None):
            for at, title in figures.items():
                year, column = own.get("year", ""), own.get("column", title)
                year = title if "column" in own and "value" not in own else year
                if not is_missing(cells[at]):
                    cell = _Cell(line, label, code_in(column), cells[at])
                    tables[year[:4], own.get("unit", "")].append(cell)
    if not tables:
        raise InputError(f"{grid.name}: the table holds no values below its header")
    year, unit = max(tables, key=lambda each: _merit(each[0], each[1], tables[each]))
    if len(years := sorted({year for year, _ in tables})) > 1:
        caveats.append(f"of its years, {years[0]} to {years[-1]}, the table of {year} is read.")
    if len({unit for _, unit in tables}) > 1:
        caveats.append(f"of its units, {unit} is read.")
    return _arranged(grid, header[0], tables[year, unit], may_repeat="column" in keys)


def _arranged(grid: Grid, start: int, cells: list[_Cell], may_repeat: bool) -> Cells:
    """Where a line is one cell, value added and taxes may be repeated under each origin."""
    rows: dict[str, dict[str, _Cell]] = defaultdict(dict)
    for cell in cells:
        first = rows[cell.label].setdefault(cell.column, cell)
        if first.text != cell.text and not (may_repeat and cell.label.split()[0] == WHOLE_COLUMN):
            raise InputError(
                f"{grid.where(cell.line)}: a second value for {cell.label} to {cell.column}, "
                f"after line {first.line}"
            )
    found = Cells(grid, start, list(dict.fromkeys(cell.column for cell in cells)))
    for label, row in rows.items():
        line = min(cell.line for cell in row.values())
        found.add(line, label, [row[x].text if x in row else "" for x in found.columns])
    return found


def _rows_of(
    grid: Grid, header: Row, keys: dict[str, int], country: str | None, caveats: list[str]
) -> Iterator[Row]:
    """Those of the one country, each as long as the header."""
    start, titles = header
    at, place = keys.get("place"), None

    def body() -> Iterator[Row]:
        return (row for row in grid.raw_rows() if row[0] > start and len(row[1]) > (at or 0))

    if at is not None:
        places = {x: code_in(trim(x)) for x in {cells[at] for _, cells in body()} if trim(x)}
        if len(known := sorted(set(places.values()))) > 1:
            place = next((x for x in known if x in (country, _GEO.get(country or ""))), None)
            if place is None:
                raise InputError(
                    f"{grid.name}: the file holds several countries ({some_of(known, 8)}). Set "
                    "town.country to the ISO code of one of them, or save its rows as a file."
                )
            caveats.append(f"of its countries, {place} is read, as town.country is {country}.")
    for line, cells in body():
        if place is None or places.get(cells[at or 0]) == place:
            cells = list(map(trim, cells))
            if any(map(is_number, cells[len(titles) :])):
                raise too_many_cells(grid, line, len(cells), len(titles))
            yield line, cells + [""] * (len(titles) - len(cells))


def _figure_columns(titles: list[str], keys: dict[str, int]) -> dict[int, str]:
    """With their titles. A line is one cell of the table, one cell's years, or a row of it."""
    if "column" in keys and "value" in keys:
        return {keys["value"]: titles[keys["value"]]}
    if "column" in keys:
        return {at: x for at, x in enumerate(titles) if re.fullmatch(r"\d{4}([.,]0+)?", x)}
    codes = enumerate(map(code_in, titles))
    first = next((at for at, code in codes if covered_by(code) or code in FINAL), 0)
    others = {*keys.values(), *names.matching(_REMARKS, titles)}
    return {at: x for at, x in enumerate(titles) if x and at >= first and at not in others}


def _label(origin: str, cell: str) -> str | None:
    """None for a row that is not needed, such as a sum or a note."""
    code = code_in(cell)
    if code in ROWS:
        return None if ORIGINS.get(code_in(origin)) == IMPORTS else f"{WHOLE_COLUMN} {ROWS[code]}"
    if not origin and is_number(cell):  # a row's number, or a year
        return None
    if (prefix := code.partition("_")[0]) in ORIGINS:
        origin, code = prefix, code_in(code.partition("_")[2])
    return f"{ORIGINS.get(code_in(origin), TOTAL)} {code}" if covered_by(code) else None


def _merit(year: str, unit: str, cells: list[_Cell]) -> tuple[bool | int, ...]:
    """A whole table with domestic flows, of the last year before the pandemic, in own currency."""
    labels = {cell.label for cell in cells}
    has_domestic = any(label.startswith(DOMESTIC) for label in labels)
    number = int(year) if year.isdecimal() else 0
    is_normal = number <= LAST_NORMAL_YEAR
    is_whole = f"{WHOLE_COLUMN} VA" in labels and any(x.column in _HOUSEHOLDS for x in cells)
    return is_whole, is_normal, has_domestic, number if is_normal else -number, "NAC" in unit
