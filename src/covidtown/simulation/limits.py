"""How large one run may be. Everything here is checked before any work starts."""

from numbers import Integral

from covidtown.errors import InputError
from covidtown.model.creation import declared_bytes
from covidtown.model.sample import LEAST_TOWN, stride_of
from covidtown.scenario.parameters import Scenario
from covidtown.support import machine

MAX_SEED = 2**32 - 1
MAX_WORKERS = 1_024

_TOWN_BYTES, _EDGE_BYTES = 32, 6  # of a person, and of each of their friends and facilities

# Asking the system costs more than a small town's whole first week.
_ALWAYS_FITS = 30_000_000


def check_whole_number(name: str, value: int, lowest: int, highest: int) -> int:
    """Return the value as a plain integer, or refuse it by name."""
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not whole or not lowest <= int(value) <= highest:
        raise InputError(
            f"{name}: must be a whole number from {lowest} to {highest:,}, not {value!r}"
        )
    return int(value)


def memory_needed(scenario: Scenario) -> int:
    """An upper estimate of the bytes that one run takes, if everyone is infected."""
    leisure = scenario.leisure
    edges = leisure.friends_max + leisure.non_commercial_max + leisure.commercial_max
    edges *= not scenario.has_diaries
    return declared_bytes(scenario) + scenario.town.population * (_TOWN_BYTES + _EDGE_BYTES * edges)


def check_memory(scenario: Scenario) -> None:
    """Refuse a town that does not fit."""
    needed = memory_needed(scenario)
    if needed > _ALWAYS_FITS and needed > (free := machine.free_memory()):
        raise InputError(
            f"{scenario.name}: town.population: a town of {scenario.town.population:,} needs "
            f"{in_bytes(needed)} of memory, and {in_bytes(free)} is free. Choose a smaller town."
        )


def in_bytes(size: int) -> str:
    """A size as people say it."""
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:,.0f} MB"


def agent_days(scenario: Scenario) -> int:
    """A rough measure of a run's time. In a sampled town the well cost next to nothing."""
    people = scenario.town.population
    return scenario.days * (people if stride_of(scenario) == 1 else max(LEAST_TOWN, people // 20))
