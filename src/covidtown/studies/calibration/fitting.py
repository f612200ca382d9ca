"""Moves draws from the priors towards the data, round by round, and then runs the posterior."""

import datetime as dt
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import ndtr

from covidtown.data import ObservedSources
from covidtown.ensemble.folder import Folder, folder_for
from covidtown.ensemble.limits import check_counts
from covidtown.ensemble.pool import open_pool
from covidtown.ensemble.running import ScenarioSource
from covidtown.simulation.limits import MAX_SEED, check_whole_number
from covidtown.studies.calibration import smoother
from covidtown.studies.calibration.members import Runner
from covidtown.studies.calibration.problem import Problem
from covidtown.studies.calibration.request import pose
from covidtown.studies.calibration.result import Calibration, conclude, counts_kept
from covidtown.studies.trials.journal import open_journal
from covidtown.studies.trials.optimiser import MAX_TRIALS
from covidtown.studies.trials.ranges import RangeSources
from covidtown.support.progress import progress_bar

MAX_RUNS = 1_000


def calibrate(
    scenario: ScenarioSource,
    observed: ObservedSources,
    fit: RangeSources | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    until: int | str | dt.date | None = None,
    represents: int | None = None,
    cases_by: str | None = None,
    case_delay: float | None = None,
    death_delay: float | None = None,
    died_out: str = "keep",
    trials: int = 1_000,
    runs: int = 1,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    out: Folder | None = None,
    executor: Any = None,
) -> Calibration:
    """Find the posterior of keys, given cases, deaths or patients. Needs the extra `tune`.

    Args:
        scenario: A preset's name, a TOML file or a `Scenario`.
        observed: Files of cases, deaths or patients, or tables from `read_observed`. Of a file
            with several regions, the scenario's is read.
        fit: Uniform priors, as `"detection_rate=0.1:0.8"` or `{"detection_rate": (0.1, 0.8)}`.
            By default, keys and priors that suit the scenario.
        overrides: Fixed values by dotted key. The default `fit` leaves these keys alone.
        until: The last date or day to fit. Later data only measure the forecast's error.
        represents: The population of the data's region; sets `town.represents`.
        cases_by: Whether cases are dated by "onset" or "report". By default, as the file says.
        case_delay: Mean days from symptoms to report. By default 0 for data by onset, or else the
            scenario's `[reporting]`, or without that 7.
        death_delay: Mean days from death to report. By default as `[reporting]` says, or 7.
        died_out: Whether to "keep" or "drop" the runs in which the virus dies out.
        trials: The most sets of values to run, in all rounds. 1,000 give 100 draws.
        runs: The seeds of one trial, at most 1,000.
        seed: The first seed, and the sampler's.
        workers: The number of cores to use. The result does not depend on it.
        progress: Whether to show a progress bar. By default, in a terminal or a notebook.
        out: A folder for the trials, `fitted.toml` and `report.html`. The study goes on from it.
        executor: A `concurrent.futures` executor, a Dask client or a scheduler's address.
    """
    check_sizes(trials, runs, seed, workers)
    problem = pose(
        scenario,
        observed,
        fit,
        overrides=overrides,
        until=until,
        represents=represents,
        cases_by=cases_by,
        case_delay=case_delay,
        death_delay=death_delay,
        died_out=died_out,
        runs=int(runs),
        seed=int(seed),
    )
    folder = folder_for(out, [problem.scenario])
    return solve(problem, int(trials), folder, workers, executor, progress)


def check_sizes(trials: int, runs: int, seed: int, workers: int | None) -> None:
    check_whole_number("trials", trials, 1, MAX_TRIALS)
    runs = check_whole_number("runs", runs, 1, MAX_RUNS)
    check_whole_number("seed", seed, 0, MAX_SEED - runs * int(trials))
    check_counts(runs, seed, workers)


def solve(
    problem: Problem,
    trials: int,
    folder: Path | None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Calibration:
    smoother.check_installed()
    rounds, members = smoother.plan(trials)
    town = problem.scenario.town
    at_once = members * problem.runs
    with (
        open_pool([problem.scenario], workers=workers, executor=executor, runs=at_once) as pool,
        open_journal(folder, problem.manifest(), Runner(problem, pool).rerun) as journal,
    ):
        with progress_bar(rounds * at_once, progress) as show:
            runner = Runner(problem, pool, journal, show)
            moves = np.array([each.name not in problem.at_prior for each in problem.ranges])
            points = smoother.smooth(
                partial(_predict, runner),
                problem.data,
                problem.covariance,
                moves,
                rounds,
                members,
                problem.seed,
                lambda weight: min(1.0, problem.agents_at(weight) / town.represents),
                problem.carried(members),
            )
            runner.run_round(problem.draws_at(ndtr(points)), problem.all_weeks, town.population)
        calibration = conclude(problem, runner.rounds)
        if folder is not None:
            from covidtown.studies.calibration.files import write_files  # Altair is slow to import

            write_files(calibration, folder)
    return calibration


def _predict(runner: Runner, points: np.ndarray, weight: float) -> np.ndarray:
    problem = runner.problem
    members = runner.run_round(
        problem.draws_at(ndtr(points)), problem.weeks, problem.agents_at(weight)
    )
    failed = np.full(len(problem.weeks), np.nan)
    kept = counts_kept(problem, members)
    return np.array([problem.scaled(runs.mean(axis=0)) if len(runs) else failed for runs in kept])
