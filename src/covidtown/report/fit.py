"""How well the first scenario matches what happened: weekly deaths and quarterly GDP."""

from pathlib import Path

import altair as alt
import pandas as pd

from covidtown.charts import style
from covidtown.charts.parts import HEIGHT, colour_by_scenario, date_axis, finish, records
from covidtown.charts.series import QUANTILES, people_per_agent, scale_factor
from covidtown.data.counts.weeks import POOR_MISS, WEEK, weekly_miss
from covidtown.model.outputs.quarters import quarterly_gdp
from covidtown.report.blocks import Charts, Section
from covidtown.report.study import Study
from covidtown.report.totals import rounded, span
from covidtown.report.wording import day_in_words
from covidtown.support.listing import counted

_STEADY_RUNS = 80  # as in the validation


def weekly_deaths(study: Study) -> pd.DataFrame:
    """For each week that both cover: its last `date`, the `observed` deaths and the runs'."""
    scenario, daily = study.reference, _daily(study)
    totals = study.observed.get("total_deaths")
    if totals is None:
        dates = pd.DatetimeIndex(scenario.observed.dates)
        totals = pd.Series(scenario.observed.total_deaths, dates, float)
    if totals.empty or "reported_deaths" not in daily or daily["reported_deaths"].isna().any():
        return pd.DataFrame()
    model = daily.pivot(index="date", columns="seed", values="reported_deaths").cumsum()
    totals = totals[totals.index.isin(model.index)]
    if len(totals) < 2:
        return pd.DataFrame()
    totals = totals.asfreq("D").interpolate().asfreq(WEEK)
    factor = scale_factor(scenario, study.scale)
    observed = totals.diff() * factor / people_per_agent(scenario)
    return _beside(model.loc[totals.index].diff() * factor, observed).reset_index(names="date")


def quarters(study: Study) -> pd.DataFrame:
    """For each `quarter` that both cover: the `observed` GDP, and the runs'."""
    scenario = study.reference
    if not (scenario.has_industries and (given := scenario.observed.quarterly_gdp)):
        return pd.DataFrame()
    dates = scenario.observed.dates
    if dates and pd.Period(dates[0], "Q") != pd.Period(scenario.start, "Q"):  # start was moved
        return pd.DataFrame()
    runs = _daily(study).groupby("seed")
    trend = scenario.industries.trend_growth
    model = pd.DataFrame({seed: quarterly_gdp(x["date"], x["gdp"], trend) for seed, x in runs})
    observed = pd.Series(given, pd.period_range(scenario.start, periods=len(given), freq="Q"))
    table = _beside(model, observed)
    return table.assign(quarter=[f"Q{each.quarter} {each.year}" for each in table.index])


def beside_what_happened(study: Study) -> str:
    """Sentences that follow the reference's own figures, each after a space."""
    weeks, gdp, text = weekly_deaths(study), quarters(study), ""
    if len(weeks) and weeks["observed"].sum():
        last, miss = weeks["date"].iloc[-1], weekly_miss(weeks["median"], weeks["observed"])
        keys, runs = study.reference.reporting, _daily(study)["seed"].nunique()
        lags = keys.death_delay or keys.death_share < 1
        text += (
            f" {'Reports of deaths come late or not at all: by' if lags else 'By'} "
            f"{day_in_words(last)} it reports {rounded(weeks['mean'].sum())} deaths, where "
            f"{rounded(weeks['observed'].sum())} were reported in fact. The median's weekly misses "
            f"add up to {miss:.0%} of that total{', which is a poor match' * (miss > POOR_MISS)}."
        )
        if miss > POOR_MISS and runs < _STEADY_RUNS:
            few = counted(runs, "run")
            text += f" Chance adds to the miss of {few}, so judge the match on {_STEADY_RUNS}."
    if len(gdp):
        first, final = gdp["quarter"].iloc[[0, -1]]
        text += (
            f" Over {span(first, final) if len(gdp) > 1 else first}, with any days before the run "
            "counted as normal, GDP is "
            f"{gdp['mean'].mean():+z.1f}% {_against(study)}, and was "
            f"{gdp['observed'].mean():+z.1f}% in fact; a quarter is off by "
            f"{(gdp['median'] - gdp['observed']).abs().mean():.1f} points on average."
        )
    return text


def fit(study: Study) -> Section | None:
    scenario, weeks, gdp = study.reference, weekly_deaths(study), quarters(study)
    charts, sources = [], [scenario.observed.source and f"({scenario.observed.source})"]
    if len(weeks):
        x = alt.X("date:T", title=None, scale={"type": "utc"}, axis=date_axis(weeks["date"]))
        when = alt.Tooltip("date:T", title="Week to", timeUnit="utcyearmonthdate")
        unit = f"people, {study.scale} scale"
        charts.append(_chart(study, weeks, x, when, "Reported deaths a week", unit))
        if (given := study.observed.get("total_deaths")) is not None:
            sources = [f"Deaths are from {Path(str(given.name)).name}."]
            sources += [scenario.observed.source_of_gdp] * bool(len(gdp))
    if len(gdp):
        x = alt.X("quarter:N", title=None, sort=None, axis={"labelAngle": 0})
        when = alt.Tooltip("quarter:N", title="Quarter")
        charts.append(_chart(study, gdp, x, when, "GDP by quarter", f"% {_against(study)}"))
    text = (
        f"Black dots are what happened, and the line is the median run of {scenario.name}."
        f"{beside_what_happened(study)} A match with data that a scenario was fitted to is no "
        "test of it."
    )
    if source := " ".join(filter(None, sources)):
        text += f" {source}"
    return Section("Against what happened", text, [Charts(charts)]) if charts else None


def _against(study: Study) -> str:
    if not study.reference.industries.trend_growth:
        return "against normal"
    before = pd.Period(study.reference.start, "Q") - 1
    return f"against Q{before.quarter} {before.year}"


def _daily(study: Study) -> pd.DataFrame:
    daily = study.results.daily
    return daily if daily.empty else daily[daily["scenario"] == study.reference.name]


def _beside(runs: pd.DataFrame, observed: pd.Series) -> pd.DataFrame:
    """`runs` has a column for each seed."""
    bands = {name: runs.quantile(share, axis=1) for name, share in QUANTILES.items()}
    return pd.DataFrame(bands | {"mean": runs.mean(axis=1), "observed": observed}).dropna()


def _chart(
    study: Study, table: pd.DataFrame, x: alt.X, when: alt.Tooltip, title: str, unit: str
) -> alt.LayerChart:
    name = study.reference.name
    seen = "observed data" if name == "observed" else "observed"
    colour = colour_by_scenario({name: style.PALETTE[0], seen: style.INK})
    figures = [alt.Tooltip(f"{each}:Q", format=",.1~f") for each in ("observed", "median")]
    base = alt.Chart(alt.NamedData("fit")).encode(x=x, tooltip=[when, *figures])

    def y(column: str) -> alt.Y:
        return alt.Y(f"{column}:Q", title=None, axis=style.NUMBER_AXIS)

    layers = [
        base.mark_area(opacity=0.16).encode(y=y("low"), y2="high:Q", color=colour),
        base.mark_line(strokeWidth=2).encode(y=y("median"), color=colour),
        base.mark_circle(size=30, opacity=1, color=style.INK).encode(y=y("observed")),
    ]
    return finish(layers, {"fit": records(table.assign(scenario=name))}, title, unit, HEIGHT)
