"""Replaces `town.ages_file` with the numbers that follow from it, as a scenario is loaded."""

import os
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from covidtown.errors import InputError, InputWarning
from covidtown.scenario.checking import UNSET
from covidtown.scenario.demography import FIXED_BY_AGES, follow_ages
from covidtown.scenario.draft import Draft
from covidtown.scenario.keys import dotted
from covidtown.scenario.origin import TownOrigin
from covidtown.scenario.sources import DEFAULTS, read_defaults

if TYPE_CHECKING:
    from covidtown.data.ages import Ages

_FOLLOWING = (
    "age_weights",
    "over_80",
    "represents",
    "roles",
    "households",
    "households_per_person",
    "pensioner_residence",
    "retirement_homes_per_100k",
)
_FILE, _COLUMN = ("town", "ages_file"), ("town", "ages_column")


def as_written(values: dict[str, Any], origin: TownOrigin) -> dict[str, Any]:
    """A loaded scenario's values, without those of the town that its author left open."""
    germany = dict(_flatten(read_defaults().values["town"]))
    for key, value in list(_flatten(values["town"])):
        if _follows(key):
            is_usual = (list(value) if isinstance(value, tuple) else value) == germany[key]
            if is_usual if origin.chosen is None else key not in origin.chosen:
                table, _, name = key.rpartition(".")
                del (values["town"][table] if table else values["town"])[name]
    return values


def resolve_ages(draft: Draft, before: TownOrigin) -> TownOrigin:
    """Put what follows from the ages into the draft. Only a new file or column is read."""
    town = draft.values["town"]
    if not isinstance(town, dict):
        return before  # `check` will say so
    germany = dict(_flatten(read_defaults().values["town"]))
    chosen = {
        key: value
        for key, value in _flatten(town)
        if _follows(key) and draft.origin(("town", *key.split("."))) != DEFAULTS
    }
    is_new = "ages_file" in town or "ages_column" in town
    has_own_column = _given(town.get("ages_column")) is not None
    file = _given(town.pop("ages_file", before.file))
    column = _given(town.pop("ages_column", before.column))
    if file is None:
        if has_own_column and _FILE not in draft.keys_set:
            raise draft.error(_COLUMN, "there is no town.ages_file to take the column from")
        return TownOrigin(frozenset(chosen))
    if not isinstance(file, str | os.PathLike) or not os.fspath(file).strip():
        raise draft.error(_FILE, f'expected a file in quotes, such as "ages.csv", not {file!r}')
    file = Path(os.path.expanduser(file))
    ages = _read(draft, file, column) if is_new or before.ages is None else before.ages

    # A file that lists its ages, as covid-2020 does, is of another place than a later table.
    for path in draft.keys_set_with(("town", "age_weights"), before=_FILE):
        if path[0] == "town":
            chosen.pop(dotted(path[1:]), None)
    if clashes := [key for key in FIXED_BY_AGES if key in chosen]:
        raise InputError(
            f"{draft.origin(('town', *clashes[0].split('.')))}: "
            f"{', '.join(f'town.{key}' for key in clashes)}: cannot be set beside town.ages_file, "
            f'as the ages decide this. Remove it, or set town.ages_file = "{UNSET}".'
        )
    # What is not a share stays in the draft, where `check` will find it.
    shares = {key: value for key, value in chosen.items() if key in germany and _is_share(value)}
    try:
        derived = follow_ages(ages.shares, germany, shares)
    except InputError as error:
        raise InputError(f"{draft.origin(('town',))}: with the ages of {file}: {error}") from None
    if ages.over_80:
        derived["over_80"] = [round(share, 6) for share in ages.over_80]
    if ages.people is not None:
        derived["represents"] = ages.people
    elif is_new and "represents" not in chosen:
        whose = "Germany's " if town["represents"] == germany["represents"] else ""
        _warn(
            f"{file} holds no counts of people, so town.represents is still {whose}"
            f"{town['represents']:,}. Set it to the region's population."
        )
    label = f"{draft.origin(('town',))} (with the ages of {file})"
    for key, value in derived.items():
        if key not in chosen and key.partition(".")[0] not in chosen:
            draft.override(f"town.{key}", value, label)
    return TownOrigin(frozenset(chosen), ages, file.absolute(), column)


def _read(draft: Draft, file: Path, column: Any) -> "Ages":
    from covidtown.data.ages import read_ages  # slow to import, and seldom needed

    try:
        ages = read_ages(file, None if column is None else str(column))
    except InputError as error:
        key = _FILE if _FILE in draft.keys_set else _COLUMN
        raise draft.error(key, str(error)) from None
    for caveat in ages.caveats:
        _warn(f"{file}: {caveat}")
    return ages


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def _given(value: Any) -> Any:
    return None if str(value).lower() == UNSET else value


def _is_share(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= 1


def _follows(key: str) -> bool:
    return key.partition(".")[0] in _FOLLOWING


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
