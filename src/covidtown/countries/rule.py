"""The one rule that turns the tracker's indicators and the ECDC's measures into policies."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from statistics import fmean

import numpy as np

from covidtown.data.policies.ecdc import Measures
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

FIRST_DAY, LAST_DAY = dt.date(2020, 1, 1), dt.date(2020, 12, 31)
_YEAR = [FIRST_DAY + dt.timedelta(day) for day in range((LAST_DAY - FIRST_DAY).days + 1)]

Steps = dict[dt.date, float]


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
    if measures:
        _refine(daily, measures)
    policies = {}
    for policy, strengths in daily.items():
        rounded = [round(each, 3) for each in strengths.tolist()]
        changes = zip(_YEAR, rounded, [0, *rounded], strict=False)
        if steps := {date: strength for date, strength, before in changes if strength != before}:
            policies[policy] = steps
    return policies


def _refine(daily: dict[str, np.ndarray], files: Sequence[Measures]) -> None:
    def in_force(measure: str) -> np.ndarray:
        forms = ((measure, 1.0), (f"{measure}Partial", PARTIAL))
        holds = [
            [part * x.holds(name, day) for day in _YEAR] for x in files for name, part in forms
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
        daily[policy] = np.maximum(strengths, LEAST * daily[policy])
    daily["factory_closure"] = (daily["factory_closure"] > 0) * own["stay_at_home"]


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
    for date in _YEAR:
        if (level := record.levels.get(code, {}).get(date)) is not None:
            reach = IN_SOME_REGIONS if record.flags[code].get(date) == 0 else 1
            below, own = (0, 0, *scale)[level : level + 2]
            strength = round(float(below + (own - below) * reach), 3)
        yield strength


def gaps_in(record: Record, start: dt.date) -> Iterator[str]:
    """What the record lacks from `start` on, and what is done about it."""
    codes_by_gap = defaultdict(list)
    days = [date for date in _YEAR if date >= start]
    for code in INDICATORS:
        levels = record.levels.get(code, {})
        if not levels.keys() & _YEAR:
            codes_by_gap["no value in 2020", "No policy follows from what is missing"].append(code)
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
