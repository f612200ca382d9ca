"""A study's tables with the unit of each column, in agents or in real people and currency."""

from typing import NamedTuple

import pandas as pd

from covidtown.charts.series import Scale, people_per_agent, wages_of
from covidtown.ensemble.flows import PERCENT_OF_GDP
from covidtown.ensemble.results import Results
from covidtown.model.columns import Column
from covidtown.model.industries.accounts import CURRENCY
from covidtown.scenario.fields import MONEY
from covidtown.scenario.industries import scale_of
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.columns import STORED_TABLES

_COUNTS = ("agents", "agents, expected", "choices", "tests", "doses", "person-days")
_OTHER_SUMS = ("life_years_lost", "total_life_years_lost", "generation_days")
_AS_THE_ROW = "as the column unit says"
_EFFECTS = {
    "scenario": Column("Name of the scenario", "text"),
    "reference": Column("Name of the one that it is compared with", "text"),
    "outcome": Column("For gdp, job_years and school_days, the change against normal", "text"),
    "unit": Column("Of the figures in this row, which are for the whole region", "text"),
    "reference_value": Column("The reference's expected total", _AS_THE_ROW),
    "value": Column("The scenario's", _AS_THE_ROW),
    "effect": Column("value less reference_value", _AS_THE_ROW),
    "low": Column("Lower end of the effect's 90% credible interval", _AS_THE_ROW),
    "high": Column("Its upper end", _AS_THE_ROW),
    "error": Column("The effect's Monte Carlo standard error", _AS_THE_ROW),
}


class Described(NamedTuple):
    rows: pd.DataFrame
    columns: dict[str, Column]


def described_effects(effects: pd.DataFrame) -> Described:
    return Described(effects, _EFFECTS)


def described_table(results: Results, table: str, scale: Scale) -> Described:
    """At national scale, a column whose unit differs between scenarios becomes one for each."""
    rows, series, columns = getattr(results, table), {}, {}
    wages = wages_of(results) if scale == "national" else {}
    terms = {name: _terms(x, wages.get(name, 1), scale) for name, x in results.scenarios.items()}
    for name, values in rows.items():
        meaning, unit, *_ = STORED_TABLES[table].get(name, Column("", ""))
        kind = "sum" if name in _OTHER_SUMS else "" if name == "goods_price" else unit
        if not any(kind in own for own in terms.values()):
            series[name], columns[name] = values, Column(meaning, unit)
            continue
        units = {each: own[kind][0] or unit for each, own in terms.items()}
        if scale == "national":
            factors = {each: own[kind][1] for each, own in terms.items()}
            values = values * rows["scenario"].map(factors).astype(float)
        found = list(dict.fromkeys(units.values()))
        if scale == "town" or len(found) == 1:
            series[name], columns[name] = values, Column(meaning, ", or ".join(found))
            continue
        for own in found:
            series[f"{name} ({own})"] = values.where(rows["scenario"].map(units) == own)
            columns[f"{name} ({own})"] = Column(meaning, own)
    return Described(pd.DataFrame(series), columns)


def money_of(scenario: Scenario) -> str:
    """Its unit for the whole region."""
    return (scale_of(scenario).currency or PERCENT_OF_GDP) if scenario.has_industries else MONEY


def _terms(scenario: Scenario, wage: float, scale: Scale) -> dict[str, tuple[str, float]]:
    """By the unit in which a column is stored: the one that it gets, if another, and the factor."""
    people, has_gdp = people_per_agent(scenario), scenario.has_industries
    money = money_of(scenario)
    terms = dict.fromkeys((CURRENCY, "currency"), (money, 1.0))
    if scale == "town":
        return terms
    terms |= {unit: (unit.replace("agents", "people"), people) for unit in _COUNTS}
    in_money = money, people * wage
    return terms | {
        "sum": ("", people),
        MONEY: in_money,
        "goods": in_money if has_gdp else ("", people),
    }
