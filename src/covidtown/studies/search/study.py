"""`search`: from the question to the stored answer."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from covidtown.ensemble.folder import Folder, folder_for
from covidtown.ensemble.limits import check_counts
from covidtown.ensemble.pool import open_pool
from covidtown.ensemble.running import ScenarioSource
from covidtown.simulation.limits import check_whole_number
from covidtown.studies.search.goals import Texts
from covidtown.studies.search.question import Question, pose
from covidtown.studies.search.result import Search, conclude
from covidtown.studies.search.stages import run_stages, runs_needed, sampler_for
from covidtown.studies.trials.evaluation import Evaluator
from covidtown.studies.trials.optimiser import MAX_TRIALS
from covidtown.studies.trials.ranges import RangeSources
from covidtown.support.progress import progress_bar


def search(
    scenario: ScenarioSource,
    vary: RangeSources | None = None,
    *,
    minimize: Texts | None = None,
    maximize: Texts | None = None,
    limits: Texts | None = None,
    overrides: Mapping[str, Any] | None = None,
    trials: int = 240,
    runs: int | None = None,
    run_on: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    out: Folder | None = None,
    executor: Any = None,
) -> Search:
    """Look for the policies that trade the goals off best. Needs the extra `tune`.

    Args:
        scenario: Where to start: a preset's name, a TOML file or a `Scenario`.
        vary: Texts such as `"policies.telework.start=0:30"`, or
            `{"policies.telework.start": (0, 30)}`. By default the paper's policies and fiscal rule;
            in a country, rules that start and end measures by the reported incidence.
        minimize: Columns of the summary. Without any goal, total_deaths and output_lost_pct;
            in a country, expected_life_years_lost and gdp_lost_pct.
        maximize: Columns of the summary, such as "eliminated".
        limits: Bounds on means over runs, such as `"icu_overflowed<0.05"`.
        overrides: Fixed values by dotted key. The default `vary` leaves these keys alone.
        trials: The number of policies to try.
        runs: The seeds of one trial, at most 1,000; by default 10, and in a country 4.
            Finalists get four times as many fresh ones.
        run_on: Days after the last that count too, under one rule for all policies. By default
            60, but none with `vary` in the paper's economy.
        seed: The first seed, and the sampler's.
        workers: The number of cores to use. The result does not depend on it.
        progress: Whether to show a progress bar. By default, in a terminal or a notebook.
        out: A folder for the trials, scenario files and `report.html`. The search goes on from it.
        executor: A `concurrent.futures` executor, a Dask client or a scheduler's address.
    """
    question = pose(
        scenario,
        vary,
        minimize=minimize,
        maximize=maximize,
        limits=limits,
        overrides=overrides,
        runs=runs,
        seed=seed,
        run_on=run_on,
    )
    trials = check_sizes(question, trials, workers)
    folder = folder_for(out, [question.scenario])
    return answer(question.as_begun(folder, run_on), trials, folder, workers, executor, progress)


def check_sizes(question: Question, trials: int, workers: int | None) -> int:
    check_counts(question.runs, question.seed, workers)
    return check_whole_number("trials", trials, 1, MAX_TRIALS)


def answer(
    question: Question,
    trials: int,
    folder: Path | None,
    workers: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> Search:
    start = question.scenario
    sampler, total = sampler_for(question), runs_needed(question, trials)
    with (
        open_pool([start], workers=workers, executor=executor, runs=total) as pool,
        Evaluator(question.build, question.score, pool).keeping(
            folder, question.manifest(), question.shared_seeds
        ) as evaluator,
    ):
        with progress_bar(total, progress) as evaluator.show:
            tried, judged = run_stages(question, evaluator, sampler, trials)
            evaluator.show(total)
        found = conclude(start, question.goals, question.limits, tried, judged, question.design)
        if folder is not None:
            from covidtown.studies.search.files import write_files  # Altair is slow to import

            write_files(found, folder)
    return found
