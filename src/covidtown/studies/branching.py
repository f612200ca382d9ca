"""Runs several scenarios on one seed, simulating the days that they share only once."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from covidtown.model.rules import fold, policies_on
from covidtown.record import Record
from covidtown.scenario.parameters import Scenario
from covidtown.simulation import Simulation

Item = TypeVar("Item")


def families(scenarios: Iterable[Scenario]) -> list[list[Scenario]]:
    """Group scenarios that start alike: they differ in policies, fiscal rule or length at most."""
    free = {"name": True, "days": True, "policies": True, "economy": {"fiscal_policy"}}
    return _group(scenarios, lambda scenario: scenario.model_dump_json(exclude=free))  # type: ignore[arg-type]


def run_seed(
    scenarios: Sequence[Scenario],
    seed: int,
    each_day: Callable[[int], None] = lambda day: None,
    threads: int = 1,
) -> Iterator[Record]:
    """The records that single runs would give, in the order in which they finish.

    `each_day` is told every day that ends. It can raise to give the work up.
    """
    for family in families(scenarios):
        yield from _grow(Simulation(family[0], seed, threads=threads), family, each_day)


def _grow(
    trunk: Simulation, family: list[Scenario], each_day: Callable[[int], None]
) -> Iterator[Record]:
    while True:
        for scenario in family:
            if scenario.days == trunk.day:
                yield trunk._become(scenario).record()
        family = [scenario for scenario in family if scenario.days > trunk.day]
        if not family:
            return
        if len(family) > 1:
            *branches, family = _group(family, lambda s: fold(s, policies_on(s, trunk.day + 1)))
            for branch in branches:
                yield from _grow(trunk._copy(), branch, each_day)
        trunk._become(family[0]).run_until(trunk.day + 1)
        each_day(trunk.day)


def _group(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())
