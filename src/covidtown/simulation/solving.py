"""Finds the keys that give the R0, the generation time and the fatality that a user asks for."""

import functools
import math
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from covidtown.errors import InputError
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.trial import Measured, measure, run_trial, stretched, trial_of

_TOLERANCE, _ATTEMPTS = 0.01, 8
_RUNG = 1.25
_MOST_STRETCH = 2.0


class Solution(NamedTuple):
    beta: float
    stretch: float  # of the generation time, which the ill who stay home and small circles shorten
    found: Measured


def in_force(scenario: Scenario) -> Scenario:
    """With the keys that `disease.r0` and the illness's generation time and fatality ask for."""
    r0, illness = scenario.disease.r0, scenario.illness
    if r0 is None and not (illness.generation_time or illness.mean_fatality):
        return scenario
    typical = _typical(scenario)
    if r0 is None:
        found, days = measure(typical), typical.illness.generation_time
        stretch = days / found.generation_time if days and found.r0 else 1.0
        solution = Solution(scenario.disease.infection_probability, stretch, found)
    elif r0 == 0:
        solution = Solution(0.0, 1.0, Measured(0.0, math.nan, math.nan))
    else:
        is_drawn = "disease.r0" in scenario.uncertainty | scenario.posterior
        solve = _interpolate if is_drawn else _solve
        solution = solve(trial_of(typical), r0, typical.illness.generation_time)
        _check(scenario, typical, solution)
    keys: dict[str, Any] = {
        "disease": scenario.disease.model_copy(update={"infection_probability": solution.beta})
    }
    if illness.mean_fatality and solution.found.fatality > 0:
        severity = typical.illness.severity * illness.mean_fatality / solution.found.fatality
        keys["illness"] = illness.model_copy(update={"severity": severity})
    return stretched(scenario.model_copy(update=keys), solution.stretch)


def _typical(scenario: Scenario) -> Scenario:
    """A pathogen at the middle of its ranges, so that all seeds share a few trials."""
    if not scenario.has_pathogen:
        return scenario
    middles = {
        key.removeprefix("illness."): fmean(ends[:2])  # type: ignore[arg-type]
        for key, ends in scenario.uncertainty.items()
        if key.startswith("illness.") and key.count(".") == 1
    }
    illness = scenario.illness.model_copy(update=middles | {"mean_fatality": None})
    return scenario.model_copy(update={"illness": illness})


def _check(scenario: Scenario, typical: Scenario, solution: Solution) -> None:
    r0, days, found = scenario.disease.r0, typical.illness.generation_time, solution.found
    if r0 and found.r0 < r0 * (1 - 5 * _TOLERANCE):
        raise InputError(
            f"{scenario.name}: disease.r0: {r0:g} is out of reach. With these contacts, an "
            f"infection probability of {solution.beta:.2g} gives {found.r0:.1f}."
        )
    if days and abs(found.generation_time / days - 1) > 5 * _TOLERANCE:
        raise InputError(
            f"{scenario.name}: illness.generation_time: {days:g} days are out of reach. With this "
            f"R0, and as many admitted to hospital, the nearest is {found.generation_time:.1f}."
        )


def _interpolate(trial: str, r0: float, days: float | None) -> Solution:
    """As `_solve`, between two rungs of a ladder, so that all seeds share a few trials."""
    rung = math.floor(math.log(r0, _RUNG))
    low, high = (_solve(trial, _RUNG**step, days) for step in (rung, rung + 1))

    def between(*ends: float) -> float:
        reached = [math.log(max(each.found.r0, 1e-3)) for each in (low, high)]
        return math.exp(np.interp(math.log(r0), reached, [math.log(end) for end in ends]))

    found = high.found._replace(fatality=fmean([low.found.fatality, high.found.fatality]))
    return Solution(between(low.beta, high.beta), between(low.stretch, high.stretch), found)


@functools.lru_cache(64)
def _solve(trial: str, r0: float, days: float | None) -> Solution:
    """By the secant method on logarithms. Returns the best that was tried."""

    def miss(each: Solution) -> float:
        late = abs(each.found.generation_time / days - 1) if days else 0.0
        return max(abs(each.found.r0 / r0 - 1), late)

    beta, slope = min(0.05 * r0, 1.0), 0.8
    tried = [Solution(beta, 1.0, run_trial(trial, beta, r0))]
    while miss(tried[-1]) > _TOLERANCE * (2 if days else 1) and len(tried) < _ATTEMPTS:
        beta, stretch, (reached, took, _) = tried[-1]
        step = float(min(beta * np.clip((r0 / max(reached, 1e-3)) ** (1 / slope), 0.2, 5), 1.0))
        if step == beta and (not days or step == 1):
            break
        stretch = min(stretch * days / took, _MOST_STRETCH) if days and took > 0 else stretch
        tried.append(Solution(step, stretch, run_trial(trial, step, r0, stretch)))
        if not days:  # otherwise two things have changed
            rise = math.log(max(tried[-1].found.r0, 1e-3) / max(reached, 1e-3))
            slope = np.clip(rise / math.log(step / beta), 0.4, 1.2)
    return min(tried, key=miss)
