"""Run scenarios on many seeds."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from covidtown.ensemble.folder import Folder, find_study, folder_for
from covidtown.ensemble.limits import check_counts, check_tables
from covidtown.ensemble.manifest import RESULTS, Manifest
from covidtown.ensemble.pool import Pool, open_pool
from covidtown.ensemble.results import Results, collect
from covidtown.ensemble.store.reading import read_runs
from covidtown.ensemble.store.writing import run_into
from covidtown.errors import InputError
from covidtown.scenario import load_scenario
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.limits import check_memory
from covidtown.simulation.record import Record
from covidtown.support.progress import progress_bar

ScenarioSource = str | os.PathLike[str] | Scenario


def run(
    scenarios: ScenarioSource | Iterable[ScenarioSource],
    runs: int = 20,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
    *,
    out: Folder | None = None,
    executor: Any = None,
) -> Results:
    """Run each scenario on the seeds `seed` to `seed + runs - 1`.

    A run depends on its scenario and seed alone, not on the workers or the other scenarios.

    Args:
        scenarios: A preset's name, a TOML file or a `Scenario`, or several of them.
        runs: The number of seeds for each scenario, at most 100,000.
        seed: The first seed. Seeds run from 0 to 2**32 - 1.
        workers: The number of cores to use. By default all, as far as memory allows.
            Those that have no run of their own share the work of a large town.
        progress: Whether to show a progress bar. By default, in a terminal or a notebook.
        out: A folder that stores the runs as they finish. Runs that it holds are not made again.
        executor: Where to run in place of this machine's threads: a `concurrent.futures`
            executor, a Dask client, or a Dask scheduler's address.
    """
    check_counts(runs, seed, workers)
    runs, seed = int(runs), int(seed)  # NumPy's narrow integers would overflow
    loaded, seeds = _load(scenarios), range(seed, seed + runs)
    if executor is None:
        for scenario in loaded:
            check_memory(scenario)
    tables = check_tables(loaded, runs)
    if (folder := folder_for(out, loaded)) is None:
        with open_pool(
            loaded, runs=runs, workers=workers, executor=executor, reserved=tables
        ) as pool:
            return _run_in_memory(pool, loaded, seeds, progress)
    find_study(folder, Manifest.of(RESULTS, loaded))  # before a cluster is waited for
    with open_pool(loaded, runs=runs, workers=workers, executor=executor) as pool:
        manifest = run_into(folder, pool, loaded, seeds, progress)
    return read_runs(folder, manifest, {scenario.name: scenario for scenario in loaded}, seeds)


def _run_in_memory(
    pool: Pool, scenarios: Sequence[Scenario], seeds: range, progress: bool | None
) -> Results:
    records: list[Record] = []
    with progress_bar(len(scenarios) * len(seeds), progress) as show_done:
        records.extend(
            pool.run(pool.plan(scenarios, seeds), lambda: show_done(len(records), pool.note()))
        )
        show_done(len(records))
    rank = {scenario.name: index for index, scenario in enumerate(scenarios)}
    return collect(scenarios, sorted(records, key=lambda each: (rank[each.scenario], each.seed)))


def _load(sources: ScenarioSource | Iterable[ScenarioSource]) -> list[Scenario]:
    if isinstance(sources, str | os.PathLike | Scenario) or not isinstance(sources, Iterable):
        sources = [sources]
    scenarios = []
    for source in sources:
        if not isinstance(source, str | os.PathLike | Scenario):
            raise InputError(
                f"scenarios: expected a preset's name, a TOML file or a Scenario, not {source!r}"
            )
        scenarios.append(source if isinstance(source, Scenario) else load_scenario(source))
    if not scenarios:
        raise InputError("scenarios: give at least one, such as 'baseline'")
    for name, count in Counter(scenario.name for scenario in scenarios).items():
        if count > 1:
            raise InputError(
                f"{count} scenarios are named {name!r}, so their results could not be told apart. "
                "Give each once, rename a file, or use load_scenario(..., name=...)."
            )
    return scenarios
