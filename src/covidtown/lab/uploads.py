"""Reads the case and death files that a user uploads."""

import inspect
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import streamlit as st

from covidtown.charts.series import Observed
from covidtown.countries.observed import is_elsewhere, read_for
from covidtown.data import read_all, read_observed
from covidtown.data.counts.choices import ALLOWED
from covidtown.errors import InputError
from covidtown.lab.limits import MAX_UPLOADS
from covidtown.lab.text import collecting, say, warn
from covidtown.lab.wording import label_of, with_labels
from covidtown.scenario import Scenario

# All that the reader takes, as its messages may ask for any of them.
OPTIONS = [x for x in inspect.signature(read_observed).parameters if x not in ("path", "region")]


@dataclass
class Upload:
    name: str
    options: dict[str, str]
    table: pd.DataFrame = field(default_factory=pd.DataFrame)
    error: str = ""
    cautions: list[str] = field(default_factory=list)


@dataclass
class Uploads:
    read: list[Upload] = field(default_factory=list)
    observed: Observed = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)  # to stand above the answer


def read_upload(
    name: str, content: bytes, options: dict[str, str], scenarios: Collection[Scenario] = ()
) -> Upload:
    """The name is only a label, which tells the reader whether a wide file holds deaths."""
    label = re.sub(r"[^A-Za-z0-9.-]+", "_", name)[-100:].strip(".") or "upload"
    cautions: list[str] = []
    with TemporaryDirectory() as folder:
        file = Path(folder, f"upload-{label}")
        file.write_bytes(content)

        def reworded(text: str) -> str:
            return with_labels(text.replace(str(file), label))

        try:
            with collecting(cautions):
                where = options["where"].split(";") if "where" in options else None
                others = {name: value for name, value in options.items() if name != "where"}
                table = read_for(scenarios, file, where=where, **others)
        except InputError as error:
            return Upload(name, options, error=reworded(str(error)))
    table.attrs["source"] = label
    table.attrs["reading"] = list(map(reworded, table.attrs["reading"]))
    return Upload(name, options, table, cautions=list(map(reworded, cautions)))


def show_uploads(scenarios: Collection[Scenario], place: object) -> Uploads:
    """The controls, and the files that could be read. Another `place` starts without any."""
    st.subheader("Compare with real data", anchor=False)
    with st.container(key="uploads"):
        files = st.file_uploader(
            "A file of cases, deaths or patients by date (CSV or Excel), to draw over the curves",
            accept_multiple_files=True,
            key=f"uploads:{place}",
        )
    if len(files) > MAX_UPLOADS:
        say("Upload two files at most, such as one of cases and one of deaths.", "error")
        return Uploads()
    known, read = st.session_state.get("read_uploads", {}), {}
    for file in files:
        with st.container(border=True):
            options = _options(file.file_id)
            key = file.file_id, tuple(options.items())
            upload = read[key] = known.get(key) or read_upload(
                file.name, file.getvalue(), options, scenarios
            )
            if upload.error:
                say(upload.error, "error")
            else:
                say("\n".join(upload.table.attrs["reading"]))
                warn(upload.cautions)
    st.session_state.read_uploads = read
    sound = [each for each in read.values() if not each.error]
    try:
        observed = read_all([each.table for each in sound])
    except InputError as error:
        message = re.sub(r": covidtown data FILE\b", " with", str(error))
        say(with_labels(message), "error")
        return Uploads()
    town = next(iter(scenarios)).town
    cautions = [
        f"The real figures are those of {region}, from {each.name}, and not of {town.region}."
        for each in sound
        if town.region and is_elsewhere(region := each.table.attrs["region"], town)
        if str(region).casefold() != "all"
    ]
    return Uploads(sound, observed, cautions)


def _options(file: str) -> dict[str, str]:
    options: dict[str, str | None] = {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        options["region"] = st.text_input(
            "Region, if the file has several", max_chars=100, key=f"{file}:region"
        )
        with st.popover("Reading options"):
            for name in OPTIONS:
                label, key = label_of(name), f"{file}:{name}"
                if name in ALLOWED:
                    options[name] = st.selectbox(label, ALLOWED[name], None, key=key)
                else:
                    hint = "COLUMN=VALUE; COLUMN=VALUE" if name == "where" else None
                    options[name] = st.text_input(label, max_chars=100, key=key, placeholder=hint)
    return {name: value.strip() for name, value in options.items() if value and value.strip()}
