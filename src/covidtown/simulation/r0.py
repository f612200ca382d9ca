"""The basic reproduction number: measured on a trial epidemic, and solved for if a user sets it.

The trial has no policy, fear, immunity or imports, and keeps the season of the scenario's start.
Its third generation is counted and never infects, so that few people are used up.
"""

import functools
import json
import math

import numpy as np

from covidtown.engine.arrays import NOBODY
from covidtown.engine.threads import Threads
from covidtown.errors import InputError
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.codes import Stage
from covidtown.model.day import run_day
from covidtown.model.epidemic.seasons import seasonal_factor
from covidtown.model.policy.decisions import Decision
from covidtown.model.policy.rules import fold
from covidtown.model.setup_day import start_run
from covidtown.model.world import CASE_COUNT
from covidtown.scenario.illness_keys import Disease
from covidtown.scenario.loading import load_stored
from covidtown.scenario.parameters import Scenario

_POPULATION, _DAYS, _GENERATIONS = 400_000, 200, 3
_INFECTED = 0.04  # of the trial's town, in all
_TOLERANCE, _ATTEMPTS = 0.01, 8
_RUNG = 1.25


def basic_reproduction_number(scenario: Scenario) -> float:
    """Good to about 2%."""
    if scenario.disease.r0 is not None:
        return scenario.disease.r0
    trial, beta = _trial_of(scenario), scenario.disease.infection_probability
    return _measure(trial, beta, _measure(trial, beta, expected=3.0))


def disease_in_force(scenario: Scenario) -> Disease:
    """The table `[disease]`, with the infection probability that its `r0` asks for."""
    if (r0 := scenario.disease.r0) is None:
        return scenario.disease
    solve = _interpolate if "disease.r0" in scenario.uncertainty | scenario.posterior else _solve
    beta, reached = solve(_trial_of(scenario), r0) if r0 else (0.0, 0.0)
    if reached < r0 * (1 - 5 * _TOLERANCE):
        raise InputError(
            f"{scenario.name}: disease.r0: {r0:g} is out of reach. With these contacts, an "
            f"infection probability of {beta:.2g} gives {reached:.1f}."
        )
    return scenario.disease.model_copy(update={"infection_probability": beta})


def _trial_of(scenario: Scenario) -> str:
    """The keys that R0 depends on, as text that a cache can hold."""
    tables = {"town", "leisure", "contacts", "disease", "illness", "hospital", "industries"}
    keys = scenario.model_dump(mode="json", include=tables)
    keys["town"] |= {"population": _POPULATION, "represents": _POPULATION}
    keys["disease"] |= {"r0": None, "infection_probability": 0, "initial_infection_age": 0}
    keys["disease"]["initially_infected"] = 0  # the trial has its own
    keys["disease"]["detection_rate"] = None  # without a policy, detection changes nothing
    keys["economy"] = scenario.economy.model_dump(mode="json")
    return json.dumps([keys | {"days": _DAYS}, seasonal_factor(scenario, 0)])


def _interpolate(trial: str, r0: float) -> tuple[float, float]:
    """As `_solve`, between two rungs of a ladder, so that all seeds share a few trials."""
    rung = math.floor(math.log(r0, _RUNG))
    betas, reached = np.transpose([_solve(trial, _RUNG**step) for step in (rung, rung + 1)])
    beta = math.exp(np.interp(math.log(r0), _logs(reached.clip(1e-3)), _logs(betas)))
    return beta, float(reached[1])


def _logs(values: np.ndarray) -> list[float]:
    return [math.log(value) for value in values]


@functools.lru_cache(64)
def _solve(trial: str, r0: float) -> tuple[float, float]:
    """By the secant method on logarithms. Returns the best infection probability, and its R0."""
    beta, slope = min(0.05 * r0, 1.0), 0.8
    tried = [(beta, _measure(trial, beta, r0))]
    while abs(tried[-1][1] / r0 - 1) > _TOLERANCE and len(tried) < _ATTEMPTS:
        beta, reached = tried[-1]
        step = min(beta * np.clip((r0 / max(reached, 1e-3)) ** (1 / slope), 0.2, 5), 1.0)
        if step == beta:
            break
        tried.append((float(step), _measure(trial, float(step), r0)))
        rise = math.log(max(tried[-1][1], 1e-3) / max(reached, 1e-3))
        slope = np.clip(rise / math.log(step / beta), 0.4, 1.2)
    return min(tried, key=lambda each: abs(each[1] - r0))


@functools.lru_cache(256)
def _measure(trial: str, beta: float, expected: float) -> float:
    """Cases for each case of the first two generations after the imported ones."""
    keys, season = json.loads(trial)
    first_cases = _INFECTED / sum(expected**generation for generation in range(_GENERATIONS + 1))
    keys["disease"]["initially_infected"] = first_cases
    threads = Threads()
    state = start_run(load_stored("trial", keys, "R0"), 0, threads)
    state.change_world(
        disease=state.world.disease.model_copy(update={"infection_probability": beta * season})
    )
    decision, cases = Decision(fold(state.scenario, ()), ()), state.world.cases
    generation, known = np.zeros(_POPULATION, np.int8), 0
    while len(state.active_cases) and state.day < _DAYS:
        run_day(state, decision, threads)
        new = np.arange(known, known := state.world.counts[CASE_COUNT])
        source = cases.source[new]
        for _ in range(PHASES_A_DAY):  # a source may be new as well
            generation[new] = np.where(source == NOBODY, 0, generation[source] + 1)
        ended = new[generation[new] >= _GENERATIONS]
        cases.stage[ended], cases.due[ended], cases.severity[ended] = Stage.WITHOUT_BED, 0, 0
    counts = np.bincount(generation[:known], minlength=_GENERATIONS + 1)
    still_susceptible = 1 - known / _POPULATION / 2
    return float(
        counts[2 : _GENERATIONS + 1].sum()
        / max(counts[1:_GENERATIONS].sum(), 1)
        / still_susceptible
    )
