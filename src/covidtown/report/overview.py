"""The first screen's one chart: deaths above GDP, over the same days."""

from typing import Any

import altair as alt
import pandas as pd

from covidtown.charts import series, style
from covidtown.charts.curves import thinned
from covidtown.charts.parts import colour_by_scenario, date_axis, finish, records
from covidtown.report.fit import weekly_deaths
from covidtown.report.study import Study
from covidtown.town.rosters import DAYS_A_WEEK

_HEIGHT = 290
_PANELS = {"deaths": (150, 20), "product": (_HEIGHT, 190)}  # bottom and top, in pixels
_REAL = "Reported in fact"


def overview_chart(study: Study) -> alt.LayerChart:
    runs, real = study.drawn, weekly_deaths(study)
    labels = {label: study.words[name].label for name, label in study.labels.items()}
    labels = {label: label if words in study.words else words for label, words in labels.items()}
    kinds = ["reported_deaths"] * bool(len(real)) + ["expected_deaths"] * study.terms.is_expected
    column = next((x for x in (*kinds, "new_deaths") if series.occurs(runs, x)), "total_deaths")
    is_daily, quantiles = column != "total_deaths", list(series.QUANTILES)
    deaths = series.bands(runs, column, study.scale, weekly=is_daily)
    deaths[quantiles] *= DAYS_A_WEEK if is_daily else 1
    has_gdp = study.terms.has_gdp
    product = series.bands(runs, "gdp" if has_gdp else "output", study.scale, relative=not has_gdp)
    product[quantiles] = 100 * (product[quantiles] - 1)
    titles = {
        "deaths": ("Reported deaths" if len(real) else "Deaths") + (" a week" if is_daily else ""),
        "product": f"{'GDP' if has_gdp else 'Output'} against normal, %",
    }
    data = {
        name: records(
            thinned(rows).assign(scenario=rows["scenario"].map(labels), unit=titles[name])
        )
        for name, rows in (("deaths", deaths), ("product", product))
    }
    colours = style.colours(labels.values())
    if len(real):
        middle = real["date"] - pd.Timedelta(days=DAYS_A_WEEK // 2)
        dots = {
            "scenario": _REAL,
            "date": middle,
            "median": real["observed"],
            "unit": titles["deaths"],
        }
        data["observed"], colours[_REAL] = records(pd.DataFrame(dots)), style.INK
    x = alt.X("date:T", title=None, scale={"type": "utc"}, axis=date_axis(deaths["date"]))
    layers = [_panel(name, titles[name], x, colours, "observed" in data) for name in _PANELS]
    title, unit = f"Deaths and {study.terms.product}", "The middle run, and 90% of all runs"
    return finish(layers, data, title, unit, _HEIGHT).resolve_scale(y="independent")


def _panel(name: str, title: str, x: alt.X, colours: dict[str, str], has_dots: bool) -> Any:
    bottom, top = _PANELS[name]
    caption = {"titleAngle": 0, "titleAlign": "left", "titleX": 0, "titleY": top - 6}
    axis = style.NUMBER_AXIS | caption | {"orient": "left", "tickCount": 3, "grid": True}
    y: dict[str, Any] = {"title": title, "axis": axis, "scale": {"range": [bottom, top]}}
    tooltip = [
        alt.Tooltip("scenario:N", title="Scenario"),
        alt.Tooltip("date:T", timeUnit="utcyearmonthdate", title="Date"),
        alt.Tooltip("median:Q", title=title, format=",.2r"),
    ]

    colour = colour_by_scenario(colours)
    colour["legend"]["labelExpr"] = "split(datum.label, ', ')"  # a line for each change

    def of(data: str) -> alt.Chart:
        base = alt.Chart(alt.NamedData(data)).encode(x=x, color=colour)
        return base.encode(y=alt.Y("median:Q", **y), tooltip=tooltip)

    layers = [
        of(name).mark_area(opacity=0.14).encode(y=alt.Y("low:Q", **y), y2="high:Q"),
        of(name).mark_line(strokeWidth=2),
    ]
    if has_dots and name == "deaths":
        layers.append(of("observed").mark_circle(size=14, opacity=1))
    return alt.LayerChart(layer=layers)
