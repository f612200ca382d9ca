"""Runs several scenarios on one seed, simulating the days that they share only once."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import TypeVar

from covidtown.model.policy.decisions import Government
from covidtown.scenario.draws import drawn
from covidtown.scenario.parameters import Scenario
from covidtown.simulation import Simulation
from covidtown.simulation.record import Record

Item = TypeVar("Item")


def families(scenarios: Iterable[Scenario]) -> list[list[Scenario]]:
    """Group scenarios that start alike: they differ in policies, fiscal rule or length at most."""
    free = {
        "name": True,
        "notes": True,
        "days": True,
        "policies": True,
        "shift_policies": True,
        "shift_onsets": True,
        "strategy": True,
        "uncertainty": True,  # `run_seed` groups them again, with the values drawn
        "posterior": True,
        "economy": {"fiscal_policy"},
    }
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
    for family in families(drawn(scenario, seed) for scenario in scenarios):
        governments = [Government(scenario) for scenario in family]
        yield from _grow(Simulation(family[0], seed, threads=threads), governments, each_day)


def _grow(
    trunk: Simulation, family: list[Government], each_day: Callable[[int], None]
) -> Iterator[Record]:
    while True:
        for government in family:
            if government.scenario.days == trunk.day:
                yield trunk._hand_to(government).record()
        family = [government for government in family if government.scenario.days > trunk.day]
        if not family:
            return
        if len(family) > 1:
            *branches, family = _group(family, lambda government: government.decide(trunk._past))
            for branch in branches:
                yield from _grow(trunk._copy(), branch, each_day)
        trunk._hand_to(family[0]).run_until(trunk.day + 1)
        each_day(trunk.day)


def _group(items: Iterable[Item], key: Callable[[Item], Hashable]) -> list[list[Item]]:
    groups: dict[Hashable, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return list(groups.values())
