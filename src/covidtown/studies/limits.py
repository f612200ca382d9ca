"""How large an ensemble may be. Everything here is checked before any work starts."""

from collections.abc import Sequence
from numbers import Integral

from covidtown.columns import DAILY_COLUMNS
from covidtown.errors import InputError
from covidtown.scenario.parameters import Scenario
from covidtown.simulation import memory_needed
from covidtown.studies.machine import free_memory, usable_cores

MAX_RUNS = 100_000  # for each scenario
MAX_SEED = 2**32 - 1
MAX_WORKERS = 1_024

# The daily table exists as the runs' records, as one frame, and in part again while it is drawn.
_TABLE_COPIES = 3
_RECORD_OVERHEAD = 6_000  # bytes of arrays' headers and dictionaries for each run


def check_counts(runs: int, seed: int, workers: int | None) -> None:
    """Refuse runs, seeds or workers outside their limits."""
    _check_whole_number("runs", runs, 1, MAX_RUNS)
    _check_whole_number("seed", seed, 0, MAX_SEED)
    last_seed = int(seed) + int(runs) - 1
    if last_seed > MAX_SEED:
        raise InputError(
            f"seed: {runs:,} runs from seed {seed} end at seed {last_seed}, "
            f"past the limit of {MAX_SEED}"
        )
    if workers is not None:
        _check_whole_number("workers", workers, 1, MAX_WORKERS)


def choose_workers(scenarios: Sequence[Scenario], runs: int, workers: int | None) -> int:
    """The threads to start, each of which holds a town. Refuses what does not fit in memory."""
    free = free_memory()
    largest = max(scenarios, key=memory_needed)
    town, tables = memory_needed(largest), _table_bytes(scenarios, runs)
    if town > free:
        raise InputError(
            f"{largest.name}: town.population: a town of {largest.town.population:,} needs "
            f"{_size(town)} of memory, and {_size(free)} is free. Choose a smaller town."
        )
    towns_that_fit = (free - tables) // town
    if towns_that_fit < 1:
        raise InputError(
            f"runs: the results of {runs * len(scenarios):,} runs and one town need "
            f"{_size(tables + town)} of memory, and {_size(free)} is free. "
            "Choose fewer runs, days or scenarios."
        )
    wanted = min(workers or usable_cores(), runs * len(scenarios))
    if workers is not None and wanted > towns_that_fit:
        raise InputError(
            f"workers: {wanted} towns at once need {_size(wanted * town + tables)} of memory, "
            f"and {_size(free)} is free. Choose at most {towns_that_fit}."
        )
    return min(wanted, towns_that_fit)


def _check_whole_number(name: str, value: int, lowest: int, highest: int) -> None:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or not lowest <= int(value) <= highest:
        raise InputError(
            f"{name}: must be a whole number from {lowest} to {highest:,}, not {value!r}"
        )


def _table_bytes(scenarios: Sequence[Scenario], runs: int) -> int:
    row = 8 * len(DAILY_COLUMNS) * _TABLE_COPIES
    return runs * sum((scenario.days + 1) * row + _RECORD_OVERHEAD for scenario in scenarios)


def _size(size: int) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.0f} MB"
