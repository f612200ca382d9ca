"""Observed series in the terms of some runs: on their dates and scale, and from their start."""

import datetime as dt
import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd

from covidtown.charts.series import (
    Observed,
    Scale,
    Tables,
    detection_rates,
    people_per_agent,
    scale_factor,
)
from covidtown.data.counts.weeks import WEEK
from covidtown.errors import InputWarning

_SERIES = {
    "new_infections": "new_cases",
    "new_detected": "new_cases",
    "reported_cases": "new_cases",
    "total_deaths": "total_deaths",
    "reported_deaths": "total_deaths",
    **{column: column for column in ("in_hospital", "in_icu", "new_admissions")},
}
_NEGLIGIBLE = 0.05  # of the last total shown


class Line(NamedTuple):
    values: pd.Series
    since: dt.date | None = None  # the date on which a total is 0


def observed_lines(results: Tables, column: str, observed: Observed, scale: Scale) -> list[Line]:
    """A column's observed values, in the first scenario's terms. Totals get a line per start."""
    series = observed.get(_SERIES.get(column, ""))
    if series is None:
        return []
    reference = next(iter(results.scenarios.values()))
    factor = scale_factor(reference, scale) / people_per_agent(reference)
    if column == "new_infections":
        rates = detection_rates(reference, series.index)
        if not rates.any():
            key = "threshold" if reference.disease.detection_rate is None else "rate"
            _warn(
                series, f"not drawn, as {reference.name} detects no case (disease.detection_{key})"
            )
            return []
        series = series[rates > 0] / rates[rates > 0]
    elif column == "reported_deaths":
        if len(series) < 2:
            _warn(series, "not drawn as deaths a day, as it gives only one total")
            return []
        # The rise of a total that is given less often gets one dot, amid the days since the last.
        days = series.index.to_series().diff().dt.days.iloc[1:]
        series = (
            (series.diff() / days)
            .iloc[1:]
            .set_axis(days.index - pd.to_timedelta(days // 2, "D").to_numpy())
            .rename(series.name)
        )
    groups: dict[dt.date | None, list[str]] = {}
    for name, scenario in results.scenarios.items():
        groups.setdefault(scenario.start if column == "total_deaths" else None, []).append(name)
    lines = []
    for start, names in groups.items():
        dates = results.daily["date"][results.daily["scenario"].isin(names)]
        first, last = dates.min(), dates.max()
        shown, since = series[first:last], None
        if shown.empty:
            _warn(
                series,
                f"not drawn, as it covers {series.index[0].date()} to {series.index[-1].date()}, "
                f"but the runs cover {first.date()} to {last.date()}",
            )
            continue
        if start:
            shown, since = since_start(series[:last], start)
            if since != start:
                _warn(
                    series,
                    f"gives no total for the start on {start}, so its deaths are counted from "
                    f"{since}, and the model's from the start. To compare like with like, set "
                    f"start={since} or give a file that covers the start.",
                )
        lines.append(Line(shown[first:] * factor, since))
    return lines


def since_start(totals: pd.Series, start: dt.date) -> tuple[pd.Series, dt.date]:
    """Running totals less that of `start`, as a run counts them, and the date counted from.

    That date is the first one after `start`, if the totals leave open what it was then.
    """
    day = pd.Timestamp(start)
    before, after = totals[:day], totals[day:]
    first, gap = after.iloc[0], (after.index[0] - day).days
    if gap == 0:
        return after - first, start
    if before.empty:
        # At worst the file adds up daily counts, and each day that it lacks was like its first.
        if first * gap <= _NEGLIGIBLE * after.iloc[-1]:
            return after, start
    elif after.index[0] - before.index[-1] <= WEEK or before.iloc[-1] == first:
        return after - np.interp(0, (totals.index - day).days, totals), start
    return after - first, after.index[0].date()


def _warn(series: pd.Series, message: str) -> None:
    warnings.warn(f"{series.name}: {message}", InputWarning, stacklevel=3)
