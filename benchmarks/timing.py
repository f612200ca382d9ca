"""Times contenders in turns, so that a change in the machine's load falls on all alike."""

import gc
import time
from collections.abc import Callable, Mapping
from statistics import median

from rich import box
from rich.table import Table

Contender = Callable[[int], object]  # does one whole run on the given seed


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


def timing_table(seconds: Mapping[str, list[float]]) -> Table:
    table = Table("Simulator", box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for heading in ("Median (s)", "Range (s)", "Times as long"):
        table.add_column(heading, justify="right")
    for name, ratio in ratios(seconds).items():
        times = seconds[name]
        spread = f"{min(times):.3f} to {max(times):.3f}"
        table.add_row(name, f"{median(times):.3f}", spread, f"{ratio:.1f}")
    return table
