"""Replays a run in a small town without the virus, so that its causes can be switched on alone."""

from collections.abc import Iterable

import numpy as np

from covidtown.engine.arrays import Floats
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.values import with_agents, with_values
from covidtown.simulation.simulation import Simulation

AGENTS = 20_000

_NO_VIRUS = {
    **{"disease.initially_infected": 0.0, "disease.r0": None, "virus.imported_per_100k": 0.0},
    **{"variants": {}, "posterior": {}, "uncertainty": {}, "record.who_pays": False},
}
_IDLE = ("testing", "screening", "tracing", "vaccination", "booster")


def replay(scenario: Scenario, danger: Floats | None = None, seed: int = 0) -> Simulation:
    """At the scenario's plain values.

    Args:
        danger: By day, what people react to, as `reported_danger` gives it. Without it, nothing.
    """
    policies = {name: each for name, each in scenario.policies.items() if each.type not in _IDLE}
    calm = with_values(scenario, _NO_VIRUS | {"policies": policies})
    run = Simulation(with_agents(calm, min(scenario.town.population, AGENTS)), seed)
    run._state.danger = danger
    return run.run_until()


def danger_behind(alarm: Iterable[float]) -> Floats:
    """What stirred each day's alarm."""
    stirred = np.fromiter(alarm, float)
    return stirred / np.maximum(1 - stirred, 1e-9)
