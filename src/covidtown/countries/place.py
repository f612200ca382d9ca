"""A country, or a city or region in it, with what is known of it and what is not."""

import datetime as dt
import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING

from covidtown.countries.rule import END_OF_2020
from covidtown.data.countries.figures import Country, find_country
from covidtown.data.countries.history import History
from covidtown.data.tables.grid import FilePath
from covidtown.errors import InputError

if TYPE_CHECKING:
    from covidtown.data.ages import Ages

_UN = "United Nations, World Population Prospects 2019, for 2020"
START = dt.date(2020, 2, 24)  # of every country's history
_FEWEST, _MOST = 500, 10**10  # people


@dataclass
class Place:
    name: str
    country: Country
    people: int
    people_source: str
    ages: tuple[float, ...]
    over_80: tuple[float, ...]
    ages_source: str = _UN
    start: dt.date = START
    end: dt.date = END_OF_2020
    pathogen: str | None = None  # a name or a path; with one, the place has no history
    history: History = field(default_factory=History)
    policies_source: str = ""
    notes: list[str] = field(default_factory=list)  # those of the scenario that need no warning
    cautions: list[str] = field(default_factory=list)  # the scenario's notes; each is warned of


def find_place(
    name: str,
    region: str | None = None,
    population: int | None = None,
    ages: FilePath | None = None,
    ages_column: int | str | None = None,
) -> Place:
    country = find_country(name)
    _check(region, population, ages)
    region = None if region is None or country.is_called(region) else region.strip()
    source = "GeoNames" if "ages" in country.stand_ins else _UN
    place = Place(
        region or country.name, country, country.people, source, country.ages, country.over_80
    )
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


def _check(region: object, population: object, ages: object) -> None:
    if ages is not None and not (isinstance(ages, str | os.PathLike) and os.fspath(ages)):
        raise InputError(f"--ages: expected a path, not {type(ages).__name__} {ages!r:.40}")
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
