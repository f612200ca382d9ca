"""Writes a scenario in full as TOML, each key under its meaning and unit."""

import datetime as dt
import inspect
import textwrap
from collections.abc import Iterator
from typing import Any

import tomli_w
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from covidtown.scenario.cautions import too_small
from covidtown.scenario.census import take_census
from covidtown.scenario.checking import UNSET
from covidtown.scenario.keys import (
    POSTERIOR,
    UNCERTAINTY,
    KeyPath,
    choices_of,
    dotted,
    plain_keys,
    unit_of,
)
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.sources import FORMAT_VERSION

WIDTH = 100


def as_toml(scenario: Scenario) -> str:
    """A file that loads to the same scenario, but for its name, which is that of the file."""
    small = too_small(scenario, take_census(scenario))
    head = [
        *_comment(f"The scenario {scenario.name!r}, in full."),
        *(line for each in small for line in _comment(f"Warning: {each}")),
        "",
        "# Version of the file format",
        f"format_version = {FORMAT_VERSION}",
    ]
    return "\n".join([*head, *_section(scenario, ()), *_uncertain(scenario)]) + "\n"


def spell(value: Any) -> str:
    """A value as TOML, on one line."""
    if isinstance(value, BaseModel):
        value = dict(value)
    if isinstance(value, dict):
        pairs = (f"{dotted((name,))} = {spell(item)}" for name, item in value.items())
        return "{ " + ", ".join(pairs) + " }"
    if isinstance(value, tuple | list):
        return "[" + ", ".join(map(spell, value)) + "]"
    if type(value) is int and value >= 10_000:
        return f"{value:_}"
    return tomli_w.dumps({"value": UNSET if value is None else value}).partition(" = ")[2].strip()


def _section(section: BaseModel, path: KeyPath) -> Iterator[str]:
    model = type(section)
    if path:
        yield ""
        yield from _comment(inspect.cleandoc(model.__doc__ or ""))
        yield f"[{dotted(path)}]"
    plain = plain_keys(model)
    for name, field in plain.items():
        if (*path, name) not in (("name",), (UNCERTAINTY,), (POSTERIOR,)):
            yield from _key(name, getattr(section, name), field)
    for name, value in section:
        if name in plain:
            continue
        if isinstance(value, dict):
            for entry_name, entry in value.items():
                yield from _section(entry, (*path, name, entry_name))
        elif value is not None:
            yield from _section(value, (*path, name))


def _key(name: str, value: Any, field: FieldInfo) -> Iterator[str]:
    choices = choices_of(field.annotation)
    is_listed = choices and name != "type"  # the reference lists the many types
    unit = f"one of: {', '.join(map(str, choices))}" if is_listed else unit_of(field)
    yield from _comment(f"{field.description} [{unit}]")
    if value is None and field.default is None:
        yield f"# {name} ="
    else:
        yield from assignment(name, value)


def _uncertain(scenario: BaseModel) -> Iterator[str]:
    for table in (UNCERTAINTY, POSTERIOR):
        if entries := getattr(scenario, table):
            yield ""
            yield from _comment(f"{type(scenario).model_fields[table].description}.")
            yield f"[{table}]"
            for name, value in entries.items():
                yield from assignment(dotted((name,)), value)


def assignment(name: str, value: Any) -> Iterator[str]:
    line = f"{name} = {spell(value)}"
    if (
        len(line) > WIDTH
        and isinstance(value, tuple)
        and isinstance(value[0], int | float | dt.date)
    ):
        yield f"{name} = ["
        yield from wrap(spell(value)[1:-1] + ",", "    ")
        yield "]"
    elif name == "notes" and value:
        yield from (f"{name} = [", *(f"    {spell(note)}," for note in value), "]")
    else:
        yield line


def _comment(text: str) -> list[str]:
    return wrap(text, "# ")


def wrap(text: str, indent: str) -> list[str]:
    return textwrap.wrap(
        text, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False
    )
