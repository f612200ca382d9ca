"""Observed counts and the model's, as sums over the same days."""

import datetime as dt
import math
import warnings
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import gammainc

from covidtown.errors import InputWarning
from covidtown.simulation.record import Record

CASES, DEATHS = "cases", "deaths"
PATIENTS, ICU, ADMISSIONS = "hospital patients", "intensive care patients", "admissions"
# By the column of observed tables. Those of hospitals are also the model's daily columns.
SERIES_OF = {
    "new_cases": CASES,
    "total_deaths": DEATHS,
    "in_hospital": PATIENTS,
    "in_icu": ICU,
    "new_admissions": ADMISSIONS,
}
STOCKS = (PATIENTS, ICU)  # a week has their mean, and the sum of the others
DELAY_OF = {CASES: "case_delay", DEATHS: "death_delay"}
WEEK = 7

_DELAY_SHAPE = 4  # of a gamma distribution: the standard deviation is half the mean


class Week(NamedTuple):
    """A count in the data, and the days that it covers: seven, unless some are missing."""

    series: str
    days: tuple[int, ...]
    people: float


def weeks_of(
    observed: Mapping[str, pd.Series], start: dt.date, first: int, last: int
) -> list[Week]:
    """The data of the days `first` to `last`. No value of a later day is read."""
    weeks = []
    for column, series in SERIES_OF.items():
        if column in observed and series == DEATHS:
            weeks += _death_weeks(observed[column], start, first, last)
        elif column in observed:
            weeks += _daily_weeks(series, observed[column], start, first, last)
    return weeks


def count_in(series: str, days: Sequence[float] | np.ndarray) -> float:
    return sum(days) / len(days) if series in STOCKS else sum(days)


def reported(record: Record, series: str, delay: float) -> np.ndarray:
    """A run's daily counts, by the day on which they are reported after this mean delay."""
    if series == CASES:
        counts = record.daily["new_detected"]
    elif series == DEATHS:
        counts = np.diff(record.daily["total_deaths"], prepend=0)
    else:
        counts = record.daily[next(column for column in SERIES_OF if SERIES_OF[column] == series)]
    return np.convolve(counts, delay_shares(delay, len(counts)))[: len(counts)]


def delay_shares(mean: float, days: int) -> np.ndarray:
    """The share of events that is reported after 0, 1, 2... days."""
    if mean == 0:
        return np.ones(1)
    reported_by = gammainc(_DELAY_SHAPE, (np.arange(days) + 0.5) * _DELAY_SHAPE / mean)
    return np.diff(reported_by, prepend=0)


def _by_day(series: pd.Series, start: dt.date, last: int) -> dict[int, float]:
    days = (series.index - pd.Timestamp(start)).days
    pairs = zip(days.tolist(), series.tolist(), strict=True)
    return {day: value for day, value in pairs if day <= last and math.isfinite(value)}


def _split(days: Mapping[int, float], first: int) -> list[list[int]]:
    weeks: dict[int, list[int]] = {}
    for day in sorted(days):
        if day >= first:
            weeks.setdefault((day - first) // WEEK, []).append(day)
    return list(weeks.values())


def _daily_weeks(
    series: str, counts: pd.Series, start: dt.date, first: int, last: int
) -> list[Week]:
    if counts.attrs.get("weekly"):
        # Each sum has been spread over its week. Cut in two, it would leak days held back.
        ends = (counts.index[-1] - pd.Timestamp(start)).days
        first, last = first - (first - 1 - ends) % WEEK, last - (last - ends) % WEEK
        first += WEEK * (first < 1)
    new = _by_day(counts, start, last)
    weeks = [
        Week(series, tuple(days), count_in(series, [new[day] for day in days]))
        for days in _split(new, first)
    ]
    return [week for week in weeks if week.people >= 0]  # below 0, it is a revision and no count


def _death_weeks(totals: pd.Series, start: dt.date, first: int, last: int) -> list[Week]:
    """Rises of the running total. One that spans a gap or a fall covers more than a week."""
    total = _by_day(totals, start, last)
    known = [day for day in total if day >= 0]
    if not known:
        return []
    since = max((day for day in known if day < first), default=min(known))
    ends = [days[-1] for days in _split(total, first) if days[-1] > since]
    weeks = []
    for index, day in enumerate(ends):
        if total[day] >= total[since]:
            weeks.append(Week(DEATHS, tuple(range(since + 1, day + 1)), total[day] - total[since]))
        elif any(total[later] >= total[since] for later in ends[index:]):
            continue
        else:
            high, low = (f"{total[x]:,.10g} on {start + dt.timedelta(x)}" for x in (since, day))
            warnings.warn(
                f"{totals.name}: total deaths fall from {high} to {low}, and do not make it up. "
                "The days between are left out, so check that neither is mistyped.",
                InputWarning,
                stacklevel=2,
            )
        since = day
    return weeks
