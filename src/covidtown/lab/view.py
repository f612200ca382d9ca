"""Shows a study: the first screen, then the report's charts under tabs."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from covidtown.charts.embedding import fluid_spec
from covidtown.charts.policies import timeline_chart
from covidtown.charts.series import Scale
from covidtown.lab.controls import bind_field, choice, desk
from covidtown.lab.desk import View
from covidtown.lab.text import collecting, say, warn
from covidtown.lab.values import choose_values
from covidtown.lab.wording import for_the_page
from covidtown.report import economy, mechanisms, sections, value
from covidtown.report.answer import Answer, answer
from covidtown.report.blocks import (
    Block,
    Bullets,
    Charts,
    Note,
    Section,
    Table,
)
from covidtown.report.causes import causes
from covidtown.report.fit import fit
from covidtown.report.health import qalys
from covidtown.report.limits import LIMITS
from covidtown.report.measures import effects_table
from covidtown.report.must_know import flags, must_know
from covidtown.report.overview import overview_chart
from covidtown.report.periods import over_time
from covidtown.report.sections import Build
from covidtown.report.study import Study
from covidtown.report.to_html import blocks_html
from covidtown.report.totals import per_head
from covidtown.report.who_pays import who_pays
from covidtown.report.whole_cost import whole_cost

Spec = dict[str, Any]
Made = TypeVar("Made")

_SCALES: dict[Scale, str] = {"national": "People in the country or region", "town": "Agents"}
_LOWEST, _HIGHEST = 0.05, 100  # values of a life-year on offer, in years of GDP per head


def _first_screen(study: Study) -> tuple[Answer, Spec, Table, Bullets]:
    told, chart = answer(study), fluid_spec(overview_chart(study))
    return told, chart, effects_table(study), Bullets(must_know(study, told))


def _timeline(study: Study) -> Section | None:
    has_any = not study.drawn.policies.empty
    return Section("Policies", "", [Charts([timeline_chart(study.drawn)])]) if has_any else None


# The report's folds, with fewer charts, as these are drawn anew while the runs come in.
TABS: dict[str, Sequence[Build]] = {
    "The answer in full": (sections.in_full, over_time, sections.comparison),
    "Health against cost": (qalys, whole_cost, value.health_against_cost, value.best_at_each_value),
    "Who pays": (who_pays,),
    "The epidemic": (
        *(sections.infections, sections.deaths, sections.hospital_load, sections.reports),
        *(sections.rt, mechanisms.behaviour, sections.ages, sections.places_of_infection),
    ),
    "The economy": (
        *(economy.output, causes, economy.industries),
        *(economy.government_funds, economy.unemployment),
    ),
    "Assumptions and limits": (fit, value.what_it_depends_on, _timeline, sections.limits),
}


def choose_scale(view: View) -> None:
    control = bind_field(desk(), view, "scale")
    choice(st.radio, "Counts", list(_SCALES), control, format_func=_SCALES.__getitem__)


def show_study(study: Study, view: View, status: Callable[[], object] = lambda: None) -> None:
    (told, chart, table, notes), cautions = _once(study, _first_screen)
    warn(each.lead for each in flags(told))
    say(told.headline, "headline")
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(chart)
    with right:
        show_blocks([table])
        status()
    show_blocks([Bullets([replace(x, text=for_the_page(x.text)) for x in notes.items])])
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
        if build is qalys:
            choose_values(study, view)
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
            show_blocks([Note(for_the_page(x.text)) if isinstance(x, Note) else x for x in rest])
            columns = []
    if is_empty:
        say("These runs have nothing to show here.")
    warn(cautions)
