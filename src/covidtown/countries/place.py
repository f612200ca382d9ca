"""A country, or a city or region in it, with what is known of it and what is not."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from covidtown.countries.figures import Country, find_country
from covidtown.countries.rule import HIGHEST
from covidtown.data.policies.ecdc import Measures, read_ecdc
from covidtown.data.policies.oxford import Record, Wanted, read_oxford
from covidtown.data.tables.grid import FilePath
from covidtown.data.tables.names import key
from covidtown.errors import InputError
from covidtown.support.listing import some_of

if TYPE_CHECKING:
    from covidtown.data.ages import Ages

_UN = "United Nations, World Population Prospects 2019, for 2020"
_FEWEST, _MOST = 500, 10**10  # people

PolicyFiles = FilePath | Sequence[FilePath]


@dataclass
class Place:
    name: str
    country: Country
    people: int
    people_source: str
    ages: tuple[float, ...]
    over_80: tuple[float, ...]
    ages_source: str = _UN
    record: Record | None = None
    measures: list[Measures] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)  # the scenario's notes; each is warned of


def find_place(
    name: str,
    policies: PolicyFiles | None = None,
    region: str | None = None,
    population: int | None = None,
    ages: FilePath | None = None,
    ages_column: int | str | None = None,
) -> Place:
    country = find_country(name)
    files: list[Any] = list(policies) if isinstance(policies, list | tuple) else [policies]
    _check(files, region, population, ages)
    region = None if region is None or country.is_called(region) else region.strip()
    source = "GeoNames" if "ages" in country.stand_ins else _UN
    place = Place(
        region or country.name, country, country.people, source, country.ages, country.over_80
    )
    if files := [each for each in files if each is not None]:
        _take_policies(place, files, region)
    counted = None
    if ages is not None:
        counted = _take_ages(place, ages, ages_column)
    elif ages_column is not None:
        raise InputError("--ages-column chooses a column of an age table: add --ages FILE")
    elif other := country.stand_ins.get("ages"):
        place.cautions.append(
            f"town.age_weights: No ages are known for {country.name}. Those of {other} stand in."
        )
    if population is not None:
        place.people, place.people_source = int(population), "as given"
    elif counted is not None:
        place.people, place.people_source = counted, "the total of the ages"
    elif region:
        raise InputError(
            f"the population of {region} is not known. Give --population, or --ages with counts."
        )
    return place


def _take_policies(place: Place, files: list[FilePath], region: str | None) -> None:
    name, is_called = place.country.name, place.country.is_called
    read = [(file, read_ecdc(file, is_called)) for file in files]
    trackers = [file for file, measures in read if measures is None]
    if len(trackers) != 1:
        cause = (
            f"{trackers[0]} and {trackers[1]} are not the ECDC's measures, and the Oxford "
            "tracker is read from one file or folder"
            if trackers
            else "the ECDC's measures only refine the Oxford tracker. Give that too, or oxcgrt"
        )
        raise InputError(f"--policies: {cause}.")
    place.record = record = read_oxford(trackers[0], Wanted(name, is_called, region, HIGHEST))
    place.cautions += dict.fromkeys(record.cautions)
    if record.region and key(record.region) != key(place.name):  # it was given by its code
        place.name = record.region
    for measures in filter(None, (each for _, each in read)):
        if measures.spells and not record.region:
            place.measures.append(measures)
        else:
            place.cautions.append(
                f"{Path(measures.source).name} has no measures of {record.region or name}, so the "
                f"Oxford tracker holds alone. It has {some_of(measures.countries) or 'none'}."
            )


def _check(policies: list[object], region: object, population: object, ages: object) -> None:
    for option, path in (*(("--policies", each) for each in policies), ("--ages", ages)):
        if path is not None and not (isinstance(path, str | os.PathLike) and os.fspath(path)):
            raise InputError(f"{option}: expected a path, not {type(path).__name__} {path!r:.40}")
    is_name = isinstance(region, str) and region.isprintable() and 0 < len(region.strip()) <= 200
    if region is not None and not is_name:
        raise InputError(f"--region: expected a name on one line, not {region!r:.60}")
    is_count = isinstance(population, Real) and float(population).is_integer()
    if population is not None and not (is_count and _FEWEST <= population <= _MOST):  # type: ignore[operator]
        raise InputError(
            f"--population: expected a whole number of people from {_FEWEST} to {_MOST:,}, "
            f"not {population!r}"
        )


def _take_ages(place: Place, file: FilePath, column: int | str | None) -> int | None:
    """Returns the number of people, if the table counts them."""
    ages = _read_ages(Path(file), column, place)
    place.ages, place.over_80 = tuple(ages.shares), ages.over_80 or place.over_80
    place.ages_source = f"From {Path(file).name}"
    place.cautions += [f"{Path(file).name}: {_by_option(each)}" for each in ages.caveats]
    return ages.people


def _read_ages(file: Path, column: int | str | None, place: Place) -> "Ages":
    from covidtown.data.ages import read_ages  # slow to import, and seldom needed

    if column is None:
        with suppress(InputError):  # a table of one place need not name it
            return read_ages(file, place.name)
        with suppress(InputError):
            ages = read_ages(file, place.country.name)
            place.cautions.append(
                f"town.age_weights: {file.name} has no ages of {place.name}. Those of "
                f"{place.country.name} stand in."
            )
            return replace(ages, people=None)
    try:
        return read_ages(file, None if column is None else str(column))
    except InputError as error:
        raise InputError(_by_option(str(error))) from None


def _by_option(message: str) -> str:
    return message.replace("town.ages_column", "--ages-column")
