"""Finds the column that dates a row, and the last day of the day or week that it names."""

import datetime as dt
import functools
import re

import pandas as pd

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import WEEK_START, Choices, Reading
from covidtown.data.counts.columns import find
from covidtown.data.tables import names
from covidtown.data.tables.dates import is_date, with_week_mark
from covidtown.data.tables.numbers import is_missing, is_number

_MONDAY = 0


def date_columns(titles: list[str], below: list[list[str]], choices: Choices) -> list[int]:
    """Those that may date the rows. Of a period's first and last day, it is the last."""

    def cells(column: int) -> list[str]:
        return [row[column] for row in below[:5] if column < len(row)]

    dated = [
        column
        for column, title in enumerate(titles)
        if any(map(is_date, with_week_mark([x for x in cells(column) if not is_number(x)], title)))
    ]
    if choices.date_column:
        found = find(choices.date_column, titles)
    else:
        found = next(filter(None, (names.matching(x, titles) for x in vocabulary.DATES)), dated)
    starts = [x for x in found if names.fits(vocabulary.FIRST_DAY, titles[x])]
    ends = [x for x in names.matching(vocabulary.LAST_DAY, titles) if x in (*found, *dated)]
    if starts and len(ends := [x for x in ends if x not in starts]) == 1:
        return ends
    # A date that all rows share is that of the edition.
    is_stamp = found is dated and all(len(set(cells(x))) == 1 for x in found)
    for column in names.matching(f"{vocabulary.WEEK}|{vocabulary.DAY}", titles):
        if (not found or is_stamp) and not choices.date_column and date_parts(titles, column):
            return [column]
    return found


def date_parts(titles: list[str], column: int) -> list[int]:
    """The year that goes with a column of weeks, or the year and month with one of days."""
    years, months = (names.matching(x, titles)[:1] for x in (vocabulary.YEAR, vocabulary.MONTH))
    if names.fits(vocabulary.WEEK, titles[column]):
        return years
    is_day = names.fits(vocabulary.DAY, titles[column])
    return years + months if is_day and years and months else []


@functools.lru_cache(maxsize=10_000)
def joined(title: str, cell: str, year: str, month: str | None = None) -> str:
    """The date that a row gives in parts. A cell that is not a week's or day's number stays."""
    number = re.fullmatch(r"(?:[A-Za-z]{1,6}\.? ?)?(\d\d?)(?:[.,]0+)?", cell)
    if not number or is_missing(year):
        return cell
    year = re.sub(r"[.,]00?$|(?<=^2)\W(?=0\d\d$)", "", year)  # it may be formatted as a number
    if month is not None:
        return f"{year}-{re.sub(r'[.,]0+$', '', month)}-{number[1]}"
    week = f"{year}-W{int(number[1]):02}"
    if not (names.fits(vocabulary.EPI_WEEK, title) and re.fullmatch(r"20\d\d", year)):
        return week
    # Such a week runs from Sunday to Saturday, and belongs to the year of its Wednesday.
    first = dt.date(int(year), 1, 1)
    wednesday = first + dt.timedelta((2 - first.weekday()) % 7 + 7 * (int(number[1]) - 1))
    return str(wednesday + dt.timedelta(3)) if wednesday.year == first.year else f"{year} {cell}"


def starts_weeks(
    days: pd.DatetimeIndex, title: str, titles: list[str], choices: Choices, reading: Reading
) -> bool:
    """Whether each date is the first day of the week that its row counts."""
    is_of_weeks = names.fits(vocabulary.WEEKS, title) or choices.rows == "weekly"
    are_weeks_apart = days.day_of_week.nunique() == 1 and (days.nunique() > 1 or is_of_weeks)
    if choices.rows == WEEK_START:
        return True
    if names.fits(vocabulary.FIRST_DAY, title):
        return is_of_weeks or (are_weeks_apart and choices.rows != "daily")
    is_told = choices.rows or names.fits(vocabulary.LAST_DAY, title)
    if is_told or not are_weeks_apart or days[0].day_of_week != _MONDAY:
        return False
    # Numbered weeks begin on a Monday.
    is_of_weeks = is_of_weeks or bool(names.matching(f"(.*year)?({vocabulary.WEEK})", titles))
    taken, other, option = ("last", "first", WEEK_START)
    if is_of_weeks:
        taken, other, option = ("first", "last", "weekly")
    reading.warnings.append(
        f"the dates are Mondays, each taken as the {taken} day of its week. "
        f"If it is the {other}, say --rows {option}."
    )
    return is_of_weeks
