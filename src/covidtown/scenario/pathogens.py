"""A pathogen's file, and the keys and ranges of a scenario that it stands for."""

import os
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from covidtown.errors import InputError
from covidtown.scenario.checking import check
from covidtown.scenario.draft import Draft
from covidtown.scenario.fields import Amount, Section, key
from covidtown.scenario.keys import suggest
from covidtown.scenario.sources import opening_comment, read_layer
from covidtown.scenario.town_keys import AmountsByAge, by_age

FOLDER = Path(__file__).with_name("pathogen_files")


class Figure(Section):
    """A number alone stands for a figure without a range or a source."""

    value: Amount = key("The best estimate")
    range: Annotated[tuple[Amount, ...], Field(min_length=2, max_length=2)] | None = key(
        "Each seed draws from it", default=None
    )
    source: str = key("Where it is from", "text", default="", max_length=300)

    @model_validator(mode="after")
    def _within_its_range(self) -> Self:
        if self.range and not self.range[0] <= self.value <= self.range[1] > self.range[0]:
            raise ValueError(f"the range must rise, and hold the value {self.value:g}")
        return self


class Pattern(Section):
    """A figure for each age group."""

    by_age: AmountsByAge = by_age("The figures")
    source: str = key("Where they are from", "text", default="", max_length=300)


class Pathogen(Section):
    """What is not given is that of the pathogen which the file is `like`."""

    name: str
    r0: Figure
    generation_time: Figure
    before_symptoms: Figure
    asymptomatic: Figure
    dispersion: Figure
    fatality: Figure | None = None
    severity: Figure
    stay_days: Figure
    earlier_immunity: Figure
    immunity_days: Figure
    seasonality: Figure
    fatality_by_age: Pattern
    admission_by_age: Pattern
    susceptibility_by_age: Pattern
    earlier_immunity_by_age: Pattern


KEYS = {
    "r0": "disease.r0",
    "generation_time": "illness.generation_time",
    "before_symptoms": "illness.before_symptoms",
    "asymptomatic": "illness.asymptomatic",
    "dispersion": "illness.dispersion",
    "fatality_by_age": "illness.fatality",
    "admission_by_age": "illness.admission",
    "severity": "illness.severity",
    "fatality": "illness.mean_fatality",
    "stay_days": "illness.stay_days",
    "susceptibility_by_age": "disease.susceptibility",
    "earlier_immunity": "virus.initially_immune",
    "earlier_immunity_by_age": "virus.immune_ages",
    "immunity_days": "virus.immunity_days",
    "seasonality": "virus.seasonality",
}
_FULL_SEASONS = 50  # degrees of latitude; seasons were measured in temperate countries


def share_of_seasons(latitude: float) -> float:
    return min(abs(latitude) / _FULL_SEASONS, 1)


def describe_pathogens() -> dict[str, str]:
    """The shipped ones, each with the comment that opens its file."""
    files = sorted(FOLDER.glob("*.toml"))
    return {file.stem: opening_comment(file) for file in files}


def read_pathogen(source: object) -> Pathogen:
    """By its name, or from a user's file."""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a pathogen's name or a TOML file, not {source!r:.60}")
    known, name = describe_pathogens(), os.fspath(source)
    path = FOLDER / f"{name}.toml" if name in known else Path(name).expanduser()
    if not os.path.isfile(path):
        raise InputError(f"there is no pathogen or file {name!r}. {suggest(name, known)}")
    values, draft = read_layer(name, path).values, Draft()
    if (like := values.pop("like", None)) is not None:
        if not isinstance(like, str) or like not in known:
            raise InputError(f"{name}: like: {like!r} is no pathogen. {suggest(str(like), known)}")
        inherited = read_layer(like, FOLDER / f"{like}.toml").values
        draft.merge({key: x for key, x in inherited.items() if key not in values}, like)
    elif missing := [x for x in KEYS if x not in values and x != "fatality"]:
        raise InputError(
            f"{name}: {missing[0]} is missing. Give it, or take the rest from a pathogen, as "
            f'with like = "influenza-1918". {suggest("", known)}'
        )
    for key_name, value in values.items():
        inner = "by_age" if isinstance(value, list) else "value"
        values[key_name] = value if isinstance(value, dict) else {inner: value}
    draft.merge(values, name)
    pathogen: Pathogen = check(draft, Pathogen, path.stem)
    return pathogen


def keys_of(pathogen: Pathogen, latitude: float) -> dict[str, tuple[Any, Any]]:
    """By a scenario's key: the value, and the range or None."""
    keys: dict[str, tuple[Any, Any]] = {}
    for name, dotted in KEYS.items():
        match given := getattr(pathogen, name):
            case Pattern():
                keys[dotted] = given.by_age, None
            case Figure():
                factor = share_of_seasons(latitude) if name == "seasonality" else 1
                is_idle = not factor or (name == "severity" and pathogen.fatality)
                value, *ends = (round(factor * x, 9) for x in (given.value, *(given.range or ())))
                keys[dotted] = value, None if is_idle else ends or None
            case None:
                keys[dotted] = None, None
    return keys
