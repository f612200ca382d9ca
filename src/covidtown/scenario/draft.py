"""A scenario's values before they are checked, with the file that set each."""

import datetime as dt
import functools
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from typing import Any

from pydantic import BaseModel

from covidtown.errors import InputError
from covidtown.scenario import keys
from covidtown.scenario.dated import INITIAL, as_date, brought_forward, day_of_step, spell_of
from covidtown.scenario.keys import (
    KEY_PART,
    POSTERIOR,
    UNCERTAINTY,
    KeyPath,
    are_alternatives,
    dotted,
    overruled_by,
    parts_of,
)
from covidtown.scenario.parameters import Scenario


class Draft:
    """Values laid over one another: tables merge, and anything else is replaced.

    A table of dates replaces a value from its first date on, and keeps the past.
    An inherited key that is uncertain becomes certain when it is set.
    A layer is a file, or all the overrides. The order of the keys within one does not matter.
    """

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self._set_by: list[tuple[KeyPath, str]] = []  # oldest first
        self._steps: dict[KeyPath, dict[str, Any]] = {}  # of dated keys, from the layer in hand

    def merge(self, values: Mapping[str, Any], label: str) -> None:
        """Lay a file's tables over the values so far."""
        for name in sorted(values, key=lambda name: name != "start"):  # days count from it
            self._set(self.values, (name,), values[name], label)
        self._close_layer(label)

    def override_all(self, overrides: Mapping[str, Any], label: str) -> None:
        """Lay dotted keys over the values so far: a table or a list first, then its parts."""
        spelled: dict[tuple[str, ...], str] = {}
        for key in overrides:
            if (other := spelled.setdefault(tuple(_split(key, label)), key)) != key:
                raise InputError(f"{label}: {other} and {key} are the same key. Give it once.")
        given = list(spelled)
        for turn, path in enumerate(given):  # a later table that names the same key holds
            if any(_names(overrides[spelled[later]], later, path) for later in given[turn + 1 :]):
                del spelled[path]
        paths = (path[: n + 1] for path in [("start",), *spelled] for n in range(len(path)))
        for path in filter(spelled.__contains__, dict.fromkeys(paths)):
            self.override(spelled[path], overrides[spelled[path]], label)
        self._close_layer(label)

    def override(self, key: str, value: Any, label: str) -> None:
        """Set a dotted key. List items count from 0: `town.age_weights.3` or `...weights[3]`."""
        *parents, last = _split(key, label)
        if parents and parents[0] in (UNCERTAINTY, POSTERIOR):
            parents, last, value = [], parents[0], {".".join([*parents[1:], last]): value}
        elif is_dated(tuple(parents)):
            *parents, last, value = *parents, {last: value}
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

    def keys_set_by(self, label: str) -> list[KeyPath]:
        return list(dict.fromkeys(path for path, by in self._set_by if by == label))

    def origin(self, path: KeyPath, mentioned_in: str = "") -> str:
        """The last file to set this key or one below it; if possible, one that a text mentions."""
        related = [
            (key, label)
            for key, label in self._set_by
            if key[: len(path)] == path[: len(key)]  # one is the other's parent
        ]
        mentioned = [
            (key, label) for key, label in related if _mentions(mentioned_in, key[len(path) :])
        ]
        return (mentioned or related or self._set_by)[-1][1]

    def layer_of(self, *paths: KeyPath) -> int:
        """The number of the last layer to set any of these keys, or -1."""
        labels = list(dict.fromkeys(label for _, label in self._set_by))
        setters = {by for key, by in self._set_by for path in paths if key[: len(path)] == path}
        return max(map(labels.index, setters), default=-1)

    def is_set_after(self, path: KeyPath, other: KeyPath) -> bool:
        return [other, *(key for key, _ in self._set_by if key in (path, other))][-1] == path

    def take_back(self, path: KeyPath, but_for: str = "") -> None:
        """Forget a table with its ranges and draws, but for the keys that one layer has set."""
        self._make_certain(path, but_for)
        holder: Any = self.values
        for part in path[:-1]:
            holder = holder[part]
        own = {key[len(path)] for key in self.keys_set_by(but_for) if key[:-1][: len(path)] == path}
        table = holder.pop(path[-1])
        if own:
            holder[path[-1]] = {name: value for name, value in table.items() if name in own}
        self._set_by = [x for x in self._set_by if x[0][: len(path)] != path or x[1] == but_for]

    def keys_set_with(self, path: KeyPath, before: KeyPath) -> list[KeyPath]:
        """All keys of the file that set `path`, if another file has set `before` since."""
        last = {key: (at, label) for at, (key, label) in enumerate(self._set_by)}
        if path not in last or before not in last:
            return []
        (at, label), (later, other) = last[path], last[before]
        return [key for key in last if last[key][1] == label and label != other and at < later]

    def error(self, path: KeyPath, cause: str) -> InputError:
        return InputError(": ".join(filter(None, [self.origin(path), dotted(path), cause])))

    def check_dates(self, start: dt.date) -> None:
        """Refuse two values for one day, as a date and a day's number may give."""
        for path in (path for path, _ in self._set_by if is_dated(path)):
            table: Any = self.values
            for part in path:
                table = table[part]
            seen: dict[int, str] = {}
            for when in table if isinstance(table, Mapping) else ():
                if (other := seen.setdefault(day_of_step(when, start), when)) != when:
                    raise self.error(path, f"{other} and {when} are the same day")

    def _set(self, holder: Any, path: KeyPath, value: Any, label: str) -> None:
        value, step = _plain(value), path[-1]
        if path in ((UNCERTAINTY,), (POSTERIOR,)):
            self._set_uncertain(str(step), value, label)
            return
        if other := overruled_by(path):
            beside = (*path[:-1], other)
            if not any(key[: len(beside)] == beside for key in self.keys_set_by(label)):
                holder[other] = None
        if isinstance(value, Mapping) and is_dated(path):
            # A policy that is inherited without a strength has had its full strength.
            had_policy = step == "strength" and self._is_inherited(path[:-1], label)
            steps = self._steps.setdefault(path, {})
            steps |= {str(when): _plain(each) for when, each in value.items()}
            holder[step] = self._splice(holder.get(step, 1.0 if had_policy else None), steps)
            self._make_certain(path, label, set(holder[step]) - set(steps))
            self._set_by.append((path, label))
        elif isinstance(value, Mapping) and isinstance(holder, dict):
            if not isinstance(holder.get(step), dict):
                holder[step] = {}
                if not value:
                    self._set_by.append((path, label))
            for name, inner in value.items():
                self._set(holder[step], (*path, str(name)), inner, label)
        else:
            holder[step] = value
            self._steps.pop(path, None)
            self._make_certain(path, label)
            self._set_by.append((path, label))

    def _set_uncertain(self, table: str, value: Any, label: str) -> None:
        """The word "none" takes back an entry, or the whole table."""
        if _is_none(value):
            self.values.pop(table, None)
            return
        if not isinstance(value, Mapping):
            raise InputError(f'{label}: {table}: expected a table such as "disease.r0" = [2, 3]')
        for key, entry in _entries(value):
            path = tuple(_split(key, f"{label}: {table}"))
            self._make_certain(path, label)
            entries = self.values.setdefault(table, {})
            entries[dotted(path)] = entry
            self._set_by.append(((table, dotted(path)), label))
            if _is_none(entry):
                del entries[dotted(path)]

    def _make_certain(self, path: KeyPath, label: str, past: Collection[str] = ()) -> None:
        """Drop what is inherited about a key that is now set, but for the dates in `past`."""
        own = tuple(map(str, path))
        for table in (UNCERTAINTY, POSTERIOR):
            entries = self.values.get(table, {})
            for key in list(entries):
                parts = parts_of(key)
                is_same = parts[: len(own)] == own or are_alternatives(parts[:2], own[:2])
                if is_same and (set_by := self.origin((table, key))) != label:
                    entry, kept = entries.pop(key), (*parts[len(own) :], INITIAL)[0]
                    if kept in past and parts[: len(own)] == own:
                        entries[dotted((*own, kept))] = entry
                        self._set_by.append(((table, dotted((*own, kept))), set_by))

    def _is_inherited(self, path: KeyPath, label: str) -> bool:
        return any(key[: len(path)] == path and by != label for key, by in self._set_by)

    def _splice(self, old: Any, steps: Mapping[str, Any]) -> dict[str, Any]:
        past = {INITIAL: old} if isinstance(old, int | float) else old
        past = past if isinstance(past, Mapping) else {}
        try:
            first = min(map(self._day_of, steps))
            table = {when: past[when] for when in past if self._day_of(when) < first} | dict(steps)
            return {when: table[when] for when in sorted(table, key=self._day_of)}
        except ValueError:  # a fault that `check` will explain
            return dict(steps)

    def _close_layer(self, label: str) -> None:
        """A new start brings the first of a policy's inherited strengths forward."""
        for path in self.keys_set_by(label):
            if len(path) == 3 and path[::2] == ("policies", "start"):
                with suppress(
                    ValueError, TypeError, LookupError, OverflowError
                ):  # `check` will explain
                    self._follow_start(self.values["policies"][path[1]], path[:2])
        self._steps = {}

    def _follow_start(self, policy: dict[str, Any], path: KeyPath) -> None:
        first, _ = spell_of(policy["strength"], self._start)
        if all(self._day_of(when) > first for when in self._steps.get((*path, "strength"), ())):
            day = as_date(policy["start"]) or int(policy["start"])
            policy["strength"] = brought_forward(policy["strength"], day, self._start)

    @property
    def _start(self) -> dt.date:
        if start := as_date(self.values.get("start")):
            return start
        raise ValueError("start is no date")

    def _day_of(self, step: str) -> int:
        return day_of_step(step, self._start)


def is_dated(path: KeyPath) -> bool:
    """A policy's or a variant's name is the user's, and may be that of a dated key."""
    least = 3 if path[:1] in (("policies",), ("variants",)) else 2
    return len(path) >= least and path[-1] in _dated_keys()


@functools.cache
def _dated_keys() -> set[str]:
    return {
        name
        for _, model in keys.sections(Scenario)
        for name, field in keys.plain_keys(model).items()
        if keys.entry_of(field.annotation)
    }


def _plain(value: Any) -> Any:
    """NumPy's and pandas' values as Python's own, and lists as copies that may be edited."""
    if isinstance(value, BaseModel):
        return value.model_dump()
    if hasattr(value, "tolist"):
        value = value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple) else value


def _is_none(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value.lower() == "none")


def _entries(table: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """By dotted key, since TOML reads such a key as tables within tables unless it is in quotes."""
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from _entries(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", _plain(value)


def _mentions(text: str, path: KeyPath) -> bool:
    """Whether a text names this key, or opens with the table that holds it."""
    names = tuple(part for part in path if isinstance(part, str))
    return bool(path) and (dotted(names) in text or text.startswith(f"{dotted(names[:-1])}: "))


def _split(key: str, label: str) -> list[str]:
    spelled = re.sub(r"\[(-?\d+)\]", r".\1", key) if isinstance(key, str) else ""
    if not re.fullmatch(rf"({KEY_PART})(\.({KEY_PART}))*", spelled):
        raise InputError(f"{label}: {key!r} is not a key. Write one like town.population.")
    return list(parts_of(spelled))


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


def _names(table: Any, at: tuple[str, ...], path: tuple[str, ...]) -> bool:
    """Whether the table given for the key `at` has a value for `path`."""
    if path[: len(at)] != at:
        return False
    for part in path[len(at) :]:
        if not (isinstance(table, Mapping) and part in table):
            return False
        table = table[part]
    return not isinstance(table, Mapping)
