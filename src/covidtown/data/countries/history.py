"""A country's policies, school holidays, doses and variants, and the shipped record of them.

`history.csv` has a row for each country and series. A step is `DAY:VALUE`, with days counted from
1 January 2020. scripts/derive_history.py writes it, and NOTICE.md has its sources.
"""

import datetime as dt
import functools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from covidtown.data.countries.figures import Country
from covidtown.errors import InputError

RECORDED = "recorded"  # in place of a file
FILE = Path(__file__).with_name("history.csv")
FIRST_DAY = dt.date(2020, 1, 1)
USUAL = "*"  # the code of the row with the median uptake by age

Steps = dict[dt.date, float]


@dataclass
class Rollout:
    start: dt.date
    reached: list[tuple[float, ...]]  # by dose: the share of all people at the end of each week
    uptake: tuple[float, ...] = ()  # by age group, where it is known


@dataclass
class History:
    until: dt.date = FIRST_DAY  # the last day of which the policies are known
    policies: dict[str, Steps] = field(default_factory=dict)
    has_measures: bool = False  # whether the ECDC's refine the tracker's
    gaps: list[str] = field(default_factory=list)
    holidays: Steps = field(default_factory=dict)
    rollout: Rollout | None = None
    arrivals: dict[str, dt.date] = field(default_factory=dict)
    assumed: list[str] = field(default_factory=list)  # variants whose date is other countries'


def recorded(code: str) -> History:
    """Empty for a country of which nothing is recorded."""
    history = History()
    for series, text in _rows().get(code, ()):
        match series.split("."):
            case ["policies", name]:
                history.policies[name] = _steps(text)
            case ["holidays"]:
                history.holidays = _steps(text)
            case ["until", source]:
                history.until, history.has_measures = _date(text), source == "ecdc"
            case ["gap"]:
                history.gaps.append(text)
            case ["arrivals", name]:
                history.arrivals[name] = _date(text)
            case ["assumed"]:
                history.assumed = text.split()
            case ["rollout"]:
                history.rollout = Rollout(_date(text), [])
            case ["reached"] if history.rollout:
                history.rollout.reached.append(_shares(text))
            case ["uptake"] if history.rollout:
                history.rollout.uptake = _shares(text)
    return history


def recorded_policies(country: Country) -> History:
    if not (history := recorded(country.code)).policies:
        raise InputError(f"no policies of {country.name} are recorded, as the tracker lacks it")
    return history


def usual_uptake() -> tuple[float, ...]:
    return _shares(_rows()[USUAL][0][1])


def as_rows(history: History) -> Iterator[tuple[str, str]]:
    """The reverse of `recorded`."""

    def steps(values: Steps) -> str:
        return " ".join(f"{(date - FIRST_DAY).days}:{each:g}" for date, each in values.items())

    if history.policies:
        yield f"until.{'ecdc' if history.has_measures else 'oxford'}", _day(history.until)
    yield from ((f"policies.{name}", steps(each)) for name, each in history.policies.items())
    yield from (("gap", gap) for gap in history.gaps)
    if history.holidays:
        yield "holidays", steps(history.holidays)
    yield from ((f"arrivals.{name}", _day(date)) for name, date in history.arrivals.items())
    if history.assumed:
        yield "assumed", " ".join(history.assumed)
    if rollout := history.rollout:
        yield "rollout", _day(rollout.start)
        yield from (("reached", in_percent(each)) for each in rollout.reached)
        if rollout.uptake:
            yield "uptake", in_percent(rollout.uptake)


def in_percent(shares: Iterable[float]) -> str:
    return " ".join(f"{100 * share:.6g}" for share in shares)


@functools.cache
def _rows() -> dict[str, list[list[str]]]:
    rows: dict[str, list[list[str]]] = {}
    for line in FILE.read_text("utf-8").splitlines()[1:]:
        code, *row = line.split(",", 2)
        rows.setdefault(code, []).append(row)
    return rows


def _day(date: dt.date) -> str:
    return str((date - FIRST_DAY).days)


def _date(day: str) -> dt.date:
    return FIRST_DAY + dt.timedelta(int(day))


def _steps(text: str) -> Steps:
    return {_date(day): float(value) for day, value in (step.split(":") for step in text.split())}


def _shares(text: str) -> tuple[float, ...]:
    return tuple(round(float(each) / 100, 6) for each in text.split())
