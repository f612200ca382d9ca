"""Reads case and death files for the place that scenarios stand for."""

import os
import warnings
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import pandas as pd

from covidtown.data import ObservedSources, read_all, read_observed
from covidtown.data.countries.figures import countries, lookup
from covidtown.data.counts.regions import SeveralRegions
from covidtown.data.tables.grid import FilePath
from covidtown.data.tables.names import key
from covidtown.errors import InputError, InputWarning
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import Town

Read = TypeVar("Read")


def read_for(scenarios: Iterable[Scenario], path: FilePath, **options: Any) -> pd.DataFrame:
    """As `read_observed`. Without a `region`, a file of several gives that of the scenarios."""
    towns = {_spellings(scenario.town): scenario.town for scenario in scenarios}
    if options.get("region") is not None or len(towns) != 1:
        return read_observed(path, **options)
    (town,) = towns.values()
    table = read_place(town, lambda region: read_observed(path, **options | {"region": region}))
    if is_elsewhere(held := table.attrs["region"], town):
        message = f"{path}: the data are of {held}, but the scenario stands for {_place(town)}"
        warnings.warn(message, InputWarning, stacklevel=2)
    return table


def read_place(town: Town, read: Callable[[str | None], Read]) -> Read:
    """`read` is given no region, and then the town's if the file holds several."""
    try:
        return read(None)
    except SeveralRegions as several:
        if not (names := _spellings(town)):
            raise
        if (name := next(filter(several.holds, names), None)) is None:
            raise InputError(
                f"{several} It has no rows for the scenario's {_place(town)}."
            ) from None
        return read(name)


def is_elsewhere(region: str | None, town: Town) -> bool:
    """Whether a file's region and the town's place are both known, and differ."""
    names = _spellings(town)
    return bool(region and names) and key(str(region)) not in map(key, (_place(town), *names))


def read_all_for(scenarios: Iterable[Scenario], sources: ObservedSources) -> dict[str, pd.Series]:
    """As `read_all`, with each file read by `read_for`."""
    if isinstance(sources, str | os.PathLike | pd.DataFrame):
        sources = [sources]
    scenarios = list(scenarios)
    return read_all(x if isinstance(x, pd.DataFrame) else read_for(scenarios, x) for x in sources)


def _place(town: Town) -> str:
    return _spellings(town)[0].rpartition("/")[2]


def _spellings(town: Town) -> tuple[str, ...]:
    """What `--region` might call the town's place. A city never falls back on its country."""
    name = town.region or town.country
    if name is None:
        return ()
    named, country = lookup(name), countries().get(town.country or "")
    if named and country in (named, None):
        return named.spellings
    within = [f"{each}/{name}" for each in country.spellings] if country else []
    return (*within, *([] if named else [name]))  # alone, the state of Georgia may be the country
