"""The report's section on who pays: the outcomes of each group of people."""

from typing import NamedTuple

import altair as alt
import pandas as pd

from covidtown.charts import series
from covidtown.charts.parts import grouped_bars
from covidtown.model.outputs.rates import income_change_pct, ratio
from covidtown.report.blocks import Cell, Charts, Section, Table
from covidtown.report.study import Study
from covidtown.report.totals import spread
from covidtown.town.quintiles import FIFTHS


class Rate(NamedTuple):
    """How a column is shown, so that groups of different sizes can be compared."""

    title: str
    unit: str
    per: int = 1
    of: str = "people"
    digits: int = 1


RATES = {
    "infections": Rate("Infections", "per 100 people", 100, digits=2),
    "deaths": Rate("Deaths", "per 100,000 people", 100_000),
    "life_years_lost": Rate("Life-years lost", "per 1,000 people", 1_000),
    "income_change_pct": Rate("Income", "% against normal"),
    "lost_job": Rate("Ever lost a job", "% of those employed at first", 100, "employed_at_start"),
    "still_jobless": Rate(
        "Jobless at the end", "% of those employed at first", 100, "employed_at_start"
    ),
    "school_days_lost": Rate("School days lost", "per person"),
    "care_days": Rate("Care days", "per person"),
    "plans_thwarted": Rate("Plans thwarted", "per person"),
}
INCOME_CAPTION = "Change in a person's net income over the whole run, with 90% of the runs"
DIMENSIONS = {
    "income_fifth": "income quintile",
    "industry": "industry",
    "role": "role",
    "household": "kind of household",
    "age": "age",
}
CHARTS = (
    ("income_change_pct", "income_fifth"),
    ("life_years_lost", "income_fifth"),
    ("income_change_pct", "role"),
    ("still_jobless", "role"),
    ("infections", "household"),
    ("care_days", "household"),
    ("deaths", "age"),
    ("plans_thwarted", "age"),
)
CHARTS_OF_INDUSTRIES = (*CHARTS[:2], ("income_change_pct", "industry"), ("lost_job", "industry"))


def who_pays(study: Study) -> Section | None:
    rows = rows_to_draw(study, study.results.who_pays)
    if rows.empty:
        hint = "Run again with --who-pays to see incomes and deaths by quintile and industry."
        return Section("Who pays", hint) if study.terms.has_gdp else None
    rates, colours = pooled_rates(rows), study.colours_of(rows)
    text = (
        "People are grouped as they were on the first day, and all runs are pooled. Quintiles rank "
        "people by their household's income, adjusted for its size. Income is after tax and "
        "includes benefits and relief; it can rise where survivors take over jobs and firms. "
        "Some jobs are lost and plans thwarted in normal times too. Deaths are counted here, so "
        "they are noisy in a small town. "
        "The tables below the charts hold every measure."
    )
    drawn = CHARTS_OF_INDUSTRIES if study.terms.has_gdp else CHARTS
    charts = [_bars(rates, column, dimension, colours) for column, dimension in drawn]
    tables = [
        _table(rates, each, colours) for each in DIMENSIONS if each in set(rates["dimension"])
    ]
    return Section("Who pays", text, [*income_by_quintile(study), Charts(charts), *tables])


def gains_by_quintile(study: Study) -> pd.DataFrame:
    """A person's income against normal, by group and seed, with a column for each scenario.

    It is empty without a currency.
    """
    rows = study.quintiles
    if rows.empty:
        return rows
    rows = rows[rows["people"] > 0].assign(gain=rows["gain"] / rows["people"])
    return rows.pivot(index=["group", "seed"], columns="scenario", values="gain")


def income_by_quintile(study: Study) -> list[Table]:
    """What each rival does to a person's income, in money."""
    gains, first = gains_by_quintile(study), study.reference.name
    names = [name for name in study.rivals if name in study.labels and name in gains]
    if first not in gains:
        return []
    columns = {f"{study.labels[first]}, against normal": gains[first]} | {
        f"{study.labels[name]}, against {study.labels[first]}": gains[name] - gains[first]
        for name in names
    }

    def cell(runs: pd.Series) -> Cell:
        mean, low, high = map(study.terms.money, (runs.mean(), *spread(runs)))
        return Cell(mean, [f"{low} to {high}"] * (low != high))

    cells: list[list[Cell | str]] = [
        [series.words(group), *(cell(each[group]) for each in columns.values())]
        for group in FIFTHS
        if group in gains.index
    ]
    return [Table(["Quintile", *columns], cells, caption=INCOME_CAPTION)]


def rows_to_draw(study: Study, table: pd.DataFrame) -> pd.DataFrame:
    """The rows of the scenarios that get a curve, under their labels."""
    if table.empty:
        return table
    labels = study.labels
    table = table[table["scenario"].isin(labels)]
    return table.assign(scenario=table["scenario"].astype(object).map(labels))


def pooled_rates(rows: pd.DataFrame) -> pd.DataFrame:
    """A row for each scenario and group that has members."""
    sums = rows.groupby(["scenario", "dimension", "group"], sort=False, as_index=False).sum()
    sums = sums[sums["people"] > 0]
    rates = {name: rate.per * ratio(sums[name], sums[rate.of]) for name, rate in RATES.items()}
    rates["income_change_pct"] = income_change_pct(sums)
    groups = sums["group"].map(series.words)
    return sums[["scenario", "dimension"]].assign(group=groups, **rates)


def _bars(
    rates: pd.DataFrame, column: str, dimension: str, colours: dict[str, str]
) -> alt.LayerChart:
    rate = RATES[column]
    rows = rates[rates["dimension"] == dimension].assign(value=rates[column])
    rows = rows.dropna(subset="value")
    if dimension == "industry":
        rows = rows.sort_values("value", key=lambda values: -values.abs())
    title, groups = f"{rate.title} by {DIMENSIONS[dimension]}", list(rows["group"].unique())
    return grouped_bars(rows, colours, title, rate.unit, groups, rate.digits)


def _table(rates: pd.DataFrame, dimension: str, colours: dict[str, str]) -> Table:
    headings = [Cell(rate.title, [rate.unit]) for rate in RATES.values()]
    rows: list[list[Cell | str]] = [
        [
            str(group),
            Cell(row["scenario"], colour=colours[row["scenario"]]),
            *(
                "" if pd.isna(row[name]) else f"{row[name]:z,.{rate.digits}f}"
                for name, rate in RATES.items()
            ),
        ]
        for group, own in rates[rates["dimension"] == dimension].groupby("group", sort=False)
        for row in own.to_dict("records")
    ]
    caption = f"Table by {DIMENSIONS[dimension]}"
    return Table(["Group", "Scenario", *headings], rows, caption=caption, folded=True)
