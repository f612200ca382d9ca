"""Weekly counts: tells the sum of a week from the count of a day, and measures a miss."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

WEEK = pd.Timedelta(days=7)
POOR_MISS = 0.25  # of deaths; above it, the report and a calibration both warn


def week_ends(counts: pd.Series) -> pd.DatetimeIndex:
    """The dates whose value stands for the seven days up to them.

    Publishers changed to weekly reports midway, some with zeros for the six days between.
    """
    dates = pd.DatetimeIndex(counts.dropna().index)
    if len(dates) > 1 and dates.day_of_week.nunique() == 1:
        return dates
    return _in_step(dates, 3).union(_in_step(dates[counts.dropna() != 0], 4))


def per_day(counts: pd.Series) -> pd.Series:
    """With the sum of each week spread evenly over its days."""
    ends = week_ends(counts) if len(counts) > 1 else counts.index
    days = counts.to_dict()
    for end in ends:
        days |= dict.fromkeys(pd.date_range(end=end, periods=7), counts[end] / 7)
    return pd.Series(days).sort_index().rename_axis(counts.index.name)


def is_rolling(sums: pd.Series) -> bool:
    """Whether sums over a week are given from day to day, so that their weeks overlap."""
    dates = sums[sums.notna() & (sums != 0)].index.to_series()
    return bool((dates.diff() == WEEK / 7).sum() > 1)


def daily_means(sums: pd.Series) -> pd.Series:
    """A seventh of each sum, in the middle of its week. Weeks that touch leave no day out."""
    sums = sums.dropna()
    gaps = sums.index.to_series().diff().asfreq("D").bfill()
    return (sums.asfreq("D").interpolate()[(gaps <= WEEK) | gaps.index.isin(sums.index)] / 7).shift(
        -3, "D"
    )


def _in_step(dates: pd.DatetimeIndex, fewest: int) -> pd.DatetimeIndex:
    """Those in a run of at least `fewest` dates a week apart, with no other in the week before."""
    gap = dates.to_series().diff()
    run = (gap != WEEK).cumsum()
    return dates[(run.groupby(run).transform("size") >= fewest) & ~(gap < WEEK)]


def weekly_miss(median: ArrayLike, observed: ArrayLike) -> float:
    """The sum of the weekly misses, up or down, over the observed total."""
    data = np.asarray(observed, float)
    return float(np.abs(np.asarray(median) - data).sum() / data.sum()) if data.sum() else np.nan
