"""The controls for a scenario's disease, hospital and fiscal keys."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import streamlit as st

from covidtown.lab.controls import Control, bind, choice
from covidtown.lab.plan import Key, Plan
from covidtown.lab.text import literal
from covidtown.scenario.showing import spell


class Setting(NamedTuple):
    key: str
    label: str
    step: float
    most: float = 100
    per: int = 1  # shown so many times larger, as a share is in percent
    least: float = 0


BETA = Setting("disease.infection_probability", "Chance that a contact infects (%)", 0.5, per=100)
SHIFTS = (
    Setting(
        "shift_onsets", "Act earlier or later (days; -7 is a week earlier)", 7, 365, least=-365
    ),
    Setting("shift_policies", "Move all policies, and their ends too (days)", 7, 365, least=-365),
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


def bound(plan: Plan, key: Key) -> Control:
    """For a widget that shows a key as it is."""
    return bind(plan, key, lambda: plan.value(key), lambda new: plan.changes.update({key: new}))


def switch(plan: Plan, key: Key, label: str, **more: Any) -> bool:
    control = bound(plan, key)
    st.checkbox(label, control.value, key=control.key, **more)
    return bool(control.value)


def number(plan: Plan, setting: Setting, within: Key = (), meaning: str | None = None) -> None:
    key = (*within, *setting.key.split("."))
    value, per = plan.value(key), setting.per
    kind: Any = int if type(value) is int else float

    def read() -> float | None:
        now = plan.value(key)
        return None if isinstance(now, Mapping) else kind(round(now * per, 9))

    def store(new: float | None) -> None:
        if new is None:
            plan.changes.pop(key, None)
        else:
            plan.changes[key] = kind(round(new / per, 12))

    control = bind(plan, key, read, store)
    least, most, shown = kind(setting.least), kind(setting.most), control.value
    st.number_input(
        setting.label,
        min_value=min(least, shown or least),
        max_value=max(most, shown or most),
        value=shown,
        step=kind(setting.step),
        format="%d" if kind is int else "%g",
        help=meaning if shown is not None else f"A number replaces {literal(spell(value))}",
        placeholder="Changes by date" if shown is None else None,
        key=control.key,
    )


def show_settings(plan: Plan) -> None:
    with st.expander("Disease and hospitals"):
        for setting in (BETA if plan.base.disease.r0 is None else R0, *DISEASE):
            number(plan, setting)
        if plan.base.has_diaries:
            switch(plan, ("behaviour", "enabled"), "People react to danger")
    with st.expander("Government and money"):
        choice(
            st.radio,
            "When taxes fall short, the government",
            list(FISCAL_RULES),
            bound(plan, ("economy", "fiscal_policy")),
            format_func=FISCAL_RULES.__getitem__,
        )
        for setting in FISCAL:
            number(plan, setting)
