"""Writes a place as a short scenario file. Each function of `_TABLES` writes one part of it."""

import datetime as dt
import statistics
import tomllib
import warnings
from collections.abc import Iterator

from covidtown.countries.economies import (
    COUNTED_BY_VOLUME,
    TREND_GROWTH,
    WORLD_GROWTH,
    like_economy,
)
from covidtown.countries.inputs import Files, take_time
from covidtown.countries.lines import comment, key_lines, printable
from covidtown.countries.place import Place, find_place
from covidtown.countries.timeline import outbreak, timeline
from covidtown.data.countries.figures import countries
from covidtown.data.industries import SHIPPED
from covidtown.data.tables.grid import FilePath
from covidtown.errors import InputWarning
from covidtown.scenario.dated import INITIAL, steps_of
from covidtown.scenario.loading import load_scenario
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.pathogens import share_of_seasons
from covidtown.scenario.showing import assignment, spell

PRESET, FUTURE = "any-country", "next-pandemic"

_AGENTS = 2_500_000  # enough for a first wave that infects 1%: see docs/performance.md
_HALF_A_YEAR = 182
_FEWEST_BEDS, _AS_MANY_BEDS = 0.2, 0.9  # of Germany's: between these, hospitals adapt to their beds
_KEYS = {"households": "town.household_sizes", "beds": "hospital.beds_per_1k"}
# Assumed: the larger the households, the more of the old live with their family. Care homes have
# the preset's residents up to the first mean size, and fall to the least share at the second.
_SMALL_HOUSEHOLDS, _LARGE_HOUSEHOLDS, _LEAST_CARE = 3, 5, 0.1


def country(
    name: str,
    policies: Files = None,
    region: str | None = None,
    population: int | None = None,
    ages: FilePath | None = None,
    *,
    ages_column: int | str | None = None,
    vaccinations: Files = None,
    variants: FilePath | None = None,
    end: dt.date | str | None = None,
    pathogen: FilePath | None = None,
    start: dt.date | str | None = None,
) -> Scenario:
    """A country from 24 February 2020: `any-country` with its people, beds and seasons.

    Warns of each figure that another country's stands in for, and of gaps in the policies.

    Args:
        name: A country's name or ISO code.
        policies: "recorded" for the package's record of its policies, doses and variants. Or the
            Oxford tracker: its long file, its workbook or folder of time series, or "oxcgrt" to
            download it once. In a list, the ECDC's response measures and UNESCO's school holidays
            may stand beside it. Without it, there is no policy.
        region: The name of a city or region, which takes its country's other figures.
        population: The number of people who live there.
        ages: A table of their ages. If it holds counts, it gives the population too.
        ages_column: The region, year or column of that table; by default the place's own.
        vaccinations: One or several files of doses, or "recorded".
        variants: A file of the variants' shares, or "recorded".
        end: The last day; by default that of 2020.
        pathogen: A name or a TOML file. The country then has no history, and meets this pathogen
            for two years, with `strategy = "none"` and a vaccine from day 365.
        start: The day on which that begins; by default the next 1 January.
    """
    place = find_place(name, region, population, ages, ages_column)
    return write(take_time(place, policies, vaccinations, variants, end, pathogen, start))[1]


def write(place: Place) -> tuple[str, Scenario]:
    """The file's text, and the scenario that it loads to."""
    base = FUTURE if place.pathogen else PRESET
    preset = load_scenario(base, name=place.name)
    if place.pathogen:
        tables = [list(table(place, preset)) for table in (_town, _hospital, _economy)]
        head, tables = outbreak(place), [*tables, list(_southern_peak(place, preset, "[virus]"))]
    else:
        tables = [*(list(table(place, preset)) for table in _TABLES), *timeline(place)]
        head = key_lines("days", (place.end - place.start).days, f"to {place.end}")
    body = [line for table in tables if table for line in ("", *table)]
    notes = tuple(map(printable, [*_borrowed(place), *place.notes, *place.cautions]))
    lines = [
        *comment(f"{place.name} from {place.start}. All that is not set here is as in {base}."),
        f"extends = {spell(base)}",
        *head,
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
    yield from key_lines("region", place.name)
    yield from key_lines("country", country.code)
    yield from key_lines("represents", place.people, place.people_source)
    agents = preset.town.population if place.pathogen else _AGENTS
    if place.people < agents:
        yield from key_lines("population", place.people, "one agent a person")
    else:
        yield from key_lines("population", agents, "agents; with more, runs differ less by chance")
    yield from key_lines("age_weights", [round(x, 5) for x in place.ages], place.ages_source)
    yield from key_lines("over_80", [round(share, 4) for share in place.over_80])
    source = _source(place, "households", "household sizes", country.households_source)
    yield from key_lines("household_sizes", country.household_sizes, source)
    yield from _care_homes(place, preset)


def _care_homes(place: Place, preset: Scenario) -> Iterator[str]:
    usual, sizes = preset.town, place.country.household_sizes
    mean_size = sum(size * share for size, share in enumerate(sizes, 1))
    fall = (mean_size - _SMALL_HOUSEHOLDS) / (_LARGE_HOUSEHOLDS - _SMALL_HOUSEHOLDS)
    care = round(1 - (1 - _LEAST_CARE) * min(max(fall, 0), 1), 2)
    if care < 1:
        why = f"Assumed: {care:.0%} of Germany's, as households hold {mean_size:.1f} people"
        yield from key_lines(
            "care_home_shares", [round(care * x, 4) for x in usual.care_home_shares], why
        )
    own = usual.model_copy(update={"age_weights": place.ages, "over_80": place.over_80})
    residents, usual_residents = (
        statistics.fmean(town.at_each_age(town.care_home_shares), town.age_shares)
        for town in (own, usual)
    )
    homes = usual.retirement_homes_per_100k * care * residents / usual_residents
    yield from key_lines(
        "retirement_homes_per_100k", max(round(homes), 1), "of the size of Germany's"
    )


def _hospital(place: Place, preset: Scenario) -> Iterator[str]:
    country = place.country
    source = _source(place, "beds", "hospital beds", f"Our World in Data, for {country.beds_year}")
    yield "[hospital]"
    yield from key_lines("beds_per_1k", country.beds_per_1k, source)
    icus, source = _intensive_care(place)
    yield from key_lines("icus_per_100k", icus, source)
    supply = icus / (countries()[preset.town.country or ""].icus_per_100k or icus)
    if supply < 1:
        use = steps_of(preset.hospital.icu_use, preset.start)
        dates = (INITIAL, *(str(preset.start + dt.timedelta(day)) for day in list(use)[1:]))
        shares = {
            date: round(x * supply**0.5, 3) for date, x in zip(dates, use.values(), strict=True)
        }
        yield from key_lines("icu_use", shares, "Assumed: admissions follow the supply of places")


def _stays(place: Place, preset: Scenario) -> Iterator[str]:
    supply = place.country.beds_per_1k / countries()[preset.town.country or ""].beds_per_1k
    if supply < _AS_MANY_BEDS:
        illness, supply = preset.illness, max(supply, _FEWEST_BEDS)
        yield "[illness] # Assumed: with fewer beds, the milder stay home and patients leave sooner"
        fatality = [round(x / supply**0.25, 3) for x in illness.hospital_fatality]
        yield from key_lines("hospital_fatality", fatality)
        for name in ("ward_survivor", "after_icu"):
            yield from key_lines(
                name, {k: round(x * supply**0.5, 1) for k, x in getattr(illness, name)}
            )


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
    if (share := share_of_seasons(latitude)) == 1 and latitude > 0:
        return
    where = f"{abs(latitude):.0f} degrees {'south' if latitude < 0 else 'north'}"
    yield "[virus]"
    yield from key_lines("seasonality", round(share * usual.seasonality, 4), f"at {where}")
    yield from _southern_peak(place, preset)
    if draws := preset.posterior.get("virus.seasonality"):
        yield from ("", "[posterior]")
        yield from key_lines('"virus.seasonality"', [round(share * x, 4) for x in draws])  # type: ignore[operator]


def _southern_peak(place: Place, preset: Scenario, *title: str) -> Iterator[str]:
    if place.country.latitude < 0:
        peak = (preset.virus.seasonal_peak + _HALF_A_YEAR - 1) % 366 + 1
        yield from (*title, *key_lines("seasonal_peak", peak, "in the southern winter"))


def _economy(place: Place, preset: Scenario) -> Iterator[str]:
    country = place.country
    yield "[industries]"
    if country.tourism is not None:
        yield from key_lines("tourism", country.tourism, "World Bank, before 2020")
    growth = TREND_GROWTH.get(country.code, WORLD_GROWTH)
    whose = "" if country.code in TREND_GROWTH else ", for the world"
    yield from key_lines(
        "trend_growth", growth, f"IMF, World Economic Outlook of October 2019{whose}"
    )
    for name, share in COUNTED_BY_VOLUME.get(country.code, {}).items():
        yield from key_lines(name, share, "Assumed: its statistics count lessons and treatments")
    if country.code in SHIPPED:
        yield from key_lines(
            "table", country.code, "World Input-Output Database, scaled to 2019's GDP"
        )
        return
    like = like_economy(country)
    place.cautions.append(
        f"industries.table: No industries are known for {country.name}. Those of {like.name} stand "
        "in, and money is in percent of GDP unless you set industries.gdp and industries.currency."
    )
    yield from key_lines("table", like.code, f"A stand-in: {like.name}")


_TABLES = (_town, _hospital, _stays, _seasons, _economy)


def _source(place: Place, figure: str, what: str, source: str) -> str:
    """The source of a figure, with a caution if it is another country's."""
    if (other := place.country.stand_ins.get(figure)) is None:
        return source
    place.cautions.append(
        f"{_KEYS[figure]}: No {what} are known for {place.country.name}. Those of {other} stand in."
    )
    return f"A stand-in: {other} ({source})"
