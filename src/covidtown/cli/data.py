"""`covidtown data`"""

import math
import re
from typing import Annotated

import typer

from covidtown.cli.options import Region, Repeated, option, print_reading


def data(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="CSV, TSV or xlsx, or rki to download Germany's.")
    ],
    region: Region = None,
    region_column: Annotated[
        str | None, option("COLUMN", "The column of regions, by name or number.")
    ] = None,
    where: Annotated[
        Repeated,
        option(
            "COLUMN=VALUE",
            "Take only these rows. May be repeated; a column's values are added up, all with *.",
        ),
    ] = None,
    date_column: Annotated[str | None, option("COLUMN", "The column of dates.")] = None,
    date_order: Annotated[
        str | None, option("dmy|mdy|ymd", "The order of day, month and year in 03/04/20.")
    ] = None,
    cases_column: Annotated[
        str | None, option("COLUMN", "The column or indicator of cases, or none.")
    ] = None,
    deaths_column: Annotated[
        str | None, option("COLUMN", "The column or indicator of deaths, or none.")
    ] = None,
    patients_column: Annotated[
        str | None, option("COLUMN", "The same for patients in hospital, with intensive care.")
    ] = None,
    icu_column: Annotated[
        str | None, option("COLUMN", "The same for patients in intensive care.")
    ] = None,
    admissions_column: Annotated[
        str | None, option("COLUMN", "The same for admissions to hospital.")
    ] = None,
    cases_are: Annotated[
        str | None, option("daily|totals", "Cases are new in each row, or running totals.")
    ] = None,
    deaths_are: Annotated[
        str | None, option("daily|totals", "Deaths are new in each row, or running totals.")
    ] = None,
    admissions_are: Annotated[
        str | None, option("daily|totals", "Admissions are new in each row, or running totals.")
    ] = None,
    holds: Annotated[
        str | None,
        option(
            "SERIES",
            "What a file counts that does not say: cases, deaths, patients, icu or admissions.",
        ),
    ] = None,
    rows: Annotated[
        str | None,
        option(
            "daily|weekly|week-start",
            "A row stands for its day, the week up to it, or the week from it.",
        ),
    ] = None,
    duplicates: Annotated[
        str | None, option("first|last|sum", "What to take of a date that appears twice.")
    ] = None,
    decimal: Annotated[str | None, option("point|comma", "The decimal mark.")] = None,
    separator: Annotated[
        str | None, option("CHARACTER", "What stands between cells: a character, or tab.")
    ] = None,
    encoding: Annotated[str | None, option("NAME", "The encoding, such as cp1250.")] = None,
    sheet: Annotated[str | None, option("NAME", "The sheet of a workbook.")] = None,
) -> None:
    """Print a file of cases, deaths or patients as it was understood.

    Prints CSV with date,new_cases,total_deaths and any of in_hospital,in_icu,new_admissions,
    which --observed accepts. How the file was read goes to standard error, and the options
    override each part of that.
    """
    from covidtown.data import read_observed

    table = read_observed(
        file,
        region,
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
        holds=holds,
        rows=rows,
        duplicates=duplicates,
        decimal=decimal,
        separator=separator,
        encoding=encoding,
        sheet=sheet,
        where=where,
    )
    print_reading(table)
    print(",".join(table.columns))
    for date, *counts in table.itertuples(index=False):
        print(f"{date:%Y-%m-%d}", *map(_as_text, counts), sep=",")


def _as_text(count: float) -> str:
    if math.isnan(count):
        return ""
    if count.is_integer():
        return str(int(count))
    # With three decimals, 5.143 would look like thousands when it is read back.
    return re.sub(r"\.\d{3}$", r"\g<0>0", repr(count))
