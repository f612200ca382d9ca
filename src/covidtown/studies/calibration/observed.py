"""Reads the files of a calibration, for the region that its scenario stands for."""

import os
import warnings
from collections.abc import Iterator, Mapping
from functools import partial

import pandas as pd

from covidtown.countries.observed import is_elsewhere, read_place
from covidtown.data import ObservedSources, read_observed
from covidtown.data.counts.choices import HOSPITAL, SERIES
from covidtown.data.tables.grid import FilePath
from covidtown.errors import InputError, InputWarning
from covidtown.scenario import Scenario, load_scenario

_RKI_COLUMNS = {"PS_COVID_Faelle", "Schätzer_Neuerkrankungen", "Todesfaelle_gesamt"}


def read_tables(sources: ObservedSources, scenario: Scenario) -> Iterator[pd.DataFrame]:
    if isinstance(sources, str | os.PathLike | pd.DataFrame):
        sources = [sources]
    for source in sources:
        is_table = isinstance(source, pd.DataFrame)
        yield _for_model(source, scenario) if is_table else read_file(source, None, scenario)


def read_file(path: FilePath, region: str | None, scenario: Scenario) -> pd.DataFrame:
    """Without a `region`, a file of several gives the scenario's."""
    read = partial(read_observed, path)
    return _for_model(read(region) if region else read_place(scenario.town, read), scenario)


def check_region(data: Mapping[str, pd.Series], scenario: Scenario, is_sized: bool) -> None:
    """Germany's population is the default, and would put any other region's fit off scale.

    Args:
        is_sized: Whether the user has given the population.
    """
    town = scenario.town
    germany = load_scenario("covid-2020").town
    is_germany = town.represents in (germany.represents, load_scenario("no-policy").town.represents)
    if is_sized and (town.region, town.country) == (germany.region, germany.country):
        return  # the preset's name says nothing of whom the user means
    is_germany = is_germany and not is_sized
    cure = "Give the region's population with --represents N (in Python, represents=)."
    regions = {series.name: series.attrs.get("region") for series in data.values()}
    for source, region in regions.items():
        if is_elsewhere(region, germany if is_germany else town):
            if is_germany:
                raise InputError(
                    f"{source}: the data are of {region}, but the town stands for Germany's "
                    f"{town.represents:,} people. {cure}"
                )
            place = town.region or town.country
            _warn(f"{source}: the data are of {region}, and the scenario is of {place}")
    columns = {each.attrs.get(f"{x}_column") for each in data.values() for x in ("cases", "deaths")}
    if is_germany and not any(regions.values()) and not columns & _RKI_COLUMNS:
        _warn(
            f"{next(iter(regions))}: names no region, so its counts are taken to be of Germany's "
            f"{town.represents:,} people. {cure}"
        )


def _for_model(table: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """The paper's model is fitted to a file's patients only if it has no cases or deaths."""
    unused = [column for what in HOSPITAL if (column := SERIES[what].column) in table]
    if scenario.has_diaries or not unused or "reading" not in table.attrs:
        return table
    if (rest := table.drop(columns=unused)).drop(columns="date").isna().all(axis=None):
        return table
    note = f"not fitted beside cases or deaths in the paper's model: {', '.join(unused)}"
    rest.attrs["reading"] = [*table.attrs["reading"], note]
    return rest


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
