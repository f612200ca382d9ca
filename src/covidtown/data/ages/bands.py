"""Finds the bands that hold every age once, and regroups them into the model's ages."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from covidtown.data.ages.labels import Band
from covidtown.errors import InputError

People: TypeAlias = dict[Band, float]

YEARS_PER_GROUP = 5
OLDEST_GROUP = 80
ROUNDING = 0.02  # by which published figures may miss their total

_LOWEST_OPEN_BAND = 60
_LAST_AGE = 95  # where an open band has thinned out to nothing


def finest_bands(listed: list[tuple[Band, float]]) -> tuple[People, list[Band]]:
    """The people in the finest bands that hold every age once, and the summary bands beside them.

    A summary must agree with the bands that it covers, or else have no figure.
    """
    listed = sorted(listed, key=lambda each: (each[0].first, _end(each[0])))
    bands = _as_meant([band for band, _ in listed])
    numbers = [number for _, number in listed]
    given = [n for n, number in enumerate(numbers) if not math.isnan(number)]
    chain = [given[n] for n in _longest_chain([bands[n] for n in given])]
    # Offices repeat a band among their summaries, but a repeat alone is a slip or another region.
    if not chain or len({(bands[n].first, bands[n].last) for n in given}) == len(chain):
        chain = given
    people = {bands[n]: numbers[n] for n in chain}
    others = [(bands[n], numbers[n]) for n in sorted(set(range(len(bands))) - set(chain))]
    for band, number in others:
        if math.isnan(number) and not _is_covered(band, people):
            raise InputError(f"line {band.line}: {band.label!r} has no figure")
    _check_cover([bands[n] for n in chain])
    for band, number in others:
        _check_summary(band, number, people)
    return people, [band for band, _ in others]


def regroup(people: People) -> list[float]:
    """The people in each of the model's age groups.

    A band that spans several is split along a smooth, rising curve through the running total,
    so each band keeps its people, and a pyramid keeps its slope.
    """
    edges = [band.first for band in people]
    edges.append(max(_LAST_AGE, edges[-1] + YEARS_PER_GROUP))
    running = np.concatenate([[0], np.cumsum(list(people.values()))])
    wanted = range(0, OLDEST_GROUP + 1, YEARS_PER_GROUP)
    if set(wanted) <= set(edges):
        below = np.interp(wanted, edges, running)
    else:
        from scipy.interpolate import PchipInterpolator  # slow to import

        below = PchipInterpolator([*edges, edges[-1] + 1], [*running, running[-1]])(wanted)
    return np.maximum(0, np.diff([*below, running[-1]])).tolist()


def split_oldest(people: People) -> tuple[float, ...] | None:
    """The people of 80-84, 85-89 and 90+, or None if a band reaches across one of these ages."""
    edges = (OLDEST_GROUP, 85, 90)
    if max(band.first for band in people) < edges[-1] or any(
        band.first < edge <= _end(band) for band in people for edge in edges
    ):
        return None
    return tuple(
        sum(number for band, number in people.items() if low <= band.first < high)
        for low, high in pairwise([*edges, math.inf])
    )


def _end(band: Band) -> float:
    return math.inf if band.last is None else band.last


def _as_meant(bands: list[Band]) -> list[Band]:
    """Settles what labels leave open and their neighbours show. The bands are in rising order."""
    steps = Counter(high.first - low.first for low, high in pairwise(bands))
    are_single = all(band.last == band.first for band in bands[1:-1])
    if steps and are_single and steps[1] <= 1 and not steps[0] and _end(bands[0]) < bands[1].first:
        # Labels such as 0, 5, 10 are each band's lowest age.
        usual = steps.most_common(1)[0][0]
        for low, high in pairwise(bands):
            is_short = low.last != high.first - 1 and high.first <= OLDEST_GROUP
            if is_short and (high.first - low.first > usual or low.last != low.first):
                raise InputError(
                    f"lines {low.line} and {high.line}: a row may be missing between "
                    f"{low.label!r} and {high.label!r}. Add it, or write every band in full, "
                    "like 5-9."
                )
        closed = [replace(low, last=high.first - 1) for low, high in pairwise(bands)]
        return [*closed, bands[-1]]
    # Both 0-4, 5-9 and 0-5, 5-10 are common.
    starts = {band.first for band in bands if band.last != band.first}
    ends = {band.last for band in bands if band.last and band.last != band.first}
    if sum(end in starts for end in ends) > sum(end + 1 in starts for end in ends):
        bands = [
            replace(band, last=band.last - 1)
            if band.last and band.last > band.first and band.last + 1 not in starts
            else band
            for band in bands
        ]
    # So is "over 84" for 85+.
    oldest = max((band.last or 0 for band in bands), default=0)
    return [
        replace(band, first=oldest + 1) if (band.first, band.last) == (oldest, None) else band
        for band in bands
    ]


def _may_skip_after(band: Band) -> bool:
    """Small places leave out high ages that nobody has."""
    return _end(band) + 1 >= (OLDEST_GROUP if band.last == band.first else _LAST_AGE)


def _longest_chain(bands: list[Band]) -> list[int]:
    """The positions of the most bands that follow each other from birth to the oldest age."""
    chains: dict[float, list[int]] = {-1: []}  # the best for each last age
    for n, band in enumerate(bands):
        before = [
            chain
            for end, chain in chains.items()
            if end == band.first - 1
            or (chain and end < band.first and _may_skip_after(bands[chain[-1]]))
        ]
        if before and len(best := max(before, key=len)) >= len(chains.get(_end(band), [])):
            chains[_end(band)] = [*best, n]
    whole = [chain for end, chain in chains.items() if chain and end >= bands[-1].first]
    return max(whole, key=len, default=[])


def _is_covered(band: Band, people: People) -> bool:
    """Whether other bands hold the ages at both of its ends."""
    return all(
        any(each.first <= age <= _end(each) for each in people) for age in (band.first, _end(band))
    )


def _check_summary(summary: Band, number: float, people: People) -> None:
    touched = [x for x in people if x.first <= _end(summary) and summary.first <= _end(x)]
    least = sum(people[x] for x in touched if summary.first <= x.first and _end(x) <= _end(summary))
    most = sum(people[x] for x in touched)
    slack = ROUNDING * number + 0.001 * sum(people.values())
    if number < least - slack or number > most + slack:
        other = (touched or list(people))[-1]
        raise InputError(
            f"lines {other.line} and {summary.line}: {other.label!r} and {summary.label!r} "
            f"overlap, and {number:,.10g} is not what the other rows give for these ages "
            f"({least if number < least else most:,.10g}). A row is missing or mistyped, or "
            "belongs to another region, sex or year."
        )


def _check_cover(bands: Sequence[Band]) -> None:
    if bands[0].first > 0:
        raise InputError(
            f"line {bands[0].line}: the ages start at {bands[0].label!r}. Add those from 0."
        )
    reached = 0.0
    for low, high in pairwise(bands):
        reached = max(reached, _end(low) + 1)
        if reached < high.first and not _may_skip_after(low):
            raise InputError(
                f"lines {low.line} and {high.line}: no row holds age {reached:.0f}, between "
                f"{low.label!r} and {high.label!r}. Add it, with 0 if nobody is that old."
            )
    for low, high in pairwise(bands):
        if _end(low) > high.first or low.first == high.first:
            raise InputError(
                f"lines {low.line} and {high.line}: {low.label!r} and {high.label!r} overlap. "
                "Keep one row for each age, or name each row's region, sex or year in a column."
            )
    end = bands[-1]
    if end.last is not None and end.last < (OLDEST_GROUP if end.last == end.first else 89):
        raise InputError(
            f"line {end.line}: the ages end at {end.label!r}. Add the older ones, or write "
            f"{end.first}+ if the row holds them."
        )
    if end.last is None and end.first < _LOWEST_OPEN_BAND:
        raise InputError(
            f"line {end.line}: {end.label!r} is too wide to tell workers from pensioners. "
            f"The last band must start at {_LOWEST_OPEN_BAND} or later."
        )
