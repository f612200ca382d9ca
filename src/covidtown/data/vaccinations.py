"""Reads how many of a country's people had each dose of a vaccine, and at what ages."""

import datetime as dt
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from covidtown.data.countries.figures import Country
from covidtown.data.countries.history import Rollout
from covidtown.data.tables import names
from covidtown.data.tables.grid import FilePath, read_sheets
from covidtown.data.tables.sheet import Sheet, find_sheet
from covidtown.errors import InputError
from covidtown.support.listing import some_of

# By dose: the titles of Our World in Data's running totals, and of the Robert Koch-Institut's.
_PERCENT = (
    "peoplevaccinated(cumulative)?perhundred|impfquotemin1",
    "peoplefullyvaccinated(cumulative)?perhundred|impfquotevoll",
    "(totalboosters|peoplewithbooster)(cumulative)?perhundred|impfquoteauffr",
)
_DAILY = ("firstdoses?", "seconddoses?", "(third|booster)doses?")  # people, as in England's file
_MOST_PERCENT = 300  # visitors and fourth doses take some places past 100
_OLDEST, _YEARS = 85, 5  # the last age group, from 80 on, counts as five years
_ALL = range(_OLDEST)
_GAPS = (21, 180)  # days from one dose to the next, where the first reports are missing
_USUAL_PACE = 0.002  # of the people, a day: for the time before the first report

Series = dict[dt.date, float]
Doses = dict[tuple[int, range], Series]  # running shares, by dose from 0 and by ages


def read_rollout(
    files: Sequence[FilePath], country: Country, ages: Sequence[float], people: int
) -> Rollout | None:
    """None if no dose was given. Of two files with the same series, the first holds.

    Args:
        ages: The share of each age group among the place's `people`.
    """
    doses: Doses = {}
    by_year = np.repeat(ages, _YEARS) / _YEARS / sum(ages)
    sheets = [_open(file) for file in files]
    for sheet in sheets:
        doses = _read(sheet, country, by_year * people) | doses
    if not any(dose == 0 for dose, _ in doses):
        held = some_of(list(dict.fromkeys(place for sheet in sheets for place in sheet.places)))
        raise InputError(
            f"{', '.join(map(str, files))}: there are no first doses of {country.name}."
            + f" There are rows for {held}." * (not doses and bool(held))
        )
    totals = [doses.get((n, _ALL)) or _of_all_ages(doses, n, by_year) for n in range(len(_PERCENT))]
    if not any(totals[0].values()):
        return None
    start, reached = _by_week(totals)
    return Rollout(start, reached, _uptake(doses))


def _open(file: FilePath) -> Sheet:
    if sheet := find_sheet(read_sheets(file).values(), "|".join(_PERCENT + _DAILY)):
        return sheet
    raise InputError(
        f"{file}: expected the people who had each dose, in a column such as "
        "people_vaccinated_per_hundred, impf_quote_min1 or first_dose."
    )


def _read(sheet: Sheet, country: Country, people: np.ndarray) -> Doses:
    if sheet.has("impfquotemin1") and country.code != "DEU":
        raise InputError(f"{sheet.grid.name}: these are Germany's doses, not {country.name}'s.")
    when = sheet.column("date|day|datum", "date")
    known, own = sheet.dates(when), sheet.of(country.is_called)
    dates, doses = own.dated(when, known), defaultdict[tuple[int, range], Series](dict)
    for dose, column, bands in _columns(own):
        is_daily = names.fits(_DAILY[dose], own.titles[column])
        amounts = own.amounts(column, math.inf if is_daily else _MOST_PERCENT)
        given: dict[range, float] = defaultdict(float)
        for date, at in sorted((date, at) for at, date in enumerate(dates) if amounts[at] >= 0):
            for band in {bands[at], _ALL} if is_daily else {bands[at]}:
                given[band] += amounts[at] / people[band].sum()
                doses[dose, band][date] = given[band] if is_daily else amounts[at] / 100
    return dict(doses)


def _columns(sheet: Sheet) -> Iterator[tuple[int, int, list[range]]]:
    """Each column of doses, with the ages of each of its rows."""
    bands = _bands(sheet)
    for dose, patterns in enumerate(zip(_PERCENT, _DAILY, strict=True)):
        for column in names.matching("|".join(patterns), sheet.titles)[:1]:
            yield dose, column, bands
    for column in names.matching(r"impfquotemin1alter\d+(bis\d+|plus)", sheet.titles):
        yield 0, column, [_band(names.key(sheet.titles[column]).split("alter")[1])] * len(bands)


def _bands(sheet: Sheet) -> list[range]:
    columns = names.matching("agegroup|ageband(min|max)", sheet.titles)
    labels = ["-".join(filter(None, (cells[at] for at in columns))) for _, cells in sheet.rows]
    for index, label in enumerate(labels):
        if not _band(label):
            where = sheet.where(columns[0])(index)
            raise InputError(f"{where}: expected ages such as 60-69 or 80+, not {label[:40]!r}")
    return list(map(_band, labels))


def _band(label: str) -> range:
    """Empty if it is none. Without a label, a row is of all ages."""
    if not label or names.fits("all|total|na(na)?", label):
        return _ALL
    if not (match := re.fullmatch(r"(\d{1,3})(?:\D+(\d{1,3})|\s*\+|plus)?", label)):
        return range(0)
    return range(min(int(match[1]), _OLDEST - 1), min(int(match[2] or _OLDEST) + 1, _OLDEST))


def _by_year(doses: Doses, dose: int, date: dt.date) -> np.ndarray:
    """Each year of age takes its narrowest band's share on that date. One without a band has 0."""
    shares, bands = np.zeros(_OLDEST), [x for n, x in doses if n == dose and x != _ALL]
    for band in sorted(bands, key=len, reverse=True):
        shares[band] = max((x for day, x in doses[dose, band].items() if day <= date), default=0)
    return np.minimum(shares, 1)


def _of_all_ages(doses: Doses, dose: int, by_year: np.ndarray) -> Series:
    dates = {date for (n, _), series in doses.items() if n == dose for date in series}
    return {date: float(_by_year(doses, dose, date) @ by_year) for date in dates}


def _uptake(doses: Doses) -> tuple[float, ...]:
    shares = _by_year(doses, 0, dt.date.max).reshape(-1, _YEARS).mean(axis=1)
    return tuple(shares.round(2).tolist()) if shares.any() else ()


def _by_week(totals: list[Series]) -> tuple[dt.date, list[tuple[float, ...]]]:
    """Straight lines join the reports. No total falls, or passes that of the dose before."""
    curves = [_from_zero(series) for series in totals]
    first, last = int(curves[0][0][0]), max(int(days[-1]) for days, _ in curves if len(days))
    ends, reached = np.arange(first + 7, last + 7, 7), [np.ones(1)]
    for dose, (days, shares) in enumerate(curves):
        if not len(days):
            break
        if dose:
            days[0] = min(max(days[0], curves[dose - 1][0][0] + _GAPS[dose - 1]), days[1] - 1)
        reached.append(np.minimum(np.interp(ends, days, shares), reached[-1]).round(4))
    return dt.date.fromordinal(first + 1), [tuple(each.tolist()) for each in reached[1:]]


def _from_zero(series: Series) -> tuple[np.ndarray, np.ndarray]:
    """Days and shares, from the last day on which nobody had the dose."""
    days = np.array([date.toordinal() for date in sorted(series)])
    shares = np.minimum.accumulate([series[date] for date in sorted(series, reverse=True)])[::-1]
    if not (given := np.flatnonzero(shares)).size:
        return np.zeros(0), np.zeros(0)
    at = given[0]
    before = days[at - 1] if at else days[0] - min(math.ceil(shares[0] / _USUAL_PACE), 60)
    return np.append(before, days[at:]), np.append(0, shares[at:])
