"""What a user takes away: the scenarios, the tables, the report and the command."""

import mimetypes
import shlex
import shutil
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import streamlit as st

from covidtown.ensemble.export import write_table
from covidtown.ensemble.units import described_effects, described_table
from covidtown.lab.desk import View
from covidtown.lab.text import literal
from covidtown.lab.uploads import Upload, Uploads
from covidtown.report.brief import write_brief
from covidtown.report.figures import write_figures
from covidtown.report.page import write_study
from covidtown.report.study import Study
from covidtown.report.totals import usual_scale
from covidtown.scenario import Scenario
from covidtown.scenario.showing import as_toml


def command(scenarios: Sequence[Scenario], runs: int, view: View, uploads: Uploads) -> str:
    """What gives the page's numbers from the downloaded and the uploaded files."""
    files = [f"{each.name}.toml" for each in scenarios]
    words = ["covidtown", "run", *files, "--runs", str(runs), "--seed", "0"]
    words += ["--scale", view.scale] * (view.scale != usual_scale(scenarios))
    words += view.flags()
    is_plain = _is_plain(uploads)
    for each in uploads.read:
        words += ["--observed", each.name if is_plain else _as_read(each)]
    if is_plain and uploads.read and (region := uploads.read[0].options.get("region")):
        words += ["--region", region]
    return shlex.join(words)


def offer_inputs(scenarios: Sequence[Scenario], uploads: Uploads) -> None:
    """The files that the command names, but for those that the user has."""
    for scenario in scenarios:
        offer_scenario(scenario)
    for each in [] if _is_plain(uploads) else uploads.read:
        _offer(literal(_as_read(each)), _as_read(each), "text/csv", _csv(each.table))


def _is_plain(uploads: Uploads) -> bool:
    """Whether `run` can read the files themselves: its one option is a region, for all of them."""
    options = [each.options for each in uploads.read]
    return all(each == options[0] and set(each) <= {"region"} for each in options)


def _as_read(upload: Upload) -> str:
    return f"{upload.table.attrs['source'].replace('.', '-')}-as-read.csv"


def _csv(table: pd.DataFrame) -> bytes:
    # With three decimals, 5.143 would look like thousands when it is read back.
    return table.to_csv(index=False, float_format="%.6f").encode()


def offer_scenario(scenario: Scenario) -> None:
    name = f"{scenario.name}.toml"
    _offer(literal(name), name, "application/toml", as_toml(scenario).encode())


def offer_results(study: Callable[[], Study], command: str, ready: bool = True) -> None:
    """Each file is made when it is asked for. `command` repeats the numbers."""

    def effects(file: Path) -> None:
        rows, columns = described_effects(study().effects.table())
        write_table(rows, file, columns)

    def table(name: str, file: Path) -> None:
        rows, columns = described_table((own := study()).results, name, own.scale)
        write_table(rows, file, columns)

    def charts(file: Path) -> None:
        write_figures(study(), file.with_suffix(""))
        shutil.make_archive(str(file.with_suffix("")), "zip", file.with_suffix(""))

    writers: dict[str, tuple[str, Callable[[Path], object]]] = {
        "brief.docx": ("Brief (Word)", lambda to: write_brief(study(), to, [command])),
        "report.html": ("Report", lambda to: write_study(study(), to)),
        "charts.zip": ("Charts and their numbers", charts),
        "effects.xlsx": ("Effects (Excel)", effects),
        "summary.xlsx": ("Table of runs (Excel)", partial(table, "summary")),
        "daily.xlsx": ("Daily table (Excel)", partial(table, "daily")),
    }
    for name, (label, write) in writers.items():
        kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
        _offer(label, name, kind, partial(_written, name, write), ready)


def _written(name: str, write: Callable[[Path], object]) -> bytes:
    with TemporaryDirectory() as folder:
        write(Path(folder, name))
        return Path(folder, name).read_bytes()


def _offer(
    label: str, name: str, kind: str, content: bytes | Callable[[], bytes], ready: bool = True
) -> None:
    """What is quick to make is given whole, as a redraw withdraws a function for a moment."""
    st.download_button(
        label,
        content,
        name,
        kind,
        on_click="ignore",
        icon=":material/download:",
        disabled=not ready,
    )
