"""The effect over time: as a chart, and in words for a part of the run."""

import datetime as dt

import altair as alt
import pandas as pd

from covidtown.charts import style
from covidtown.charts.in_force import date_of
from covidtown.charts.parts import HEIGHT, colour_by_scenario, date_axis, finish, records
from covidtown.ensemble.effects import ALWAYS, Period
from covidtown.report.blocks import Charts, Section
from covidtown.report.study import Study
from covidtown.report.totals import rounded
from covidtown.report.wording import day_in_words, either_way

_LEAST_DAYS = dt.timedelta(60)  # on either side of a half-year's end, for a figure of its own
_TITLES = {
    "deaths": "Deaths added so far",
    "gdp": "GDP gained so far",
    "output": "Output gained so far",
}


def periods(study: Study) -> list[Period]:
    """The reader's own, or else up to the end of each half-year that lies well within the run."""
    if study.period:
        return [study.period]
    first, last = study.reference.start, date_of(study.reference, study.reference.days)
    ends = pd.date_range(first + _LEAST_DAYS, last - _LEAST_DAYS, freq="QE").date
    return [(ALWAYS[0], end) for end in ends if end.month % 6 == 0]


def span_of(period: Period) -> str:
    first, last = map(day_in_words, period)
    when = f"By {last}" if period[0] == ALWAYS[0] else f"From {first}"
    return when + f" to {last}" * (ALWAYS[0] < period[0] and period[1] < ALWAYS[1])


def in_words(study: Study, name: str, period: Period) -> str:
    """A sentence after a space."""
    if "deaths" not in study.effects.outcomes(name):
        return ""
    deaths = study.effects.of(name, "deaths", period).times(study.in_scale("deaths"))
    text = f" {span_of(period)} it {either_way(deaths, rounded, 'adds', 'averts', ' deaths')}"
    for outcome in {"gdp", "output"} & set(study.effects.outcomes(name)):
        money = study.effects.of(name, outcome, period).times(study.in_scale(outcome))
        unit = study.effects.unit(name, outcome)
        noun = " of GDP" if study.terms.currency else unit.removeprefix("percent")
        text += f" and {either_way(money, study.terms.loss, 'gains', 'loses', noun)}"
    return f"{text}."


def over_time(study: Study) -> Section | None:
    names = [name for name in study.rivals if name in study.labels]
    shared = [each for each in _TITLES if all(each in study.effects.outcomes(n) for n in names)]
    if not (names and shared):
        return None
    text = (
        f"Each scenario less {study.reference.name}, added up from the first day. Below zero, "
        f"deaths are averted or {study.terms.product} is lost, and a line that turns back gives "
        "some of that up again. Lines are expected effects, and bands their 90% credible intervals."
    )
    return Section(
        "The effect over time", text, [Charts([_chart(study, names, each) for each in shared])]
    )


def _chart(study: Study, names: list[str], outcome: str) -> alt.LayerChart:
    rows = pd.concat(
        study.effects.over_time(name, outcome).assign(scenario=study.labels[name]) for name in names
    )
    titles = {"effect": "Expected", "low": "From", "high": "To"}
    rows[list(titles)] *= study.in_scale(outcome)
    base = alt.Chart(alt.NamedData("effects")).encode(
        x=alt.X("date:T", title=None, scale={"type": "utc"}, axis=date_axis(rows["date"])),
        color=colour_by_scenario(study.colours_of(rows)),
        tooltip=[
            alt.Tooltip("scenario:N", title="Scenario"),
            alt.Tooltip("date:T", title="By", timeUnit="utcyearmonthdate"),
            *(alt.Tooltip(f"{key}:Q", title=text, format=",.3r") for key, text in titles.items()),
        ],
    )

    def y(column: str) -> alt.Y:
        return alt.Y(f"{column}:Q", title=None, axis=style.NUMBER_AXIS)

    layers = [
        alt.Chart(alt.NamedData("zero")).mark_rule(color=style.MUTED).encode(y=y("effect")),
        base.mark_area(opacity=0.16).encode(y=y("low"), y2="high:Q"),
        base.mark_line(strokeWidth=2).encode(y=y("effect")),
    ]
    unit = f"{study.effects.unit(names[0], outcome)}, against {study.reference.name}"
    data = {"effects": records(rows), "zero": [{"effect": 0}]}
    return finish(layers, data, _TITLES[outcome], unit, HEIGHT)
