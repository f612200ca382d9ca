"""Turns counts, daily or running, into new cases and total deaths, and reports their flaws."""

import pandas as pd

from covidtown.data.counts.choices import DAILY, TOTALS, Reading
from covidtown.data.counts.weeks import WEEK, week_ends
from covidtown.support.listing import some_of

DAY = pd.Timedelta(days=1)


def new_cases(counts: pd.Series, kind: str, weekly: bool, reading: Reading) -> pd.Series:
    new = counts
    if kind == TOTALS:
        totals = counts.dropna()
        gap = totals.index.to_series().diff()
        ends_week = totals.index.isin(week_ends(totals)) & (gap == WEEK) & weekly
        # The rise over a gap, like the first total, belongs to no one day.
        new = totals.diff().where((gap == DAY) | ends_week).mask(gap.isna() & (totals == 0), 0)
        if unknown := dates_of(new.isna()):
            reading.notes.append(f"new cases unknown, with no total just before: {unknown}")
    if negative := dates_of(new < 0):
        cause = "the total of cases falls" if kind == TOTALS else "new cases are negative"
        reading.warnings.append(f"{cause} on {negative}: taken as a revision, and left empty")
    return new.mask(new < 0).reindex(counts.index)


def total_deaths(counts: pd.Series, kind: str, weekly: bool, reading: Reading) -> pd.Series:
    totals = counts
    if kind == DAILY:
        totals = counts.cumsum()
        if len(gaps := missing_days(counts, weekly)):
            reading.warnings.append(
                f"deaths are missing from {gaps[0]:%Y-%m-%d}, on {len(gaps):,} of the days, "
                "so the totals after that may be too low"
            )
    if falls := dates_of((totals.dropna().diff() < 0) | (totals.dropna() < 0)):
        reading.notes.append(f"the total of deaths falls on {falls}: kept, as a revision")
    return totals.mask(totals < 0)


def missing_days(counts: pd.Series, weekly: bool) -> pd.DatetimeIndex:
    """The days between the first value and the last that no value covers."""
    covered = counts.dropna().index
    if covered.empty:
        return pd.DatetimeIndex([])
    days = pd.date_range(covered[0], covered[-1]).difference(covered)
    if weekly:
        ends = week_ends(counts)
        for back in range(1, 7):
            days = days.difference(ends - back * DAY)
    return days


def dates_of(is_so: pd.Series) -> str:
    return some_of(list(is_so.index[is_so].strftime("%Y-%m-%d")), 3)
