"""Fits the constants that all countries share, and refreshes their tables.

    python scripts/fit_economy.py SOURCES

docs/validation.md has the method and the tables, and lists the folder's files. The posterior goes
into the preset any-country.
"""

import functools
import sys
import warnings
from multiprocessing import get_context
from multiprocessing.pool import Pool
from pathlib import Path
from typing import NamedTuple

import numpy as np
from economy_evidence import Year, recorded, run_of, year_of
from economy_tables import LeftOut, tables
from pages import SIX, VALIDATION, fill, table, write_shared
from scipy.linalg import solve_triangular
from scipy.optimize import minimize_scalar
from scipy.special import expit, logit, ndtri
from scipy.stats import qmc

import covidtown as ct

SOURCES = Path(sys.argv[-1])
DRAWS, ERROR = 80, "industries.loss_factor"


class Prior(NamedTuple):
    """Normal on the logit scale, between 0 and `most`."""

    median: float
    source: str
    most: float = 1.0
    sd: float = 0.8


PRIORS = {
    "behaviour.avoid_venues": Prior(0.55, "Goolsbee and Syverson (2021)"),
    "behaviour.avoid_errands": Prior(0.3, "Goolsbee and Syverson (2021)"),
    "behaviour.return_days": Prior(20, "Assumed", most=120),
    "behaviour.telework": Prior(0.7, "Bick, Blandin and Mertens (2020)"),
    "behaviour.absence": Prior(0.1, "Assumed"),
    "containment.essential_errands": Prior(0.4, "Assumed"),
    "industries.absence_cost": Prior(0.6, "Koopmanschap et al. (1995)"),
    "industries.school_output_lost": Prior(0.1, "ONS and OECD (2022)"),
    "industries.postponed_treatment": Prior(0.1, "ONS and OECD (2022)"),
    "industries.errand_sales": Prior(0.5, "Assumed"),
    "industries.precaution": Prior(0.05, "Christelis et al. (2020)"),
    "industries.redirected_spending": Prior(0.5, "Pichler et al. (2022)"),
    "industries.propensity_to_consume": Prior(0.45, "Jappelli and Pistaferri (2014)", sd=0.4),
    "industries.accelerator": Prior(1.0, "Assumed", most=3),
    "industries.adaptation": Prior(0.5, "Assumed"),
    "industries.durables": Prior(1.5, "Engel and Wang (2011)", most=3),
    "industries.savings_days": Prior(1000, "Assumed", most=4000),
}
DATA_ERROR = 0.8  # points of GDP, from revisions and from all that is not the pandemic
HELD_OUT = ("germany", "united-kingdom")  # whose industries are predicted


def constants_at(point: np.ndarray) -> dict[str, float]:
    return {
        key: float(f"{prior.most * expit(logit(prior.median / prior.most) + prior.sd * x):.4g}")
        for (key, prior), x in zip(PRIORS.items(), point, strict=True)
    }


def year_at(preset: str, point: np.ndarray) -> Year:
    return year_of(run_of(SOURCES, preset, constants_at(point)))


def misses(preset: str, model: Year) -> np.ndarray:
    """In standard deviations of the assumed errors, of which a part lasts through the year."""
    real = recorded(SOURCES, preset)
    parts = [
        _whitened(model.gdp - real.gdp, DATA_ERROR + 0.05 * abs(real.gdp)),
        _whitened(model.outings - real.outings, 8),
        _whitened(model.attendance - real.attendance, 8),
    ]
    if preset not in HELD_OUT and len(real.sectors):
        pairs = zip(model.sectors, real.sectors, strict=True)
        parts += [_whitened(own - seen, 4 + 0.25 * abs(seen)) for own, seen in pairs]
    return np.concatenate(parts)


def _whitened(errors: np.ndarray, sd: np.ndarray | float, lasting: float = 0.4) -> np.ndarray:
    correlation = lasting + (1 - lasting) * np.eye(len(errors))
    return solve_triangular(np.linalg.cholesky(correlation), errors / sd, lower=True)


class Linear(NamedTuple):
    """A country's misses and GDP near a point."""

    misses: np.ndarray
    slopes: np.ndarray
    gdp_slopes: np.ndarray


def linearised(point: np.ndarray, preset: str, step: float = 0.3) -> Linear:
    """A long step, since agents are sent home one by one."""
    here, *moved = (year_at(preset, point + step * x) for x in [0, *np.eye(len(point))])
    own = misses(preset, here)
    slopes = np.array([misses(preset, each) - own for each in moved]).T / step
    return Linear(own, slopes, np.array([each.gdp - here.gdp for each in moved]).T / step)


def posterior(point: np.ndarray, countries: list[Linear]) -> tuple[np.ndarray, np.ndarray]:
    """The mode after one Gauss-Newton step, and Laplace's covariance."""
    slopes = np.vstack([*(each.slopes for each in countries), np.eye(len(point))])
    residuals = np.concatenate([*(each.misses for each in countries), point])
    covariance = np.linalg.inv(slopes.T @ slopes)
    return point - covariance @ slopes.T @ residuals, covariance


def fit(pool: Pool, steps: int = 4) -> tuple[np.ndarray, dict[str, Linear]]:
    """The last point at which the model was linearised, and each country there."""
    point, near = np.zeros(len(PRIORS)), {}
    for _ in range(steps):
        point = posterior(point, list(near.values()))[0] if near else point
        near = dict(zip(SIX, pool.map(functools.partial(linearised, point), SIX), strict=True))
    return point, near


def draws_from(mode: np.ndarray, covariance: np.ndarray, error_sd: float) -> list[dict]:
    """Evenly spread, also within the first 20. The error's run from the middle outward."""
    shares = qmc.Halton(len(mode), seed=0).random(DRAWS)
    points = mode + ndtri(shares) @ np.linalg.cholesky(covariance).T
    order = qmc.Halton(1, scramble=False).random(DRAWS + 1)[1:, 0].argsort().argsort()
    factors = np.exp(error_sd * ndtri((order + 0.5) / DRAWS)).round(3).tolist()
    return [constants_at(x) | {ERROR: f} for x, f in zip(points, factors, strict=True)]


def unexplained(preset: str, mode: np.ndarray, covariance: np.ndarray, near: Linear) -> np.ndarray:
    """By quarter: the miss of GDP, its variance from the constants, and its slope in the error."""
    plain, erring = (gdp_with(preset, constants_at(mode) | {ERROR: np.exp(x)}) for x in (0, 0.1))
    variance = np.diag(near.gdp_slopes @ covariance @ near.gdp_slopes.T)
    return np.array([plain - recorded(SOURCES, preset).gdp, variance, (erring - plain) / 0.1])


def error_sd(countries: list[np.ndarray]) -> float:
    """Of the logarithm of the factor, by maximum likelihood."""
    miss, variance, slope = np.hstack(countries)

    def deviance(sd: float) -> float:
        whole = DATA_ERROR**2 + variance + (sd * slope) ** 2
        return (np.log(whole) + miss**2 / whole).sum()

    return minimize_scalar(deviance, bounds=(0, 2)).x


def gdp_with(preset: str, constants: dict) -> np.ndarray:
    return year_of(run_of(SOURCES, preset, constants)).gdp


def constants_table(mode: np.ndarray, draws: list[dict]) -> str:
    rows = []
    for key, value in (constants_at(mode) | {ERROR: 1}).items():
        low, high = (f"{x:.2g}" for x in np.quantile([each[key] for each in draws], [0.05, 0.95]))
        prior = PRIORS.get(key)
        fitted = f"{float(f'{value:.2g}'):g} ({float(low):g} to {float(high):g})"
        rows.append([f"`{key}`", *(prior[:2] if prior else ("", "")), fitted])
    return table(["key", "prior's median", "loosely after", "fitted (90%)"], rows)


def main(pool: Pool) -> None:
    point, near = fit(pool)
    without = {x: posterior(point, [near[other] for other in SIX if other != x]) for x in SIX}
    rest = {preset: unexplained(preset, *without[preset], near[preset]) for preset in SIX}
    left_out = {}
    for preset in SIX:
        draws = draws_from(*without[preset], error_sd([rest[x] for x in SIX if x != preset]))
        runs = pool.map(functools.partial(gdp_with, preset), draws)
        left_out[preset] = LeftOut(constants_at(without[preset][0]), np.array(runs))
    mode, covariance = posterior(point, list(near.values()))
    draws = draws_from(mode, covariance, error_sd(list(rest.values())))
    found = tables(SOURCES, constants_at(mode), left_out)
    write_shared(constants_at(mode), {key: [each[key] for each in draws] for key in draws[0]})
    fill(VALIDATION, found | {"constants": constants_table(mode, draws)})


if __name__ == "__main__":
    warnings.simplefilter("ignore", ct.InputWarning)
    year_at("germany", np.zeros(len(PRIORS)))  # compiles once, for all workers
    with get_context("fork").Pool() as workers:
        main(workers)
