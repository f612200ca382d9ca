"""The sidebar: the place, its scenarios, and the controls of the one being edited."""

from functools import partial

import streamlit as st

from covidtown.lab.controls import bind, button, choice, submit_button
from covidtown.lab.desk import Comparison, Desk
from covidtown.lab.limits import MAX_DAYS, MAX_SCENARIOS
from covidtown.lab.places import PAPER, places
from covidtown.lab.plan import MAX_NAME, Plan
from covidtown.lab.settings import show_settings
from covidtown.lab.text import literal, say
from covidtown.lab.timeline import show_policies
from covidtown.scenario.pathogens import describe_pathogens
from covidtown.scenario.sources import describe_presets
from covidtown.scenario.strategies import FILES


def show_editor(desk: Desk) -> None:
    comparison = desk.comparison
    plan = comparison.editing
    _country(desk)
    with st.container():
        if comparison.country not in (None, PAPER):
            _pandemic(desk)
            _region(desk)
    _picker(comparison)
    with st.expander("Name, preset and more scenarios"):
        _origin(comparison, plan)
        _buttons(comparison, plan)
    st.subheader("Policies", anchor=False)
    show_policies(plan)
    st.subheader("Assumptions", anchor=False)
    show_settings(plan)
    button(plan, "Undo all changes to this scenario", lambda: comparison.restart(plan, plan.source))


def _country(desk: Desk) -> None:
    """A region has an entry of its own, so that choosing its country is a change."""

    def chosen() -> str | None:
        code, region = desk.comparison.country, desk.comparison.region
        return f"{region} ({places()[code]})" if code and region else code

    def choose(code: str | None) -> None:
        if code and code in labels:
            desk.open_country(code)

    labels = places()
    control = bind(desk, "country", chosen, choose)
    choice(
        st.selectbox,
        "Country",
        [control.value] * bool(desk.comparison.region) + list(labels),
        control,
        format_func=lambda code: labels.get(code, code),
        placeholder="Choose a country",
    )


def _pandemic(desk: Desk) -> None:
    state, form = st.session_state, f"{desk.comparison.form}:pandemic"
    keys = [f"{form}:{each}" for each in ("pathogen", "strategies", "day")]
    with st.expander("Plan for the next pandemic"), st.form(form, border=False):
        pathogens = list(describe_pathogens())
        st.selectbox("Pathogen", pathogens, pathogens.index("influenza-1918"), key=keys[0])
        st.multiselect(
            "Strategies, beside none",
            list(FILES),
            ["mitigation", "suppression"],
            max_selections=MAX_SCENARIOS - 1,
            key=keys[1],
        )
        st.number_input("The vaccine's first day", 0, MAX_DAYS, 365, 50, key=keys[2])
        submit_button(
            desk.comparison,
            "Compare these strategies",
            lambda: desk.open_pandemic(*(state[key] for key in keys)),
        )


def _region(desk: Desk) -> None:
    state, form = st.session_state, desk.comparison.form
    name, people, tracker = (f"{form}:{each}" for each in ("name", "people", "tracker"))

    def open_region() -> None:
        file = state.get(tracker)
        desk.open_region(state.get(name, "").strip(), state.get(people), file and file.getvalue())

    with st.expander("A city or region, or the Oxford tracker"), st.form(form, border=False):
        st.text_input("City or region", max_chars=100, key=name)
        st.number_input("People", 500, 10**10, None, 10_000, key=people)
        st.file_uploader("The Oxford tracker's long file, for its real policies", key=tracker)
        submit_button(desk.comparison, "Open this place", open_region)


def _picker(comparison: Comparison) -> None:
    labels = {each.id: literal(each.name) for each in comparison.plans}
    labels[comparison.plans[0].id] += " (reference)"
    # The browser names its choice by the label, so other labels need another widget.
    control = bind(comparison, (*labels.items(),), lambda: comparison.editing.id, comparison.edit)
    choice(
        st.radio, "Scenario to edit", list(labels), control, format_func=labels.get, horizontal=True
    )


def _origin(comparison: Comparison, plan: Plan) -> None:
    presets = describe_presets()
    source = plan.source if isinstance(plan.source, str) else None
    preset = bind(plan, "preset", lambda: source, partial(comparison.restart, plan))
    choice(st.selectbox, "Start from", list(presets), preset, placeholder="A preset")
    say(presets[source] if source else "")
    left, right = st.columns(2)
    name = bind(plan, "name", lambda: plan.name, partial(comparison.rename, plan))
    left.text_input("Name", name.value, max_chars=MAX_NAME, key=name.key)
    days = bind(comparison, "days", lambda: comparison.days, comparison.set_days)
    most = max(MAX_DAYS, days.value)
    right.number_input("Length (days) of all", 1, most, days.value, 10, key=days.key)


def _buttons(comparison: Comparison, plan: Plan) -> None:
    plans = comparison.plans
    is_full = len(plans) >= MAX_SCENARIOS
    with st.container(horizontal=True, gap="xsmall", key="scenario-buttons"):
        button(plan, "Add a copy", partial(comparison.add_copy, plan), disabled=is_full)
        lead = partial(comparison.lead_with, plan)
        button(plan, "Make reference", lead, disabled=plan is plans[0])
        button(plan, "Remove", partial(comparison.remove, plan), disabled=len(plans) == 1)
        if comparison.removed:
            label = f"Bring back {literal(comparison.removed[-1].name)}"
            button(comparison, label, comparison.bring_back, disabled=is_full)
