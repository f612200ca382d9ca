"""The front, with its uncertainty."""

from typing import Any

import altair as alt

from covidtown.charts import style
from covidtown.charts.parts import finish
from covidtown.scenario.strategies import FILES
from covidtown.studies.search import evidence, wording
from covidtown.studies.search.findings import Findings
from covidtown.studies.search.goals import check_outcome, is_share, unit_of

_FRONT, _START, _OTHER, _STRATEGY = "On the front", "Start", "Other finalist", "Strategy"
_COLOURS = {_FRONT: style.PALETTE[0], _START: style.PALETTE[1], _OTHER: "#a5aeb8"}
_COLOURS[_STRATEGY] = style.PALETTE[2]
_SHAPES = ["circle", "diamond", "square", "triangle-up"]
_WIDE = 30  # a ratio of the largest mean to the least, beyond which a linear axis crowds the best


def report_charts(found: Findings) -> list[alt.LayerChart]:
    """The first goal against each other one, and against what no goal should hide."""
    first, *others = dict.fromkeys([*found.goals, *wording.always_shown(found)])
    # GDP in money would repeat the chart of GDP in percent.
    others = [name for name in others if name != "gdp_lost" or name in found.goals]
    return [front_chart(found, first, other) for other in others]


def front_chart(found: Findings, x: str | None, y: str | None) -> alt.LayerChart:
    usual = [*found.goals, "infected_at_end", "public_debt"]
    x = x or next(each for each in usual if each != y)
    y = y or next(each for each in usual if each != x)
    check_outcome(x, "x")
    check_outcome(y, "y")
    rows = _rows(found, x, y)
    across, up = _axis(x, [row["x"] for row in rows]), _axis(y, [row["y"] for row in rows])
    kinds = [kind for kind in _COLOURS if any(row["kind"] == kind for row in rows)]
    colours = alt.Scale(domain=kinds, range=[_COLOURS[kind] for kind in kinds])
    shapes = alt.Scale(domain=kinds, range=[_SHAPES[list(_COLOURS).index(k)] for k in kinds])
    colour = alt.Color("kind:N", title=None, scale=colours)
    base = alt.Chart(alt.NamedData("finalists")).encode(alt.X("x:Q", **across), alt.Y("y:Q", **up))
    leading = base.transform_filter(alt.datum.kind != _OTHER)
    whiskers = leading.mark_rule(opacity=0.55, strokeWidth=1.5).encode(colour)
    points = base.mark_point(filled=True, opacity=1).encode(
        colour,
        alt.Shape("kind:N", title=None, scale=shapes),
        alt.Size("size:Q", scale=None),
        tooltip=[
            alt.Tooltip("policy:N", title="Policy"),
            alt.Tooltip("x:Q", title=across["title"], format=",.2f"),
            alt.Tooltip("y:Q", title=up["title"], format=",.2f"),
            alt.Tooltip("description:N", title="Does"),
        ],
    )
    layers = [
        whiskers.encode(alt.X("x_low:Q", **across), x2="x_high:Q"),
        whiskers.encode(alt.Y("y_low:Q", **up), y2="y_high:Q"),
        points,
        leading.mark_text(align="left", dx=6, dy=-9, color=style.INK).encode(text="tag:N"),
    ]
    title = f"{wording.title(y)} against {wording.label(x)}"
    return finish(layers, {"finalists": rows}, title, "", 320)


def _rows(found: Findings, x: str, y: str) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    for each in found.finalists.to_dict("records"):
        name = each["policy"]
        kind = _FRONT if each["on_front"] else _OTHER
        kind = (_STRATEGY if name in FILES else kind) if rows else _START
        row = {"policy": name, "description": each["description"], "kind": kind}
        row |= {
            "tag": "real policy"
            if kind == _START and found._has_real_start
            else name.removeprefix("policy-"),
            "size": {_OTHER: 30, _START: 150, _STRATEGY: 130}.get(kind, 70),
        }
        for axis, outcome in (("x", x), ("y", y)):
            mean, low, high = evidence.interval(found._runs[name], outcome)
            row |= {axis: mean, f"{axis}_low": low, f"{axis}_high": high}
        rows.append(row)
    return rows[::-1]  # the start is drawn last, on top


def _axis(outcome: str, means: list[float]) -> dict[str, Any]:
    title = wording.title(outcome) + ", %" * (unit_of(outcome) == "percent")
    if is_share(outcome):
        return {"title": title, "axis": alt.Axis(format="~%", tickCount=5)}
    if min(means) >= 0 and max(means) > _WIDE * max(min(means), 1):
        ticks = [0, *(10**power for power in range(len(f"{max(means):.0f}") + 1))]
        return {
            "title": f"{title} (log scale)",
            "axis": {**style.NUMBER_AXIS, "values": ticks, "tickCount": len(ticks)},
            "scale": alt.Scale(type="symlog", zero=False, nice=False, padding=14),
        }
    scale = alt.Scale(zero=False, nice=False, padding=14)
    return {"title": title, "axis": style.NUMBER_AXIS, "scale": scale}
