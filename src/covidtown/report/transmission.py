"""The report's section on the transmission tree."""

import altair as alt
import pandas as pd

from covidtown.charts import style
from covidtown.charts.parts import HEIGHT, colour_by_scenario, date_axis, finish, records
from covidtown.model.outputs.rates import transmission_rates
from covidtown.model.outputs.tree import FOLLOW_UP_DAYS
from covidtown.report.blocks import (
    Cell,
    Charts,
    Section,
    Table,
)
from covidtown.report.study import Study
from covidtown.report.who_pays import rows_to_draw

WINDOW = 7  # days
FEWEST_CASES = 20
MOST_OPEN = 0.1  # patients stay cases for weeks, but by then infect few


def transmission(study: Study) -> Section | None:
    rows = rows_to_draw(study, study.results.transmission)
    if rows.empty or not rows["cases"].any():
        return None
    colours = study.colours_of(rows)
    days = rows.groupby(["scenario", "day"], sort=False).sum()
    is_over = days["open_cases"] <= MOST_OPEN * days["cases"]
    text = (
        "The reproduction number is how many people a case went on to infect, by the day of its "
        f"own infection. It pools all runs and {WINDOW} days, and is left out where these hold "
        f"under {FEWEST_CASES} cases or over {MOST_OPEN:.0%} of a day's cases are not over. The "
        "household attack rate is the share of a first case's household who are infected within "
        f"{FOLLOW_UP_DAYS} days of that case's incubation ending; care homes are left out. "
        "Field studies in 2020 found about 17%; the paper's presets give far more."
    )
    pairs = rows_to_draw(study, study.results.who_infects_whom)
    charts = [_reproduction_chart(study, days, is_over, colours)]
    charts += [
        _matrix(str(name), own)
        for name, own in pairs.groupby("scenario", sort=False)
        if own["infections"].any()
    ]
    measures = _measures(days, is_over)
    names = [Cell(name, colour=colour) for name, colour in colours.items()]
    table = Table(["Scenario", *measures], list(zip(names, *measures.values(), strict=True)))
    return Section("Transmission", text, [Charts(charts), table])


def _measures(days: pd.DataFrame, is_over: pd.Series) -> dict[str, list[str]]:
    def pooled(chosen: pd.Series, rate: str, spelling: str) -> list[str]:
        sums = days.mul(chosen, axis=0).groupby("scenario", sort=False).sum()
        return ["" if pd.isna(x) else spelling.format(x) for x in transmission_rates(sums)[rate]]

    is_early = is_over & (days.index.get_level_values("day") <= 14)
    return {
        "Reproduction number, days 0 to 14": pooled(is_early, "reproduction_number", "{:.2f}"),
        "Generation time, whole run": pooled(is_over, "generation_time", "{:.1f} days"),
        "Household attack rate": pooled(days["cases"] > 0, "household_attack_rate", "{:.1%}"),
    }


def _reproduction_chart(
    study: Study, days: pd.DataFrame, is_over: pd.Series, colours: dict[str, str]
) -> alt.LayerChart:
    by_scenario = days.mul(is_over, axis=0).groupby("scenario", sort=False)
    sums = by_scenario.transform(lambda x: x.rolling(WINDOW, center=True, min_periods=1).sum())
    number = pd.Series(transmission_rates(sums)["reproduction_number"], sums.index, name="number")
    table = number.where(is_over & (sums["cases"] >= FEWEST_CASES)).reset_index()
    starts = {name: each.start for name, each in study.drawn.scenarios.items()}
    table["date"] = pd.to_datetime(table["scenario"].map(starts)) + pd.to_timedelta(
        table.pop("day"), "D"
    )
    base = alt.Chart(alt.NamedData("numbers"))
    curve = base.encode(
        x=alt.X("date:T", title=None, scale={"type": "utc"}, axis=date_axis(table["date"])),
        y=alt.Y("number:Q", title=None, axis=style.NUMBER_AXIS),
        color=colour_by_scenario(colours),
    )
    tooltip = [
        alt.Tooltip("scenario:N", title="Scenario"),
        alt.Tooltip("date:T", title="Date", timeUnit="utcyearmonthdate"),
        alt.Tooltip("number:Q", title="Reproduction number", format=".2f"),
    ]
    one = alt.Chart(alt.NamedData("one")).mark_rule(strokeDash=[3, 3], color=style.MUTED)
    layers = [
        one.encode(y=alt.Y("number:Q", title=None)),
        curve.mark_line(strokeWidth=2),
        curve.mark_circle(size=250, opacity=0, aria=False).encode(tooltip=tooltip),
    ]
    datasets = {"numbers": records(table), "one": [{"number": 1}]}
    return finish(layers, datasets, "Reproduction number", "by day of infection", HEIGHT)


def _matrix(scenario: str, pairs: pd.DataFrame) -> alt.LayerChart:
    table = pairs.groupby(["source_age_group", "age_group"], as_index=False)[["infections"]].sum()
    table["share"] = table["infections"] / table["infections"].sum()
    axis = {"labelAngle": 0, "labelOverlap": True, "titleColor": style.MUTED}
    cells = (
        alt.Chart(alt.NamedData("pairs"))
        .mark_rect()
        .encode(
            x=alt.X("source_age_group:O", title="Age of the source", axis=axis),
            y=alt.Y("age_group:O", title="Age of the infected", sort="descending", axis=axis),
            color=alt.Color(
                "share:Q",
                scale={"scheme": "blues"},
                legend={"title": None, "format": ".1%", "orient": "right", "tickCount": 4},
            ),
            tooltip=[
                alt.Tooltip("source_age_group:O", title="Source, from age"),
                alt.Tooltip("age_group:O", title="Infected, from age"),
                alt.Tooltip("share:Q", title="Share", format=".2%"),
            ],
        )
    )
    unit = f"share of infections in {scenario}"
    return finish([cells], {"pairs": records(table)}, "Who infects whom", unit, HEIGHT)
