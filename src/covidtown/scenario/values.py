"""Reads and sets single values of a loaded scenario by dotted key, without loading it again."""

import functools
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, ValidationError

from covidtown.errors import InputError
from covidtown.scenario import keys
from covidtown.scenario.dated import INITIAL, brought_forward, read_step
from covidtown.scenario.keys import KeyPath, dotted, overruled_by, parts_of
from covidtown.scenario.parameters import Scenario


def annotations_of(key: str) -> list[Any]:
    """A key's types with their limits; several if policies of several types have the key."""
    found: list[Any] = [Scenario]
    for part in parts_of(key):
        fields = [model.model_fields.get(part) for each in found for model in keys.models_of(each)]
        found = [inner for each in found if (inner := keys.entry_of(each) or keys.item_of(each))]
        found += [Annotated[field.annotation, None, *field.metadata] for field in fields if field]
    return found


@functools.lru_cache(1_024)
def kinds_of(key: str) -> list[Any]:
    """The plain types that a key takes."""
    return [kind for each in annotations_of(key) for kind in keys.alternatives(each)]


def value_of(scenario: Scenario, key: str) -> Any:
    """The scenario's own value of a key, or None if it has none."""
    value: Any = scenario
    for part in parts_of(key):
        if isinstance(value, tuple) and part.isdigit():
            value = value[int(part)] if int(part) < len(value) else None
        else:
            value = dict(value).get(part) if isinstance(value, dict | BaseModel) else None
    return value


def with_values(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """A checked copy. Unlike an override, one date of a dated value leaves the later ones alone."""
    changed: Scenario = _changed(scenario, {parts_of(key): values[key] for key in values}, ())
    for key in values:
        match parts_of(key):
            case ("policies", name, "start"):  # as under an override, the first strength follows
                policy = changed.policies[name]
                strength = brought_forward(policy.strength, policy.start, changed.start)
                changed = _changed(changed, {("policies", name, "strength"): strength}, ())
    changed._policy_function, changed._town_origin = scenario.policy_function, scenario._town_origin
    return changed


def _changed(old: Any, changes: Mapping[tuple[str, ...], Any], path: KeyPath) -> Any:
    if () in changes:
        parts_too = {key: value for key, value in changes.items() if key}
        return _changed(changes[()], parts_too, path) if parts_too else changes[()]
    below: dict[str, dict[tuple[str, ...], Any]] = {}
    for (name, *rest), value in changes.items():
        below.setdefault(name, {})[tuple(rest)] = value
    if isinstance(old, BaseModel | dict):
        parts = dict(old)
    elif isinstance(old, tuple):
        parts = {str(index): item for index, item in enumerate(old)}
    else:  # a constant, which is given its first date
        parts = {} if old is None else {INITIAL: old}
    for name, inner in below.items():
        if name not in parts and not _is_step(path, name):
            hint = f" {keys.suggest(name, parts)}" if parts and INITIAL not in parts else ""
            raise InputError(f"{dotted((*path, name))}: the scenario has no such key.{hint}")
        parts[name] = _changed(parts.get(name), inner, (*path, name))
        if (other := overruled_by((*path, name))) and other not in below:
            parts[other] = None
    if not isinstance(old, BaseModel):
        return tuple(parts.values()) if isinstance(old, tuple) else parts
    try:
        return type(old).model_validate(parts)
    except ValidationError as error:
        problem = error.errors()[0]
        where = dotted((*path, *problem["loc"][:1]))
        cause = problem["msg"].removeprefix("Value error, ").replace("Input should", "must")
        given = "" if problem["type"] == "value_error" else f", not {problem['input']}"
        raise InputError(": ".join(filter(None, [where, cause + given]))) from None


def _is_step(path: KeyPath, name: str) -> bool:
    if float not in kinds_of(dotted((*path, name))) or not any(
        map(keys.entry_of, annotations_of(dotted(path)))
    ):
        return False
    try:
        read_step(name)
    except ValueError as error:
        raise InputError(f"{dotted(path)}: {error}") from None
    return True


def with_agents(scenario: Scenario, agents: int) -> Scenario:
    """The same in a town of another size, which must be large enough for it."""
    return scenario.model_copy(
        update={"town": scenario.town.model_copy(update={"population": agents})}
    )
