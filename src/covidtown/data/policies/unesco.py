"""Reads one country's school holidays from UNESCO's monitoring of school closures."""

import datetime as dt
from collections.abc import Callable

from covidtown.data.tables import names
from covidtown.data.tables.sheet import Sheet
from covidtown.errors import InputError

MARK = "status"  # the column that tells this file from others

_HOLIDAY, _OTHERS = "academicbreak", "(fully|partially)open|closed.*"


def read_holidays(sheet: Sheet, is_country: Callable[[str], bool]) -> dict[dt.date, bool]:
    """For each day that the file has, whether schools were on holiday."""
    day, status = sheet.column("date", "Date"), sheet.column(MARK, "Status")
    dates, own = sheet.dates(day), sheet.of(is_country)
    for index, cell in enumerate(cells := own.cells(status)):
        if not names.fits(f"{_HOLIDAY}|{_OTHERS}", cell):
            raise InputError(
                f"{own.where(status)(index)}: expected Fully open, Partially open, Closed or "
                f"Academic break, not {cell[:40]!r}"
            )
    return dict(zip(own.dated(day, dates), (names.fits(_HOLIDAY, x) for x in cells), strict=True))
