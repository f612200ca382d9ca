"""Turns counts, daily or running, into the series of a table, and reports their flaws."""

import pandas as pd

from covidtown.data.counts.choices import DAILY, SERIES, STOCK, TOTALS, Reading
from covidtown.data.counts.typos import FEW, mistyped_totals, towering
from covidtown.data.counts.weeks import WEEK, week_ends
from covidtown.support.listing import some_of

DAY = pd.Timedelta(days=1)


def converted(what: str, counts: pd.Series, kind: str, weekly: bool, reading: Reading) -> pd.Series:
    """As running totals or not, whichever the series is."""
    dates = counts.index
    if kind == TOTALS and (is_wrong := mistyped_totals(counts)).any():
        wrong = counts[is_wrong.index[is_wrong]]
        listed = some_of([f"{x:,.10g} on {date:%Y-%m-%d}" for date, x in wrong.items()], 3)
        reading.warnings.append(
            f"the total of {what} is out of line with those before and after it ({listed}): "
            "taken as mistyped, and left empty"
        )
        counts = counts.drop(wrong.index)
    if when := dates_of(towering(counts.dropna().diff() if kind == TOTALS else counts)):
        reading.warnings.append(
            f"the {what} of {when} are many times those of any other date. They are kept, so "
            "check them."
        )
    convert = _totals if SERIES[what].kind == TOTALS else _counts
    return convert(what, counts, kind, weekly, reading).reindex(dates)


def _counts(what: str, counts: pd.Series, kind: str, weekly: bool, reading: Reading) -> pd.Series:
    new = counts
    if kind == TOTALS:
        totals = counts.dropna()
        gap = totals.index.to_series().diff()
        ends_week = totals.index.isin(week_ends(totals)) & (gap == WEEK) & weekly
        # The rise over a gap, like the first total, belongs to no one day.
        new = totals.diff().where((gap == DAY) | ends_week).mask(gap.isna() & (totals == 0), 0)
        if unknown := dates_of(new.isna()):
            reading.notes.append(f"new {what} unknown, with no total just before: {unknown}")
    if negative := dates_of(new < 0):
        cause = {TOTALS: "the total of {} falls", DAILY: "new {} are negative"}
        cause[STOCK] = "the counts of {} are negative"
        reading.warnings.append(
            f"{cause[kind].format(what)} on {negative}: taken as a revision, and left empty"
        )
    return new.mask(new < 0)


def _totals(what: str, counts: pd.Series, kind: str, weekly: bool, reading: Reading) -> pd.Series:
    totals = counts
    if kind == DAILY:
        totals = counts.cumsum()
        if len(gaps := missing_days(counts, weekly)):
            reading.warnings.append(
                f"{what} are missing from {gaps[0]:%Y-%m-%d}, on {len(gaps):,} of the days, "
                "so the totals after that may be too low"
            )
    if falls := dates_of((totals.dropna().diff() < 0) | (totals.dropna() < 0)):
        reading.notes.append(f"the total of {what} falls on {falls}: kept, as a revision")
    if steep := dates_of(-totals.dropna().diff() > (totals.dropna() / 2).clip(lower=FEW)):
        reading.warnings.append(f"the total of {what} falls steeply on {steep}, so check it")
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
