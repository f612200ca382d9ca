"""Opens the studies and searches under the lab's folder. The page only chooses among them."""

import os
import shlex
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path

import streamlit as st

from covidtown.charts.embedding import fluid_spec
from covidtown.ensemble.folder import stored_command
from covidtown.ensemble.manifest import MANIFEST
from covidtown.ensemble.store.parts import SUMMARY
from covidtown.ensemble.store.reading import open_results
from covidtown.errors import InputError
from covidtown.lab import downloads
from covidtown.lab.controls import bind, button, choice, desk
from covidtown.lab.desk import View
from covidtown.lab.limits import MAX_STORED_MB
from covidtown.lab.text import collecting, say, warn
from covidtown.lab.uploads import show_uploads
from covidtown.lab.view import choose_scale, offer_limits, show_blocks, show_chart, show_study
from covidtown.report.presentation import as_in_report
from covidtown.report.study import Study, study_of
from covidtown.studies.search.folder import is_search, open_search
from covidtown.studies.search.page import caveats, outcome_table
from covidtown.studies.search.result import START_NAME, Search

_DEPTH = 3


def find_stored(root: Path) -> dict[str, Path]:
    """Folders by their label. Links are not followed, as they may lead out of `root`."""
    found = {}
    for place, folders, files in os.walk(root):
        folder = Path(place)
        within = folder.relative_to(root)
        kind = "search" if is_search(folder) else "study" if SUMMARY in folders else ""
        if kind and MANIFEST in files:
            found[f"{within.as_posix() if within.parts else root.resolve().name} ({kind})"] = folder
        is_deep = len(within.parts) >= _DEPTH
        folders[:] = [] if is_deep else sorted(each for each in folders if each[0] != ".")
    return found


def show_stored(root: Path, sidebar: AbstractContextManager[object]) -> None:
    """`sidebar` takes the choice of scale."""
    found = find_stored(root)
    if not found:
        say(
            f"There is no stored study or search in the folder {root}. `covidtown run` and "
            "`covidtown search` make them, and `covidtown lab DIR` looks in another folder."
        )
        return
    label = st.selectbox("Stored study or search", list(found), key="stored")
    try:
        opened, cautions = _open(found[label])
    except InputError as error:
        say(str(error), "error")
        return
    warn(cautions)
    if isinstance(opened, Search):
        _show_search(opened)
        return
    subject = st.session_state.opened_from
    view = desk().views.setdefault(subject, View.of(opened))
    names = sorted(opened.results.scenarios, key=lambda name: name != opened.base)
    if names[1:]:
        control = bind(
            desk(),
            (id(view), "reference"),
            lambda: view.reference or names[0],
            lambda name: setattr(view, "reference", name),
        )
        choice(st.selectbox, "Compare with", names, control)
    with sidebar:
        choose_scale(view)
    top = st.container()
    with st.container():
        uploads = show_uploads(opened.results.scenarios.values(), found[label])
    study = view.study(opened.results, {**opened.observed, **uploads.observed})
    study = replace(study, base=names[0])
    with top:
        warn(uploads.cautions)
        show_study(study, view)
    st.subheader("Download", anchor=False)
    with st.container(horizontal=True):
        words = ["covidtown", "report", str(found[label]), "--scale", view.scale, *view.flags()]
        command = shlex.join([*words, "--reference", study.reference.name])
        downloads.offer_results(lambda: study, f"{stored_command(found[label])}\n{command}".strip())


def _open(folder: Path) -> tuple[Study | Search, list[str]]:
    files = [file.lstat() for file in folder.rglob("*")]
    if (size := sum(each.st_size for each in files)) > MAX_STORED_MB * 1e6:
        raise InputError(
            f"{folder}: holds {size / 1e6:,.0f} MB, and the page opens up to {MAX_STORED_MB} MB. "
            "Open the report.html in that folder."
        )
    version = folder, size, max(each.st_mtime for each in files)
    if st.session_state.get("opened_from") != version:
        cautions: list[str] = []
        with collecting(cautions):
            opened = open_search(folder) if is_search(folder) else _as_reported(folder, cautions)
        st.session_state.update(opened=(opened, cautions), opened_from=version)
    return st.session_state.opened


def _as_reported(folder: Path, cautions: list[str]) -> Study:
    results, report = open_results(folder), folder / "report.html"
    if report.exists():
        try:
            return as_in_report(results, report)
        except InputError as error:
            cautions.append(f"{error}. The figures here may differ from those in it.")
    return study_of(results)


def _show_search(found: Search) -> None:
    say(found.headline, "headline")
    warn(found.warnings)
    show_chart(fluid_spec(found.plot()))
    show_blocks([outcome_table(found), *caveats(found)])
    offer_limits()
    descriptions = found.finalists.set_index("policy")["description"]
    name = st.selectbox("Policy", [*descriptions.index[1:], START_NAME])
    say(descriptions[name])

    own = desk()

    def explore() -> None:
        own.adopt(found.scenario(START_NAME), found.scenario(name))

    with st.container(horizontal=True):
        button(own, "Edit this policy beside the start", explore, disabled=name == START_NAME)
        downloads.offer_scenario(found.scenario(name))
