"""The one rule that turns the Oxford tracker's indicators into policies, for every country."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from statistics import fmean

from covidtown.data.policies.oxford import WITH_REGIONAL_FLAG, Record
from covidtown.support.listing import some_of

IN_SOME_REGIONS = 0.6  # of the step up from the level below, which is taken to hold everywhere
# The tracker's highest level shut factories in the first wave. Later it shut shops and venues.
LAST_FACTORY_CLOSURE = dt.date(2020, 6, 30)

# A policy's strength at an indicator's levels 1, 2, ... Of two indicators, the higher holds.
# docs/your-region.md shows this table and how it was chosen, and a test holds it to it.
STRENGTHS: dict[str, dict[str, tuple[float, ...]]] = {
    "school_closure": {"C1": (0.1, 0.6, 1)},
    "leisure_closure": {"C2": (0.1, 0.7, 1)},
    "telework": {"C2": (0.3, 0.5, 0.8)},
    "factory_closure": {"C2": (0, 0, 0.6)},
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
    "short_time_work": {"E1": (0.5, 1)},
}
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


def policies_of(record: Record) -> dict[str, Steps]:
    """Each policy that was ever in force, with its strength from each date on."""
    policies = {}
    for policy, scales in STRENGTHS.items():
        by_indicator = [_strengths(record, code, scale) for code, scale in scales.items()]
        daily = list(map(max, zip(*by_indicator, strict=True)))
        if policy == "leisure_closure":
            daily = _by_strictness(record, daily)
        if policy == "factory_closure":
            daily = [
                x * (date <= LAST_FACTORY_CLOSURE) for date, x in zip(_YEAR, daily, strict=True)
            ]
        changes = zip(_YEAR, daily, [0, *daily], strict=False)
        if steps := {date: strength for date, strength, before in changes if strength != before}:
            policies[policy] = steps
    return policies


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
            strength = round(below + (own - below) * reach, 3)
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
