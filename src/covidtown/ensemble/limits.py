"""How large an ensemble may be. Everything here is checked before any work starts."""

from collections.abc import Sequence

from covidtown.errors import InputError
from covidtown.model.sample import stride_of
from covidtown.scenario.industries import industry_names
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import ALL_AGE_GROUPS
from covidtown.simulation.columns import BY_AGE_COLUMNS, BY_INDUSTRY_COLUMNS, DAILY_COLUMNS
from covidtown.simulation.limits import (
    MAX_SEED,
    MAX_WORKERS,
    check_memory,
    check_whole_number,
    in_bytes,
    memory_needed,
)
from covidtown.support import machine

MAX_RUNS = 100_000  # for each scenario

# The daily table exists as the runs' records, as one frame, and in part again while it is drawn.
_TABLE_COPIES = 3
_AGENTS_A_THREAD = 200_000  # with fewer, threads mostly wait for each other
_RECORD_OVERHEAD = 6_000  # bytes of arrays' headers and dictionaries for each run


def check_counts(runs: int, seed: int, workers: int | None) -> None:
    """Refuse runs, seeds or workers outside their limits."""
    check_whole_number("runs", runs, 1, MAX_RUNS)
    check_whole_number("seed", seed, 0, MAX_SEED)
    last_seed = int(seed) + int(runs) - 1
    if last_seed > MAX_SEED:
        raise InputError(
            f"seed: {runs:,} runs from seed {seed} end at seed {last_seed}, "
            f"past the limit of {MAX_SEED}"
        )
    if workers is not None:
        check_whole_number("workers", workers, 1, MAX_WORKERS)


def check_tables(scenarios: Sequence[Scenario], runs: int) -> int:
    """The bytes that the results will take. Refuses what does not fit in memory."""
    tables = runs * sum(
        (each.days + 1) * _bytes_a_day(each) + _RECORD_OVERHEAD for each in scenarios
    )
    if tables > (free := machine.free_memory()):
        raise InputError(
            f"runs: the results of {runs * len(scenarios):,} runs need {in_bytes(tables)} of "
            f"memory, and {in_bytes(free)} is free. Choose fewer runs, days or scenarios."
        )
    return tables


def _bytes_a_day(scenario: Scenario) -> int:
    by_age = ALL_AGE_GROUPS * len(BY_AGE_COLUMNS)
    by_industry = len(industry_names(scenario)) * len(BY_INDUSTRY_COLUMNS)
    return 8 * (len(DAILY_COLUMNS) * _TABLE_COPIES + 2 * (by_age + by_industry))


def choose_workers(
    scenarios: Sequence[Scenario], runs: int, workers: int | None, reserved: int = 0
) -> int:
    """The threads to start, each with a town, beside `reserved` bytes for results."""
    free = machine.free_memory()
    largest = max(scenarios, key=memory_needed)
    check_memory(largest)
    town = memory_needed(largest)
    towns_that_fit = (free - reserved) // town
    if towns_that_fit < 1:
        raise InputError(
            f"runs: the results and one town need {in_bytes(reserved + town)} of memory, "
            f"and {in_bytes(free)} is free. Choose fewer runs, days or scenarios."
        )
    wanted = min(workers or machine.usable_cores(), runs * len(scenarios))
    if workers is not None and wanted > towns_that_fit:
        raise InputError(
            f"workers: {wanted} towns at once need {in_bytes(wanted * town + reserved)} of memory, "
            f"and {in_bytes(free)} is free. Choose at most {towns_that_fit}."
        )
    return min(wanted, towns_that_fit)


def choose_threads_a_town(scenarios: Sequence[Scenario], workers: int | None, towns: int) -> int:
    """Cores that no town of their own keeps busy help within the runs, if these are large."""
    cores = min(workers or MAX_WORKERS, machine.usable_cores())
    smallest = min(each.town.population // stride_of(each) for each in scenarios)
    return max(1, min(cores // towns, smallest // _AGENTS_A_THREAD))
