"""The outcomes of a whole run, from its daily columns."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from covidtown.model.columns import Column
from covidtown.model.industries.accounts import CURRENCY
from covidtown.model.industries.network import DAYS_A_YEAR
from covidtown.scenario.fields import MONEY
from covidtown.scenario.industries import scale_of
from covidtown.scenario.parameters import Scenario
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS

Daily = Mapping[str, np.ndarray]
Outcome = Callable[[Daily, Scenario], Any]


def summarise(daily: Daily, scenario: Scenario) -> dict[str, float | int | bool]:
    return {name: np.asarray(of(daily, scenario)).item() for name, (_, of) in SUMMARY.items()}


def why_empty(outcome: str, scenario: Scenario) -> str:
    """The reason why a scenario's runs have no such outcome, if they have none."""
    if outcome in ("gdp_lost_pct", "gdp_lost", "total_deficit") and not scenario.has_industries:
        return 'it needs economy.model = "industries", as in covid-2020'
    if outcome == "gdp_lost" and not scale_of(scenario).currency:
        return "the region's GDP is not known. Set industries.gdp, or take gdp_lost_pct"
    return ""


def output_lost_pct(output: np.ndarray, first_weekday: int) -> float:
    """The shortfall of the working days after day 0 against day 0's output (footnote 16)."""
    is_workday = (first_weekday + np.arange(1, len(output))) % DAYS_A_WEEK < WORKDAYS
    if not is_workday.any():
        return 0.0
    return float(100 * (1 - output[1:][is_workday] / output[0]).mean())


def _normal_day(scenario: Scenario) -> float:
    """GDP in currency."""
    is_known = scenario.has_industries and scale_of(scenario).currency
    return scale_of(scenario).gdp / DAYS_A_YEAR if is_known else np.nan


def _sum_of(name: str) -> Outcome:
    return lambda daily, _: daily[name].sum()


def _last(name: str) -> Outcome:
    return lambda daily, _: daily[name][-1]


SUMMARY: dict[str, tuple[Column, Outcome]] = {
    "total_infections": (
        Column("All infections, the first cases included", "agents"),
        _sum_of("new_infections"),
    ),
    "total_deaths": (Column("Deaths by the last day", "agents"), _last("total_deaths")),
    "output_lost_pct": (
        Column("Output after day 0 that is missing against day 0's", "percent"),
        lambda daily, scenario: output_lost_pct(daily["output"], scenario.start.weekday()),
    ),
    "eliminated": (
        Column("Nobody is infected on the last day", "true or false"),
        lambda daily, _: daily["infected"][-1] == 0,
    ),
    "peak_icu": (
        Column("Most patients in intensive care at the end of a day", "agents"),
        lambda daily, _: daily["in_icu"].max(),
    ),
    "icu_overflowed": (
        Column("A critical case found no intensive care", "true or false"),
        lambda daily, _: daily["refused_icu"].any(),
    ),
    "peak_unemployment": (
        Column("Highest unemployment_private", "share"),
        lambda daily, _: daily["unemployment_private"].max(),
    ),
    "public_debt": (
        Column("The government's debt on the last day; negative for a surplus", MONEY),
        lambda daily, _: 0.0 - daily["government_funds"][-1],
    ),
    "total_plans_thwarted": (
        Column("All leisure choices that failed", "choices"),
        _sum_of("plans_thwarted"),
    ),
    "infected_at_end": (Column("Current cases on the last day", "agents"), _last("infected")),
    "total_life_years_lost": (
        Column("Life expectancy of all who died", "years"),
        _sum_of("life_years_lost"),
    ),
    "total_school_days_lost": (
        Column("All school days that pupils missed", "person-days"),
        _sum_of("school_days_lost"),
    ),
    "total_care_days": (
        Column("All days that workers stayed home for a child", "person-days"),
        _sum_of("care_days"),
    ),
    "relief_spending": (
        Column("Spent on all relief programmes", MONEY),
        lambda daily, _: sum(daily[name].sum() for name in daily if name.startswith("spending_")),
    ),
    "gdp_lost_pct": (
        Column("Mean shortfall of GDP after day 0; empty in the paper's economy", "percent"),
        lambda daily, _: 100 * (1 - daily["gdp"][1:]).sum() / max(len(daily["gdp"]) - 1, 1),
    ),
    "gdp_lost": (
        Column("Its sum at the region's scale; empty where GDP is not known", "currency"),
        lambda daily, scenario: (1 - daily["gdp"]).sum() * _normal_day(scenario),
    ),
    "total_deficit": (Column("The sum of the daily deficits", CURRENCY), _sum_of("deficit")),
    "total_expected_deaths": (
        Column("The sum of the daily expected deaths", "agents, expected"),
        _sum_of("expected_deaths"),
    ),
}
