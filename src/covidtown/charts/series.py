"""The numbers behind the charts: bands and totals over the runs."""

import difflib
import re
from collections.abc import Mapping
from typing import Literal, Protocol, get_args

import numpy as np
import pandas as pd

from covidtown.errors import InputError
from covidtown.model.industries.accounts import CURRENCY
from covidtown.model.industries.network import DAYS_A_YEAR
from covidtown.scenario.industries import scale_of
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import YEARS_PER_GROUP
from covidtown.simulation.columns import DAILY_COLUMNS
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS

Scale = Literal["town", "national"]
Observed = Mapping[str, pd.Series]

QUANTILES = {"low": 0.05, "median": 0.5, "high": 0.95}
AGE_BANDS, AGE_LABELS = (0, 60, 70, 80), ["Under 60", "60 to 69", "70 to 79", "80+"]
KEY_COLUMNS = ("scenario", "seed", "day", "date")
# These are zero at weekends, which is no downturn.
WEEKDAY_COLUMNS = (
    "output",
    "school_days_lost",
    "care_days",
    "spending_short_time",
    "spending_grants",
    "spending_benefits",
    "spending_purchase",
)
PROGRAMME_COLUMNS = {
    re.sub("^Spending on | a (working )?day$", "", described.title).capitalize(): name
    for name, described in DAILY_COLUMNS.items()
    if name.startswith("spending_")
}


class Tables(Protocol):
    """The tables of some runs, and their scenarios by name. `Results` is one."""

    @property
    def daily(self) -> pd.DataFrame: ...
    @property
    def summary(self) -> pd.DataFrame: ...
    @property
    def by_age(self) -> pd.DataFrame: ...
    @property
    def policies(self) -> pd.DataFrame: ...
    @property
    def scenarios(self) -> Mapping[str, Scenario]: ...


def check_scale(scale: str) -> None:
    if scale not in get_args(Scale):
        raise InputError(f"scale: must be 'town' or 'national', not {scale!r}")


def check_column(results: Tables, column: str) -> None:
    known = [name for name in results.daily if name not in KEY_COLUMNS]
    if column not in known:
        nearest = difflib.get_close_matches(str(column), known, n=1)
        hint = f"Did you mean {nearest[0]!r}?" if nearest else f"Choose from {', '.join(known)}."
        raise InputError(f"{column!r} is not a daily column that can be drawn. {hint}")


def people_per_agent(scenario: Scenario) -> float:
    return scenario.town.represents / scenario.town.population


def scale_factor(scenario: Scenario, scale: Scale) -> float:
    """What a count or a sum of money in the town is multiplied by."""
    return people_per_agent(scenario) if scale == "national" else 1.0


def detection_rates(scenario: Scenario, dates: pd.Index) -> np.ndarray:
    days = (pd.DatetimeIndex(dates) - pd.Timestamp(scenario.start)).days
    return np.take(scenario.detection_rates, days, mode="clip")


def is_share(column: str) -> bool:
    return column in DAILY_COLUMNS and DAILY_COLUMNS[column].unit.startswith("share")


def grows_with_population(column: str) -> bool:
    fixed = ("goods_price", "incidence", "season", "rt")
    return not (is_share(column) or is_in_currency(column) or column in fixed)


def is_in_currency(column: str) -> bool:
    """Such a column is at the region's scale already."""
    return column in DAILY_COLUMNS and DAILY_COLUMNS[column].unit == CURRENCY


def is_daily_count(column: str) -> bool:
    is_flow = column in DAILY_COLUMNS and DAILY_COLUMNS[column].title.endswith(" a day")
    return is_flow and column not in WEEKDAY_COLUMNS


def currency_of(results: Tables) -> str | None:
    """The one that all scenarios count in, if there is one."""
    scenarios = results.scenarios.values()
    found = {scale_of(each).currency if each.has_industries else None for each in scenarios}
    return found.pop() if len(found) == 1 else None


def money_factors(results: Tables, scale: Scale) -> dict[str, float]:
    """What each scenario's daily wages are multiplied by, to give `currency_of` if there is one."""
    wages = wages_of(results) if currency_of(results) else {}
    return {
        name: scale_factor(each, scale) * wages.get(name, 1)
        for name, each in results.scenarios.items()
    }


def wages_of(results: Tables) -> dict[str, float]:
    """The model's unit of money, where there are industries: in currency, or in percent of GDP."""
    normal_day = results.daily.groupby("scenario")["output"].first()
    wages = {}
    for name, each in results.scenarios.items():
        if each.has_industries:
            towns_day = scale_of(each).gdp / DAYS_A_YEAR / people_per_agent(each)
            wages[name] = towns_day / normal_day.get(name, np.nan)
    return wages


def bands(
    results: Tables,
    column: str,
    scale: Scale,
    *,
    relative: bool = False,
    cumulative: bool = False,
    weekly: bool = False,
) -> pd.DataFrame:
    """For each scenario and date, the quantiles over the runs; `relative` to each run's day 0."""
    daily = results.daily[[*KEY_COLUMNS, column]]
    if column in WEEKDAY_COLUMNS:
        daily = daily[(daily["date"].dt.day_of_week < WORKDAYS) | (daily["day"] == 0)]
    values = daily[column].astype(float)
    if cumulative:
        values = values.groupby([daily["scenario"], daily["seed"]]).cumsum()
    if weekly:
        runs = values.groupby([daily["scenario"], daily["seed"]])
        values = runs.rolling(DAYS_A_WEEK, min_periods=1, center=True).mean().droplevel([0, 1])
        values = values.reindex(daily.index)
    if relative:
        values /= values.groupby([daily["scenario"], daily["seed"]]).transform("first")
    elif grows_with_population(column):
        factors = {name: scale_factor(s, scale) for name, s in results.scenarios.items()}
        values *= daily["scenario"].map(factors).astype(float)
    return _quantiles(values.groupby([daily["scenario"], daily["date"]], sort=False))


def infections_by_place(results: Tables, scale: Scale) -> pd.DataFrame:
    """For each scenario and place, the quantiles of a run's infections there."""
    columns = [column for column in results.daily if column.startswith("infections_")]
    places = {words(column.removeprefix("infections_")): column for column in columns}
    return _totals(results, places, "place", scale)


def spending_by_programme(results: Tables, scale: Scale) -> pd.DataFrame:
    """For each scenario and each programme that any uses, the quantiles of a run's spending."""
    used = {name: col for name, col in PROGRAMME_COLUMNS.items() if occurs(results, col)}
    table = _totals(results, used, "programme", "town")
    factors = table["scenario"].map(money_factors(results, scale)).astype(float)
    return table.assign(**{name: table[name] * factors for name in QUANTILES})


def totals_by_age(results: Tables, column: str, scale: Scale) -> pd.DataFrame:
    """For each scenario and ten years of age, the quantiles of a run's total, youngest first."""
    groups = min(each.town.age_groups for each in results.scenarios.values())
    oldest, rows = (groups - 1) * YEARS_PER_GROUP, results.by_age
    decade = (rows["age_group"] // 10 * 10).clip(upper=oldest)
    totals = rows.groupby(["scenario", "seed", decade], sort=False)[column].sum().unstack()
    labels = [f"{age}+" if age == oldest else f"{age} to {age + 9}" for age in map(int, totals)]
    return _over_runs(results, totals.set_axis(labels, axis="columns"), "age", scale)


def weekly_deaths_by_age(results: Tables, scale: Scale) -> pd.DataFrame:
    """For each scenario, whole week and band of ages, the mean run's expected `deaths`."""
    rows = results.by_age[results.by_age["day"] > 0]
    days = rows.groupby(["scenario", "day", "date", "age_group"], sort=False)["expected_deaths"]
    table = days.mean().reset_index()
    table["week"] = (table["day"] - 1) // DAYS_A_WEEK
    table["age"] = pd.cut(table["age_group"], [*AGE_BANDS, np.inf], right=False, labels=AGE_LABELS)
    weeks = table.groupby(["scenario", "week", "age"], observed=True).agg(
        date=("date", "max"), day=("day", "max"), deaths=("expected_deaths", "sum")
    )
    weeks = weeks[weeks["day"] % DAYS_A_WEEK == 0].reset_index()
    factors = {name: scale_factor(each, scale) for name, each in results.scenarios.items()}
    weeks["deaths"] *= weeks["scenario"].map(factors).astype(float)
    return weeks[["scenario", "date", "age", "deaths"]]


def words(name: str) -> str:
    """A place or a group, as a label."""
    return name.replace("retirement_home", "care_home").replace("_", " ").capitalize()


def occurs(results: Tables, column: str) -> bool:
    """Whether a column was recorded, and is ever other than zero."""
    return column in results.daily and bool(results.daily[column].abs().max() > 0)


def _totals(results: Tables, columns: dict[str, str], kind: str, scale: Scale) -> pd.DataFrame:
    runs = results.daily.groupby(["scenario", "seed"], sort=False)
    totals = runs[list(columns.values())].sum().set_axis(list(columns), axis="columns")
    return _over_runs(results, totals, kind, scale)


def _over_runs(results: Tables, totals: pd.DataFrame, kind: str, scale: Scale) -> pd.DataFrame:
    """`totals` has a row for each run, and a column for each bar."""
    factors = [scale_factor(results.scenarios[name], scale) for name, _ in totals.index]
    long = totals.mul(factors, axis=0).reset_index().melt(["scenario", "seed"], var_name=kind)
    return _quantiles(long.groupby(["scenario", kind], sort=False)["value"])


def _quantiles(groups: "pd.api.typing.SeriesGroupBy") -> pd.DataFrame:
    return pd.DataFrame({name: groups.quantile(q) for name, q in QUANTILES.items()}).reset_index()
