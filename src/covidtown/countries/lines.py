"""The lines of a scenario file: keys with their sources, and comments."""

from typing import Any

from covidtown.data.countries.history import Steps
from covidtown.scenario.showing import WIDTH, spell, wrap


def key_lines(name: str, value: Any, source: str = "") -> list[str]:
    line = f"{name} = {spell(value)}"
    if len(line) + len(source) + 3 <= WIDTH:
        return [f"{line} # {printable(source)}" if source else line]
    if len(line) <= WIDTH or isinstance(value, str):
        return [*comment(source), line]
    if isinstance(value, dict):
        return [*comment(source), *(f"{name}.{key} = {spell(x)}" for key, x in value.items())]
    return [*comment(source), f"{name} = [", *wrap(spell(value)[1:-1] + ",", "    "), "]"]


def dated_lines(name: str, steps: Steps, source: str = "") -> list[str]:
    return key_lines(name, {str(date): value for date, value in steps.items()}, source)


def comment(text: str) -> list[str]:
    return wrap(printable(text), "# ")


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
