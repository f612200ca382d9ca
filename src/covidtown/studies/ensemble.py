"""Run scenarios on many seeds, one thread to a core."""

import os
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from covidtown.errors import InputError
from covidtown.record import Record
from covidtown.scenario import load_scenario
from covidtown.scenario.parameters import Scenario
from covidtown.simulation import Simulation, compile_kernels
from covidtown.studies.limits import check_counts, choose_workers
from covidtown.studies.progress import progress_bar
from covidtown.studies.results import Results, collect

ScenarioSource = str | os.PathLike[str] | Scenario

# A kernel cannot be interrupted, so a long run pauses this often to see whether it should stop.
_AGENT_DAYS_BETWEEN_CHECKS = 10_000_000


def run(
    scenarios: ScenarioSource | Iterable[ScenarioSource],
    runs: int = 20,
    seed: int = 0,
    workers: int | None = None,
    progress: bool | None = None,
) -> Results:
    """Run each scenario on the seeds `seed` to `seed + runs - 1`.

    A run depends on its scenario and seed alone, not on the workers or the other scenarios.

    Args:
        scenarios: A preset's name, a TOML file or a `Scenario`, or several of them.
        runs: The number of seeds for each scenario, at most 100,000.
        seed: The first seed. Seeds run from 0 to 2**32 - 1.
        workers: The number of threads. By default one for each core, as far as memory allows.
        progress: Whether to show a progress bar. By default, in a terminal or a notebook.
    """
    check_counts(runs, seed, workers)
    runs, seed = int(runs), int(seed)  # NumPy's narrow integers would overflow
    loaded = _load(scenarios)
    threads = choose_workers(loaded, runs, workers)
    compile_kernels()
    jobs = [(scenario, each) for scenario in loaded for each in range(seed, seed + runs)]
    with progress_bar(len(jobs), progress) as show_done:
        records = _run_on_threads(jobs, threads, show_done)
    return collect(loaded, records)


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


def _run_on_threads(
    jobs: Sequence[tuple[Scenario, int]], threads: int, show_done: Callable[[int], None]
) -> list[Record]:
    """The records in the order of the jobs. An error or Ctrl-C stops every thread."""
    records: dict[int, Record] = {}
    waiting = enumerate(jobs)
    turn, stop = threading.Lock(), threading.Event()

    def work() -> None:
        while not stop.is_set():
            with turn:
                job = next(waiting, None)
            if job is None:
                return
            index, (scenario, seed) = job
            if (record := _run_one(scenario, seed, stop)) is not None:
                records[index] = record

    pool = ThreadPoolExecutor(threads, thread_name_prefix="covidtown")
    try:
        busy = {pool.submit(work) for _ in range(threads)}
        while busy:
            finished, busy = wait(busy, timeout=0.1, return_when=FIRST_EXCEPTION)
            for worker in finished:
                worker.result()
            show_done(len(records))
    finally:
        stop.set()
        pool.shutdown(wait=False)
    return [records[index] for index in range(len(jobs))]


def _run_one(scenario: Scenario, seed: int, stop: threading.Event) -> Record | None:
    simulation = Simulation(scenario, seed=seed)
    stride = max(1, _AGENT_DAYS_BETWEEN_CHECKS // scenario.town.population)
    while simulation.day < scenario.days:
        if stop.is_set():
            return None
        simulation.run_until(min(simulation.day + stride, scenario.days))
    return simulation.record()
