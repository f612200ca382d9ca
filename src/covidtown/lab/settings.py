"""The controls for a scenario's disease, hospital and fiscal keys."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import streamlit as st

from covidtown.lab.limits import MAX_DAYS
from covidtown.lab.plan import Key, Plan
from covidtown.lab.text import literal
from covidtown.scenario.keys import dotted
from covidtown.scenario.showing import spell


class Setting(NamedTuple):
    key: str
    label: str
    step: float
    most: float = 100
    per: int = 1  # shown so many times larger, as a share is in percent
    least: float = 0


DAYS = Setting("days", "Length (days)", 10, MAX_DAYS, least=1)
BETA = Setting("disease.infection_probability", "Chance that a contact infects (%)", 0.5, per=100)
SHIFT = Setting(
    "shift_policies", "Move all policies (days; -7 is a week earlier)", 7, 365, least=-365
)
R0 = Setting("disease.r0", "Basic reproduction number", 0.1, 20)
DISEASE = (
    Setting("disease.initially_infected", "Infected at first (per 100,000)", 1, 1e5, 100_000),
    Setting("virus.initially_immune", "Immune at first (% of people)", 5, per=100),
    Setting("virus.imported_per_100k", "Cases from outside (per 100,000 a day)", 0.1, 1_000),
    Setting("containment.compliance", "People who obey the rules (%)", 5, per=100),
    Setting("hospital.beds_per_1k", "Hospital beds (per 1,000 people)", 1, 1_000),
    Setting("hospital.icus_per_100k", "Intensive care beds (per 100,000 people)", 5, 10_000),
)
FISCAL = (
    Setting("economy.unemployment_benefit", "Unemployment benefit (% of net wage)", 5, per=100),
    Setting(
        "economy.quarantine_benefit", "Pay in quarantine or closure (% of net wage)", 5, per=100
    ),
    Setting("economy.sick_pay", "Sick pay (% of net wage)", 5, per=100),
    Setting("economy.owner_tax_rate", "Tax on firm owners (% of their income)", 5, per=100),
)
FISCAL_RULES = {
    "fixed_purchase": "Keeps up its purchases, and borrows",
    "zero_deficit": "Cuts its purchases to avoid debt",
}


def bound(plan: Plan, key: Key, convert: Callable[[Any], Any] = lambda x: x) -> dict[str, Any]:
    """A widget's arguments that store its value in the plan, which outlives the widget."""
    widget = f"{plan.id}:{dotted(key)}"

    def store() -> None:
        plan.changes[key] = convert(st.session_state[widget])

    return {"key": widget, "on_change": store}


def number(plan: Plan, setting: Setting, within: Key = (), meaning: str | None = None) -> None:
    key = (*within, *setting.key.split("."))
    value, per = plan.value(key), setting.per
    kind: Any = int if type(value) is int else float
    least, most = kind(setting.least), kind(setting.most)
    shown = None if isinstance(value, Mapping) else kind(round(value * per, 9))
    st.number_input(
        setting.label,
        min_value=min(least, shown or least),
        max_value=max(most, shown or most),
        value=shown,
        step=kind(setting.step),
        format="%d" if kind is int else "%g",
        help=meaning if shown is not None else f"A number replaces {literal(spell(value))}",
        placeholder="Changes by date" if shown is None else None,
        **bound(plan, key, lambda new: value if new is None else kind(round(new / per, 12))),
    )


def show_settings(plan: Plan) -> None:
    with st.expander("Disease and hospitals"):
        for setting in (BETA if plan.base.disease.r0 is None else R0, *DISEASE):
            number(plan, setting)
        if plan.base.has_diaries:
            switch = ("behaviour", "enabled")
            st.checkbox("People react to danger", plan.value(switch), **bound(plan, switch))
    with st.expander("Government and money"):
        key, rules = ("economy", "fiscal_policy"), list(FISCAL_RULES)
        st.radio(
            "When taxes fall short, the government",
            rules,
            rules.index(plan.value(key)),
            format_func=FISCAL_RULES.__getitem__,
            **bound(plan, key),
        )
        for setting in FISCAL:
            number(plan, setting)
