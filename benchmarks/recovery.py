"""Measures how often the 90% intervals of a calibration hold the values that made its data.

    python -m benchmarks.recovery --fits 40 --trials 240 --out recovery.jsonl

Each fit draws a truth from the priors, runs it once, adds the observation error, and fits that.
The same command goes on from the fits in --out. `--method abc` needs the extra `bench`.
"""

import argparse
import logging
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import covidtown as ct
from covidtown.studies.calibration.fitting import solve
from covidtown.studies.calibration.problem import Problem
from covidtown.studies.calibration.request import pose
from covidtown.studies.trials.journal import Journal
from covidtown.support.files import digest

TRUE_SEEDS = 10**8  # beyond those of any fit
TRUE_RUNS = 30  # whose mean is the data: a region is many towns, and has far less chance than one
SMALL = {"town.population": 2_000, "town.represents": 2_000_000, "days": 42}
CASES = {
    # By name: the preset, its changes, and the ranges or None for the default priors
    "small": (
        "baseline",
        SMALL,
        {
            "disease.infection_probability": (0.04, 0.2, "log"),
            "disease.initially_infected": (0.005, 0.05, "log"),
            "containment.distancing_contacts": (0.1, 1),
            "detection_rate": (0.1, 0.8),
        },
    ),
    "covid-2020": ("covid-2020", {}, None),
    "country": ("italy", {"town.population": 200_000}, None),
}


def problem_of(case: str, **changes: int) -> Problem:
    """With a week of cases and deaths for each week of the scenario, whose counts do not matter."""
    preset, own, ranges = CASES[case]
    scenario = ct.load_scenario(preset, own | changes)
    days = np.arange(scenario.days + 1)
    dates = pd.date_range(scenario.start, periods=len(days))
    table = pd.DataFrame({"date": dates, "new_cases": 1, "total_deaths": days})
    usual = dict.fromkeys(["overrides", "until", "cases_by", "case_delay", "death_delay"])
    people = scenario.town.represents
    return pose(
        scenario, table, ranges, represents=people, died_out="keep", runs=1, seed=0, **usual
    )


def run_once(problem: Problem, shares: np.ndarray, seed: int) -> np.ndarray:
    (values,) = problem.draws_at(np.atleast_2d(shares))
    truth = problem.trial(values, "truth", problem.weeks, problem.sizes[0])
    record = ct.Simulation(truth, seed).run_until().record()
    return problem.counts(values, [record], problem.weeks, problem.sizes[0])[0]


def with_data(problem: Problem, counts: np.ndarray) -> Problem:
    weeks = zip(problem.weeks, counts.tolist(), strict=True)
    return replace(problem, weeks=[week._replace(people=count) for week, count in weeks])


def by_smoother(problem: Problem, trials: int, workers: int | None) -> np.ndarray:
    """The 5%, 50% and 95% points of each key, as shares of its prior."""
    table = solve(problem, trials, None, workers, progress=False).parameters
    ends = ("low", "fitted", "high")
    return np.array([[x.share_of(table.loc[x.name, end]) for x in problem.ranges] for end in ends])


def by_abc(problem: Problem, trials: int, workers: int | None) -> np.ndarray:
    """The same by sequential ABC. It ends the generation in which the budget runs out."""
    import pyabc

    logging.getLogger("ABC").setLevel(logging.ERROR)
    np.random.seed(problem.seed)
    names = [f"key{number}" for number in range(len(problem.ranges))]
    seeds = iter(range(problem.seed, TRUE_SEEDS))

    def model(point: dict[str, float]) -> dict[str, float]:
        shares = np.array([point[name] for name in names])
        return {"loss": problem.loss(run_once(problem, shares, next(seeds)))}

    sampler = pyabc.ABCSMC(
        model,
        pyabc.Distribution(**{name: pyabc.RV("uniform", 0, 1) for name in names}),
        lambda run, _: run["loss"],
        population_size=trials // 8,
        sampler=pyabc.SingleCoreSampler(),
    )
    with tempfile.TemporaryDirectory() as folder:
        sampler.new(f"sqlite:///{folder}/abc.db", {"loss": 0.0})
        points, weights = sampler.run(max_total_nr_simulations=trials).get_distribution()
    levels = [0.05, 0.5, 0.95]
    return np.quantile(points[names], levels, axis=0, weights=weights, method="inverted_cdf")


METHODS = {"smoother": by_smoother, "abc": by_abc}


def recover(
    problem: Problem, number: int, trials: int, method: str = "smoother", workers: int | None = None
) -> list[dict]:
    """One fit: for each key, whether its interval holds the truth, its width and the error."""
    random = np.random.default_rng([TRUE_SEEDS, number])
    shares = random.uniform(size=len(problem.ranges))
    seeds = range(TRUE_SEEDS + number * TRUE_RUNS, TRUE_SEEDS + (number + 1) * TRUE_RUNS)
    exact = with_data(problem, np.mean([run_once(problem, shares, x) for x in seeds], axis=0))
    noisy = np.exp(random.multivariate_normal(exact.data, exact.covariance, method="cholesky"))
    asked = replace(with_data(problem, np.maximum(noisy - exact.floors, 0)), seed=number * 10_000)
    (values,) = problem.draws_at(shares[None])
    truth = [each.share_of(values[each.name]) for each in problem.ranges]
    points = METHODS[method](asked, trials, workers).T.tolist()
    return [
        {"key": x.name, "held": low <= true <= high, "width": high - low, "error": abs(mid - true)}
        for x, true, (low, mid, high) in zip(problem.ranges, truth, points, strict=True)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--case", choices=CASES, default="small")
    parser.add_argument("--method", choices=METHODS, default="smoother")
    for name, default in (("fits", 40), ("trials", 240)):
        parser.add_argument(f"--{name}", type=int, default=default)
    for name in ("population", "days", "workers"):
        parser.add_argument(f"--{name}", type=int)
    parser.add_argument("--out", type=Path, help="a file that keeps the finished fits")
    given = parser.parse_args()
    warnings.simplefilter("ignore", ct.InputWarning)
    changes = {"town.population": given.population, "days": given.days}
    problem = problem_of(given.case, **{key: value for key, value in changes.items() if value})
    journal, rows = Journal(given.out), []
    stage = digest([problem.manifest().study_id(), given.method, given.trials])
    for number in range(given.fits):
        if journal.get(stage, number) is None:
            found = recover(problem, number, given.trials, given.method, given.workers)
            journal.add(stage, number, {"keys": found})
        rows += journal.entries[stage, number]["keys"]
    table = pd.DataFrame(rows)
    means = pd.concat([table, table.assign(key="all")]).groupby("key", sort=False).mean()
    print(f"Means of {given.fits} fits. Width and error are shares of the prior.")
    print(means.round(2).to_string())


if __name__ == "__main__":
    main()
