"""Reads a published case or death file into one shape: date, new_cases, total_deaths."""

import csv
import datetime as dt
import io
import math
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

import pandas as pd

from covidtown.errors import InputError
from covidtown.observed.download import RKI, rki_tables
from covidtown.text_files import read_text

FilePath = str | os.PathLike[str]
ObservedSources: TypeAlias = FilePath | pd.DataFrame | Iterable[FilePath | pd.DataFrame]

SERIES = ("new_cases", "total_deaths")


@dataclass(frozen=True)
class Layout:
    """The columns in which a publisher keeps the date and one of our series."""

    title: str
    date_column: str
    value_column: str
    series: str


LAYOUTS = (
    Layout("the RKI's nowcast", "Datum", "PS_COVID_Faelle", "new_cases"),
    Layout("the RKI's deaths", "Berichtsdatum", "Todesfaelle_gesamt", "total_deaths"),
)


def read_observed(path: FilePath, *, region: str | None = None) -> pd.DataFrame:
    """Read the Robert Koch-Institut's nowcast or its death counts.

    Returns a row for each date in order, with the columns `date`, `new_cases` and
    `total_deaths`. A value that the file does not give is NaN. The name "rki" stands for
    both files, which are downloaded once; without a network, it warns and gives no rows.
    """
    if path == RKI:
        return _merged(rki_tables(read_observed), RKI)
    rows = _rows(path)
    _, header = next(rows, (0, []))
    layout = _recognise(path, header)
    values: dict[dt.date, float] = {}
    for line, cells in rows:
        where = f"{path}, line {line}"
        if len(cells) != len(header):
            raise InputError(f"{where}: {len(cells)} cells, but the header has {len(header)}")
        date = _date(cells[header.index(layout.date_column)], f"{where}, {layout.date_column}")
        if date in values:
            raise InputError(f"{where}: {date} appears twice; expected one row for each day")
        cell = cells[header.index(layout.value_column)]
        values[date] = _count(cell, f"{where}, {layout.value_column}")
    if all(math.isnan(value) for value in values.values()):
        raise InputError(f"{path}: the column {layout.value_column} holds no values")
    dates = sorted(values)
    table = pd.DataFrame({"date": pd.to_datetime(dates), **dict.fromkeys(SERIES, math.nan)})
    table[layout.series] = [values[date] for date in dates]
    table.attrs["source"] = str(path)
    return table


def read_all(sources: ObservedSources) -> dict[str, pd.Series]:
    """Each series in the files, or in tables from `read_observed`: by date, named by source."""
    if isinstance(sources, str | os.PathLike | pd.DataFrame):
        sources = [sources]
    found: dict[str, pd.Series] = {}
    for source in sources:
        table = source if isinstance(source, pd.DataFrame) else read_observed(source)
        name = table.attrs.get("source", "observed table")
        if "date" not in table or not any(series in table for series in SERIES):
            raise InputError(f"{name}: expected the columns date, and new_cases or total_deaths")
        table = table.set_index(pd.to_datetime(table["date"])).sort_index()
        for series in SERIES:
            if series not in table or table[series].isna().all():
                continue
            if series in found:
                raise InputError(
                    f"{found[series].name} and {name} both hold {series}; give only one of them"
                )
            found[series] = table[series].dropna().rename(name)
    return found


def _merged(tables: list[pd.DataFrame], source: str) -> pd.DataFrame:
    found = pd.DataFrame(read_all(tables), columns=list(SERIES), dtype=float).sort_index()
    table = found.set_axis(pd.DatetimeIndex(found.index, name="date")).reset_index()
    table.attrs["source"] = source
    return table


def _rows(path: FilePath) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, with its line number."""
    reader = csv.reader(io.StringIO(read_text(path)))
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: not a CSV table ({error})") from None


def _recognise(path: FilePath, header: list[str]) -> Layout:
    if not header:
        raise InputError(f"{path}: the file is empty")
    for layout in LAYOUTS:
        if layout.date_column in header and layout.value_column in header:
            return layout
    known = " or ".join(f"{x.date_column} and {x.value_column} ({x.title})" for x in LAYOUTS)
    raise InputError(
        f"{path}: not a known case or death file. Expected comma-separated columns {known}, "
        f"but the header starts {','.join(header)[:80]!r}"
    )


def _date(cell: str, where: str) -> dt.date:
    try:
        return dt.date.fromisoformat(cell)
    except ValueError:
        raise InputError(f"{where}: {cell[:40]!r} is not a date such as 2020-03-16") from None


def _count(cell: str, where: str) -> float:
    if cell in ("", "NA"):
        return math.nan
    if re.fullmatch(r"\d{1,3}\.\d{3}", cell):
        raise InputError(f"{where}: {cell!r} may have a thousands dot; write counts without one")
    try:
        count = float(cell)
    except ValueError:
        count = math.nan
    if not 0 <= count < math.inf:
        raise InputError(f"{where}: {cell[:40]!r} is not a number of people (0 or more)")
    return count
