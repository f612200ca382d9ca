"""Peak memory of single runs through `ct.run`, each in a process of its own. Needs Linux."""

import multiprocessing
import time
from pathlib import Path

import numpy as np
from rich.console import Console

from benchmarks.timing import plain_table

GERMANY, SMALL_TOWN = 83_783_945, 100_000
MEDIANS = {"posterior": {}}  # so that towns of any size have the same values


def peak_memory(console: Console, repeats: int) -> None:
    """Bytes for each agent above the interpreter's own, town building included."""
    runs = [("germany", 1_000_000), ("baseline", 820_000), ("baseline", 8_200_000)]
    _show(console, [*runs, ("no-policy", 820_000)])


def germany(console: Console, repeats: int) -> None:
    """germany once at one agent a person, and the chance of its own town. Runs only when named."""
    import covidtown as ct

    (whole,) = _show(console, [("germany", GERMANY)])
    table = plain_table(
        "For each million", "Whole country", "Agents", "Mean of 60", "Between seeds"
    )
    for agents in (200_000, ct.load_scenario("germany").town.population):
        small = _outcomes(ct.run(_scenario("germany", agents), runs=60, progress=False), agents)
        for name, values in small.items():
            figures = (f"{whole[name][0]:,.1f}", f"{agents:,}", f"{values.mean():,.1f}")
            table.add_row(name, *figures, f"{values.std(ddof=1) / values.mean():.1%}")
    console.print(table)


def _scenario(preset: str, agents: int):
    import covidtown as ct

    return ct.load_scenario(preset, {"town.population": agents}).model_copy(update=MEDIANS)


def _outcomes(results, agents: int) -> dict[str, np.ndarray]:
    runs = results.daily.groupby("seed")
    spring = results.daily.query("date <= '2020-06-30'").groupby("seed")
    return {
        "infections": runs["new_infections"].sum().to_numpy() * 1e6 / agents,
        "expected deaths to June": spring["expected_deaths"].sum().to_numpy() * 1e6 / agents,
        "expected deaths": runs["expected_deaths"].sum().to_numpy() * 1e6 / agents,
        "GDP lost, percent": 100 * (1 - runs["gdp"].mean().to_numpy()),
    }


def _show(console: Console, runs: list[tuple[str, int]]) -> list[dict[str, np.ndarray]]:
    table, found = plain_table("Run", "Agents", "Seconds", "GiB", "Bytes each"), []
    for preset, agents in runs:
        with multiprocessing.get_context("spawn").Pool(1) as process:
            seconds, peak, own, outcomes = process.apply(_measure, (preset, agents))
        figures = (f"{agents:,}", f"{seconds:.0f}", f"{peak / 2**30:.1f}", f"{own / agents:.0f}")
        table.add_row(preset, *figures)
        found.append(outcomes)
    console.print(table)
    return found


def _measure(preset: str, agents: int) -> tuple[float, int, int, dict[str, np.ndarray]]:
    import covidtown as ct

    ct.run(_scenario(preset, SMALL_TOWN // 2), runs=1, progress=False)
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak of loading the kernels
    before, start = _peak(), time.perf_counter()
    results = ct.run(_scenario(preset, agents), runs=1, progress=False)
    return time.perf_counter() - start, _peak(), _peak() - before, _outcomes(results, agents)


def _peak() -> int:
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) * 1024
