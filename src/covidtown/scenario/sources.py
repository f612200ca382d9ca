"""Finds presets and scenario files, and follows what they extend."""

import copy
import functools
import os
import re
import tomllib
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from covidtown.errors import InputError, InputWarning
from covidtown.scenario.keys import nearest
from covidtown.support.text_files import MEGABYTE, read_text

FORMAT_VERSION = 1
FILE_KEYS = ("extends", "format_version")
SHORTHANDS = ("end", "policies_of", "pathogen")  # a loaded scenario has other keys in their place
# Every key that makes the loader open a file. A path is relative to the file that holds it.
KEYS_NAMING_FILES = ("extends", "pathogen", "town.ages_file", "industries.file")
DEFAULTS = "defaults.toml"

_PRESETS = Path(__file__).with_name("presets")


@dataclass(frozen=True)
class Layer:
    """The keys that one file sets."""

    label: str  # how messages name the file
    path: Path
    values: dict[str, Any]


def describe_presets() -> dict[str, str]:
    """The presets' names, each with the comment that opens its file."""
    return {name: opening_comment(path) for name, path in _presets().items()}


def opening_comment(path: Path) -> str:
    return read_text(path).partition("\n")[0].lstrip("# ")


def read_layers(source: str | os.PathLike[str]) -> list[Layer]:
    """The defaults, then each file that `source` builds on, then `source` itself."""
    chain = [read_layer(*_locate(source, Path()))]
    while (parent := chain[-1].values.pop("extends", None)) is not None:
        child = chain[-1]
        if not isinstance(parent, str):
            raise InputError(
                f'{child.label}: extends: expected one preset or file in quotes, such as "baseline"'
            )
        try:
            # A path written on Windows finds its file here too.
            label, path = _locate(parent.replace("\\", "/"), child.path.parent)
        except InputError as error:
            raise InputError(f"{child.label}: extends: {error}") from None
        if any(path.samefile(layer.path) for layer in chain):
            cycle = " -> ".join([*(layer.label for layer in chain), label])
            raise InputError(f"{child.label}: extends: the files form a cycle: {cycle}")
        chain.append(read_layer(label, path))
    return [read_defaults(), *reversed(chain)]


def read_defaults() -> Layer:
    """The values that every scenario starts from."""
    return copy.deepcopy(_defaults())


@functools.cache
def _defaults() -> Layer:
    return read_layer(DEFAULTS, Path(__file__).with_name(DEFAULTS))


def _presets() -> dict[str, Path]:
    return dict(sorted((path.stem, path) for path in _PRESETS.glob("*.toml")))


def _locate(source: str | os.PathLike[str], folder: Path) -> tuple[str, Path]:
    presets, name = _presets(), os.fspath(source)
    if isinstance(source, str) and name in presets:
        return name, presets[name]
    path = folder / os.path.expanduser(name)
    if name and os.path.exists(path):
        return str(path), path
    neighbours = path.parent.glob("*.toml") if os.path.isdir(path.parent) else ()
    files = {file.name: str(Path(name).parent / file.name) for file in neighbours}
    match = nearest(path.name, [*presets, *files])
    hint = (
        f"Did you mean {files.get(match, match)}?" if match else f"Presets: {', '.join(presets)}."
    )
    raise InputError(f"there is no preset or file {str(path) if name else name!r}. {hint}")


def read_layer(label: str, path: Path) -> Layer:
    text = read_text(path, max_bytes=MEGABYTE)
    if not text.strip():
        message = f"{label}: the file is empty, so it stands for Germany with no policy"
        warnings.warn(message, InputWarning, stacklevel=4)
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{label}: not valid TOML: {error}{_quote_line(text, error)}") from None
    version = values.pop("format_version", FORMAT_VERSION)
    if type(version) is not int or version < 1:
        raise InputError(f"{label}: format_version: expected {FORMAT_VERSION}, not {version!r}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{label}: format_version: the file is of version {version}, and this covidtown reads "
            f"up to version {FORMAT_VERSION}. Upgrade covidtown."
        )
    _anchor_paths(values, path.parent)
    return Layer(label, path, values)


def _anchor_paths(values: dict[str, Any], folder: Path) -> None:
    """Let the paths in a file's tables start at its folder."""
    if isinstance(pathogen := values.get("pathogen"), str) and pathogen.endswith(".toml"):
        values["pathogen"] = str(folder / os.path.expanduser(pathogen.replace("\\", "/")))
    for key in KEYS_NAMING_FILES:
        section, _, name = key.rpartition(".")
        table = values.get(section)
        path = table.get(name) if isinstance(table, dict) else None
        if isinstance(path, str) and path.strip().lower() not in ("", "none"):
            values[section][name] = str(folder / os.path.expanduser(path.replace("\\", "/")))


def _quote_line(text: str, error: Exception) -> str:
    """The line at fault, and the likely cure."""
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1 if place else -1].strip()[:200]
    cures = {
        r"[\u201c\u201d\u201e\u2018\u2019]": 'Use straight quotes (").',
        r"\u00a0": "Replace the non-breaking space with a plain one.",
        r"=\s*\d+,\d": "Write decimals with a point, and thousands as 82000 or 82_000.",
        r"=\s*\d+[./-]\d+[./-]\d+": "Write a date as year-month-day, such as 2020-03-02.",
        r"=\s*[\d.]+\s*%": "Write a share as a number from 0 to 1.",
        r"=\s*(True|False|TRUE|FALSE)": "Write true and false in lower case.",
        r"=\s*(?!true|false)[A-Za-z]": 'Put text in "quotes".',
        r"\\": "Write a path with / between its folders.",
    }
    cure = next((cure for pattern, cure in cures.items() if re.search(pattern, line)), "")
    return f"\n    {line}\n{cure}".rstrip()
