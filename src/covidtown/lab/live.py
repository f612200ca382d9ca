"""Follows the runs as they finish, redrawing the results and nothing else."""

import threading
from typing import NamedTuple

import streamlit as st

from covidtown.charts.series import Observed
from covidtown.lab.controls import take_changes
from covidtown.lab.desk import View
from covidtown.lab.text import say
from covidtown.lab.view import show_study
from covidtown.lab.work import Order, Worker
from covidtown.report.study import Study

_FIRST_WAIT = 3.0  # seconds; drawing the old results meanwhile would only delay the new ones
_TURN = 0.05  # seconds
_REDRAW = 1.5  # seconds
_GROWTH = 1.4  # of the seeds, before charts are built anew: that takes time from the runs


class Shown(NamedTuple):
    """Kept between redraws, since the charts of a study are built only once."""

    order: Order
    seeds: int
    study: Study


def worker() -> Worker:
    """This tab's worker, which stops when the tab is closed."""
    if "worker" not in st.session_state:
        st.session_state.is_open = is_open = threading.Event()
        st.session_state.worker = Worker(is_open.is_set)
    _set_while_connected(st.session_state.is_open)
    return st.session_state.worker


@st.cache_resource(
    scope="session",
    on_release=threading.Event.clear,
    hash_funcs={threading.Event: id},
    show_spinner=False,
)
def _set_while_connected(event: threading.Event) -> threading.Event:
    """Streamlit releases a session's resources when its tab disconnects."""
    event.set()
    return event


def show_live(order: Order | None, view: View, observed: Observed) -> bool:
    """Whether all runs are in. Until an order has a first seed, its place's last results stay."""
    state = st.session_state
    if state.get("shown_for") is not view:
        state.update(shown=None, shown_for=view)
    # In short turns, as Streamlit lets a newer change cut in only where the state is read.
    for _ in range(round(_FIRST_WAIT / _TURN)):
        if not (order and state.shown) or order.wait(1, _TURN):
            break
    is_running = order is not None and not order.error and order.seeds_done < order.runs

    @st.fragment(run_every=_REDRAW if is_running else None)
    def results() -> None:
        if take_changes() or (order and is_running and order.ended.is_set()):
            st.rerun()  # the whole page, which also stops the timer and offers the downloads
        best = order and order.best
        seeds = best.seeds_done if best else 0
        shown: Shown | None = state.shown
        drawn = shown.seeds if shown and shown.order is best else 0
        if best and (seeds > _GROWTH * drawn or drawn < seeds == best.runs):
            shown, drawn = Shown(best, seeds, view.study(best.results(seeds), observed)), seeds
        if shown:
            if not _is_as_asked(shown.study, view, observed):
                shown = shown._replace(study=view.study(shown.study.results, observed))
            state.shown = shown
            show_study(shown.study, view, lambda: _status(order, seeds, drawn, best is not order))
        elif is_running:
            say("Running the first seed…", "headline")
            if "tab" in state:  # Streamlit forgets a widget that is not shown, unless it is set
                state.tab = state.tab

    results()
    return order is not None and not is_running and not order.error


def _is_as_asked(study: Study, view: View, observed: Observed) -> bool:
    return (View.of(study), study.observed.keys()) == (view, observed.keys()) and all(
        each.equals(study.observed[key]) and each.name == study.observed[key].name
        for key, each in observed.items()
    )


def _status(order: Order | None, seeds: int, drawn: int, is_sketch: bool) -> None:
    if order is None or not seeds:
        text = "**These are the results from before your change.**"
    elif is_sketch:
        text, seeds = "**This is a rough first run in a small town.** The full town follows.", 0
    elif drawn < order.runs:
        text = f"Running: {seeds} of {order.runs} runs are in, and {drawn} shown"
    else:
        text = f"All {seeds} runs of each scenario are in"
    st.progress(seeds / order.runs if order else 0.0, text)
