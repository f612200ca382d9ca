"""Reads a file of counts into one shape: a row for each date, and a column for each series."""

import os
import re
import warnings
from collections.abc import Iterable
from typing import TypeAlias

import pandas as pd

from covidtown.data.counts.choices import DAILY, SERIES, STOCK, Choices
from covidtown.data.counts.rki import RKI, rki_tables
from covidtown.data.counts.understanding import understand
from covidtown.data.counts.weeks import per_day, week_ends
from covidtown.data.tables.grid import FilePath, read_grid
from covidtown.errors import InputError, InputWarning

ObservedSources: TypeAlias = FilePath | pd.DataFrame | Iterable[FilePath | pd.DataFrame]


def read_observed(
    path: FilePath,
    region: str | None = None,
    *,
    region_column: str | None = None,
    date_column: str | None = None,
    date_order: str | None = None,
    cases_column: str | None = None,
    deaths_column: str | None = None,
    patients_column: str | None = None,
    icu_column: str | None = None,
    admissions_column: str | None = None,
    cases_are: str | None = None,
    deaths_are: str | None = None,
    admissions_are: str | None = None,
    cases_by: str | None = None,
    holds: str | None = None,
    rows: str | None = None,
    duplicates: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    where: str | Iterable[str] | None = None,
) -> pd.DataFrame:
    """Read a file of cases, deaths or patients: CSV, TSV or xlsx, of up to 500 MB.

    Returns a row for each date of the file in order, with the columns `date`, `new_cases` and
    `total_deaths`, and those of `in_hospital`, `in_icu` and `new_admissions` that the file has.
    A value that the file does not give is NaN. `attrs["reading"]` says how the file was
    understood. The name "rki" stands for the Robert Koch-Institut's two files, which are
    downloaded once; without a network, it warns and gives no rows.

    Args:
        region: The name or code of the region to take, or "all" for the whole of them.
        region_column: The column of regions. A column is given by name, or by number as "3".
        date_column: The column of dates.
        date_order: "dmy", "mdy" or "ymd".
        cases_column: The column of cases, their indicator in a long file, or "none".
        deaths_column: The same for deaths.
        patients_column: The same for patients in hospital, with those in intensive care.
        icu_column: The same for patients in intensive care.
        admissions_column: The same for admissions to hospital.
        cases_are: "daily" (new in each row) or "totals" (running).
        deaths_are: The same for deaths.
        admissions_are: The same for admissions.
        cases_by: Whether cases are dated by "report" or by symptom "onset".
        holds: "cases", "deaths", "patients", "icu" or "admissions", if the file does not say.
        rows: "daily", "weekly", or "week-start" for weeks that are dated by their first day.
        duplicates: "first", "last" or "sum", for a date that appears twice.
        decimal: "point" or "comma".
        separator: One character, or "tab".
        encoding: Such as "cp1250".
        sheet: The name of a workbook's sheet.
        where: "COLUMN=VALUE", or a list of them, to take only those rows. Several values of one
            column are added up, and "COLUMN=*" adds up all.
    """
    choices = Choices(
        region=region,
        region_column=region_column,
        date_column=date_column,
        date_order=date_order,
        cases_column=cases_column,
        deaths_column=deaths_column,
        patients_column=patients_column,
        icu_column=icu_column,
        admissions_column=admissions_column,
        cases_are=cases_are,
        deaths_are=deaths_are,
        admissions_are=admissions_are,
        cases_by=cases_by,
        holds=holds,
        rows=rows,
        duplicates=duplicates,
        decimal=decimal,
        where=_conditions(where),
    )
    if path == RKI:
        if Choices(region) != choices or separator or encoding or sheet:
            raise InputError(f"{RKI}: options apply to one file. Download it, and give its path.")
        if region and not re.fullmatch("all|de|deu|germany|deutschland", region.lower()):
            raise InputError(f"{RKI}: these files are of all Germany, not of --region {region}")
        return _merged(rki_tables(read_observed), RKI)
    grid = read_grid(path, sheet=sheet, encoding=encoding, separator=separator, has_flags=True)
    table = understand(grid, choices)
    for warning in table.attrs["warnings"]:
        warnings.warn(f"{path}: {warning}", InputWarning, stacklevel=2)
    return table


def _conditions(where: str | Iterable[str] | None) -> tuple[str, ...]:
    if where is None:
        return ()
    return tuple(where) if isinstance(where, Iterable) and not isinstance(where, str) else (where,)


def read_all(sources: ObservedSources) -> dict[str, pd.Series]:
    """Each series in the files, or in tables from `read_observed`: by date, named by source.

    Each keeps its table's `attrs`. New counts are always per day: a week's are spread over it.
    """
    if isinstance(sources, str | os.PathLike | pd.DataFrame):
        sources = [sources]
    found: dict[str, pd.Series] = {}
    for source in sources:
        table = source if isinstance(source, pd.DataFrame) else read_observed(source)
        attrs = {"source": "observed table", "cases_by": "report"} | table.attrs
        name, columns = attrs["source"], [series.column for series in SERIES.values()]
        if "date" not in table or not any(column in table for column in columns):
            raise InputError(f"{name}: expected the columns date, and one of {', '.join(columns)}")
        table = table.set_index(pd.to_datetime(table["date"])).sort_index()
        for what, (column, kind) in SERIES.items():
            if column not in table or (values := table[column].dropna()).empty:
                continue
            if column in found:
                raise InputError(
                    f"{found[column].name} and {name} both hold {column}; give only one of them, "
                    f"or leave it out of one: covidtown data FILE --{what}-column none"
                )
            # A table that was not read from a file shows only by its dates that it is weekly.
            is_weekly = attrs.get("weekly", len(week_ends(values)) == len(values))
            is_weekly = (
                is_weekly and kind != STOCK and column in attrs.get("weekly_columns", columns)
            )
            found[column] = (per_day(values) if is_weekly and kind == DAILY else values).rename(
                name
            )
            found[column].attrs = attrs | {"weekly": is_weekly}
    return found


def _merged(tables: list[pd.DataFrame], source: str) -> pd.DataFrame:
    found = pd.DataFrame(
        read_all(tables), columns=["new_cases", "total_deaths"], dtype=float
    ).sort_index()
    table = found.set_axis(pd.DatetimeIndex(found.index, name="date")).reset_index()
    notes = [note for each in tables for note in each.attrs["reading"][1:]]
    table.attrs = {
        "source": source,
        "region": "Germany",
        "cases_by": "onset",
        "weekly": False,
        "reading": [f"{source}: the Robert Koch-Institut's nowcast and deaths", *notes],
        "warnings": [warning for each in tables for warning in each.attrs["warnings"]],
    }
    return table
