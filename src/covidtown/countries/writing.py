"""Writes a place as a short scenario file. Each function of `_TABLES` writes one part of it."""

import datetime as dt
import statistics
import tomllib
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from covidtown.countries.economies import (
    ABROAD_2020,
    COUNTED_BY_VOLUME,
    TREND_GROWTH,
    WORLD_GROWTH,
    like_economy,
)
from covidtown.countries.figures import countries
from covidtown.countries.place import Place, PolicyFiles, find_place
from covidtown.countries.rule import INDICATORS, LAST_DAY, MEASURES, STRENGTHS, gaps_in, policies_of
from covidtown.data.industries import SHIPPED
from covidtown.data.tables.grid import FilePath
from covidtown.errors import InputWarning
from covidtown.scenario.dated import INITIAL, steps_of
from covidtown.scenario.loading import load_scenario
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.showing import WIDTH, assignment, spell, wrap

PRESET = "any-country"

_AGENTS = 2_500_000  # enough for a first wave that infects 1%: see docs/performance.md
_FULL_SEASONS = 50  # degrees of latitude; the preset's seasons were measured in temperate Europe
_HALF_A_YEAR = 182
# The package is of the size of Germany's grants, bonuses and cut in VAT.
_SIZES = {"higher_benefits": {"unemployment": 0.5}, "relief_package": {"size": 0.03}}
_KEYS = {"households": "town.household_sizes", "beds": "hospital.beds_per_1k"}
# Assumed: the larger the households, the more of the old live with their family. Care homes have
# the preset's residents up to the first mean size, and fall to the least share at the second.
_SMALL_HOUSEHOLDS, _LARGE_HOUSEHOLDS, _LEAST_CARE = 3, 5, 0.1


def country(
    name: str,
    policies: PolicyFiles | None = None,
    region: str | None = None,
    population: int | None = None,
    ages: FilePath | None = None,
    *,
    ages_column: int | str | None = None,
) -> Scenario:
    """A country in 2020: `any-country` with its people, beds and seasons.

    Warns of each figure that another country's stands in for, and of gaps in the policies.

    Args:
        name: A country's name or ISO code.
        policies: The Oxford tracker: its long file, its workbook or folder of time series, or
            "oxcgrt" to download it once. In a list, the ECDC's response measures may stand
            beside it. Without it, there is no policy.
        region: The name of a city or region, which takes its country's other figures.
        population: The number of people who live there.
        ages: A table of their ages. If it holds counts, it gives the population too.
        ages_column: The region, year or column of that table; by default the place's own.
    """
    return write(find_place(name, policies, region, population, ages, ages_column))[1]


def write(place: Place) -> tuple[str, Scenario]:
    """The file's text, and the scenario that it loads to."""
    preset = load_scenario(PRESET, name=place.name)
    body = [line for table in _TABLES for line in ("", *table(place, preset))]
    notes = tuple(map(_printable, [*_borrowed(place), *place.cautions]))
    lines = [
        *_comment(f"{place.name} in 2020. All that is not set here is as in {PRESET}."),
        f"extends = {spell(PRESET)}",
        *_key("days", (LAST_DAY - preset.start).days, f"from {preset.start} to {LAST_DAY}"),
        *(assignment("notes", notes) if notes else ()),
        *body,
    ]
    text = "\n".join(lines) + "\n"
    values = tomllib.loads(text)
    del values["extends"]
    for caution in place.cautions:
        warnings.warn(caution, InputWarning, stacklevel=3)
    return text, load_scenario(preset, values)


def _borrowed(place: Place) -> Iterator[str]:
    """No warning, as whoever names a region has asked for this. Its reports' readers have not."""
    if place.name != place.country.name:
        ages = "ages, " * (place.ages == place.country.ages)
        yield (
            f"The {ages}households, hospital beds and industries of {place.country.name} stand in "
            f"for those of {place.name}."
        )


def _town(place: Place, preset: Scenario) -> Iterator[str]:
    country = place.country
    yield "[town]"
    yield from _key("region", place.name)
    yield from _key("country", country.code)
    yield from _key("represents", place.people, place.people_source)
    if place.people < _AGENTS:
        yield from _key("population", place.people, "one agent a person")
    else:
        yield from _key("population", _AGENTS, "agents; with more, runs differ less by chance")
    yield from _key("age_weights", [round(x, 5) for x in place.ages], place.ages_source)
    yield from _key("over_80", [round(share, 4) for share in place.over_80])
    source = _source(place, "households", "household sizes", country.households_source)
    yield from _key("household_sizes", country.household_sizes, source)
    yield from _care_homes(place, preset)


def _care_homes(place: Place, preset: Scenario) -> Iterator[str]:
    usual, sizes = preset.town, place.country.household_sizes
    mean_size = sum(size * share for size, share in enumerate(sizes, 1))
    fall = (mean_size - _SMALL_HOUSEHOLDS) / (_LARGE_HOUSEHOLDS - _SMALL_HOUSEHOLDS)
    care = round(1 - (1 - _LEAST_CARE) * min(max(fall, 0), 1), 2)
    if care < 1:
        why = f"Assumed: {care:.0%} of Germany's, as households hold {mean_size:.1f} people"
        yield from _key(
            "care_home_shares", [round(care * x, 4) for x in usual.care_home_shares], why
        )
    own = usual.model_copy(update={"age_weights": place.ages, "over_80": place.over_80})
    residents, usual_residents = (
        statistics.fmean(town.at_each_age(town.care_home_shares), town.age_shares)
        for town in (own, usual)
    )
    homes = usual.retirement_homes_per_100k * care * residents / usual_residents
    yield from _key("retirement_homes_per_100k", max(round(homes), 1), "of the size of Germany's")


def _hospital(place: Place, preset: Scenario) -> Iterator[str]:
    country = place.country
    source = _source(place, "beds", "hospital beds", f"Our World in Data, for {country.beds_year}")
    yield "[hospital]"
    yield from _key("beds_per_1k", country.beds_per_1k, source)
    icus, source = _intensive_care(place)
    yield from _key("icus_per_100k", icus, source)
    supply = icus / (countries()[preset.town.country or ""].icus_per_100k or icus)
    if supply < 1:
        use = steps_of(preset.hospital.icu_use, preset.start)
        dates = (INITIAL, *(str(preset.start + dt.timedelta(day)) for day in list(use)[1:]))
        shares = {date: round(x * supply, 3) for date, x in zip(dates, use.values(), strict=True)}
        yield from _key("icu_use", shares, "Assumed: admissions follow the supply of places")


def _intensive_care(place: Place) -> tuple[float, str]:
    country = place.country
    if country.icus_per_100k is not None:
        return country.icus_per_100k, "neherlab, for about 2010"
    ratios = [x.icus_per_100k / x.beds_per_1k for x in countries().values() if x.icus_per_100k]
    icus = max(round(statistics.median(ratios) * country.beds_per_1k), 1)
    place.cautions.append(
        f"hospital.icus_per_100k: No intensive care places are known for {country.name}. Their "
        f"median ratio to beds in {len(ratios)} European countries stands in, and gives {icus} "
        "per 100,000 people."
    )
    return icus, "a stand-in: Europe's ratio to beds"


def _seasons(place: Place, preset: Scenario) -> Iterator[str]:
    latitude, usual = place.country.latitude, preset.virus
    swing = round(usual.seasonality * min(abs(latitude) / _FULL_SEASONS, 1), 3)
    where = f"{abs(latitude):.0f} degrees {'south' if latitude < 0 else 'north'}"
    yield "[virus]"
    yield from _key("seasonality", swing, f"at {where}")
    if latitude < 0:
        peak = (usual.seasonal_peak + _HALF_A_YEAR - 1) % 366 + 1
        yield from _key("seasonal_peak", peak, "in the southern winter")


def _economy(place: Place, preset: Scenario) -> Iterator[str]:
    country = place.country
    yield "[industries]"
    if country.tourism is not None:
        yield from _key("tourism", country.tourism, "World Bank, before 2020")
    growth = TREND_GROWTH.get(country.code, WORLD_GROWTH)
    whose = "" if country.code in TREND_GROWTH else ", for the world"
    yield from _key("trend_growth", growth, f"IMF, World Economic Outlook of October 2019{whose}")
    for name, share in COUNTED_BY_VOLUME.get(country.code, {}).items():
        yield from _key(name, share, "Assumed: its statistics count lessons and treatments")
    if country.code in SHIPPED:
        yield from _key("table", country.code, "World Input-Output Database, scaled to 2019's GDP")
        return
    like = like_economy(country)
    place.cautions.append(
        f"industries.table: No industries are known for {country.name}. Those of {like.name} stand "
        "in, and money is in percent of GDP unless you set industries.gdp and industries.currency."
    )
    yield from _key("table", like.code, f"A stand-in: {like.name}")


def _abroad(place: Place, preset: Scenario) -> Iterator[str]:
    yield "[abroad] # the world of 2020, the same for all; durable goods swing the most"
    for name, (source, by_month) in ABROAD_2020.items():
        yield from _comment(source)
        yield from _dated(name, {dt.date(2020, month, 1): x for month, x in by_month.items()})


def _policies(place: Place, preset: Scenario) -> Iterator[str]:
    if (record := place.record) is None:
        yield from _comment(
            "There is no policy. `covidtown country --policies` adds the real ones."
        )
        return
    whose = record.region or place.country.name
    place.cautions += [f"{whose}: {gap}" for gap in gaps_in(record, preset.start)]
    files = " and ".join(Path(each.source).name for each in place.measures)
    refined = files and f", and from the ECDC-JRC Response Measures Database, as read from {files}"
    yield from _comment(
        f"The policies of {whose}, from the Oxford COVID-19 Government Response Tracker (Hale et "
        f"al. 2021, CC BY 4.0), as read from {Path(record.source).name}{refined}. Each strength "
        "holds until the next."
    )
    for policy, steps in policies_of(record, place.country.code, place.measures).items():
        indicators = "; ".join(f"{code}, {INDICATORS[code]}" for code in STRENGTHS[policy])
        indicators += "; the ECDC's measures" * bool(refined and policy in MEASURES)
        yield from ("", f"[policies.{policy}] # {indicators}")
        for name, value in _SIZES.get(policy, {}).items():
            yield from _key(name, value, "Assumed: the tracker gives no amounts")
        if min(steps) < preset.start:  # or a later `shift_policies` would lift it at first
            yield from _key("start", min(steps))
        yield from _dated("strength", steps)


_TABLES = (_town, _hospital, _seasons, _economy, _abroad, _policies)


def _source(place: Place, figure: str, what: str, source: str) -> str:
    """The source of a figure, with a caution if it is another country's."""
    if (other := place.country.stand_ins.get(figure)) is None:
        return source
    place.cautions.append(
        f"{_KEYS[figure]}: No {what} are known for {place.country.name}. Those of {other} stand in."
    )
    return f"A stand-in: {other} ({source})"


def _key(name: str, value: Any, source: str = "") -> list[str]:
    line = f"{name} = {spell(value)}"
    if len(line) + len(source) + 3 <= WIDTH:
        return [f"{line} # {_printable(source)}" if source else line]
    if len(line) <= WIDTH or isinstance(value, str):
        return [*_comment(source), line]
    if isinstance(value, dict):
        return [*_comment(source), *(f"{name}.{key} = {spell(x)}" for key, x in value.items())]
    return [*_comment(source), f"{name} = [", *wrap(spell(value)[1:-1] + ",", "    "), "]"]


def _dated(name: str, steps: dict[dt.date, float]) -> list[str]:
    return _key(name, {str(date): value for date, value in steps.items()})


def _comment(text: str) -> list[str]:
    return wrap(_printable(text), "# ")


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
