"""The years of life that deaths cost."""

import numpy as np
from numpy.typing import ArrayLike

from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import YEARS_PER_GROUP


def life_years(scenario: Scenario, age_group: ArrayLike, deaths: ArrayLike) -> np.ndarray:
    """For each row of a table by age, in which a group is named by its lowest age."""
    left = np.array(scenario.town.at_each_age(scenario.disease.life_expectancy))
    return np.asarray(deaths) * left[np.asarray(age_group) // YEARS_PER_GROUP]
