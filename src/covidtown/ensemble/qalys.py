"""Quality-adjusted life-years. The reader's values are applied to the runs afterwards."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from covidtown.errors import InputError
from covidtown.model.disease.course import is_varied
from covidtown.model.disease.pathogen import illness_of
from covidtown.scenario.checking import check
from covidtown.scenario.draft import Draft
from covidtown.scenario.fields import Section, key
from covidtown.scenario.keys import suggest
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import ALL_AGE_GROUPS, YEARS_PER_GROUP, SharesByAge

_HALF = YEARS_PER_GROUP / 2


def _usual_quality(age: float) -> float:
    """Ara and Brazier's EQ-5D score of England's people, for both sexes."""
    return round(0.9615 - 0.0002587 * age - 0.0000332 * age**2, 3)


class Valuation(Section):
    """How deaths and illness are counted in QALYs."""

    discount_rate: float = key(
        "Of the years that a death costs: Sanders et al. (2016), JAMA 316",
        "share, a year",
        default=0.03,
        ge=0,
        le=0.2,
    )
    quality_of_life: SharesByAge = key(
        "One number, or one for each five years of age: Ara and Brazier (2010), Value in Health 13",
        default=tuple(_usual_quality(YEARS_PER_GROUP * n + _HALF) for n in range(ALL_AGE_GROUPS)),
    )
    illness: float = key(
        "Lost by a case with symptoms: Sandmann et al. (2021), Lancet Infectious Diseases 21",
        "QALYs",
        default=0.008,
        ge=0,
        le=10,
    )
    admission: float = key(
        "Lost in addition by a patient: the same", "QALYs", default=0.018, ge=0, le=10
    )
    lasting_illness: float = key(
        "Lost later, as a mean over all cases with symptoms: the same, for long COVID",
        "QALYs",
        default=0.034,
        ge=0,
        le=10,
    )
    care_home_years: float = key(
        "What a resident would have lived, for the report's check: Forder and Fernandez (2011), "
        "Length of stay in care homes, PSSRU",
        "years",
        default=2.2,
        ge=0,
        le=30,
    )

    @property
    def changes(self) -> dict[str, Any]:
        """The keys that do not have their default."""
        return self.model_dump(mode="json", exclude_defaults=True)


class _Named(Valuation):
    name: str  # which `check` gives to all that it reads


USUAL = Valuation()


def read_valuation(given: Mapping[str, Any] | None, label: str = "qaly") -> Valuation:
    if not isinstance(given := given or {}, Mapping):
        raise InputError(f"{label}: expected keys and values, not {given!r:.60}")
    for name in given.keys() - Valuation.model_fields:
        raise InputError(f"{label}: {name}: no such key. {suggest(str(name), USUAL.model_dump())}")
    values, draft = dict(given), Draft()
    if isinstance(quality := values.get("quality_of_life"), int | float):
        values["quality_of_life"] = [quality] * ALL_AGE_GROUPS
    draft.merge(values, label)
    return Valuation(**check(draft, _Named, label).model_dump(exclude={"name"}))


def qalys_of_a_death(scenario: Scenario, valuation: Valuation) -> np.ndarray:
    """By age group. The chance of reaching the next group follows from the life expectancies."""
    left = scenario.town.at_each_age(scenario.disease.life_expectancy)
    quality, rate = scenario.town.at_each_age(valuation.quality_of_life), valuation.discount_rate
    qalys = [quality[-1] * left[-1] / (1 + rate * left[-1])]
    for age in reversed(range(len(left) - 1)):
        survives = min(max((left[age] - _HALF) / (left[age + 1] + _HALF), 0), 1)
        lived = (left[age] - survives * left[age + 1]) * (quality[age] + quality[age + 1]) / 2
        qalys.append(lived / (1 + rate) ** _HALF + survives * qalys[-1] / (1 + rate) ** (2 * _HALF))
    return np.array(qalys[::-1])


def qalys_lost(
    scenario: Scenario, by_age: pd.DataFrame, is_expected: bool, valuation: Valuation
) -> pd.DataFrame:
    """For each row of `by_age`: what is lost to `deaths`, to the `illness`, and `later`."""
    group = by_age["age_group"].to_numpy() // YEARS_PER_GROUP
    cases = by_age["new_infections"]
    if is_varied(scenario):
        cases = cases * np.take(scenario.town.at_each_age(illness_of(scenario).symptomatic), group)
    deaths = by_age["expected_deaths" if is_expected else "new_deaths"]
    return pd.DataFrame(
        {
            "deaths": deaths * qalys_of_a_death(scenario, valuation)[group],
            "illness": cases * valuation.illness + by_age["new_admissions"] * valuation.admission,
            "later": cases * valuation.lasting_illness,
        }
    )
