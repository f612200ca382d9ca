"""A scenario's values before they are checked, with the file that set each."""

import re
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from covidtown.errors import InputError
from covidtown.scenario.keys import KeyPath, dotted

_KEY_PART = r'"[^"]*"|[^."\[\]]+'


class Draft:
    """Values laid over one another: tables merge, and anything else is replaced."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self._set_by: list[tuple[KeyPath, str]] = []  # oldest first

    def merge(self, values: Mapping[str, Any], label: str) -> None:
        for name, value in values.items():
            self._set(self.values, (name,), value, label)

    def override(self, key: str, value: Any, label: str) -> None:
        """Set a dotted key. List items count from 0: `town.age_weights.3` or `...weights[3]`."""
        *parents, last = _split(key, label)
        holder: Any = self.values
        path: KeyPath = ()
        for part in parents:
            step = _step(holder, path, part, label)
            path = (*path, step)
            if isinstance(holder, dict) and holder.get(step) is None:
                holder[step] = {}
            holder = holder[step]
        self._set(holder, (*path, _step(holder, path, last, label)), value, label)

    @property
    def keys_set(self) -> set[KeyPath]:
        return {path for path, _ in self._set_by}

    def origin(self, path: KeyPath, mentioned_in: str = "") -> str:
        """The last file to set this key or one below it; if possible, one that a text mentions."""
        related = [
            (key, label)
            for key, label in self._set_by
            if key[: len(path)] == path[: len(key)]  # one is the other's parent
        ]
        mentioned = [
            (key, label)
            for key, label in related
            if len(key) > len(path) and dotted(_without_index(key[len(path) :])) in mentioned_in
        ]
        return (mentioned or related or self._set_by)[-1][1]

    def error(self, path: KeyPath, cause: str) -> InputError:
        return InputError(": ".join(filter(None, [self.origin(path), dotted(path), cause])))

    def _set(self, holder: Any, path: KeyPath, value: Any, label: str) -> None:
        value, step = _plain(value), path[-1]
        if isinstance(value, Mapping) and isinstance(holder, dict):
            if not isinstance(holder.get(step), dict):
                holder[step] = {}
                if not value:
                    self._set_by.append((path, label))
            for name, inner in value.items():
                self._set(holder[step], (*path, str(name)), inner, label)
        else:
            holder[step] = value
            self._set_by.append((path, label))


def _plain(value: Any) -> Any:
    """NumPy's and pandas' values as Python's own, and lists as copies that may be edited."""
    if isinstance(value, BaseModel):
        return value.model_dump()
    if hasattr(value, "tolist"):
        value = value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _without_index(path: KeyPath) -> KeyPath:
    return tuple(part for part in path if isinstance(part, str))


def _split(key: str, label: str) -> list[str]:
    spelled = re.sub(r"\[(-?\d+)\]", r".\1", key) if isinstance(key, str) else ""
    if not re.fullmatch(rf"({_KEY_PART})(\.({_KEY_PART}))*", spelled):
        raise InputError(f"{label}: {key!r} is not a key. Write one like town.population.")
    return [part.strip().strip('"') for part in re.findall(_KEY_PART, spelled)]


def _step(holder: Any, path: KeyPath, part: str, label: str) -> str | int:
    """The name or the list position that `part` stands for."""
    if isinstance(holder, dict):
        return part
    where = f"{label}: {dotted((*path, part))}: {dotted(path)}"
    if not isinstance(holder, list):
        raise InputError(f"{where} is a single value, with no keys below it")
    if part not in map(str, range(len(holder))):
        raise InputError(f"{where} is a list whose items are numbered 0 to {len(holder) - 1}")
    return int(part)
