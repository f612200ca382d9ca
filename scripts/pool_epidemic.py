"""Fits those keys of the epidemic that should not differ between countries, to 2020 and 2021.

    python scripts/pool_epidemic.py SOURCES

Each of the six is fitted in a small town with these keys free. The posteriors are taken as normal
on the logit scale, and pooled by their geometric mean. A fit goes on where it was stopped.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
from pages import END, FITS, SIX, VALIDATION, counts, fill, table, write_shared
from scipy.special import expit, logit

import covidtown as ct
from covidtown.data.countries.figures import countries
from covidtown.scenario.pathogens import share_of_seasons
from covidtown.scenario.shared import POOLED
from covidtown.scenario.values import value_of, with_values
from covidtown.studies.calibration.priors import default_ranges

SOURCES = Path(sys.argv[-1])
TRIALS, DRAWS = 640, 80
AGENTS = 400_000


def unpooled(name: str, seasons: float = 1.0) -> ct.Scenario:
    """With the values that the priors are centred on, and the other constants at their medians."""
    usual, own = ct.load_scenario("covid-2020"), ct.country(name, "recorded", end=END)
    values = {key: value_of(usual, key) for key in POOLED} | {"behaviour.habit": 0.3}
    values["virus.seasonality"] = round(seasons * usual.virus.seasonality, 4)
    return with_values(own, values | {"posterior": {}})


def own_draws(preset: str) -> np.ndarray:
    """[draw, key], with the seasons as they would be at full latitude."""
    name, code = SIX[preset]
    seasons = share_of_seasons(countries()[code].latitude)
    fit = ct.calibrate(
        unpooled(name, seasons),
        counts(SOURCES),
        overrides={"town.population": AGENTS},
        trials=TRIALS,
        out=FITS / f"{preset}-unpooled",
    )
    draws = np.transpose([fit.scenario.posterior[key] for key in POOLED])
    return draws / [seasons if key == "virus.seasonality" else 1 for key in POOLED]


def pool(fits: list[np.ndarray]) -> np.ndarray:
    """The countries' errors are those of one model, so together they count as one fit, not six."""
    precisions = [np.linalg.inv(np.cov(logit(draws).T)) for draws in fits]
    covariance = np.linalg.inv(np.mean(precisions, axis=0))
    pulls = [own @ logit(draws).mean(axis=0) for own, draws in zip(precisions, fits, strict=True)]
    noise = np.random.default_rng(0).multivariate_normal(np.zeros(len(POOLED)), covariance, DRAWS)
    return expit(covariance @ np.mean(pulls, axis=0) + noise - noise.mean(axis=0))


def interval(values: np.ndarray) -> str:
    return "{:.2f} ({:.2f} to {:.2f})".format(*np.quantile(values, [0.5, 0.05, 0.95]))


def main() -> None:
    priors = {each.name: each for each in default_ranges(unpooled("Germany"), (), 0)}
    fits = [own_draws(preset) for preset in SIX]
    draws = dict(zip(POOLED, pool(fits).round(4).T, strict=True))
    medians = {key: round(float(np.median(each)), 4) for key, each in draws.items()}
    write_shared(medians, {key: each.tolist() for key, each in draws.items()})
    rows = [
        [
            f"`{key}`",
            f"{priors[key].low:.2f} to {priors[key].high:.2f}",
            ", ".join(f"{np.median(fit[:, at]):.2f}" for fit in fits),
            interval(draws[key]),
        ]
        for at, key in enumerate(POOLED)
    ]
    header = ["key", "prior (90%)", "each country alone", "pooled (90%)"]
    fill(VALIDATION, {"pooled": table(header, rows)})


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.InputWarning)
    main()
