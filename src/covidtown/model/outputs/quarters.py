"""GDP by quarter, as statistical offices publish it."""

import pandas as pd


def quarterly_gdp(dates: pd.Series, gdp: pd.Series) -> pd.Series:
    """Against normal, in percent, for each quarter that a run ends. Earlier days were normal."""
    by_day = (100 * (gdp - 1)).groupby(pd.DatetimeIndex(dates)).mean()
    sums = by_day.groupby(pd.DatetimeIndex(by_day.index).to_period("Q")).sum()
    quarters = pd.PeriodIndex(sums.index)
    days = (quarters.end_time - quarters.start_time).days + 1
    return (sums / days)[quarters.end_time.normalize() <= by_day.index[-1]]
