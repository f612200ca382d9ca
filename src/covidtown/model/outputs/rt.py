"""The reproduction number on each day, after Cori et al. (2013), Am J Epidemiol 178."""

import numpy as np

from covidtown.engine.sums import convolve
from covidtown.model.columns import derived_column
from covidtown.model.disease.infectiousness import generation_weights
from covidtown.model.epidemic.infection import (
    INFECTIONS_IMPORTED,
    NEW_INFECTIONS,
    ages_of_first_cases,
)
from covidtown.model.outputs.rates import ratio
from covidtown.scenario.parameters import Scenario
from covidtown.town.rosters import DAYS_A_WEEK

_FEWEST_SOURCES = 0.5  # below that, the ratio says nothing
_SOME = (np.arange(256) + 0.5) / 256


def _rt(scenario: Scenario, past: np.ndarray) -> np.ndarray:
    def last_week(values: np.ndarray) -> np.ndarray:
        return convolve(values, np.ones(DAYS_A_WEEK))[: len(past)]

    infections = past[:, NEW_INFECTIONS]
    sources = last_week(_infectious(scenario, infections))
    caused = last_week(infections - past[:, INFECTIONS_IMPORTED])
    return ratio(caused, sources * (sources >= _FEWEST_SOURCES))


def _infectious(scenario: Scenario, infections: np.ndarray) -> np.ndarray:
    """Each day's cases, weighted by the share of their infectiousness that falls on that day."""
    usual, ages = generation_weights(scenario), ages_of_first_cases(scenario)
    if not ages.any():
        return convolve(infections, usual)
    # The first cases have some of their infectiousness behind them.
    cases = convolve(np.concatenate([[0], infections[1:]]), usual)
    left = generation_weights(scenario, np.quantile(ages, _SOME, method="nearest"))
    cases[1 : len(left)] += len(ages) * left[1:]
    return cases


derived_column(
    "rt",
    "The reproduction number: the last seven days' infections in town, for each case that was "
    "infectious in them; empty where there was hardly any",
    "number",
    "Reproduction number",
    by=_rt,
)
