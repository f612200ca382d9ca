"""Draws the policies of six countries for docs/your-region.md."""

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
        if name in STRENGTHS
    ]


def main() -> None:
    countries = (ct.country(name, "recorded", end="2021-12-31") for name in COUNTRIES)
    rows = [row for scenario in countries for row in stretches(scenario)]
    months = {
        "format": "%b %y",
        "tickCount": {"interval": "month", "step": 3},
        "labelAlign": "left",
    }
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
            title="Policies, from the Oxford tracker and the ECDC",
        )
        .resolve_axis(x="independent")
        .configure(**CHART_CONFIG)
        .save(TARGET)
    )


if __name__ == "__main__":
    main()
