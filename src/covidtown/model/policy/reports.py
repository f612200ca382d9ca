"""What becomes known of cases and deaths, and when. Government and people see nothing else."""

import functools

import numpy as np

from covidtown.engine.sums import convolve, dot
from covidtown.model.columns import derived_column, on_each_day, series, series_by_age
from covidtown.model.disease.course import log_normal
from covidtown.model.policy.quarantine import NEW_DETECTED
from covidtown.scenario.census import count_icus
from covidtown.scenario.parameters import Scenario
from covidtown.town.rosters import DAYS_A_WEEK

_DEATHS = {"counted": "new_deaths", "expected": "expected_deaths"}


def latest_signal(name: str, scenario: Scenario, past: np.ndarray) -> float:
    if name != "incidence":
        return float(series(name, scenario, past)[-1])
    weights = _in_last_week(*_after_detection(scenario))[-len(past) :]
    return dot(weights, past[-len(weights) :, NEW_DETECTED]) * 1e5 / scenario.town.population


def deaths_last_week(scenario: Scenario, past: np.ndarray) -> float:
    """As reported."""
    keys = scenario.reporting
    weights = _in_last_week(keys.death_delay, keys.delay_spread)[-len(past) :]
    by_age = series_by_age(_DEATHS[keys.deaths], past[-len(weights) :])
    return dot(weights[:, np.newaxis], by_age) * keys.death_share


@functools.lru_cache(64)
def _in_last_week(mean: float, spread: float) -> np.ndarray:
    """For each day up to yesterday, the share of its events that the last week has reported."""
    return convolve(_delays(mean, spread) if mean else np.ones(1), np.ones(DAYS_A_WEEK))[::-1]


def _reported_cases(scenario: Scenario, past: np.ndarray) -> np.ndarray:
    return _delayed(past[:, NEW_DETECTED], *_after_detection(scenario))


def _after_detection(scenario: Scenario) -> tuple[float, float]:
    """The mean and the spread of the time from a case's detection to its report."""
    keys = scenario.reporting
    return keys.case_delay - scenario.confirmation_days, keys.delay_spread


def _reported_deaths(scenario: Scenario, past: np.ndarray) -> np.ndarray:
    reporting = scenario.reporting
    deaths = series(_DEATHS[reporting.deaths], scenario, past) * reporting.death_share
    return _delayed(deaths, reporting.death_delay, reporting.delay_spread)


def _incidence(scenario: Scenario, past: np.ndarray) -> np.ndarray:
    week = convolve(_reported_cases(scenario, past), np.ones(DAYS_A_WEEK))[: len(past)]
    return week * 1e5 / scenario.town.population


def _icu_load(scenario: Scenario, past: np.ndarray) -> np.ndarray:
    beds = on_each_day(count_icus(scenario), past)
    return series("in_icu", scenario, past) / np.maximum(beds, 1)


def _patients(scenario: Scenario, past: np.ndarray) -> np.ndarray:
    return series("in_hospital", scenario, past) * 1e5 / scenario.town.population


def _delayed(events: np.ndarray, mean: float, spread: float) -> np.ndarray:
    """The reports to expect on each day."""
    return convolve(events, _delays(mean, spread))[: len(events)] if mean else events


@functools.lru_cache(64)
def _delays(mean: float, spread: float) -> np.ndarray:
    """The chance of each whole number of days. A fraction is split between its neighbours."""
    fraction, days = np.modf(log_normal(mean, mean * spread))
    sides = np.concatenate([days, days + 1]).astype(int)
    return np.bincount(sides, np.concatenate([1 - fraction, fraction])) / len(days)


derived_column(
    "reported_cases",
    "Detected cases that are reported on this day",
    "agents, expected",
    "Reported cases a day",
    "Reported cases",
    by=_reported_cases,
)
derived_column(
    "reported_deaths",
    "Deaths that are reported on this day",
    "agents, expected",
    "Reported deaths a day",
    "Reported deaths",
    by=_reported_deaths,
)
derived_column(
    "incidence",
    "Cases reported in the last seven days",
    "per 100,000",
    "Detected cases in seven days",
    by=_incidence,
)
derived_column("icu_load", "Intensive care in use", "share", "Intensive care in use", by=_icu_load)
derived_column("patients", "Patients in hospital", "per 100,000", "Hospital load", by=_patients)
