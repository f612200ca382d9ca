"""Refreshes the tables and chart in docs/validation.md that set the six presets beside 2020.

    python scripts/write_validation.py SOURCES

The page lists the files that the folder must hold. The forecasts' fits go on where they stopped.
"""

import sys
import warnings
from pathlib import Path

import altair as alt
import numpy as np
import pandas as pd
from pages import FITS, ROOT, SIX, VALIDATION, fill, policy_files, table

import covidtown as ct
from covidtown.data.counts.weeks import weekly_miss
from covidtown.model.outputs.quarters import quarterly_gdp
from covidtown.studies.calibration import noise

SOURCES = Path(sys.argv[-1])
RUNS, FIRST_SEED = 80, 10_000  # a run for each draw, on seeds that no fit has used
FORECAST_DATES, FORECAST_TRIALS = ("2020-10-17", "2020-11-14", "2020-12-12"), 360
HUB = (14, 21, 26, 30)  # percent, at one to four weeks


def verdict(is_reached: bool) -> str:
    return "reached" if is_reached else "**missed**"


def weekly_deaths(results: ct.Results) -> tuple[pd.Series, np.ndarray]:
    """The reported ones, and a row of the model's for each run."""
    (scenario,) = results.scenarios.values()
    ends = pd.to_datetime(scenario.observed.dates)
    totals = results.daily.pivot(index="seed", columns="date", values="reported_deaths").cumsum(
        axis=1
    )
    runs = np.diff(totals[ends]) * scenario.town.represents / scenario.town.population
    return pd.Series(np.diff(scenario.observed.total_deaths), ends[1:]), runs


def measure(preset: str, results: ct.Results) -> tuple[dict, pd.DataFrame]:
    observed, runs = weekly_deaths(results)
    low, median, high = np.quantile(runs, [0.05, 0.5, 0.95], axis=0)
    wider = noise.predictive_band(runs, noise.floor_of(observed))
    trend = results.scenarios[preset].industries.trend_growth
    by_seed = [quarterly_gdp(x["date"], x["gdp"], trend) for _, x in results.daily.groupby("seed")]
    figures = {
        "miss": weekly_miss(median, observed),
        "smooth_miss": weekly_miss(observed.rolling(3, 1, center=True).mean(), observed),
        "in_band": observed.between(low, high).mean(),
        "in_wider_band": observed.between(*wider).mean(),
        "deaths": (np.median(runs.sum(axis=1)), observed.sum()),
        "gdp": np.median(by_seed, axis=0),
        "real_gdp": np.array(results.scenarios[preset].observed.quarterly_gdp),
    }
    curves = {"reported": observed, "low": low, "median": median, "high": high}
    return figures, pd.DataFrame(curves).assign(country=SIX[preset][0]).rename_axis("date")


def draw(curves: pd.DataFrame) -> None:
    base = alt.Chart().encode(x=alt.X("date:T", title=None, axis=alt.Axis(format="%b")))
    band = base.mark_area(opacity=0.25).encode(y=alt.Y("low", title="Deaths a week"), y2="high")
    line = base.mark_line().encode(y="median")
    dots = base.mark_circle(color="black", size=14, opacity=1).encode(y="reported")
    panel = alt.layer(band, line, dots, data=curves.round().reset_index(), width=230, height=140)
    names = alt.Facet("country", title=None, sort=[name for name, _ in SIX.values()])
    panel.facet(names, columns=3).resolve_scale(y="independent").save(ROOT / "docs/validation.svg")


def country_tables(figures: dict[str, dict]) -> dict[str, str]:
    deaths, gdp = [], []
    for preset, each in figures.items():
        shares = (
            f"{each[name]:.0%}" for name in ("miss", "smooth_miss", "in_band", "in_wider_band")
        )
        deaths.append([f"`{preset}`", "{:,.0f} ({:,.0f})".format(*each["deaths"]), *shares])
        pairs = zip(each["gdp"], each["real_gdp"], strict=True)
        error = abs(each["gdp"] - each["real_gdp"]).mean()
        gdp.append([f"`{preset}`", *(f"{a:.1f} ({b:.1f})" for a, b in pairs), f"{error:.1f}"])
    header = [
        "",
        "deaths (reported)",
        "weekly miss",
        "a moving mean's",
        "weeks in the band",
        "with the data's error",
    ]
    return {
        "deaths": table(header, deaths),
        "gdp": table(["", "Q1", "Q2", "Q3", "Q4", "mean error"], gdp),
    }


def targets(figures: dict[str, dict], germany: ct.Results) -> str:
    miss = max(each["miss"] for each in figures.values())
    band = min(each["in_band"] for each in figures.values())
    gdp = np.mean([abs(each["gdp"] - each["real_gdp"]) for each in figures.values()])
    by_age = germany.by_age.groupby("age_group")["expected_deaths"].sum()
    old = by_age.loc[80:].sum() / by_age.sum()
    town = germany.scenarios["germany"].town
    icu = germany.daily.groupby("date")["in_icu"].median() * town.represents / town.population
    rows = [
        [
            "Weekly miss of deaths, in the worst country",
            f"{miss:.0%}",
            "at most 25%",
            "fitted",
            miss <= 0.25,
        ],
        [
            "Weeks in the 90% band, in the worst country",
            f"{band:.0%}",
            "at least 80%",
            "fitted",
            band >= 0.8,
        ],
        ["Mean error of quarterly GDP", f"{gdp:.2f} points", "at most 1.5", "fitted", gdp <= 1.5],
        [
            "Germany's dead aged 80+",
            f"{old:.0%}",
            "69%, within 7 points",
            "predicted",
            abs(old - 0.69) <= 0.07,
        ],
    ]
    for wave, days, real in (
        ("spring", icu[:"2020-06-30"], 2_928),
        ("winter", icu["2020-10-01":], 5_745),
    ):
        peak, aim = days.max(), f"{real:,}, within 35%"
        rows.append(
            [
                f"Germany's {wave} peak in intensive care",
                f"{peak:,.0f}",
                aim,
                "predicted",
                abs(peak / real - 1) <= 0.35,
            ]
        )
    return table(
        ["", "model", "aimed at", "status", ""], [[*row[:-1], verdict(row[-1])] for row in rows]
    )


def forecast(until: str) -> pd.DataFrame:
    """The next four weeks' deaths. The policies of 31 December stay in force after it."""
    files = [SOURCES / f"outcomes/confirmed_{name}.csv" for name in ("deaths", "cases")]
    scenario = ct.country("Germany", policy_files(SOURCES))
    days = (pd.Timestamp(until).date() - scenario.start).days + 28
    fit = ct.calibrate(
        scenario,
        files,
        overrides={"days": days},
        until=until,
        trials=FORECAST_TRIALS,
        out=FITS / f"germany-until-{until}",
    )
    return fit.weeks.query("series == 'deaths' and period == 'held back'")


def forecasts() -> str:
    rows, errors = [], []
    for until in FORECAST_DATES:
        weeks = forecast(until)
        errors.append(abs(weeks["median"] / weeks["observed"] - 1).to_numpy())
        rows.append([until, *(f"{x.median:,.0f} ({x.observed:,.0f})" for x in weeks.itertuples())])
    rows.append(["Mean miss", *(f"**{error:.0%}**" for error in np.mean(errors, axis=0))])
    rows.append(["The hub's ensemble", *(f"{error}%" for error in HUB)])
    return table(["fitted until", "week 1", "week 2", "week 3", "week 4"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.InputWarning)
    studies = {preset: ct.run(preset, runs=RUNS, seed=FIRST_SEED) for preset in SIX}
    measured = {preset: measure(preset, results) for preset, results in studies.items()}
    draw(pd.concat(curves for _, curves in measured.values()))
    found = {preset: figures for preset, (figures, _) in measured.items()}
    tables = {"targets": targets(found, studies["germany"]), "forecasts": forecasts()}
    fill(VALIDATION, tables | country_tables(found))
