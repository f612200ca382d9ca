"""What follows from a scenario's input-output table: who works where, and the scale of money."""

import functools
import os
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from covidtown.errors import InputError
from covidtown.scenario.dated import INITIAL
from covidtown.scenario.industry_keys import table_from
from covidtown.scenario.parameters import Scenario

if TYPE_CHECKING:
    from covidtown.data.industries import IndustryTable
    from covidtown.scenario.draft import Draft

VENUES, PUBLIC = ("I", "R", "S"), ("O", "P", "Q")  # NACE sections


class Scale(NamedTuple):
    """A normal year's GDP in the region. Where it is not known, it is 100 percent."""

    gdp: float
    currency: str | None  # None for percent


def table_of(scenario: Scenario) -> "IndustryTable":
    return _table(scenario.industries.table, scenario.industries.tourism)


@functools.lru_cache(32)
def _table(text: str, tourism: float | None) -> "IndustryTable":
    from covidtown.data.industries.tourism import with_tourism

    return table_from(text) if tourism is None else with_tourism(table_from(text), tourism)


def industry_names(scenario: Scenario) -> tuple[str, ...]:
    return table_of(scenario).names if scenario.has_industries else ()


@functools.lru_cache(32)
def staff_shares(table: "IndustryTable") -> dict[str, np.ndarray]:
    """For each role, its workers in each industry, as shares of all workers.

    Those who can work from home are in offices and the others in factories, but for the staff of
    schools, hospitals and venues. A venue industry's essential part is not in venues.
    """
    sector = np.array(table.sector)
    teachers, nurses = (table.workers * (sector == section) for section in "PQ")
    service = table.workers * np.isin(sector, VENUES) * (1 - table.essential)
    others = table.workers - teachers - nurses - service
    return {
        "blue_collar": others * (1 - table.remote),
        "white_collar": others * table.remote,
        "service": service,
        "teacher": teachers,
        "health_care": nurses,
    }


def inessential_shares(table: "IndustryTable") -> np.ndarray:
    """Of each industry's factories. A venue industry's inessential work is that in its venues."""
    return (1 - table.essential) * ~np.isin(table.sector, VENUES)


def scale_of(scenario: Scenario) -> Scale:
    from covidtown.data.industries import GDP_2019

    keys, table = scenario.industries, table_of(scenario)
    gdp, currency = table.gdp, "in the table's unit"
    if keys.table in GDP_2019:
        if scenario.town.country not in (None, keys.table):  # a stand-in
            known = keys.gdp is not None
            return Scale(keys.gdp or 100, (keys.currency or "in local currency") if known else None)
        _, currency, people = GDP_2019[keys.table]
        gdp *= scenario.town.represents / people
    return Scale(keys.gdp or gdp, keys.currency or currency)


def resolve_table(draft: "Draft") -> None:
    """Replace `industries.file` with the text of its table."""
    keys, path = draft.values.get("industries"), ("industries", "file")
    file = keys.pop("file", None) if isinstance(keys, dict) else None
    if file is None or str(file).lower() == "none":
        return
    if not isinstance(file, str | os.PathLike) or not os.fspath(file).strip():
        raise draft.error(path, f'expected a file in quotes, such as "table.csv", not {file!r}')
    from covidtown.data.industries import as_text, read_industries

    town = draft.values.get("town")
    country = str(town.get("country")) if isinstance(town, dict) else None
    try:
        text = as_text(read_industries(os.path.expanduser(file), country))
    except InputError as error:
        raise draft.error(path, str(error)) from None
    draft.override("industries.table", text, draft.origin(path))


def note_usual_beds(draft: "Draft", label: str) -> None:
    """The beds of a file that names a place are that place's own. Any later ones cost extra."""
    given = draft.keys_set_by(label)
    if not {("town", "country"), ("town", "region")} & set(given):
        return
    with suppress(LookupError, TypeError):  # `check` will explain
        hospital = draft.values["hospital"]
        for name in ("beds_per_1k", "icus_per_100k"):
            first = hospital[name][INITIAL] if isinstance(hospital[name], dict) else hospital[name]
            is_open = ("hospital", f"usual_{name}") not in given and type(first) in (int, float)
            if is_open and draft.values["economy"]["model"] == "industries":
                hospital[f"usual_{name}"] = first
