"""Finds the keys of a scenario in its pydantic models, so that nothing lists them twice."""

import json
import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

KeyPath = tuple[str | int, ...]
Model = type[BaseModel]

ANY_NAME = "NAME"
KEY_PART = r'"[^"]*"|[^."\[\]]+'
UNCERTAINTY, POSTERIOR = "uncertainty", "posterior"  # tables whose names are other keys
# Runs that differ in one of these cannot be laid side by side.
FRAME = ("start", "days", "town.population", "town.represents")

# Two ways to say one thing. The second overrules the first, unless a later file sets the first.
ALTERNATIVES: dict[KeyPath, str] = {
    ("disease", "infection_probability"): "r0",
    ("disease", "detection_threshold"): "detection_rate",
}

# A file that sets such a key means it to act, so it takes back an inherited key that overrules it.
_OVERRULED_BY: dict[KeyPath, str] = {
    ("vaccine", "against_infection"): "efficacy",
    ("vaccine", "against_severe_illness"): "efficacy",
    ("vaccine", "protection_days"): "efficacy",
    **{("illness", name): "generation_time" for name in ("rise_days", "half_life_days")},
    ("illness", "symptomatic"): "asymptomatic",
    ("illness", "hospital_fatality"): "admission",
    ("illness", "severity"): "mean_fatality",
    **{("hospital", f"fatality_without_{x}"): "risk_without_bed" for x in ("bed", "icu")},
    ("variants", "cases_per_100k"): "share",
}


def overruled_by(path: KeyPath) -> str | None:
    """The key beside this one that holds in its place, if that is given."""
    return ALTERNATIVES.get(path) or _OVERRULED_BY.get((path[0], path[-1]))


def alternatives(annotation: Any) -> list[Any]:
    """The plain types that an annotation allows, with unions and constraints taken apart."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return alternatives(get_args(annotation)[0])
    if origin in (Union, UnionType):
        return [kind for member in get_args(annotation) for kind in alternatives(member)]
    return [annotation]


def models_of(annotation: Any) -> list[Model]:
    """The sections that a key may hold: one, or several that their `type` tells apart."""
    classes = [kind for kind in alternatives(annotation) if get_origin(kind) is None]
    return [kind for kind in classes if isinstance(kind, type) and issubclass(kind, BaseModel)]


def choices_of(annotation: Any) -> list[Any]:
    literals = [kind for kind in alternatives(annotation) if get_origin(kind) is Literal]
    return [choice for literal in literals for choice in get_args(literal)]


def entry_of(annotation: Any) -> Any:
    """The type of the entries, if the key is a table whose names the user chooses."""
    tables = [kind for kind in alternatives(annotation) if get_origin(kind) is dict]
    return get_args(tables[0])[1] if tables else None


def item_of(annotation: Any) -> Any:
    """The type of the items, if the key is a list."""
    lists = [kind for kind in alternatives(annotation) if get_origin(kind) in (tuple, list)]
    return get_args(lists[0])[0] if lists else None


def models_by_type(annotation: Any) -> dict[str, Model]:
    """For sections with a `type` key, such as policies: the model of each type."""
    return {
        choice: model
        for model in models_of(annotation)
        if "type" in model.model_fields
        for choice in choices_of(model.model_fields["type"].annotation)
    }


def sections(model: Model, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Model]]:
    """Every table that a file may hold, parents first."""
    yield path, model
    for name, field in model.model_fields.items():
        for section in models_of(field.annotation):
            yield from sections(section, (*path, name))
        for section in models_of(entry_of(field.annotation)):
            yield from sections(section, (*path, name, ANY_NAME))


def plain_keys(model: Model) -> dict[str, FieldInfo]:
    """The keys of a section that hold values and not further sections."""
    return {
        name: field
        for name, field in model.model_fields.items()
        if not models_of(field.annotation) and not models_of(entry_of(field.annotation))
    }


def unit_of(field: FieldInfo) -> str:
    extra = field.json_schema_extra
    return str(extra.get("unit", "")) if isinstance(extra, dict) else ""


def dotted(path: KeyPath) -> str:
    """A key as TOML and `--set` spell it."""
    return ".".join(
        part if re.fullmatch(r"[A-Za-z0-9_-]+", part) else json.dumps(part, ensure_ascii=False)
        for part in map(str, path)
    )


def differing(old: Any, new: Any, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any, Any]]:
    """Each key in which two nested tables differ, with both values. An absent one is None."""
    if isinstance(old, list) and isinstance(new, list):
        old, new = dict(enumerate(old)), dict(enumerate(new))
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            yield from differing(old.get(name), new.get(name), (*path, name))
    elif old != new:
        yield path, old, new


def parts_of(key: str) -> tuple[str, ...]:
    """The reverse of `dotted`."""
    return tuple(part.strip().strip('"') for part in re.findall(KEY_PART, key))


def are_alternatives(one: KeyPath, other: KeyPath) -> bool:
    return any({one, other} == {key, (key[0], name)} for key, name in ALTERNATIVES.items())


def nearest(word: str, candidates: Iterable[str], likeness: float = 0.6) -> str | None:
    by_lower_case = {candidate.lower(): candidate for candidate in candidates}
    matches = get_close_matches(word.lower(), by_lower_case, n=1, cutoff=likeness)
    return by_lower_case[matches[0]] if matches else None


def suggest(word: str, candidates: Iterable[str]) -> str:
    """A sentence that offers the nearest candidate, or all if none is near."""
    names = list(dict.fromkeys(candidates))
    match = nearest(word, names)
    return f"Did you mean {match}?" if match else f"Choose from: {', '.join(names)}."
