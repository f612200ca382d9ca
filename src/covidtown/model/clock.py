"""Time. A day has three phases; phase 0 ends day 0, so phase 300 ends day 100."""

from typing import NamedTuple

from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS, Part

PHASES_A_DAY = len(Part)
MONDAY, FRIDAY, SUNDAY = 0, 4, 6


class Clock(NamedTuple):
    """One phase, and what happens in it."""

    phase: int
    day: int
    weekday: int
    part: int
    is_market_morning: bool
    is_leisure_time: bool
    is_sunday_night: bool
    next_market: int  # the weekday of the market that today's income counts toward


@entry
def clock_at(day: int, weekday: int, part: int) -> Clock:
    """The clock in one part of a day."""
    is_market_morning = weekday < WORKDAYS and part == Part.MORNING
    next_market = weekday if is_market_morning else market_after(weekday)
    return Clock(
        PHASES_A_DAY * (day - 1) + part + 1,
        day,
        weekday,
        part,
        is_market_morning,
        part != Part.NIGHT,
        weekday == SUNDAY and part == Part.NIGHT,
        next_market,
    )


@kernel
def market_after(weekday: int) -> int:
    """The next weekday with a market."""
    return weekday + 1 if weekday < FRIDAY else MONDAY


@inlined
def day_before(weekday: int) -> int:
    """Yesterday's weekday."""
    return (weekday + DAYS_A_WEEK - 1) % DAYS_A_WEEK
