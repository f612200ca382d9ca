"""The controls for how the reader counts QALYs and schooling."""

from typing import Any

import streamlit as st

from covidtown.ensemble.qalys import USUAL, Valuation, read_valuation
from covidtown.lab.controls import bind, bind_field, desk
from covidtown.lab.desk import View
from covidtown.report.study import Study

# With each one's step, and its highest value.
_KEYS = {
    "discount_rate": ("Discount rate, as a share a year", 0.005, 0.2),
    "quality_of_life": ("Quality of life at all ages; empty for that of each age", 0.05, 1.0),
    "illness": ("QALYs lost by a case with symptoms", 0.001, 10.0),
    "admission": ("More QALYs lost by a patient", 0.001, 10.0),
    "lasting_illness": ("QALYs that a case loses later", 0.001, 10.0),
    "care_home_years": ("Years left to a care home resident", 0.1, 30.0),
}


def choose_values(study: Study, view: View) -> None:
    with st.popover("Change these values"):
        for name in _KEYS:
            _choose(view, name)
        control, unit = bind_field(desk(), view, "school_year"), study.terms.price_unit
        label = f"A lost school year costs, in {unit}; empty for the default"
        st.number_input(label, 0.0, 1e15, control.value, format="%g", key=control.key)


def _choose(view: View, name: str) -> None:
    def read() -> float | None:
        value: Any = getattr(view.qaly, name)
        if isinstance(value, tuple):
            return value[0] if len(set(value)) == 1 else None
        return value

    def store(new: float | None) -> None:
        given = {name: getattr(USUAL, name) if new is None else new}
        view.qaly = read_valuation(view.qaly.changes | given)

    (label, step, most), control = _KEYS[name], bind(desk(), (id(view), name), read, store)
    source = Valuation.model_fields[name].description
    st.number_input(label, 0.0, most, control.value, step, "%g", control.key, source)
