"""Turns a draft into a scenario, or says in the user's terms why it cannot be one.

Keys and kinds of value are checked here, since pydantic would take `true` for 1 and 0 for a date.
Ranges and rules between keys are left to the models.
"""

import datetime as dt
import math
from types import NoneType
from typing import Any

from pydantic import ValidationError

from covidtown.errors import InputError
from covidtown.scenario import keys
from covidtown.scenario.dated import as_date
from covidtown.scenario.draft import Draft
from covidtown.scenario.keys import KeyPath, Model, dotted, nearest, suggest
from covidtown.scenario.sources import FILE_KEYS, SHORTHANDS
from covidtown.support.listing import some_of

UNSET = "none"  # TOML has no null, yet a file must be able to take back an inherited `end`

_KIND_NAMES = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    dt.date: "a date such as 2020-03-02",
    str: "text",
    NoneType: f'"{UNSET}"',
}
_LIMITS = {"ge": "at least", "gt": "above", "le": "at most", "lt": "below"}


def check(draft: Draft, root: Model, name: str) -> Any:
    """The draft as an instance of `root`."""
    if "name" in draft.values:
        raise draft.error(
            ("name",),
            "a scenario is named after its file. Rename the file, or use "
            "load_scenario(..., name=...).",
        )
    values = _Walk(draft, root).read(root, draft.values, ()) | {"name": name}
    try:
        return root.model_validate(values)
    except ValidationError as error:
        raise _explain(error.errors()[0], values, draft) from None


class _Walk:
    """Goes through the draft and the models side by side."""

    def __init__(self, draft: Draft, root: Model) -> None:
        self.draft, self.root = draft, root

    def read(self, annotation: Any, value: Any, path: KeyPath) -> Any:
        kinds, choices = keys.alternatives(annotation), keys.choices_of(annotation)
        entry, item = keys.entry_of(annotation), keys.item_of(annotation)
        if isinstance(value, str) and value in choices:
            return value
        if NoneType in kinds and (value is None or str(value).lower() == UNSET):
            return None
        if isinstance(value, dict) and keys.models_of(annotation):
            return self._section(annotation, value, path)
        if isinstance(value, dict) and entry:
            return {name: self.read(entry, each, (*path, name)) for name, each in value.items()}
        if isinstance(value, list) and item:
            if float in keys.alternatives(item) and all(map(_is_number, value)):
                return value  # a posterior has thousands
            return [self.read(item, each, (*path, index)) for index, each in enumerate(value)]
        for kind in kinds:
            if (plain := _as_kind(kind, value)) is not None:
                return plain
        raise self.draft.error(path, _wrong_kind(annotation, value))

    def _section(self, annotation: Any, table: dict[str, Any], path: KeyPath) -> dict[str, Any]:
        models, by_type = keys.models_of(annotation), keys.models_by_type(annotation)
        if by_type:
            table = {"type": path[-1]} | table
            models = [self._model_of_type(by_type, table, path)]
        fields = models[0].model_fields
        for name in table:
            if name not in fields:
                owners = [kind for kind, model in by_type.items() if name in model.model_fields]
                if owners:
                    hint = f"It belongs to {some_of(owners)}, not to {table['type']}."
                else:
                    hint = self._nearest_key(name, list(fields), path)
                raise self.draft.error((*path, name), f"unknown key. {hint}")
        return {
            name: self.read(fields[name].annotation, value, (*path, name))
            for name, value in table.items()
        }

    def _model_of_type(
        self, by_type: dict[str, Model], table: dict[str, Any], path: KeyPath
    ) -> Model:
        wanted = table["type"]
        if isinstance(wanted, str) and wanted in by_type:
            return by_type[wanted]
        if wanted != path[-1]:
            cause = f"{_spell(wanted)} is not a type. {suggest(str(wanted), by_type)}"
            raise self.draft.error((*path, "type"), cause)
        siblings = _follow(self.draft.values, path[:-1])
        named = [name for name in siblings if name != wanted] if isinstance(siblings, dict) else []
        raise self.draft.error(
            path,
            f"{_spell(wanted)} is not a type. {suggest(str(wanted), [*by_type, *named])} "
            'A name of your own needs a key type = "...".',
        )

    def _nearest_key(self, name: str, beside: list[str], path: KeyPath) -> str:
        if not path:
            if name in FILE_KEYS:
                return "It can be set only in a file."
            beside = [*FILE_KEYS, *SHORTHANDS, *(key for key in beside if key != "name")]
        # The key may be spelt well, but stand in the wrong table.
        anywhere: dict[str, list[str]] = {key: [key] for key in FILE_KEYS + SHORTHANDS}
        for section, model in keys.sections(self.root):
            for key in model.model_fields:
                anywhere.setdefault(key, []).append(dotted((*section, key)))
        del anywhere["name"]
        for likeness in (0.85, 0.6):
            if match := nearest(name, beside, likeness):
                return f"Did you mean {dotted((*path, match))}?"
            if match := nearest(name, anywhere, likeness):
                at_top = " It stands before the first [table]." if match in anywhere[match] else ""
                places = " or ".join(dict.fromkeys(anywhere[match]))
                return f"Did you mean {places}?{at_top}"
        return f"Choose from: {', '.join(beside)}."


def _is_number(value: Any) -> bool:
    return type(value) is int or (type(value) is float and math.isfinite(value))


def _as_kind(kind: Any, value: Any) -> Any:
    """The value as a number, switch, date or text, or None if it is not of that kind."""
    if isinstance(value, bool):
        return value if kind is bool else None
    if kind in (int, float) and isinstance(value, int | float):
        if isinstance(value, float) and not math.isfinite(value):
            return None
        return value if kind is float or value == int(value) else None
    if kind is dt.date:
        return as_date(value)
    return value if kind is str and isinstance(value, str) else None


def _wrong_kind(annotation: Any, value: Any) -> str:
    if choices := keys.choices_of(annotation):
        return f"{_spell(value)} is not a choice. {suggest(str(value), map(str, choices))}"
    table = "a table by date" if float in keys.alternatives(annotation) else "a table of keys"
    wanted = (
        _KIND_NAMES.get(kind, "a list" if keys.item_of(kind) else table)
        for kind in keys.alternatives(annotation)
    )
    given = f"the text {_spell(value)}" if isinstance(value, str) else _spell(value)
    return f"expected {' or '.join(dict.fromkeys(wanted))}, not {given}"


def _spell(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, bool):
        return str(value).lower()
    return (repr(value) if isinstance(value, str) else str(value))[:80]


def _follow(values: Any, path: KeyPath) -> Any:
    for part in path:
        values = values[part]
    return values


def _explain(problem: Any, values: dict[str, Any], draft: Draft) -> InputError:
    """One of pydantic's errors, with the file and the key."""
    path: KeyPath = ()
    for part in problem["loc"]:  # which also holds the names of union members
        holder = _follow(values, path)
        is_item = isinstance(holder, list) and isinstance(part, int)
        if is_item or (isinstance(holder, dict) and part in holder):
            path = (*path, part)

    context, given = problem.get("ctx", {}), problem["input"]
    if problem["type"] == "missing":
        return draft.error(path, f"the key {problem['loc'][-1]} is missing")
    if problem["type"] == "value_error":
        cause = str(context["error"])
        where = [draft.origin(path, mentioned_in=cause), dotted(path)]
        return InputError(": ".join(filter(None, [*where, cause])))
    if problem["type"] in ("too_short", "too_long"):
        bound = "at least" if "min_length" in context else "at most"
        length = context.get("min_length", context.get("max_length"))
        noun = "value" if length == 1 else "values"
        return draft.error(path, f"needs {bound} {length} {noun}, not {len(given)}")
    for bound, words in _LIMITS.items():
        if bound in context:
            limit = context[bound]
            shown = f"{limit:,.12g}" if isinstance(limit, int | float) else limit
            return draft.error(path, f"must be {words} {shown}, not {_spell(given)}")
    cause = problem["msg"].replace("Input should", "must").replace("String should", "must")
    return draft.error(path, f"{cause}, not {_spell(given)}")
