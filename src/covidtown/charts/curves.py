"""A daily column over time, for the report and for notebooks."""

from typing import Any

import altair as alt
import pandas as pd

from covidtown.charts import in_force, series, style
from covidtown.charts.observed import observed_lines
from covidtown.charts.parts import (
    HEIGHT,
    colour_by_scenario,
    date_axis,
    finish,
    quantile_tooltips,
    records,
    unit_of,
)
from covidtown.charts.series import Observed, Scale, Tables

LANE = 9  # pixels above the chart for each scenario's policy marks, which often share a date
_STRIP = 7  # pixels beneath it for each scenario's timeline
_POINTS = 150  # of a smooth curve, at least
_SMALL = ("goods_price", "season", "rt", "expected_deaths", "reported_deaths")  # need more digits


def time_chart(
    results: Tables,
    column: str,
    *,
    observed: Observed | None = None,
    scale: Scale = "town",
    relative: bool = False,
    cumulative: bool = False,
    smooth: bool = False,
    timeline: pd.DataFrame | None = None,
) -> alt.LayerChart:
    """A daily column as medians with bands, with policy dates and any observed series.

    Args:
        smooth: Draw what is counted by the day as seven-day means, and a long run in fewer points.
        timeline: A `policy_load`, to draw beneath the curves in place of the marks above them.
    """
    series.check_scale(scale)
    series.check_column(results, column)
    weekly = smooth and not cumulative and series.is_daily_count(column)
    bands = series.bands(
        results, column, scale, relative=relative, cumulative=cumulative, weekly=weekly
    )
    if smooth:
        bands = thinned(bands)
    seen = observed_lines(results, column, observed or {}, scale)
    lanes = list(results.scenarios) if timeline is not None and len(timeline) else []
    changes = [] if lanes else _policy_marks(results)
    colours = style.colours(results.scenarios)
    datasets = {"bands": records(bands), "policies": changes}
    for each in seen:
        # A total that does not begin where every curve does says so.
        is_plain = all(each.since in (None, s.start) for s in results.scenarios.values())
        label = "observed" if is_plain else f"observed since {each.since}"
        while label in colours:
            label += " data"
        colours[label] = style.INK
        points = {"scenario": label, "date": each.values.index, "value": each.values.to_numpy()}
        datasets.setdefault("observed", []).extend(records(pd.DataFrame(points)))

    percent = relative or series.is_share(column)
    # Dates are read and shown in UTC, or a browser west of Greenwich shows the day before.
    axis = date_axis(bands["date"]) | ({"offset": _STRIP * len(lanes) + 5} if lanes else {})
    x = alt.X("date:T", title=None, scale={"type": "utc"}, axis=axis)
    y: dict[str, Any] = {
        "title": None,
        "axis": {"format": "~%", "tickCount": 5} if percent else style.NUMBER_AXIS,
        "scale": {"zero": column not in ("output", "gdp", "goods_price", "total_money", "season")},
    }
    colour = colour_by_scenario(colours)
    number = ".1%" if percent else ",.3~f" if column in _SMALL else ",.1~f"
    when = alt.Tooltip("date:T", timeUnit="utcyearmonthdate", title="Date", format="%a %d %b %Y")
    tooltip = [alt.Tooltip("scenario:N", title="Scenario"), when]

    # The legend's choice filters the data, so that the axis zooms in on a small epidemic.
    chosen = alt.selection_point("chosen", fields=["scenario"], bind="legend")
    model = alt.Chart(alt.NamedData("bands")).transform_filter(chosen).encode(x=x, color=colour)
    median = alt.Y("median:Q", **y)
    line = model.mark_line(strokeWidth=2, strokeJoin="round").encode(y=median).add_params(chosen)
    if len(results.scenarios) > len(style.PALETTE):
        dash = {"domain": list(colours), "range": style.dashes(colours)}
        line = line.encode(strokeDash=alt.StrokeDash("scenario:N", scale=dash, title=None))
    layers = [
        model.mark_area(opacity=0.16 if len(colours) < 6 else 0.08, aria=False).encode(
            y=alt.Y("low:Q", **y), y2="high:Q"
        ),
        line,
        model.mark_circle(size=250, opacity=0, aria=False).encode(
            y=median, tooltip=tooltip + quantile_tooltips(number)
        ),
    ]
    if column == "rt":
        datasets["one"] = [{"value": 1}]
        one = alt.Chart(alt.NamedData("one")).mark_rule(color=style.INK, opacity=0.6)
        layers.append(one.encode(y=alt.Y("value:Q", **y)))
    if changes:
        policies = (
            alt.Chart(alt.NamedData("policies"))
            .transform_filter(chosen)
            .encode(x=x, color=colour, tooltip=[*tooltip, alt.Tooltip("change:N", title="Policy")])
        )
        layers += [
            policies.mark_rule(strokeDash=[3, 3], opacity=0.45),
            policies.mark_point(filled=True, size=70, opacity=1, y=alt.expr("datum.y")).encode(
                shape=alt.Shape("shape:N", scale=None)
            ),
        ]
    if timeline is not None and lanes:
        last = f"{bands['date'].max():%Y-%m-%d}"
        tops = timeline["scenario"].map(lambda name: _STRIP * lanes.index(name) + 4)
        stops = timeline["stop"].map(lambda stop: min(stop, last))
        datasets["timeline"] = records(timeline.assign(top=tops, stop=stops))
        layers.append(
            alt.Chart(alt.NamedData("timeline"))
            .transform_filter(chosen)
            .mark_rect(
                y=alt.expr("height + datum.top"),
                y2=alt.expr(f"height + datum.top + {_STRIP - 1}"),
                opacity=alt.expr("datum.load * datum.load"),
                aria=False,
            )
            .encode(x=x, x2="stop:T", color=colour, tooltip=[*tooltip, "change:N"])
        )
    if seen:
        dots = alt.Chart(alt.NamedData("observed")).mark_circle(size=14, opacity=0.9)
        value = alt.Tooltip("value:Q", title="Observed", format=number)
        layers.append(
            dots.encode(x=x, y=alt.Y("value:Q", **y), color=colour, tooltip=[*tooltip, value])
        )
    unit = "share of day 0" if relative else unit_of(column, scale, results)
    unit += ", seven-day mean" * weekly
    if bands["median"].isna().all():
        unit = "not recorded in these runs"
    return finish(layers, datasets, style.title(column, cumulative=cumulative), unit, HEIGHT)


def thinned(bands: pd.DataFrame) -> pd.DataFrame:
    """Each curve keeps its first and its last point. Large numbers lose their decimals."""
    if bands["high"].max() > 10_000:
        bands = bands.round(dict.fromkeys(series.QUANTILES, 0))
    curves = bands.groupby("scenario")
    step = max(1, curves.size().max() // _POINTS)
    return bands[(curves.cumcount() % step == 0) | (curves.cumcount(ascending=False) == 0)]


def _policy_marks(results: Tables) -> list[dict[str, Any]]:
    changes = {name: in_force.policy_changes(each) for name, each in results.scenarios.items()}
    lanes = [name for name in reversed(changes) if changes[name]]
    return [
        {
            "scenario": name,
            "date": date.isoformat(),
            "change": change,
            "shape": "triangle-up" if change.endswith("lifted") else "triangle-down",
            "y": -LANE * lane - 6,
        }
        for lane, name in enumerate(lanes)
        for date, change in changes[name].items()
    ]
