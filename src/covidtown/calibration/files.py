"""What a calibration leaves in its folder, beside the trials."""

import textwrap
from pathlib import Path

from covidtown.calibration import wording
from covidtown.calibration.result import NAME, Calibration
from covidtown.report.files import write_atomically
from covidtown.scenario.showing import as_toml
from covidtown.studies.store.folders import cannot_write

SCENARIO, REPORT = f"{NAME}.toml", "report.html"


def write_files(fit: Calibration, folder: Path) -> None:
    try:
        write_atomically(folder / SCENARIO, _scenario_file(fit))
    except OSError as error:
        raise cannot_write(folder, error) from None


def _scenario_file(fit: Calibration) -> str:
    """Every key, so that the file needs no other."""
    notes = [*wording.comparison(fit), f"Fitted: {', '.join(fit.values)}.", wording.headline(fit)]
    text = "".join(letter if letter.isprintable() else " " for letter in " ".join(notes))
    lines = textwrap.wrap(text, 100, initial_indent="# ", subsequent_indent="# ")
    return "\n".join([*lines, "#", as_toml(fit.scenario)])
