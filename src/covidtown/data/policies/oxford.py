"""Reads one place from the Oxford COVID-19 Government Response Tracker (Hale et al. 2021)."""

import datetime as dt
import difflib
import os
import re
import shlex
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from covidtown.data.policies.download import OXCGRT, oxford_file
from covidtown.data.tables import names
from covidtown.data.tables.dates import is_date, looks_like_date, parse_dates
from covidtown.data.tables.grid import TOP_ROWS, FilePath, Grid, Row, read_grid, read_sheets, trim
from covidtown.data.tables.header import too_many_cells
from covidtown.data.tables.numbers import is_missing
from covidtown.errors import InputError
from covidtown.support.listing import some_of

# E1 has a flag too, but that tells formal from informal work.
WITH_REGIONAL_FLAG = ("C1", "C2", "C3", "C4", "C6", "H6", "H8")

# From 2022 on, a code ends in whom it covers: the majority, everyone, or the unvaccinated.
_COVERS = ("m", "ev", "", "e", "nv")
_TITLE = re.compile(rf"([ceh]\d)({'|'.join(_COVERS)}|v)(?:[\W_]+(.*))?")
_LEVEL = re.compile(r"(\d)(?:[.,]0+)?([GTAF]?)")  # a combined edition writes 2T for "targeted"
_LABELS = {
    "code": "countrycode",
    "country": "countryname",
    "region": "regionname",
    "region code": "regioncode",
    "city": "cityname",
    "city code": "citycode",
    "jurisdiction": "jurisdiction",
    "date": "date",
}

Days = dict[dt.date, int]


@dataclass
class Record:
    """A place's indicators by code, such as C1. A day without a value is left out."""

    source: str
    region: str | None = None  # None for the whole country
    levels: dict[str, Days] = field(default_factory=dict)
    flags: dict[str, Days] = field(default_factory=lambda: defaultdict(dict))  # 0: some regions
    cautions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Wanted:
    name: str
    is_country: Callable[[str], bool]  # of a name or a code
    region: str | None  # a name or a code, taken if the file has rows of its own for it
    highest: Mapping[str, int]  # the indicators, each with its highest level


@dataclass(frozen=True)
class _Table:
    grid: Grid
    line: int
    titles: list[str]
    labels: dict[str, int]  # the columns of `_LABELS` that it has


class _Part(NamedTuple):
    """A state, or a city and its state. The whole country has no name."""

    region: str
    region_code: str
    city: str
    city_code: str

    @property
    def name(self) -> str:
        return self.city or self.city_code or self.region or self.region_code

    @property
    def is_city(self) -> bool:
        return bool(self.city or self.city_code)

    @property
    def option(self) -> str:
        """What --region takes for it, and for no other."""
        if self.is_city:
            return self.city_code or f"{self.region or self.region_code}/{self.city}"
        return self.region_code or self.region

    def is_called(self, name: str) -> bool:
        states = [self.region, self.region_code, self.region_code.partition("_")[2]]
        cities = [self.city, self.city_code, *(f"{x}/{self.city}" for x in states if self.city)]
        return names.key(name) in map(names.key, filter(None, cities if self.is_city else states))


def read_oxford(source: FilePath, wanted: Wanted) -> Record:
    """From the long file, a folder or workbook with a table for each indicator, or "oxcgrt"."""
    if source == OXCGRT:
        table = oxford_file(lambda path: _open_long(read_grid(path)))
        return _read_long(replace(table, grid=replace(table.grid, name=OXCGRT)), wanted)
    if os.path.isdir(source):
        files = [x for x in Path(source).glob("*") if x.suffix.lower() in (".csv", ".tsv", ".xlsx")]
        if not _find(stems := [file.stem for file in sorted(files)]).keys() & wanted.highest.keys():
            raise InputError(
                f"{source}: the folder has no file of an indicator, such as c1_school_closing.csv. "
                "Give the tracker's folder `timeseries`, its workbook or its long file."
            )
        return _read_wide(str(source), stems, lambda at: read_grid(sorted(files)[at]), wanted)
    sheets = read_sheets(source)
    if _find(list(sheets)).keys() & wanted.highest.keys():
        return _read_wide(str(source), list(sheets), list(sheets.values()).__getitem__, wanted)
    grids = [replace(grid, name=str(source)) for grid in sheets.values()]
    for grid in grids[:-1]:
        with suppress(InputError):  # a sheet of notes
            grids.append(_open_long(grid).grid)
            break
    return _read_long(_open_long(grids[-1]), wanted)


def _open_long(grid: Grid) -> _Table:
    table = _open(grid)
    if "date" in table.labels and _find(table.titles):
        return table
    if sum(map(is_date, table.titles)) > 1:
        cause = "this file holds one indicator. Give the folder that holds all of them"
    elif names.matching("s1schoolclosing", table.titles):
        cause = "this edition, of early 2020, has other scales. Download a later one"
    else:
        cause = "expected the Oxford tracker's columns, such as Date and C1M_School closing"
    raise InputError(f"{grid.name}: {cause}.")


def _open(grid: Grid) -> _Table:
    for line, titles in islice(grid, TOP_ROWS):  # one by one, as a row may have a thousand cells
        found = {label: names.matching(pattern, titles) for label, pattern in _LABELS.items()}
        labels = {label: columns[0] for label, columns in found.items() if columns}
        if labels.keys() & {"code", "country"}:
            return _Table(grid, line, titles, labels)
    raise InputError(
        f"{grid.name}: this is not a table of the Oxford tracker: no column is called CountryCode "
        "or CountryName."
    )


def _find(titles: list[str]) -> dict[str, tuple[int, int | None]]:
    """For each indicator, the place of its levels among columns or tables, and of its flags."""
    levels: dict[tuple[str, str], int] = {}
    flags: dict[tuple[str, str], int] = {}
    for index, title in enumerate(titles):
        match = _TITLE.fullmatch(title.lower())
        if match and not re.search("note|numeric", rest := match[3] or ""):
            (flags if "flag" in rest else levels).setdefault((match[1], match[2]), index)
    return {
        code.upper(): (index, flags.get((code, covers)))
        for preferred in reversed(_COVERS)
        for (code, covers), index in levels.items()
        if covers == preferred
    }


def _read_long(table: _Table, wanted: Wanted) -> Record:
    record, where = Record(table.grid.name), table.grid.where
    rows = _rows_of(table, wanted, record)
    cells = [row[table.labels["date"]] for _, row in rows]
    dates, _ = parse_dates(cells, lambda index: where(rows[index][0]))

    def read(code: str, column: int, is_flag: bool) -> None:
        for date, (line, row) in zip(dates, rows, strict=True):
            at = f"{where(line)}: {table.titles[column]}"
            _enter(record, code, date, row[column], None if is_flag else wanted.highest[code], at)

    for code, (levels, flags) in _find(table.titles).items():
        if code in wanted.highest:
            record.levels[code] = {}
            read(code, levels, is_flag=False)
            if flags is not None and code in WITH_REGIONAL_FLAG:
                read(code, flags, is_flag=True)
    return record


def _read_wide(
    source: str, titles: list[str], grid_at: Callable[[int], Grid], wanted: Wanted
) -> Record:
    """From a table for each indicator and flag, with a column for each day."""
    record = Record(source)

    def read(code: str, index: int, is_flag: bool) -> None:
        table = _open(grid_at(index))
        rows = _rows_of(table, wanted, record)
        columns = [at for at, title in enumerate(table.titles) if looks_like_date(title)]
        if not columns:
            raise InputError(
                f"{table.grid.name}: expected a column for each day, such as 16Mar2020"
            )
        dates, _ = parse_dates(
            [table.titles[at] for at in columns], lambda _: table.grid.where(table.line)
        )
        highest = None if is_flag else wanted.highest[code]
        for line, row in rows:
            for date, column in zip(dates, columns, strict=True):
                at = f"{table.grid.where(line)}: {table.titles[column]}"
                _enter(record, code, date, row[column], highest, at)

    for code, (levels, flags) in _find(titles).items():
        if code in wanted.highest:
            record.levels[code] = {}
            read(code, levels, is_flag=False)
            if flags is not None and code in WITH_REGIONAL_FLAG:
                read(code, flags, is_flag=True)
    return record


def _rows_of(table: _Table, wanted: Wanted, record: Record) -> list[Row]:
    """The region's own rows, or else those of the whole country. The record is told which."""
    by_part = _rows_by_part(table, wanted)
    parts = [part for part in by_part if part.name]
    # Of a state and a city of one name, the state
    found = sorted((x for x in parts if x.is_called(wanted.region or "")), key=lambda x: x.is_city)
    level = [x for x in found if x.is_city == found[0].is_city]
    if len({part.option for part in level}) > 1:
        raise InputError(
            f"{table.grid.name}: several places are called {wanted.region!r}. "
            f"Give --region one of: {some_of([part.option for part in level])}"
        )
    if found:
        record.region = found[0].name
        record.cautions += [
            f"{record.region} is a state and a city. These are the policies of the state; for "
            f"those of the city, give --region {shlex.quote(part.option)}."
            for part in found
            if part not in level
        ]
        return [row for part in level for row in by_part[part]]
    held = list(dict.fromkeys(part.name for part in parts))
    if not (rows := by_part.get(_Part("", "", "", ""))):
        raise InputError(
            f"{table.grid.name}: the file has no rows for {wanted.region or wanted.name}. Of its "
            f"regions, it has {some_of(held)}: choose one with --region."
        )
    if wanted.region:
        near = difflib.get_close_matches(wanted.region, held)
        others = f" It has rows for {some_of(list(dict.fromkeys(near + held)))}." * bool(held)
        record.cautions.append(
            f"No policies of {wanted.region} are known from {Path(record.source).name}. Those of "
            f"{wanted.name} stand in.{others}"
        )
    return rows


def _rows_by_part(table: _Table, wanted: Wanted) -> dict[_Part, list[Row]]:
    by_part: dict[_Part, list[Row]] = defaultdict(list)
    is_wanted: dict[tuple[str, str], bool] = {}
    for line, cells, label in _labelled_rows(table):
        country = label("country"), label("code")
        if country not in is_wanted:
            is_wanted[country] = any(map(wanted.is_country, country))
        # The other jurisdictions count only the measures of one level of government.
        if is_wanted[country] and names.fits("(.*total)?", label("jurisdiction")):
            if any(map(trim, cells[len(table.titles) :])):
                raise too_many_cells(table.grid, line, len(cells), len(table.titles))
            row = [trim(cell) for cell in cells] + [""] * (len(table.titles) - len(cells))
            part = _Part(*map(label, ("region", "region code", "city", "city code")))
            by_part[part].append((line, row))
    if by_part:
        return by_part
    if any(is_wanted.values()):
        cause = "Its rows are of single levels of government; give a file with NAT_TOTAL."
    else:
        held = some_of([name or code for name, code in is_wanted if name or code])
        cause = f"It has {held or 'none at all'}. Leave out --policies to write your own."
    raise InputError(f"{table.grid.name}: the file has no rows for {wanted.name}. {cause}")


def _labelled_rows(table: _Table) -> Iterator[tuple[int, list[str], Callable[[str], str]]]:
    cells: list[str] = []

    def label(name: str) -> str:
        column = table.labels.get(name, len(cells))
        cell = trim(cells[column]) if column < len(cells) else ""
        return "" if is_missing(cell) else cell

    for line, cells in table.grid.raw_rows():
        if line > table.line:
            yield line, cells, label


def _enter(
    record: Record, code: str, date: dt.date, cell: str, highest: int | None, where: str
) -> None:
    """Note a level up to `highest`, or without that a flag."""
    if not (match := _LEVEL.fullmatch(cell)) and is_missing(cell):
        return
    if not match or int(match[1]) > (highest or 1):
        expected = f"a level from 0 to {highest}" if highest else "a flag of 0 or 1"
        raise InputError(f"{where}: expected {expected}, not {cell[:40]!r}")
    days = record.levels[code] if highest else record.flags[code]
    if days.setdefault(date, int(match[1])) != int(match[1]):
        raise InputError(f"{where}: an earlier row gives another value for {date}")
    if match[2] in ("G", "T") and code in WITH_REGIONAL_FLAG:
        record.flags[code][date] = int(match[2] == "G")
