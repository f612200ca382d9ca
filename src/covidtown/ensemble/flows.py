"""What each day of a run adds to the outcomes of `effects`, for the whole region."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from covidtown.ensemble.qalys import Valuation, qalys_lost
from covidtown.model.industries.network import DAYS_A_YEAR
from covidtown.model.outputs.life_years import life_years
from covidtown.scenario.census import take_census
from covidtown.scenario.industries import scale_of
from covidtown.scenario.parameters import Scenario
from covidtown.town.rosters import WORKDAYS

PERCENT_OF_GDP = "percent of a year's GDP"
UNITS = {
    "deaths": "people",
    "life_years": "years",
    "qalys": "QALYs",
    "infections": "people",
    "admissions": "people",
    "turned_away": "people",
    "gdp": PERCENT_OF_GDP,  # or the currency, as the deficit
    "output": "percent of the run's normal output",
    "deficit": "daily gross wages of a service worker",
    "job_years": "years",
    "school_days": "person-days",
}


def has_expected_deaths(scenarios: Collection[Scenario], by_age: pd.DataFrame) -> bool:
    """Whether deaths are the sum of each case's chance of dying, and not a count."""
    is_asked = all(each.reporting.deaths == "expected" for each in scenarios)
    return is_asked and "expected_deaths" in by_age


def flows_of(
    scenario: Scenario,
    daily: pd.DataFrame,
    by_age: pd.DataFrame | None,
    is_expected: bool,
    currency: str | None,
    valuation: Valuation,
) -> dict[str, pd.DataFrame]:
    """By outcome, with a row for each seed and a column for each day.

    What an old study did not record is left out.
    """
    days = daily.set_index(["seed", "day"]).sort_index()
    people, runs = scenario.town.represents / scenario.town.population, days.groupby("seed")
    unknown = pd.Series(np.nan, days.index)

    def column(name: str) -> pd.Series:
        return days.get(name, unknown)

    def since_day_0(name: str) -> pd.Series:
        return days[name] - runs[name].transform("first") if name in days else unknown

    def change(name: str) -> pd.Series:
        return (
            runs[name].diff().fillna(days[name] * (name == "total_deaths"))
            if name in days
            else unknown
        )

    deaths, years, qalys = change("total_deaths"), column("life_years_lost"), unknown
    if by_age is not None:
        lost = by_age[["seed", "day", "expected_deaths"]].assign(
            years=life_years(scenario, by_age["age_group"], by_age["expected_deaths"]),
            qalys=qalys_lost(scenario, by_age, is_expected, valuation).sum(axis=1, skipna=False),
        )
        sums = lost.groupby(["seed", "day"]).sum(min_count=1).reindex(days.index)
        qalys = sums["qalys"]
        if is_expected:
            deaths, years = sums["expected_deaths"], sums["years"]
    workers = sum(take_census(scenario).roles[role] for role, _ in scenario.town.unemployment)
    flows = {
        "deaths": people * deaths,
        "life_years": people * years,
        "qalys": people * qalys,
        "infections": people * column("new_infections"),
        "admissions": people * column("new_admissions"),
        "turned_away": people * (column("refused_bed") + column("refused_icu")),
    }
    if scenario.has_industries:
        own_year = scale_of(scenario).gdp
        a_year = own_year if currency else 100
        flows["gdp"] = a_year * (column("gdp") - 1) / DAYS_A_YEAR
        flows["deficit"] = a_year * column("deficit") / own_year
    else:
        day = days.index.get_level_values("day")
        is_workday = (day > 0) & ((scenario.start.weekday() + day) % 7 < WORKDAYS)
        normal = (column("output") - since_day_0("output")) * is_workday
        flows["output"] = (
            100
            * since_day_0("output")
            * is_workday
            / normal.groupby("seed").transform("sum").replace(0, 1)
        )
        flows["deficit"] = -people * change("government_funds")
    flows["job_years"] = -people * workers * since_day_0("unemployment") / DAYS_A_YEAR
    flows["school_days"] = -people * column("school_days_lost")
    all_days = range(scenario.days + 1)
    return {
        name: flow.unstack().reindex(columns=all_days, fill_value=0)
        for name, flow in flows.items()
        if flow.notna().all()
    }
