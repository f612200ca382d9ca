"""The reproduction number on each day, after Cori et al. (2013), Am J Epidemiol 178."""

import numpy as np

from covidtown.engine.sums import convolve
from covidtown.model.columns import derived_column
from covidtown.model.disease.infectiousness import generation_weights
from covidtown.model.epidemic.infection import INFECTIONS_IMPORTED, NEW_INFECTIONS
from covidtown.model.outputs.rates import ratio
from covidtown.scenario.parameters import Scenario
from covidtown.town.rosters import DAYS_A_WEEK

_FEWEST_SOURCES = 0.5  # below that, the ratio says nothing


def _rt(scenario: Scenario, past: np.ndarray) -> np.ndarray:
    def last_week(values: np.ndarray) -> np.ndarray:
        return convolve(values, np.ones(DAYS_A_WEEK))[: len(past)]

    infections = past[:, NEW_INFECTIONS]
    sources = last_week(convolve(infections, generation_weights(scenario)))
    caused = last_week(infections - past[:, INFECTIONS_IMPORTED])
    return ratio(caused, sources * (sources >= _FEWEST_SOURCES))


derived_column(
    "rt",
    "The reproduction number: the last seven days' infections in town, for each case that was "
    "infectious in them; empty where there was hardly any",
    "number",
    "Reproduction number",
    by=_rt,
)
