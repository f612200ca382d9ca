"""Reads one place from the Oxford COVID-19 Government Response Tracker (Hale et al. 2021)."""

import datetime as dt
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from covidtown.data.policies.download import OXCGRT, oxford_file
from covidtown.data.tables import names
from covidtown.data.tables.dates import is_date, looks_like_date, parse_dates
from covidtown.data.tables.grid import FilePath, Grid, Row, read_grid, trim
from covidtown.data.tables.header import too_many_cells, top_rows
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
    "city": "cityname",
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


@dataclass(frozen=True)
class Wanted:
    name: str
    is_country: Callable[[str], bool]  # of a name or a code
    region: str | None  # taken if the file has rows of its own for it
    highest: Mapping[str, int]  # the indicators, each with its highest level


@dataclass(frozen=True)
class _Table:
    grid: Grid
    line: int
    titles: list[str]
    labels: dict[str, int]  # the columns of `_LABELS` that it has


def read_oxford(source: FilePath, wanted: Wanted) -> Record:
    """From the long file, the folder with a file for each indicator, or the download "oxcgrt"."""
    if source == OXCGRT:
        table = oxford_file(_open_long)
        return _read_long(replace(table, grid=replace(table.grid, name=OXCGRT)), wanted)
    if os.path.isdir(source):
        return _read_folder(Path(source), wanted)
    return _read_long(_open_long(source), wanted)


def _open_long(path: FilePath) -> _Table:
    table = _open(path)
    if "date" in table.labels and _find(table.titles):
        return table
    if sum(map(is_date, table.titles)) > 1:
        cause = "this file holds one indicator. Give the folder that holds all of them"
    elif names.matching("s1schoolclosing", table.titles):
        cause = "this edition, of early 2020, has other scales. Download a later one"
    else:
        cause = "expected the Oxford tracker's columns, such as Date and C1M_School closing"
    raise InputError(f"{path}: {cause}.")


def _open(path: FilePath) -> _Table:
    grid = read_grid(path)
    for line, titles in top_rows(grid):
        found = {label: names.matching(pattern, titles) for label, pattern in _LABELS.items()}
        labels = {label: columns[0] for label, columns in found.items() if columns}
        if labels.keys() & {"code", "country"}:
            return _Table(grid, line, titles, labels)
    raise InputError(
        f"{path}: this is not a table of the Oxford tracker: no column is called CountryCode or "
        "CountryName."
    )


def _find(titles: list[str]) -> dict[str, tuple[int, int | None]]:
    """For each indicator, the place of its levels among columns or files, and of its flags."""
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
    region, rows = _rows_of(table, wanted)
    record, where = Record(table.grid.name, region), table.grid.where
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


def _read_folder(folder: Path, wanted: Wanted) -> Record:
    files = sorted(x for x in folder.glob("*") if x.suffix.lower() in (".csv", ".tsv", ".xlsx"))
    found = _find([file.stem for file in files])
    if not found.keys() & wanted.highest.keys():
        raise InputError(
            f"{folder}: the folder has no file of an indicator, such as c1_school_closing.csv. "
            "Give the tracker's folder `timeseries`, or its long file."
        )
    record = Record(str(folder))

    def read(code: str, file: Path, is_flag: bool) -> None:
        table = _open(file)
        record.region, rows = _rows_of(table, wanted)
        columns = [at for at, title in enumerate(table.titles) if looks_like_date(title)]
        if not columns:
            raise InputError(f"{file}: expected a column for each day, such as 16Mar2020")
        dates, _ = parse_dates(
            [table.titles[at] for at in columns], lambda _: table.grid.where(table.line)
        )
        highest = None if is_flag else wanted.highest[code]
        for line, row in rows:
            for date, column in zip(dates, columns, strict=True):
                at = f"{table.grid.where(line)}: {table.titles[column]}"
                _enter(record, code, date, row[column], highest, at)

    for code, (levels, flags) in found.items():
        if code in wanted.highest:
            record.levels[code] = {}
            read(code, files[levels], is_flag=False)
            if flags is not None and code in WITH_REGIONAL_FLAG:
                read(code, files[flags], is_flag=True)
    return record


def _rows_of(table: _Table, wanted: Wanted) -> tuple[str | None, list[Row]]:
    """The region's own rows with its name, or else those of the whole country."""
    by_part: dict[str, list[Row]] = defaultdict(list)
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
            by_part[label("city") or label("region")].append((line, row))
    for part, rows in by_part.items():
        if part and names.key(part) == names.key(wanted.region or ""):
            return part, rows
    if "" in by_part:
        return None, by_part[""]
    if by_part:
        cause = f"Of its regions, it has {some_of(list(by_part))}: choose one with --region."
    elif any(is_wanted.values()):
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
