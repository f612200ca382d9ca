"""Options that several commands share."""

import contextlib
import os
import tempfile
import tomllib
from pathlib import Path
from typing import Annotated

import typer

from covidtown.errors import InputError

SCENARIO_HELP = "A preset's name (see `covidtown scenarios`) or a TOML file."

Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="Change a key, such as policies.school_closure.start=8. May be repeated.",
    ),
]


def read_settings(settings: list[str] | None) -> dict[str, object]:
    """The overrides that `--set KEY=VALUE` options stand for."""
    overrides = {}
    for setting in settings or []:
        key, _, text = (part.strip() for part in setting.partition("="))
        if not key or not text:
            raise InputError(f"--set {setting}: write KEY=VALUE, such as --set days=200")
        overrides[key] = _read_value(text)
    return overrides


def _read_value(text: str) -> object:
    """A value as TOML spells it, or as people do at a prompt: bare words, True, .5."""
    with contextlib.suppress(ValueError):
        (value,) = tomllib.loads(f"value = {text}").values()
        return value
    with contextlib.suppress(ValueError):
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text)


def check_writable(file: Path) -> None:
    """Refuse, before any work and without leaving a trace, a file that could not be written."""
    try:
        if file.is_dir() or (file.exists() and not os.access(file, os.W_OK)):
            raise PermissionError(0, f"{file.name} cannot be replaced")
        nearest = next(folder for folder in file.absolute().parents if os.path.lexists(folder))
        tempfile.TemporaryFile(dir=nearest).close()
    except OSError as error:
        example = Path(tempfile.gettempdir(), "results")
        raise InputError(
            f"{file.parent}: the results cannot be written to this folder ({error.strerror}). "
            f"Name a folder that you can write to, such as --out {example}"
        ) from None
