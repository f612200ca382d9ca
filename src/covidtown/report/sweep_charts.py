"""Charts of an outcome against the swept value."""

import datetime as dt
import re
from collections.abc import Mapping
from typing import Any

import altair as alt
import pandas as pd

from covidtown.charts import style
from covidtown.charts.parts import HEIGHT, colour_by_scenario, finish, records
from covidtown.charts.series import Scale
from covidtown.ensemble.intervals import mean_interval
from covidtown.ensemble.results import Results
from covidtown.ensemble.sweeps import Point, points_of
from covidtown.report.totals import run_totals, terms_of
from covidtown.report.what_if import changed_keys

_DRAWN = ("total_deaths", "output_lost_pct")


def sweep_charts(results: Results, scale: Scale) -> list[alt.LayerChart]:
    """Deaths and lost output against the key with most values, with a line for each of the rest.

    If that takes more lines than there are colours, each key is drawn averaged over the others.
    """
    points = points_of(results.scenarios)
    if not points:
        return []
    points = _reference_among(points, results) | points
    summary, titles = run_totals(results, scale), terms_of(results).titles
    values = pd.DataFrame([point.values for point in points.values()])
    longest = str(values.nunique().idxmax())
    others = [key for key in values if key != longest]
    if len(set(_lines(points, others).values())) <= len(style.PALETTE):
        views = [(longest, others)]
    else:
        views = [(key, []) for key in values]
    charts = []
    for key, apart in views:
        runs = summary.assign(
            value=summary["scenario"].map({name: at.values[key] for name, at in points.items()}),
            scenario=summary["scenario"].map(_lines(points, apart)),
        )
        # Points that share a seed are not independent, so they are averaged within it first.
        by_seed = runs.groupby(["scenario", "value", "seed"], sort=False).mean()
        averaged = "; mean over the other keys" if len(apart) < len(others) else ""
        for outcome in _DRAWN:
            unit = f"people, {scale} scale" if outcome == "total_deaths" else "percent"
            charts.append(_chart(by_seed[outcome], key, titles[outcome], unit + averaged))
    return charts


def _reference_among(points: Mapping[str, Point], results: Results) -> dict[str, Point]:
    """The first scenario as one more point, if the others are what-ifs on one of its numbers."""
    (name, reference), point = next(iter(results.scenarios.items())), next(iter(points.values()))
    if name in points:
        return {}
    own = {
        path: before
        for each in points
        for path, (before, _) in changed_keys(results.scenarios[each], reference).items()
    }
    match list(own.values()), list(point.values):
        case [value], [key] if type(value) in (int, float, dt.date):
            return {name: Point(point.base, {key: str(value)})}
    return {}


def _lines(points: Mapping[str, Point], keys: list[str]) -> dict[str, str]:
    several = len({point.base for point in points.values()}) > 1
    return {
        name: ", ".join(
            [point.base] * (several or not keys) + [f"{key}={point.values[key]}" for key in keys]
        )
        for name, point in points.items()
    }


def _chart(by_seed: pd.Series, key: str, title: str, unit: str) -> alt.LayerChart:
    table = pd.DataFrame(
        [
            {"scenario": line, "value": value, **mean_interval(runs)._asdict()}
            for (line, value), runs in by_seed.groupby(["scenario", "value"], sort=False)
        ]
    )
    table["x"], x = _axis(table["value"], key)
    y: dict[str, Any] = {"title": None, "axis": style.NUMBER_AXIS}
    figures = {"mean": "Mean", "low": "95% interval from", "high": "95% interval to"}
    base = alt.Chart(alt.NamedData("sweep")).encode(
        x=x,
        color=colour_by_scenario(style.colours(table["scenario"].unique())),
        tooltip=[
            alt.Tooltip("scenario:N", title="Line"),
            alt.Tooltip("value:N", title="Value"),
            *(
                alt.Tooltip(f"{name}:Q", title=text, format=",.2~f")
                for name, text in figures.items()
            ),
        ],
    )
    mean = base.encode(y=alt.Y("mean:Q", **y))
    layers = [
        base.mark_rule(strokeWidth=2, opacity=0.45).encode(y=alt.Y("low:Q", **y), y2="high:Q"),
        mean.mark_line(strokeWidth=2),
        mean.mark_circle(size=50, opacity=1),
    ]
    return finish(layers, {"sweep": records(table)}, title, unit, HEIGHT)


def _axis(labels: pd.Series, key: str) -> tuple[pd.Series, alt.X]:
    """Numbers and dates stand at their distances, and anything else in the order given."""
    axis = {"grid": False, "titleColor": style.MUTED, "titleFontSize": 12, "labelSeparation": 8}
    numbers = pd.to_numeric(labels, errors="coerce")
    if numbers.notna().all():
        axis |= {"format": ",~f", "tickCount": 6}
        if (numbers % 1 == 0).all():
            axis["tickMinStep"] = 1
        scale = {"zero": False, "nice": False, "padding": 12}
        return numbers, alt.X("x:Q", title=key, axis=axis, scale=scale)
    if all(re.fullmatch(r"\d{4}-\d\d-\d\d", label) for label in labels):
        ticks = [pd.Timestamp(day).timestamp() * 1000 for day in sorted(set(labels))]  # in UTC
        axis |= {"format": "%-d %b %Y", "values": ticks, "labelOverlap": "greedy"}
        return labels, alt.X("x:T", title=key, axis=axis, scale={"type": "utc", "padding": 12})
    order = {"domain": list(labels.unique())}
    axis |= {"labelAngle": 0, "labelOverlap": "greedy"}
    return labels, alt.X("x:N", title=key, axis=axis, scale=order)
