"""Each preset's two years, beside what happened."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from pages import END, NEXT_QUARTERS, QUARTERS, SIX, counts, real_gdp

import covidtown as ct
from covidtown.data.counts.weeks import weekly_miss
from covidtown.model.outputs.quarters import quarterly_gdp

RUNS, FIRST_SEED = 40, 10_000  # on seeds that no fit has used
PATIENTS = {"in_icu": "icu", "in_hospital": "hospital"}


class Replay(NamedTuple):
    """In the country's own numbers. The model's tables have a column for each run."""

    deaths: pd.DataFrame  # reported, by the day on which a week ends
    real_deaths: pd.Series
    patients: pd.DataFrame  # the median run's, by day
    real_patients: pd.DataFrame
    gdp: np.ndarray  # the median run's, by quarter
    real_gdp: np.ndarray
    old: float  # the share of 2020's dead who were 80 or over
    has_seen_2021: bool

    def weeks(self, year: int) -> tuple[pd.DataFrame, pd.Series]:
        return self.deaths.loc[str(year)], self.real_deaths.loc[str(year)]

    def total(self, year: int) -> tuple[np.ndarray, float]:
        """The median with its 90% band, and the real one."""
        runs, real = self.weeks(year)
        return runs.sum().quantile([0.5, 0.05, 0.95]).to_numpy(), real.sum()

    def misses(self, year: int) -> tuple[float, float]:
        """The median's, and that of the data's own mean over three weeks."""
        runs, real = self.weeks(year)
        smooth = self.real_deaths.rolling(3, 1, center=True).mean().loc[str(year)]
        return weekly_miss(runs.median(axis=1), real), weekly_miss(smooth, real)

    def gdp_error(self, year: int) -> float:
        quarters = slice(4 * (year - 2020), 4 * (year - 2019))
        return abs(self.gdp - self.real_gdp)[quarters].mean()


def replay(sources: Path, preset: str, changes: dict | None = None, runs: int = RUNS) -> Replay:
    scenario, name = ct.load_scenario(preset, {"end": END} | (changes or {})), SIX[preset][0]
    results = ct.run(scenario, runs=runs, seed=FIRST_SEED)
    daily, scale = results.daily, scenario.town.represents / scenario.town.population
    # Weeks end on Thursdays, as 2020 did. The last of 2021 has eight days.
    ends = [*pd.date_range("2020-02-27", "2021-12-23", freq="W-THU"), pd.Timestamp(END)]
    totals = scale * daily.pivot(index="date", columns="seed", values="reported_deaths").cumsum()
    real = ct.read_observed(counts(sources)[0], name).set_index("date")["total_deaths"].ffill()
    trend = scenario.industries.trend_growth
    gdp = [quarterly_gdp(x["date"], x["gdp"], trend) for _, x in daily.groupby("seed")]
    by_age = results.by_age.query("date <= '2020-12-31'").groupby("age_group")["expected_deaths"]
    return Replay(
        totals.loc[ends].diff().dropna(),
        real.loc[ends].diff().dropna(),
        scale * daily.groupby("date")[list(PATIENTS)].median(),
        pd.DataFrame({key: _patients(sources, file, name) for key, file in PATIENTS.items()}),
        np.median(gdp, axis=0),
        real_gdp(sources, QUARTERS + NEXT_QUARTERS).loc[preset].to_numpy(),
        by_age.sum().loc[80:].sum() / by_age.sum().sum(),
        scenario.observed.dates[-1].year > 2020,
    )


def _patients(sources: Path, kind: str, name: str) -> pd.Series:
    file = sources / f"outcomes/to_2022/current-covid-patients-{kind}.csv"
    rows = pd.read_csv(file, index_col="Day", parse_dates=True)
    return rows[rows["Entity"] == name].iloc[:, 2]
