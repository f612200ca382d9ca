"""Fits the economy's constants to six countries' GDP in 2020, and refreshes their tables.

    python scripts/fit_economy.py SOURCES

docs/validation.md has the tables, and lists the folder's files. The constants go into the defaults.
There is no virus here: fear follows the real reports, so that the epidemic's errors stay out.
"""

import functools
import re
import sys
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from pages import QUARTERS, ROOT, SIX, VALIDATION, against_2019, fill, real_gdp, table
from scipy.optimize import least_squares
from scipy.special import expit, logit

import covidtown as ct
from covidtown.model.life import behaviour
from covidtown.model.outputs.quarters import quarterly_gdp
from covidtown.scenario.industries import table_of

SOURCES = Path(sys.argv[-1])
DEFAULTS = ROOT / "src/covidtown/scenario/defaults.toml"

# Each constant is a share, with a normal prior on the logit scale around this guess.
GUESSES = {
    "behaviour.absence": 0.05,
    "industries.absence_cost": 0.6,
    "industries.school_output_lost": 0.3,
    "industries.postponed_treatment": 0.15,
    "industries.errand_sales": 0.5,
    "industries.precaution": 0.05,
    "industries.accelerator": 0.6,
    "industries.adaptation": 0.6,
    "industries.redirected_spending": 0.4,
    "industries.propensity_to_consume": 0.4,
}
PRIOR_SD, ERROR_SD = 1.0, 1.4  # the second is in points of GDP
WEIGHTS = pd.Series(1.0, list(SIX)).mask(lambda x: x.index == "germany", 2.0)

NO_VIRUS = {"disease.initially_infected": 0, "virus.imported_per_100k": 0}
SECTORS = {
    "C": ("Manufacturing", "C"),
    "F": ("Construction", "F"),
    "G-I": ("Trade, transport and hospitality", "GHI"),
    "J": ("Information", "J"),
    "K": ("Finance", "K"),
    "L": ("Real estate", "L"),
    "M_N": ("Business services", "MN"),
    "O-Q": ("Public services", "OPQ"),
    "R-U": ("Arts and other services", "RSTU"),
}


@functools.cache
def country(preset: str) -> tuple[ct.Scenario, np.ndarray]:
    """Its scenario, and the danger that the reports of the week before each day stood for."""
    name = SIX[preset][0]
    scenario = ct.country(name, SOURCES / "policies/timeseries")
    weekly = []
    for file, column in (("deaths", "total_deaths"), ("cases", "new_cases")):
        read = ct.read_observed(SOURCES / f"outcomes/confirmed_{file}.csv", name)
        series = read.set_index("date")[column]
        week = series.diff(7) if file == "deaths" else series.rolling(7).sum()
        days = pd.date_range(scenario.start, periods=scenario.days + 1)
        weekly.append(week.reindex(days).fillna(0).clip(lower=0) / scenario.town.represents)
    keys = scenario.behaviour
    danger = weekly[0] * 1e6 / 7 / keys.alarming_deaths + weekly[1] * 1e5 / keys.alarming_incidence
    return scenario, danger.to_numpy()


def simulate(preset: str, point: np.ndarray, population: int = 20_000) -> ct.Simulation:
    scenario, danger = country(preset)
    idle = {
        f"policies.{name}.enabled": False
        for name in ("testing", "tracing")
        if name in scenario.policies
    }
    keys = NO_VIRUS | idle | constants_at(point) | {"town.population": population}
    with mock.patch.object(behaviour, "reported_danger", lambda _, past: danger[len(past) - 1]):
        return ct.Simulation(ct.load_scenario(scenario, keys)).run_until()


def constants_at(point: np.ndarray) -> dict[str, float]:
    shares = expit(logit(list(GUESSES.values())) + PRIOR_SD * point)
    return dict(zip(GUESSES, shares.tolist(), strict=True))


def errors(preset: str, point: np.ndarray, population: int = 20_000) -> np.ndarray:
    daily = simulate(preset, point, population).daily
    return (
        quarterly_gdp(daily["date"], daily["gdp"]).to_numpy()
        - real_gdp(SOURCES).loc[preset].to_numpy()
    )


def residuals(point: np.ndarray) -> np.ndarray:
    return _residuals(tuple(point))


@functools.cache
def _residuals(at: tuple[float, ...]) -> np.ndarray:
    """Four for each country, and then the priors'."""
    point = np.array(at)
    misses = [errors(preset, point) * WEIGHTS[preset] / ERROR_SD for preset in SIX]
    return np.concatenate([*misses, point])


def slopes(point: np.ndarray, step: float = 0.15) -> np.ndarray:
    """A long step, since agents are sent home one by one."""
    here = residuals(point)
    return np.array([residuals(point + step * axis) - here for axis in np.eye(len(point))]).T / step


def left_out(preset: str, fit: dict) -> np.ndarray:
    """The constants that the other five give: one Gauss-Newton step from those of all six."""
    rows = np.ones(len(fit["fun"]), bool)
    rows[4 * list(SIX).index(preset) :][:4] = False
    return fit["x"] - np.linalg.lstsq(fit["jac"][rows], fit["fun"][rows])[0]


def gdp_tables(fit: dict) -> dict[str, str]:
    header = ["", *(name for name, _ in SIX.values()), "all six"]
    points = {
        "Fitted": dict.fromkeys(SIX, fit["x"]),
        "Left out, predicted": {preset: left_out(preset, fit) for preset in SIX},
    }
    rows = []
    for name, point_of in points.items():
        means = [abs(errors(preset, point_of[preset], 100_000)).mean() for preset in SIX]
        rows.append([name, *(f"{mean:.1f}" for mean in means), f"**{np.mean(means):.2f}**"])
    constants = [
        [f"`{key}`", GUESSES[key], f"{x:.2f}"] for key, x in constants_at(fit["x"]).items()
    ]
    return {
        "errors": table(header, rows),
        "constants": table(["key", "guess", "fitted"], constants),
    }


def germany_tables(point: np.ndarray) -> dict[str, str]:
    run = simulate("germany", point, 100_000)
    scenario, daily, rows = run.scenario, run.daily.set_index("date"), []
    added = run.by_industry.pivot(index="date", columns="industry", values="value_added")
    levels = pd.read_csv(SOURCES / "outcomes/eurostat_gva_a10_quarterly.csv", index_col=[0, 1])
    real, industries = against_2019(levels.loc["DEU"]), table_of(scenario)
    for code, (name, sections) in SECTORS.items():
        own = added[list(np.compress([x in sections for x in industries.sector], industries.names))]
        model = quarterly_gdp(own.index.to_series(), own.sum(axis=1) / own.iloc[0].sum())
        pairs = zip(model, real.loc[code], strict=True)
        rows.append([name, *(f"{model:.1f} ({real:.1f})" for model, real in pairs)])
    scale = scenario.town.represents / scenario.town.population
    short_time = daily["on_short_time"].loc["2020-04"].mean() * scale / 1e6
    jobless = 100 * (
        daily["unemployment"].resample("MS").mean().max() - daily["unemployment"].iloc[0]
    )
    others = [
        ["On short time in April", f"{short_time:.1f} million", "6.0 million"],
        ["Rise of unemployment, at most", f"{jobless:.1f} points", "about 1 point"],
        [
            "The year's deficit",
            f"{daily['deficit'].sum() / industries.gdp:.1%} of GDP",
            "4.3% of GDP",
        ],
    ]
    return {
        "sectors": table(["value added", *(each[-2:] for each in QUARTERS)], rows),
        "others": table(["", "model", "Germany"], others),
    }


def write_defaults(point: np.ndarray) -> None:
    text = DEFAULTS.read_text("utf-8")
    for key, value in constants_at(point).items():
        text = re.sub(rf"(?m)^({key.partition('.')[2]} = )[\d.]+", rf"\g<1>{value:.2f}", text)
    DEFAULTS.write_text(text, "utf-8")


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.InputWarning)
    best = least_squares(residuals, np.zeros(len(GUESSES)), slopes, ftol=0.02, max_nfev=4)
    write_defaults(best.x)
    fill(VALIDATION, gdp_tables(best) | germany_tables(best.x))
