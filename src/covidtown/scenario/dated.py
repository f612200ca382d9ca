"""Values that change by date: `{ initial = 0.1, 2020-05-04 = 0.3 }`. Each holds until the next."""

import datetime as dt
from bisect import bisect
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, Discriminator, Tag

from covidtown.scenario.fields import MAX_DAYS

INITIAL = "initial"  # the value before the first date
ALWAYS, NEVER = -(10**9), 10**9  # as days

Number = TypeVar("Number")


def read_step(name: str) -> dt.date | int:
    """The date or the day from which a value holds."""
    if name == INITIAL:
        return ALWAYS
    if name.isascii() and name.isdigit() and int(name) <= MAX_DAYS:
        return int(name)
    try:
        if "-" in name and (moment := dt.datetime.fromisoformat(name)).time() == dt.time():
            return moment.date()
    except ValueError:
        pass
    raise ValueError(f"{name!r} is not a date such as 2020-03-16, a day's number or {INITIAL}")


def as_date(value: Any) -> dt.date | None:
    """A date, whether it is given as one, as text or as midnight; otherwise None."""
    with suppress(ValueError):  # pandas' missing date has no time
        if isinstance(value, str):
            value = dt.datetime.strptime(value.strip(), "%Y-%m-%d")
        if isinstance(value, dt.datetime):
            return value.date() if value.time() == dt.time() else None
        return value if isinstance(value, dt.date) else None
    return None


def day_of_step(name: str, start: dt.date) -> int:
    when = read_step(name)
    return (when - start).days if isinstance(when, dt.date) else when


def _check(table: dict[str, Any]) -> dict[str, Any]:
    if not table:
        raise ValueError("the table is empty. Write one like { 2020-03-16 = 0.5 }")
    return {
        name if name == INITIAL else str(read_step(name)): value for name, value in table.items()
    }


Dated = Annotated[
    Annotated[Number, Tag("constant")]
    | Annotated[dict[str, Number], AfterValidator(_check), Tag("by date")],
    Discriminator(lambda value: "by date" if isinstance(value, Mapping) else "constant"),
]


def steps_of(value: Dated[float], start: dt.date, initial: float | None = None) -> dict[int, float]:
    """Each value by its first day, in order from `ALWAYS`.

    Before a table's first date, `initial` holds; without it, the table's first value.
    """
    if not isinstance(value, Mapping):
        return {ALWAYS: value}
    steps = dict(sorted((day_of_step(name, start), each) for name, each in value.items()))
    return {ALWAYS: next(iter(steps.values())) if initial is None else initial} | steps


def by_day(value: Dated[float], start: dt.date, initial: float | None = None) -> list[float]:
    """The value on each day from day 0 to the last change."""
    values: list[float] = []
    for day, each in steps_of(value, start, initial).items():
        if day <= MAX_DAYS:
            values += values[-1:] * (day - len(values))
            values[max(day, 0) :] = [each]
    return values


def spell_of(strength: Dated[float], start: dt.date) -> tuple[int, int | None]:
    """The day of a policy's first strength above 0, and that from which it stays 0, if any."""
    steps = steps_of(strength, start, 0.0)
    held = [day for day, each in steps.items() if each] or [ALWAYS]
    return held[0], next((day for day in steps if day > held[-1]), None)


def brought_forward(strength: Dated[float], to: int | dt.date, start: dt.date) -> Dated[float]:
    """A policy's strengths with the first of them moved to a day, if that is earlier."""
    day, (first, _) = (
        (to - start).days if isinstance(to, dt.date) else to,
        spell_of(strength, start),
    )
    if not isinstance(strength, Mapping) or day >= first or day > MAX_DAYS:
        return strength
    later = {when: each for when, each in strength.items() if day_of_step(when, start) > first}
    return {str(to): steps_of(strength, start)[first]} | later


def with_onsets_moved(steps: dict[int, float], first: int, last: int, by: int) -> dict[int, float]:
    """The steps of a policy that holds from `first` to `last`, with each rise moved by some days.

    So each day has the highest strength of the days ahead, or the lowest of those behind.
    """
    held = {day: each for day, each in steps.items() if first < day <= last}
    opening = steps[max(day for day in steps if day <= first)]
    steps = {ALWAYS: 0.0, first: opening, **held, last + 1: 0.0}
    days, values = list(steps), list(steps.values())
    moved = {ALWAYS: 0.0}
    for day in sorted({*days[1:], *(day + by for day in days[1:])}):
        low, high = (bisect(days, each) for each in sorted((day, day - by)))
        strength = (max if by < 0 else min)(values[low - 1 : high])
        if strength != next(reversed(moved.values())):
            moved[day] = strength
    return moved


def highest(value: Dated[float]) -> float:
    return max(value.values()) if isinstance(value, Mapping) else value
