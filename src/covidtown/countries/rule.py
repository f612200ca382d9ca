"""The one rule that turns the tracker's indicators and the ECDC's measures into policies."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import fmean

import numpy as np

from covidtown.data.countries.history import FIRST_DAY, Steps
from covidtown.data.policies.ecdc import GRACE, Measures
from covidtown.data.policies.oxford import WITH_REGIONAL_FLAG, Record
from covidtown.support.listing import some_of

IN_SOME_REGIONS = 0.6  # of the step up from the level below, which is taken to hold everywhere
# The tracker's highest level shut factories only in the months after workplaces first closed, while
# firms had no way to work safely. Later it shut shops and venues.
FACTORIES_CLOSE_FOR = 100  # days, at most

# A policy's strength at an indicator's levels 1, 2, ... Of two indicators, the higher holds.
# docs/your-region.md shows this table and how it was chosen, and a test holds it to it.
STRENGTHS: dict[str, dict[str, tuple[float, ...]]] = {
    "school_closure": {"C1": (0.1, 0.6, 1)},
    "leisure_closure": {"C2": (0.1, 0.7, 1)},
    "telework": {"C2": (0.3, 0.5, 0.8)},
    "factory_closure": {"C2": (0, 0, 0.6)},
    "shop_closure": {"C2": (0, 0, 1)},
    "gathering_limit": {"C3": (0.1, 0.25), "C4": (0.1, 0.25, 0.5, 0.8)},
    "stay_at_home": {"C6": (0.1, 0.5, 1)},
    "travel_restrictions": {"C8": (0.1, 0.4, 0.6, 0.9)},
    "testing": {"H2": (0, 0.1, 0.2)},
    "case_isolation": {"H2": (1, 1, 1)},
    "household_isolation": {"H2": (1, 1, 1)},
    "hospital_hygiene": {"H2": (1, 1, 1)},
    "tracing": {"H3": (0.2, 0.5)},
    "masks": {"H6": (0.2, 0.5, 0.8, 1)},
    "care_home_shielding": {"H8": (0.3, 0.7, 1)},
    "short_time_work": {"E1": (1, 1)},
    "higher_benefits": {"E1": (0.5, 1)},
    "relief_package": {"E1": (0.5, 1)},
}
# Where income support kept people in their jobs: the EU and EFTA, and the other countries of OECD
# (2020), "Job retention schemes during the COVID-19 lockdown and beyond", but the United States.
JOB_RETENTION = """AUT BEL BGR CYP CZE DEU DNK ESP EST FIN FRA GRC HRV HUN IRL ITA LTU LUX LVA MLT
    NLD POL PRT ROU SVK SVN SWE CHE ISL LIE NOR GBR AUS CAN CHL JPN KOR NZL TUR"""
BACKDATED = 14  # days; assumed, as such schemes paid for weeks before they were announced

# The ECDC's measures, each with its part in a policy's strength.
MEASURES = {
    "school_closure": {"ClosDaycare": 0.2, "ClosPrim": 0.55, "ClosSec": 0.25},
    "leisure_closure": {
        "RestaurantsCafes": 0.6,
        "EntertainmentVenues": 0.25,
        "GymsSportsCentres": 0.15,
    },
    "shop_closure": {"NonEssentialShops": 1.0},
    "stay_at_home": {"StayHomeOrder": 1.0, "RegionalStayHomeOrder": 0.5},
}
PARTIAL = 0.5  # of its part, for a measure's milder form
PARTIAL_FOR_SHOPS = 0.25  # it mostly limited customers, and left the shop open
# Takeaway, canteens and business travel went on: Germany's hospitality lost three quarters of its
# turnover in April 2020, and two thirds in November (Statistisches Bundesamt).
ALL_VENUES = 0.75
LEAST = 0.5  # of the tracker's strength, since the ECDC's lists have gaps
# Level 2 of workplace closing covers anything from closed nightclubs to closed restaurants and
# shops. These indicators tell which it is: it rises from level 1's strength as they grow strict.
STRICTNESS = {"C1": (0.33, 0.67, 1), "C4": (0.25, 0.5, 0.75, 1), "C6": (0.5, 1, 1)}
_FULLY_STRICT = 0.9  # their mean
INDICATORS = {
    "C1": "school closing",
    "C2": "workplace closing",
    "C3": "public events",
    "C4": "gatherings",
    "C6": "staying at home",
    "C8": "international travel",
    "H2": "testing",
    "H3": "contact tracing",
    "H6": "facial coverings",
    "H8": "protection of the elderly",
    "E1": "income support",
}
HIGHEST = {code: len(scale) for each in STRENGTHS.values() for code, scale in each.items()}

END_OF_2020 = dt.date(2020, 12, 31)


def days_of(record: Record) -> list[dt.date]:
    """From the tracker's first day to the record's last, and through 2020 at least."""
    last = max([END_OF_2020, *(max(levels) for levels in record.levels.values() if levels)])
    return [FIRST_DAY + dt.timedelta(day) for day in range((last - FIRST_DAY).days + 1)]


def policies_of(
    record: Record, country: str, measures: Sequence[Measures] = ()
) -> dict[str, Steps]:
    """Each policy that was ever in force, with its strength from each date on."""
    daily = {
        policy: np.max([list(_strengths(record, *each)) for each in scales.items()], axis=0)
        for policy, scales in STRENGTHS.items()
    }
    daily["leisure_closure"] = np.array(_by_strictness(record, daily["leisure_closure"].tolist()))
    first = np.argmax(np.array(list(_strengths(record, "C2", (0, 1, 1)))) > 0)
    daily["factory_closure"][first + FACTORIES_CLOSE_FOR :] = 0
    kept = daily["short_time_work"]
    kept[:-BACKDATED] = np.maximum(kept[:-BACKDATED], kept[BACKDATED:])
    del daily["higher_benefits" if country in JOB_RETENTION.split() else "short_time_work"]
    days = days_of(record)
    if measures:
        _refine(daily, measures, days)
    policies = {policy: _steps(days, strengths) for policy, strengths in daily.items()}
    return {policy: steps for policy, steps in policies.items() if steps}


def tells_of_closures(measures: Measures) -> bool:
    """Without any measure that the rule reads, a file would only weaken the tracker's."""
    known = tuple(name.lower() for parts in MEASURES.values() for name in parts)
    return any(name.startswith(known) for name in measures.spells)


def holidays_of(reports: dict[dt.date, bool]) -> Steps:
    """Each day is like the nearest that is reported. Term time follows the last."""
    known = sorted(reports)
    days = [known[0] + dt.timedelta(day) for day in range((known[-1] - known[0]).days + 2)]
    numbers, holidays = [(x - known[0]).days for x in known], [reports[x] for x in known]
    return _steps(days, 1.0 * (np.interp(range(len(days)), numbers, holidays, right=0) > 0.5))


def _steps(days: list[dt.date], values: np.ndarray) -> Steps:
    rounded = [round(each, 3) for each in values.tolist()]
    changes = zip(days, rounded, [0, *rounded], strict=False)
    return {date: value for date, value, before in changes if value != before}


def _refine(daily: dict[str, np.ndarray], files: Sequence[Measures], days: list[dt.date]) -> None:
    """Where no edition follows the country any longer, the tracker holds alone."""
    latest = max(files, key=lambda each: each.followed_until)
    followed = [
        np.array(days) <= each.followed_until + GRACE * (each is latest and not each.is_dropped)
        for each in files
    ]
    is_followed = np.any(followed, axis=0)

    def in_force(measure: str) -> np.ndarray:
        partial = PARTIAL_FOR_SHOPS if measure in MEASURES["shop_closure"] else PARTIAL
        holds = [
            part * np.array([each.holds(name, day) for day in days]) * is_known
            for each, is_known in zip(files, followed, strict=True)
            for name, part in ((measure, 1.0), (f"{measure}Partial", partial))
        ]
        return np.max(holds, axis=0)

    own = {
        policy: np.minimum(1, sum(part * in_force(name) for name, part in parts.items()))
        for policy, parts in MEASURES.items()
    }
    # Where people may not go out, or shops are shut, no venue is open.
    own["leisure_closure"][np.maximum(own["shop_closure"], own["stay_at_home"]) == 1] = 1
    own["leisure_closure"] *= ALL_VENUES
    for policy, strengths in own.items():
        daily[policy][is_followed] = np.maximum(strengths, LEAST * daily[policy])[is_followed]
    closed = (daily["factory_closure"] > 0) * own["stay_at_home"]
    daily["factory_closure"][is_followed] = closed[is_followed]


def _by_strictness(record: Record, most: list[float]) -> list[float]:
    first, _, third = STRENGTHS["leisure_closure"]["C2"]
    least = _strengths(record, "C2", (first, first, third))
    others = zip(*(_strengths(record, *each) for each in STRICTNESS.items()), strict=True)
    return [
        round(low + (high - low) * min(1, fmean(strict) / _FULLY_STRICT) ** 2, 2)
        for low, high, strict in zip(least, most, others, strict=True)
    ]


def _strengths(record: Record, code: str, scale: tuple[float, ...]) -> Iterator[float]:
    strength = 0.0
    for date in days_of(record):
        if (level := record.levels.get(code, {}).get(date)) is not None:
            reach = IN_SOME_REGIONS if record.flags[code].get(date) == 0 else 1
            below, own = (0, 0, *scale)[level : level + 2]
            strength = round(float(below + (own - below) * reach), 3)
        yield strength


def gaps_in(record: Record, start: dt.date, end: dt.date) -> Iterator[str]:
    """What the record lacks on these days, and what is done about it."""
    codes_by_gap = defaultdict(list)
    days = [date for date in days_of(record) if start <= date <= end]
    for code in INDICATORS:
        levels = record.levels.get(code, {})
        if not any(date <= end for date in levels):
            codes_by_gap[f"no value up to {end}", "No policy follows from what is missing"].append(
                code
            )
            continue
        if missing := [date for date in days if date not in levels]:
            cure = "The last known level holds, and none before the first"
            codes_by_gap[f"no value {_spans(missing)}", cure].append(code)
        unflagged = [date for date in days if levels.get(date) and date not in record.flags[code]]
        if unflagged and code in WITH_REGIONAL_FLAG:
            cure = "The measure is taken to hold everywhere"
            codes_by_gap[f"no flag {_spans(unflagged)}", cure].append(code)
    for (gap, cure), codes in codes_by_gap.items():
        listed = ", ".join(f"{code} ({INDICATORS[code]})" for code in codes)
        which = "any indicator" if len(codes) == len(INDICATORS) else listed
        yield f"{record.source} has {gap} for {which}. {cure}."


def _spans(dates: list[dt.date]) -> str:
    runs = groupby(enumerate(dates), lambda pair: pair[1].toordinal() - pair[0])
    spans = [[date for _, date in run] for _, run in runs]
    return some_of([f"from {x[0]} to {x[-1]}" if x[1:] else f"on {x[0]}" for x in spans], 3)
