"""A trial epidemic, on which R0, the generation time and the fatality are measured.

The trial has no policy, fear, immunity or imports. It keeps the season of the scenario's start, or
for a pathogen with a generation time the year's mean. Its third generation is counted and never
infects, so that few people are used up.
"""

import functools
import json
import math
from typing import NamedTuple

import numpy as np

from covidtown.engine.arrays import NOBODY
from covidtown.engine.threads import Threads
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.codes import Stage
from covidtown.model.day import run_day
from covidtown.model.epidemic.expected_deaths import deaths_with_beds
from covidtown.model.epidemic.seasons import seasonal_factor
from covidtown.model.policy.decisions import Decision
from covidtown.model.policy.rules import fold
from covidtown.model.setup_day import start_run
from covidtown.model.world import CASE_COUNT
from covidtown.scenario.loading import load_stored
from covidtown.scenario.parameters import Scenario

_POPULATION, _DAYS, _GENERATIONS = 400_000, 200, 3
_INFECTED = 0.04  # of the trial's town, in all


class Measured(NamedTuple):
    r0: float
    generation_time: float  # days
    fatality: float  # with beds for all


def measure(scenario: Scenario) -> Measured:
    """Good to about 2%. It takes the scenario's keys as they are, and solves for none."""
    trial, beta = trial_of(scenario), scenario.disease.infection_probability
    return run_trial(trial, beta, run_trial(trial, beta, expected=3.0).r0)


def trial_of(scenario: Scenario) -> str:
    """The keys that R0 depends on, as text that a cache can hold."""
    tables = {"town", "leisure", "contacts", "disease", "illness", "hospital", "industries"}
    keys = scenario.model_dump(mode="json", include=tables)
    keys["town"] |= {"population": _POPULATION, "represents": _POPULATION}
    if scenario.has_pathogen:  # `illness.averaged` then takes the superspreaders' chance out
        keys["town"]["represents"] *= 1_000
    keys["disease"] |= {"r0": None, "infection_probability": 0, "initial_infection_age": 0}
    keys["disease"]["initially_infected"] = 0  # the trial has its own
    keys["disease"]["detection_rate"] = None  # without a policy, detection changes nothing
    keys["economy"] = scenario.economy.model_dump(mode="json")
    season = 1.0 if scenario.has_pathogen else seasonal_factor(scenario, 0)
    return json.dumps([keys | {"days": _DAYS}, season])


@functools.lru_cache(256)
def run_trial(trial: str, beta: float, expected: float, stretch: float = 1.0) -> Measured:
    """Of the cases that the first two generations after the imported ones cause.

    Args:
        expected: A guess of R0, for the number of first cases.
        stretch: Multiplies `illness.generation_time`.
    """
    keys, season = json.loads(trial)
    first_cases = _INFECTED / sum(expected**generation for generation in range(_GENERATIONS + 1))
    keys["disease"]["initially_infected"] = first_cases
    threads = Threads()
    state = start_run(stretched(load_stored("trial", keys, "R0"), stretch), 0, threads)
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
    counted = np.flatnonzero((generation[:known] >= 2) & (generation[:known] <= _GENERATIONS))
    phases = cases.infected_at[counted] - cases.infected_at[cases.source[counted]]
    return Measured(
        float(len(counted) / max(counts[1:_GENERATIONS].sum(), 1) / still_susceptible),
        float(phases.mean()) / PHASES_A_DAY if len(counted) else math.nan,
        deaths_with_beds(state.world, counted) / len(counted) if len(counted) else math.nan,
    )


def stretched(scenario: Scenario, stretch: float) -> Scenario:
    if not (days := scenario.illness.generation_time):
        return scenario
    illness = scenario.illness.model_copy(update={"generation_time": stretch * days})
    return scenario.model_copy(update={"illness": illness})
