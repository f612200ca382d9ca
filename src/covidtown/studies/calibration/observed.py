"""Reads the files of a calibration, for the region that its scenario stands for."""

import os
import warnings
from collections.abc import Iterator, Mapping

import pandas as pd

from covidtown.countries.observed import is_elsewhere, read_place
from covidtown.data import ObservedSources, read_observed
from covidtown.data.counts.hospitals import has_only_hospitals, read_hospitals
from covidtown.data.counts.rki import RKI
from covidtown.data.tables.grid import FilePath
from covidtown.errors import InputError, InputWarning
from covidtown.scenario import Scenario, load_scenario

_RKI_COLUMNS = {"PS_COVID_Faelle", "Schätzer_Neuerkrankungen", "Todesfaelle_gesamt"}


def read_tables(sources: ObservedSources, scenario: Scenario) -> Iterator[pd.DataFrame]:
    if isinstance(sources, str | os.PathLike | pd.DataFrame):
        sources = [sources]
    for source in sources:
        yield from (
            [source] if isinstance(source, pd.DataFrame) else read_file(source, None, scenario)
        )


def read_file(path: FilePath, region: str | None, scenario: Scenario) -> list[pd.DataFrame]:
    """Without a `region`, a file of several gives the scenario's."""
    if region:
        return _read(path, region, scenario)
    return read_place(scenario.town, lambda name: _read(path, name, scenario))


def check_region(data: Mapping[str, pd.Series], scenario: Scenario) -> None:
    """Germany's population is the default, and would put any other region's fit off scale."""
    town = scenario.town
    germany = load_scenario("covid-2020").town
    is_germany = town.represents in (germany.represents, load_scenario("no-policy").town.represents)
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


def _read(path: FilePath, region: str | None, scenario: Scenario) -> list[pd.DataFrame]:
    if path == RKI:
        return [read_observed(path, region)]
    tables = [] if has_only_hospitals(path) else [read_observed(path, region)]
    # The paper's model is fitted to patients only if they are given in a file of their own.
    wants_patients = scenario.has_diaries or not tables
    if wants_patients and (patients := read_hospitals(path, region)) is not None:
        tables.append(patients)
    return tables


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
