"""Draws the policies of six countries for docs/your-region.md.

python scripts/draw_timelines.py FILE...
"""

import argparse
import datetime as dt
from pathlib import Path

import altair as alt

import covidtown as ct
from covidtown.charts.style import CHART_CONFIG
from covidtown.countries.rule import STRENGTHS

COUNTRIES = ("Germany", "Austria", "Italy", "Netherlands", "Sweden", "United Kingdom")
TARGET = Path(__file__).parents[1] / "docs" / "timelines.svg"


def stretches(scenario: ct.Scenario) -> list[dict]:
    def date(day: int) -> str:
        return str(scenario.start + dt.timedelta(day))

    return [
        {
            "country": scenario.name,
            "policy": name,
            "first": date(days.start),
            "stop": date(days.stop),
            "strength": strength,
        }
        for name, policy in scenario.policies.items()
        for days, strength in scenario.strengths_of(policy)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "tracker", nargs="+", metavar="FILE", help="as for `covidtown country --policies`"
    )
    tracker = parser.parse_args().tracker
    rows = [row for name in COUNTRIES for row in stretches(ct.country(name, tracker))]
    months = {"format": "%b", "tickCount": "month", "labelAlign": "left"}
    (
        alt.Chart(alt.Data(values=rows), width=340, height=alt.Step(14))
        .mark_bar()
        .encode(
            x=alt.X("first:T", title=None, scale={"type": "utc"}, axis=months),
            x2="stop:T",
            y=alt.Y("policy:N", title=None, scale={"domain": list(STRENGTHS)}),
            color=alt.Color(
                "strength:Q", title="Strength", scale={"scheme": "blues", "domain": [0, 1]}
            ),
        )
        .facet(
            alt.Facet("country:N", title=None, sort=COUNTRIES, header={"labelFontSize": 14}),
            columns=2,
            title="Policies in 2020, from the Oxford tracker",
        )
        .resolve_axis(x="independent")
        .configure(**CHART_CONFIG)
        .save(TARGET)
    )


if __name__ == "__main__":
    main()
