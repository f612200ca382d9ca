"""Shows a study: the answer, then the report's charts under tabs."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from covidtown.charts.curves import time_chart
from covidtown.charts.embedding import fluid_spec
from covidtown.charts.policies import timeline_chart
from covidtown.charts.series import Scale, occurs
from covidtown.lab.controls import bind_field, choice, desk
from covidtown.lab.desk import View
from covidtown.lab.text import collecting, say, warn
from covidtown.report import economy, mechanisms, sections, value
from covidtown.report.answer import answer
from covidtown.report.blocks import (
    Block,
    Charts,
    Note,
    Paragraph,
    Section,
)
from covidtown.report.causes import causes
from covidtown.report.caveats import caveats
from covidtown.report.fit import fit
from covidtown.report.limits import LIMITS
from covidtown.report.outcomes import outcomes, what_spreads
from covidtown.report.periods import over_time
from covidtown.report.study import Study
from covidtown.report.summary import outcome_table
from covidtown.report.to_html import blocks_html
from covidtown.report.totals import per_head
from covidtown.report.who_pays import who_pays

Build = Callable[[Study], Section | None]
Spec = dict[str, Any]
Made = TypeVar("Made")

_SCALES: dict[Scale, str] = {"national": "People in the country or region", "town": "Agents"}
_LOWEST, _HIGHEST = 0.05, 100  # values of a life-year on offer, in years of GDP per head
_CHARTS = (
    "In the charts, lines are medians and bands hold 90% of the runs. The strip beneath is darker "
    "where more and stricter policies hold. Click a name under a chart to see that scenario alone."
)


def _deaths(study: Study) -> Section:
    """Every scenario's reported deaths, under the real ones where they are known."""
    real, observed = study.reference.observed, dict(study.observed)
    if real.dates:
        totals = pd.Series(real.total_deaths, pd.DatetimeIndex(real.dates), float, "observed")
        observed.setdefault("total_deaths", totals)
    if "total_deaths" not in observed or not occurs(study.drawn, "reported_deaths"):
        return sections.deaths(study)
    chart = time_chart(
        study.drawn,
        "reported_deaths",
        observed=observed,
        scale=study.scale,
        smooth=True,
        timeline=study.timeline,
    )
    text = "Black dots are the deaths that were reported."
    if (given := study.observed.get("total_deaths")) is not None:
        text = f"Black dots are the reported deaths in {given.name}."
    return Section("Deaths", text, [Charts([chart])])


def _figures(study: Study) -> Section:
    table = outcome_table(study, outcomes(study), "Scenario")
    return Section("Figures", blocks=[table, Note(f"Means, and {what_spreads(study)}.")])


def _timeline(study: Study) -> Section | None:
    has_any = not study.drawn.policies.empty
    return Section("Policies", "", [Charts([timeline_chart(study.drawn)])]) if has_any else None


TABS: dict[str, Sequence[Build]] = {
    "Overview": (_deaths, economy.output, over_time, fit),
    "Epidemic": (sections.infections, sections.deaths, sections.hospital_load, sections.reports),
    "Rt and ages": (sections.rt, mechanisms.behaviour, sections.ages),
    "Health against cost": (
        value.health_against_cost,
        value.best_at_each_value,
        value.what_it_depends_on,
    ),
    "Who pays": (who_pays,),
    "Economy": (causes, economy.industries, economy.government_funds, economy.unemployment),
    "Places": (sections.places_of_infection,),
    "Timeline": (_timeline,),
    "Table": (_figures, sections.comparison),
}


def choose_scale(view: View) -> None:
    control = bind_field(desk(), view, "scale")
    choice(st.radio, "Counts", list(_SCALES), control, format_func=_SCALES.__getitem__)


def show_study(study: Study, view: View, status: Callable[[], object] = lambda: None) -> None:
    told, cautions = _once(study, answer)
    warn(f"{each.lead} {each.text}".strip() for each in told.cautions)
    say(told.headline, "headline")
    show_blocks([*told.paragraphs, *caveats(study.results)])
    with st.container(horizontal=True, vertical_alignment="center"):
        status()
        with st.popover("How to read this"):
            show_blocks([Paragraph(told.method.text), Paragraph(_CHARTS)])
        offer_limits()
    warn(cautions)
    tabs = st.tabs(list(TABS), key="tab", on_change="rerun")
    for tab, builds in zip(tabs, TABS.values(), strict=True):
        if tab.open:  # charts take time to build
            with tab:
                _show_sections(study, view, builds)


def show_chart(spec: Spec) -> None:
    st.vega_lite_chart(spec=spec, width="stretch", theme=None)


def show_blocks(blocks: Sequence[Block]) -> None:
    st.html(f'<div class="lab-rows">{blocks_html(blocks)}</div>')


def offer_limits() -> None:
    with st.popover(LIMITS.title):
        show_blocks(LIMITS.blocks)


def _once(study: Study, make: Callable[..., Made], *more: Any) -> tuple[Made, list[str]]:
    """What is made of a study, and its warnings, kept for as long as the study is shown."""
    if st.session_state.get("built_for") is not study:
        st.session_state.update(built_for=study, built={})
    built = st.session_state.built
    if (key := (make, *more)) not in built:
        cautions: list[str] = []
        with collecting(cautions):
            made = make(study, *more)
        built[key] = made, cautions
    return built[key]


def _with_charts(study: Study, build: Build) -> tuple[Section | None, list[Spec]]:
    section = build(study)
    return section, list(map(fluid_spec, section.charts if section else ()))


def _without_inputs(spec: Spec) -> Spec:
    """A chart's own slider would forget its value whenever the chart is drawn anew."""
    params = [
        {key: item for key, item in each.items() if key != "bind" or item == "legend"}
        for each in spec["params"]
    ]
    return spec | {"params": params}


def _choose_life_year_value(study: Study, view: View) -> None:
    """Its steps do not depend on the runs, so that it stays put while they come in."""
    head, control = per_head(study.reference, study.terms), bind_field(desk(), view, "worth")
    steps = (float(f"{half / 2}e{power}") for power in range(-2, 13) for half in range(2, 20))
    offered = {each for each in steps if _LOWEST * head <= each <= _HIGHEST * head}
    st.select_slider(
        f"A life-year is worth, in {study.terms.price_unit}",
        sorted({0.0, control.value, *offered}),
        control.value,
        lambda each: f"{each:,.10g}" if each else "not chosen",
        key=control.key,
    )


def _show_sections(study: Study, view: View, builds: Sequence[Build]) -> None:
    cautions: list[str] = []
    columns: list[Any] = []
    is_empty = True
    for build in builds:
        (section, charts), own_cautions = _once(study, _with_charts, build)
        cautions += own_cautions
        if section is None:
            continue
        is_empty = False
        if section.text and (len(builds) == 1 or not charts):
            say(section.text)
        if build is value.best_at_each_value and not charts:  # the answer still uses the value
            _choose_life_year_value(study, view)
        for index, chart in enumerate(charts):
            is_alone = len(builds) == len(section.charts) == 1
            columns = columns or list(st.columns(1 if is_alone else 2, gap="medium"))
            with columns.pop(0):
                if build is value.best_at_each_value:
                    chart = _without_inputs(chart)
                    _choose_life_year_value(study, view)
                show_chart(chart)
                if len(builds) > 1 and index == 0:
                    say(section.text)
        if rest := [block for block in section.blocks if not isinstance(block, Charts)]:
            show_blocks(rest)
    if is_empty:
        say("These runs have nothing to show here.")
    warn(cautions)
