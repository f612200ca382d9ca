"""Refreshes the table of Germany's forecasts in docs/validation.md.

    python scripts/write_forecasts.py SOURCES

The fits go on where they stopped.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from pages import FITS, VALIDATION, counts, fill, table

import covidtown as ct

SOURCES = Path(sys.argv[-1])
DATES, TRIALS, AGENTS = ("2020-10-17", "2020-11-14", "2020-12-12"), 360, 1_000_000
HUB = (14, 21, 26, 30)  # percent, at one to four weeks


def forecast(until: str) -> pd.DataFrame:
    """The next four weeks' deaths."""
    fit = ct.calibrate(
        ct.country("Germany", "recorded", end=pd.Timestamp(until) + pd.Timedelta(weeks=4)),
        counts(SOURCES),
        overrides={"town.population": AGENTS},
        until=until,
        trials=TRIALS,
        out=FITS / f"germany-until-{until}",
    )
    return fit.weeks.query("series == 'deaths' and period == 'held back'")


def forecasts() -> str:
    rows, errors = [], []
    for until in DATES:
        weeks = forecast(until)
        errors.append(abs(weeks["median"] / weeks["observed"] - 1).to_numpy())
        rows.append([until, *(f"{x.median:,.0f} ({x.observed:,.0f})" for x in weeks.itertuples())])
    rows.append(["Mean miss", *(f"**{error:.0%}**" for error in np.mean(errors, axis=0))])
    rows.append(["The hub's ensemble", *(f"{error}%" for error in HUB)])
    return table(["fitted until", "week 1", "week 2", "week 3", "week 4"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.InputWarning)
    fill(VALIDATION, {"forecasts": forecasts()})
