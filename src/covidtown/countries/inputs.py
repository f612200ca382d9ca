"""Gathers a place's policies, doses and variants, from users' files or the shipped record."""

import datetime as dt
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from covidtown.countries.place import START, Place
from covidtown.countries.rule import (
    END_OF_2020,
    HIGHEST,
    days_of,
    gaps_in,
    holidays_of,
    policies_of,
    tells_of_closures,
)
from covidtown.data.countries.history import RECORDED, History, recorded
from covidtown.data.policies import ecdc, unesco
from covidtown.data.policies.download import OXCGRT
from covidtown.data.policies.oxford import Record, Wanted, read_oxford
from covidtown.data.tables.grid import FilePath, read_sheets
from covidtown.data.tables.names import key
from covidtown.data.tables.sheet import Sheet, find_sheet
from covidtown.data.vaccinations import read_rollout
from covidtown.data.variants import read_arrivals
from covidtown.errors import InputError
from covidtown.scenario.dated import as_date
from covidtown.scenario.fields import MAX_DAYS
from covidtown.scenario.pathogens import describe_pathogens, read_pathogen
from covidtown.support.listing import some_of

_TWO_YEARS = dt.timedelta(730)

Files = FilePath | Sequence[FilePath] | None


def take_time(
    place: Place,
    policies: Files,
    vaccinations: Files,
    variants: FilePath | None,
    end: dt.date | str | None,
    pathogen: FilePath | None,
    start: dt.date | str | None,
) -> Place:
    """Its history from 2020 on, or else a pathogen to come."""
    if pathogen is None:
        if start is not None:
            raise InputError(f"--start needs --pathogen. COVID-19's history starts on {START}.")
        return take_history(place, policies, vaccinations, variants, end)
    if policies or vaccinations or variants:
        raise InputError(
            "--pathogen starts a country without a history, so leave out --policies, "
            "--vaccinations and --variants. Its key strategy sets the policies."
        )
    try:
        read_pathogen(pathogen)
    except InputError as error:
        raise InputError(f"--pathogen: {error}") from None
    is_shipped = pathogen in describe_pathogens()
    place.pathogen = (
        str(pathogen) if is_shipped else Path(pathogen).expanduser().resolve().as_posix()
    )
    first = dt.date(dt.date.today().year + 1, 1, 1) if start is None else as_date(start)
    if first is None or not 1900 <= first.year < 2200:
        raise InputError(f"--start: expected a date such as 2027-11-01, not {start!s:.40}")
    place.start, place.end = first, _last_day(end, first, first + _TWO_YEARS)
    return place


def take_history(
    place: Place,
    policies: Files = None,
    vaccinations: Files = None,
    variants: FilePath | None = None,
    end: dt.date | str | None = None,
) -> Place:
    """The recorded policies bring the recorded doses and variants, unless others are given."""
    place.end = _last_day(end, START, END_OF_2020)
    policies = _listed("--policies", policies)
    usual = [RECORDED] * (policies == [RECORDED])
    doses = _listed("--vaccinations", vaccinations) or usual
    shares = _listed("--variants", None if variants is None else [variants]) or usual
    history, country, shipped = place.history, place.country, recorded(place.country.code)
    if usual:
        _take_record(place, shipped)
    elif policies:
        _take_policies(place, policies)
    if doses == [RECORDED]:
        history.rollout = shipped.rollout
    elif doses:
        history.rollout = read_rollout(doses, country, place.ages, place.people)
    if shares == [RECORDED]:
        history.arrivals = shipped.arrivals
        if assumed := [x for x in shipped.assumed if shipped.arrivals[x] <= place.end]:
            place.cautions.append(
                f"The sequences of {country.name} do not date the arrival of {some_of(assumed)}. "
                "The median date of other countries stands in."
            )
    elif shares:
        history.arrivals = read_arrivals(shares[0], country)
    if place.end > END_OF_2020:
        for what, option, given, found in (
            ("dose", "--vaccinations", doses, history.rollout),
            ("variant", "--variants", shares, history.arrivals),
        ):
            if not found:
                cure = f" Give {option} FILE, or {RECORDED}." * (not given)
                place.cautions.append(f"No {what} is known for {place.name}, so none comes.{cure}")
    return place


def _last_day(given: object, start: dt.date, usual: dt.date) -> dt.date:
    end = usual if given is None else as_date(given)
    if end is None or not 1 <= (end - start).days <= MAX_DAYS:
        raise InputError(
            f"--end: expected a date such as 2021-12-31, up to {MAX_DAYS:,} days after {start}, "
            f"not {given!s:.40}"
        )
    return end


def _listed(option: str, given: Files) -> list[FilePath]:
    listed: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    files = [each for each in listed if each is not None]
    for path in files:
        if not (isinstance(path, str | os.PathLike) and os.fspath(path)):
            raise InputError(f"{option}: expected a path, not {type(path).__name__} {path!r:.40}")
    if RECORDED in files and len(files) > 1:
        raise InputError(f"{option}: {RECORDED} stands alone. Give either that or files.")
    return files


def _take_record(place: Place, shipped: History) -> None:
    name, history = place.country.name, place.history
    history.holidays = shipped.holidays
    if not shipped.policies:
        place.cautions.append(f"No policies of {name} are recorded, so there is none.")
        return
    history.policies, history.until = shipped.policies, shipped.until
    place.cautions += shipped.gaps
    if place.name != name:
        place.cautions.append(f"The policies of {name} stand in for those of {place.name}.")
    place.policies_source = _credit(name, "", "" if shipped.has_measures else None)
    history.has_measures = shipped.has_measures


def _take_policies(place: Place, files: list[FilePath]) -> None:
    country, history = place.country, place.history
    sheets = [(file, _sheet_in(file)) for file in files]
    record = _read_tracker(place, [file for file, sheet in sheets if sheet is None])
    measures: list[ecdc.Measures] = []
    reports: dict[dt.date, bool] = {}
    for sheet in (sheet for _, sheet in sheets if sheet):
        lacks = f"{Path(sheet.grid.name).name} has no"
        held = f"It has {some_of(sheet.places) or 'none'}."
        if not sheet.has(ecdc.MARK):
            reports = (found := unesco.read_holidays(sheet, country.is_called)) | reports
            place.cautions += [f"{lacks} school holidays of {country.name}. {held}"] * (not found)
            continue
        own = ecdc.read_ecdc(sheet, country.is_called)
        if tells_of_closures(own) and not record.region:
            measures.append(own)
        else:
            place.cautions.append(
                f"{lacks} measures of {record.region or country.name}, so the Oxford tracker "
                f"holds alone. {held}"
            )
    history.policies = policies_of(record, country.code, measures)
    history.until, history.has_measures = days_of(record)[-1], bool(measures)
    history.holidays = holidays_of(reports) if reports else {}
    whose = record.region or country.name
    history.gaps = [f"{whose}: {gap}" for gap in gaps_in(record, START, place.end)]
    place.cautions += history.gaps
    refined = " and ".join(Path(each.source).name for each in measures)
    place.policies_source = _credit(whose, Path(record.source).name, refined or None)


def _sheet_in(file: FilePath) -> Sheet | None:
    """The ECDC's or UNESCO's table. None if it is neither, and so should be the tracker."""
    if file == OXCGRT or os.path.isdir(file):
        return None
    return find_sheet(read_sheets(file).values(), f"{ecdc.MARK}|{unesco.MARK}")


def _read_tracker(place: Place, trackers: list[FilePath]) -> Record:
    if len(trackers) != 1:
        cause = (
            f"{trackers[0]} and {trackers[1]} are not the ECDC's measures or UNESCO's holidays, "
            "and the Oxford tracker is read from one file or folder"
            if trackers
            else "the ECDC's and UNESCO's files only refine the Oxford tracker. Give that too, "
            "or oxcgrt"
        )
        raise InputError(f"--policies: {cause}.")
    country = place.country
    region = None if place.name == country.name else place.name
    record = read_oxford(trackers[0], Wanted(country.name, country.is_called, region, HIGHEST))
    place.cautions += dict.fromkeys(record.cautions)
    if record.region and key(record.region) != key(place.name):  # it was given by its code
        place.name = record.region
    return record


def _credit(whose: str, tracker: str, measures: str | None) -> str:
    """A source without a file's name is the shipped record."""
    oxford, refined = (f", as read from {file}" if file else "" for file in (tracker, measures))
    refined = f", and from the ECDC-JRC Response Measures Database{refined}"
    return (
        f"The policies of {whose}, from the Oxford COVID-19 Government Response Tracker (Hale et "
        f"al. 2021, CC BY 4.0){oxford}{refined * (measures is not None)}."
    )
