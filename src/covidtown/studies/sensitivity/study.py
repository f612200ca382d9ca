"""Ranks keys by how sensitive the outcomes are to them."""

import sys
from collections.abc import Iterable, Iterator
from typing import Any

from covidtown.ensemble.folder import Folder, folder_for
from covidtown.ensemble.jobs import Job
from covidtown.ensemble.pool import Pool, open_pool
from covidtown.ensemble.running import ScenarioSource
from covidtown.errors import InputError
from covidtown.model.outputs.summary import why_empty
from covidtown.scenario import Scenario, load_scenario
from covidtown.simulation.limits import MAX_WORKERS, check_whole_number, memory_needed
from covidtown.studies.sensitivity.design import Design, make_design, name_of, read_outcomes
from covidtown.studies.sensitivity.folder import RUN, Ledger, open_ledger
from covidtown.studies.sensitivity.result import Sensitivity, analyse
from covidtown.studies.trials.ranges import RangeSources, scenario_at

_POINTS_CHECKED_FIRST = 500  # checking all of a large design would take minutes


def sensitivity(
    scenario: ScenarioSource,
    vary: RangeSources | None = None,
    outcomes: str | Iterable[str] | None = None,
    *,
    method: str = "morris",
    samples: int | None = None,
    runs: int = 2,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    out: Folder | None = None,
    executor: Any = None,
) -> Sensitivity:
    """Find which keys decide the outcomes, and how much is left to chance. Needs the extra `tune`.

    Args:
        scenario: A preset's name, a TOML file or a `Scenario`.
        vary: Ranges, as `{"disease.max_contacts": (8, 12)}` or `["disease.max_contacts=8:12"]`.
            By default, eight uncertain keys move a quarter either side of the scenario's values.
        outcomes: Columns of `summary`. By default infections, deaths and output lost.
        method: "morris" screens many keys in few runs. "sobol" shares out the variance.
        samples: By default 20 trajectories for Morris, and 128 rows for Sobol (a power of two).
        runs: The seeds of each point, two at least. Each sample has seeds of its own.
        seed: The first seed. It also decides the points.
        workers: The number of cores to use. By default all, as far as memory allows.
        progress: Whether to show a progress bar. By default, in a terminal or a notebook.
            False also hides the line that counts the runs beforehand.
        out: A folder for the runs, the tables and the report. Runs in it are not made again.
        executor: A `concurrent.futures` executor, a Dask client or a scheduler's address.
    """
    design = make_design(load_scenario(scenario), vary, method, samples, runs, seed)
    return run_design(design, read_outcomes(outcomes), workers, progress, out, executor)


def run_design(
    design: Design,
    outcomes: list[str],
    workers: int | None,
    progress: bool | None,
    out: Folder | None,
    executor: Any,
) -> Sensitivity:
    if workers is not None:
        check_whole_number("workers", workers, 1, MAX_WORKERS)
    for outcome in outcomes:
        if reason := why_empty(outcome, design.scenario):
            raise InputError(f"--outcome {outcome}: is empty in this scenario, as {reason}.")
    folder = folder_for(out, [design.scenario])
    first = range(min(design.samples, 1 + _POINTS_CHECKED_FIRST // design.shape[1]))
    largest = max((each for i in first for each in _scenarios(design, i)), key=memory_needed)
    with (
        open_pool([largest], workers=workers, executor=executor) as pool,
        open_ledger(folder, design, pool) as ledger,
    ):
        _run_missing(design, outcomes, pool, ledger, progress)
        runs = design.table().merge(ledger.table(), "left", on=RUN)
        result = analyse(design, runs.drop(columns="values"), outcomes)
        if folder:
            from covidtown.studies.sensitivity.page import (
                write_results,  # Altair takes long to import
            )

            write_results(result, folder)
    return result


def _scenarios(design: Design, sample: int) -> list[Scenario]:
    """The sample's different points: whole numbers and choices can make two the same."""
    scenarios = []
    for name, point in {name_of(point): point for point in design.points[sample]}.items():
        try:
            scenario = scenario_at(design.scenario, point, design.scenario.name)
        except InputError as error:
            values = ", ".join(f"{key}={value}" for key, value in point.items())
            raise InputError(
                f"--vary: the ranges include {values}, which cannot be run. "
                f"Narrow them so that every combination can. {error}"
            ) from None
        scenarios.append(scenario.model_copy(update={"name": name}))
    return scenarios


def _run_missing(
    design: Design, outcomes: list[str], pool: Pool, ledger: Ledger, progress: bool | None
) -> None:
    stored = ledger.table().dropna(subset=outcomes)  # a run older than an outcome is made again
    held = set(zip(stored["values"], stored["seed"], strict=True))
    missing = [
        len({(name_of(point), seed) for point in points for seed in design.seeds(sample)} - held)
        for sample, points in enumerate(design.points)
    ]
    total = design.samples * design.shape[1] * design.runs
    done = total - sum(missing)
    if progress is not False:
        rest = f" Of these, {done:,} are stored already or repeat another." if done else ""
        print(f"{design.method.capitalize()}: {design}.{rest}", file=sys.stderr, flush=True)

    def jobs() -> Iterator[Job]:
        for sample, count in enumerate(missing):
            if count:
                scenarios, seeds = _scenarios(design, sample), design.seeds(sample)
                yield from pool.plan(scenarios, seeds, lambda name, seed: (name, seed) in held)

    ledger.fill(pool, jobs(), done, total, progress)
