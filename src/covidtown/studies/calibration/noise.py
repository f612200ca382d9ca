"""How far weekly data may stray from a model with the right values: the observation error.

It is normal on the scale log(count + floor). One part is the noise of counting. The other is the
model's discrepancy, which lasts: a model that is too high in one week is too high in the next.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from covidtown.studies.calibration.weeks import ADMISSIONS, CASES, DEATHS, ICU, PATIENTS, WEEK, Week


class Discrepancy(NamedTuple):
    sd: float
    correlation: float  # from one week to the next
    floor: float = 0.4  # of the mean week, so that the quiet weeks do not outweigh the waves


# Assumed. Deaths weigh most: cases depend on testing, and patients on who is admitted and counted.
DISCREPANCY = {
    DEATHS: Discrepancy(0.15, 0.7),
    CASES: Discrepancy(0.4, 0.7, 0.25),  # a wave shows in the cases of the quiet weeks before it
    PATIENTS: Discrepancy(0.5, 0.9),
    ICU: Discrepancy(0.5, 0.9),
    ADMISSIONS: Discrepancy(0.5, 0.9),
}
# For each death, some countries had three times the patients of others, all year.
_THRESHOLD_SD = 0.7
_STEPS = ndtri((np.arange(200) + 0.5) / 200)  # stand for a standard normal


def floor_of(observed: ArrayLike, one_agent: float = 0.0, series: str = DEATHS) -> float:
    """`one_agent` is the least count above 0 that the model can give, if it counts whole agents."""
    return max(DISCREPANCY[series].floor * float(np.mean(np.asarray(observed))), one_agent / 2, 1.0)


def covariance(weeks: Sequence[Week], floors: np.ndarray) -> np.ndarray:
    """Of the errors of these weeks. Those of different series are independent."""
    series = np.array([week.series for week in weeks])
    middle = np.array([np.mean(week.days) for week in weeks]) / WEEK
    sd, correlation, _ = np.transpose([DISCREPANCY[week.series] for week in weeks])
    lasting = sd**2 * correlation ** np.abs(middle[:, None] - middle) * (series[:, None] == series)
    if DEATHS in series:  # which then tell the epidemic's size
        is_admitted = np.isin(series, (PATIENTS, ICU, ADMISSIONS))
        lasting += _THRESHOLD_SD**2 * is_admitted * (series[:, None] == series)
    return lasting + np.diag(1 / (np.array([week.people for week in weeks]) + floors))


def predictive_band(runs: ArrayLike, floor: float, series: str = DEATHS) -> np.ndarray:
    """Two rows, between which 90% of the data should lie: the runs' spread and the error together.

    Args:
        runs: People, with a row for each run and a column for each week.
        floor: `floor_of` the observed weeks.
    """
    raised = np.asarray(runs, float) + floor
    sd = np.sqrt(DISCREPANCY[series].sd ** 2 + 1 / raised)
    possible = raised * np.exp(sd * _STEPS[:, None, None])
    return np.maximum(np.quantile(possible, [0.05, 0.95], axis=(0, 1)) - floor, 0)
