"""Times contenders in turns, so that a change in the machine's load falls on all alike."""

import gc
import time
from collections.abc import Callable, Mapping
from statistics import median
from typing import Any

from rich import box
from rich.table import Table

Contender = Callable[[int], Any]  # does one whole run on the given seed


def time_in_turns(
    contenders: Mapping[str, Contender],
    repeats: int,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, list[float]]:
    """The seconds of each run, on seeds 1 to `repeats`. Seed 0 warms up and is not timed."""
    for contender in contenders.values():
        contender(0)
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for seed in range(1, repeats + 1):
        for name, contender in contenders.items():
            gc.collect()  # nobody pays for another's garbage
            start = clock()
            contender(seed)
            seconds[name].append(clock() - start)
    return seconds


def ratios(seconds: Mapping[str, list[float]]) -> dict[str, float]:
    """Each median time as a multiple of the first contender's."""
    ours = median(next(iter(seconds.values())))
    return {name: median(times) / ours for name, times in seconds.items()}


def one_run(
    preset: str,
    population: int = 82_000,
    days: int = 100,
    threads: int = 1,
    changes: Mapping[str, Any] | None = None,
) -> Contender:
    """A whole run: building the town, the days, and collecting the results."""
    import covidtown as ct

    scenario = ct.load_scenario(
        preset, {"town.population": population, "days": days, **(changes or {})}
    )
    return lambda seed: ct.Simulation(scenario, seed, threads=threads).run_until().record()


def plain_table(label: str, *headings: str) -> Table:
    table = Table(label, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in headings:
        table.add_column(heading, justify="right")
    return table


def timing_table(seconds: Mapping[str, list[float]]) -> Table:
    table = plain_table("", "Median (s)", "Range (s)", "Times as long")
    for name, ratio in ratios(seconds).items():
        times = seconds[name]
        spread = f"{min(times):.3f} to {max(times):.3f}"
        table.add_row(name, f"{median(times):.3f}", spread, f"{ratio:.2f}")
    return table
