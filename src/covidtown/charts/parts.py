"""What charts are put together from: a frame, a legend, axes, tooltips and data."""

import json
from typing import Any

import altair as alt
import pandas as pd

from covidtown.charts import series, style
from covidtown.charts.series import Scale, Tables
from covidtown.simulation.columns import DAILY_COLUMNS

WIDTH, HEIGHT = 640, 260
QUANTILE_TITLES = {"median": "Median", "low": "5% of runs below", "high": "5% of runs above"}


def finish(
    layers: list[alt.Chart],
    datasets: dict[str, Any],
    title: str | list[str],
    unit: str,
    height: int,
) -> alt.LayerChart:
    # Named data sets are stored once for all layers, and have no limit of 5,000 rows.
    return alt.LayerChart(
        layer=layers,
        datasets=datasets,
        title={"text": title, "subtitle": unit, "offset": 12},
        width=WIDTH,
        height=height,
        config=style.CHART_CONFIG,
    )


def colour_by_scenario(colours: dict[str, str]) -> alt.Color:
    entry_width = min(400, 7 * max(map(len, colours))) + 26
    # The plot's own width settles too late for the layout, and a second row would be cut off.
    room = f"windowSize()[0] < {WIDTH} ? windowSize()[0] - 90 : {WIDTH // 2 + 40}"
    return alt.Color(
        "scenario:N",
        scale={"domain": list(colours), "range": list(colours.values())},
        legend={
            "title": None,
            "symbolType": "stroke" if len(colours) > len(style.PALETTE) else "circle",
            "symbolSize": 400 if len(colours) > len(style.PALETTE) else 100,
            "symbolLimit": 0,
            "labelLimit": {"expr": "min(400, windowSize()[0] - 120) || 400"},
            "columns": {"expr": f"max(1, floor(({room}) / {entry_width}))"},
        },
    )


def grouped_bars(
    rows: pd.DataFrame,
    colours: dict[str, str],
    title: str,
    unit: str,
    groups: list[str],
    digits: int = 1,
) -> alt.LayerChart:
    """A bar for each row's `value`, by `group` and `scenario`."""
    axis = {
        "labelLimit": {"expr": "windowSize()[0] < 640 ? 170 : 230"},
        # On a phone, a long key loses its table, as its end tells it from the others.
        "labelExpr": "replace(replace(datum.label, 'Intergenerational', 'Intergen.'), "
        r"windowSize()[0] < 640 ? /^[a-z]+\.(?=\S{20,}$)/ : '', '')",
    }
    bars = (
        alt.Chart(alt.NamedData("groups"))
        .mark_bar()
        .encode(
            x=alt.X("value:Q", title=None, axis=style.NUMBER_AXIS),
            y=alt.Y("group:N", title=None, scale={"domain": groups}, axis=axis),
            yOffset=alt.YOffset("scenario:N", scale={"domain": list(colours)}),
            color=colour_by_scenario(colours),
            tooltip=[
                alt.Tooltip("scenario:N", title="Scenario"),
                alt.Tooltip("group:N", title="Group"),
                alt.Tooltip("value:Q", title=unit, format=f",.{digits}f"),
            ],
        )
    )
    height = len(groups) * (max(16, 6 + 5 * len(colours)) + 8 * (len(groups) < 12))
    data = {"groups": records(rows[["scenario", "group", "value"]])}
    return finish([bars], data, title, unit, height)


def date_axis(dates: pd.Series) -> dict[str, Any]:
    days = (dates.max() - dates.min()).days
    return {
        "format": "%b %Y" if days > 365 else "%-d %b",
        "tickCount": max(1, min(days, 6)),
        "grid": False,
        "labelSeparation": 8,
    }


def quantile_tooltips(number: str) -> list[alt.Tooltip]:
    return [alt.Tooltip(f"{q}:Q", title=text, format=number) for q, text in QUANTILE_TITLES.items()]


def unit_of(column: str, scale: Scale, results: Tables) -> str:
    unit = DAILY_COLUMNS[column].unit if column in DAILY_COLUMNS else ""
    if series.is_share(column):
        return "share"
    if series.is_in_currency(column):
        return f"{currency}, whole region" if (currency := series.currency_of(results)) else unit
    if not series.grows_with_population(column):
        return unit
    return f"{unit.replace('agents', 'people')}, {scale} scale".lstrip(", ")


def records(table: pd.DataFrame) -> list[dict[str, Any]]:
    if "date" in table:
        table = table.assign(date=table["date"].dt.strftime("%Y-%m-%d"))
    return json.loads(table.to_json(orient="records", double_precision=5))
