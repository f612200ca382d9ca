"""GDP by quarter, as statistical offices publish it."""

import pandas as pd


def quarterly_gdp(dates: pd.Series, gdp: pd.Series, trend_growth: float = 0.0) -> pd.Series:
    """In percent against the quarter before the first, for each quarter that a run ends.

    Days before the run were normal, and normal GDP grows by the trend.
    """
    by_day = (100 * (gdp - 1)).groupby(pd.DatetimeIndex(dates)).mean()
    sums = by_day.groupby(pd.DatetimeIndex(by_day.index).to_period("Q")).sum()
    quarters = pd.PeriodIndex(sums.index)
    days = (quarters.end_time - quarters.start_time).days + 1
    trend = [(1 + trend_growth) ** ((number + 1) / 4) for number in range(len(quarters))]
    return ((100 + sums / days) * trend - 100)[quarters.end_time.normalize() <= by_day.index[-1]]
