"""The page from top to bottom. Streamlit runs `show` anew after each change."""

from pathlib import Path

import streamlit as st

from covidtown.errors import InputError
from covidtown.lab import downloads
from covidtown.lab.controls import bind_field, choice, desk, take_changes
from covidtown.lab.desk import MODES, Desk
from covidtown.lab.editor import show_editor
from covidtown.lab.limits import RUNS, TOWNS
from covidtown.lab.live import show_live, worker
from covidtown.lab.plan import build_all
from covidtown.lab.stored import show_stored
from covidtown.lab.text import say, warn
from covidtown.lab.uploads import show_uploads
from covidtown.lab.view import choose_scale
from covidtown.lab.work import Order

_TEMPLATES = Path(__file__).with_name("templates")


def show(folder: Path) -> None:
    """`folder` holds the stored studies and searches that the page offers."""
    st.set_page_config("covidtown lab", layout="wide", initial_sidebar_state=380)
    take_changes()
    own = desk()
    st.html(_TEMPLATES / "lab.css")
    st.html(_TEMPLATES / "keys.html", unsafe_allow_javascript=True)
    with st.sidebar:
        st.header("covidtown lab", anchor=False)
        mode = bind_field(own, own, "mode")
        choice(st.radio, "Mode", MODES, mode, horizontal=True, label_visibility="collapsed")
        sizes = st.expander("Town size, runs and scale")
    if own.mode == MODES[0]:
        with sizes:
            town = bind_field(own, own, "town")
            choice(st.selectbox, "Agents in the town", (0, *TOWNS), town, format_func=_size)
            choice(st.selectbox, "Runs of each scenario", RUNS, bind_field(own, own, "runs"))
            choose_scale(own.view)
        _explore(own)
    else:
        worker().cancel()
        show_stored(folder, sizes)


def _size(agents: int) -> str:
    return f"{agents:,}" if agents else "As each scenario has it"


def _explore(own: Desk) -> None:
    plans, place, runs, view = own.comparison.plans, own.comparison.place, own.runs, own.view
    order: Order | None = None
    cautions: list[str] = []
    try:  # first, so that the runs go on while the controls are drawn
        order = worker().ask(build_all(plans, own.town or None, cautions), runs)
        error = order.error
    except InputError as refusal:
        worker().cancel()
        error = str(refusal)
    errors = "\n".join(filter(None, [own.refusal, error]))
    with st.sidebar:
        show_editor(own)
        if errors:
            with st.container(key="refusal"):
                say(errors, "error")
    top = st.container()  # the results come first on the page, but need the uploads
    with st.container():  # so that the downloads keep their place
        uploads = show_uploads([plans[0].base], place)
    if order:  # before the wait for its first seed, or the old files would be on offer meanwhile
        st.subheader("Download", anchor=False)
        with (files := st.container(horizontal=True)):
            downloads.offer_inputs(order.scenarios, uploads)
        say(f"With these files, this gives the same numbers (seeds 0 to {runs - 1}):")
        command = downloads.command(order.scenarios, runs, view, uploads)
        st.code(command, language=None, wrap_lines=True)
    with top:
        with st.container():
            if errors:
                say(errors, "error")
            warn([*_merged(cautions), *uploads.cautions])
            if order and (same := [each.name for each in plans if each.name not in order.records]):
                say(
                    f"Nothing is changed yet in {', '.join(same)}. Drag a policy's bar or switch "
                    f"it off, and the answer compares that with {order.scenarios[0].name}.",
                    "hint",
                )
        is_done = show_live(order, view, uploads.observed)
    if order:
        with files:
            downloads.offer_results(
                lambda: view.study(order.results(runs), uploads.observed), command, is_done
            )


def _merged(cautions: list[str]) -> list[str]:
    """Each starts with its scenario's name. What holds for several is said once."""
    names: dict[str, list[str]] = {}
    for caution in cautions:
        name, _, text = caution.partition(": ")
        names.setdefault(text, []).append(name)
    return [f"{', '.join(each)}: {text}" for text, each in names.items()]
