"""Reads a table of a region's ages."""

import re
from dataclasses import dataclass

import numpy as np

from covidtown.data.ages.bands import OLDEST_GROUP, ROUNDING, regroup, split_oldest
from covidtown.data.ages.columns import SUM, choose, holds_shares, listing
from covidtown.data.ages.figures import Figures, read_figures
from covidtown.data.ages.layout import find_table
from covidtown.data.ages.series import Series, find_series
from covidtown.data.tables.grid import FilePath, read_grid
from covidtown.errors import InputError
from covidtown.support.text_files import MEGABYTE

SIZE_LIMIT = 10 * MEGABYTE

_THOUSANDS = (
    r"thousands|tausend|\btsd\b|milliers|(\bin|\bx|\() ?1[ .,]?000\b(?![ .,]000)"
    r"|\bths\b|migliaia|milhares|\ben miles|miles de|\(miles\)|duizend|\btus[ei]n|tuhat"
    r"|\(000s?\)|(?<!\d)'000"
)
_MILLIONS = r"millions|\bin (million|mio)"
_RATE = r"\b(per|je|pro) (1[ .,]?0|thousand|million|mille)|‰"


@dataclass(frozen=True)
class Ages:
    """A region's people by the model's age groups."""

    shares: tuple[float, ...]
    people: int | None  # None unless the file holds counts
    caveats: tuple[str, ...]
    # Of those aged 80 and over, the shares of 80-84, 85-89 and 90+, if the table has them.
    over_80: tuple[float, ...] | None = None


def read_ages(path: FilePath, column: str | None = None) -> Ages:
    """Read single years or bands, as counts or shares, from a CSV, TSV or xlsx file.

    Args:
        column: Words that name the region, year, sex or column to read.
    """
    grid = read_grid(path, max_bytes=SIZE_LIMIT)
    rows = list(grid)
    caveats: list[str] = []
    try:
        table = find_table(rows)
        chosen = choose(find_series(table), column or "", caveats)
        read = [[read_figures(series, grid.separator) for series in part] for part in chosen]
        if len(chosen) > 1:
            _check_parts(chosen, read)
            caveats.append(f"added up {listing(each.name for part in chosen for each in part)}.")
        figures = [each for part in read for each in part]
        groups = np.sum([regroup(each.people) for each in figures], axis=0)
        if not groups.sum():
            raise InputError(f"the figures are all 0 in {chosen[0][0].name!r}")
        total = sum(each.total for each in figures)
        people = _count_people(float(total), chosen[0][0], table.title, caveats)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    shares = tuple((groups / groups.sum()).tolist())
    return Ages(shares, people, (*caveats, *_caveats(figures, shares)), _over_80(figures))


def _check_parts(chosen: list[list[Series]], read: list[list[Figures]]) -> None:
    """A whole that is added to its parts, on one level or more, makes a multiple of itself."""
    groups = np.array([np.sum([regroup(each.people) for each in part], axis=0) for part in read])
    sizes = groups.sum(axis=1)
    largest = int(sizes.argmax())
    for levels in range(2, min(len(chosen), 6)):
        if np.allclose(groups.sum(axis=0), levels * groups[largest], rtol=0.002):
            names = zip(*(part[0].labels for part in chosen), strict=True)
            name = " ".join(labels[largest] for labels in names if len(set(labels)) > 1)
            raise InputError(
                f"{name!r} is the total of the others. In town.ages_column, write it in place "
                f"of {SUM!r}."
            )


def _caveats(figures: list[Figures], shares: tuple[float, ...]) -> list[str]:
    caveats = []
    if left_out := [label for each in figures for label in each.left_out]:
        caveats.append(f"left out {listing(left_out)}, as the other rows hold every age.")
    if unknown := sum(each.of_unknown_age for each in figures):
        share = unknown / sum(each.total for each in figures)
        caveats.append(f"those of unknown age ({share:.2%}) are spread over the ages.")
    last = min((list(each.people)[-1] for each in figures), key=lambda band: band.first)
    if last.first < OLDEST_GROUP:
        caveats.append(
            f"the last band is {last.label!r}, so the share aged {OLDEST_GROUP} and over "
            f"({shares[-1]:.1%}) is an estimate. Deaths depend strongly on it: "
            "use finer bands if you can."
        )
    return caveats


def _over_80(figures: list[Figures]) -> tuple[float, ...] | None:
    splits = [split for each in figures if (split := split_oldest(each.people))]
    if len(splits) < len(figures) or not np.sum(splits):
        return None
    return tuple((np.sum(splits, axis=0) / np.sum(splits)).tolist())


def _count_people(total: float, series: Series, title: str, caveats: list[str]) -> int | None:
    """The region's population, or None if the figures are shares or in an unknown unit."""
    text = f"{title} {series.name} {' '.join(series.notes)}".casefold().replace("_", " ")
    if re.search(_RATE, text):
        return None
    for unit, pattern in ((1_000, _THOUSANDS), (1_000_000, _MILLIONS)):
        if re.search(pattern, text) and not holds_shares(series):
            caveats.append(
                f"read as counts in units of {unit:,}, so {total * unit:,.0f} people in all."
            )
            return round(total * unit)
    if any(abs(total / whole - 1) <= ROUNDING for whole in (1, 100)):
        return None
    if holds_shares(series) or total < 200:
        raise InputError(
            f"the figures in {series.name!r} add up to {total:.4g}. Shares must add up to 1 "
            "and percentages to 100. Counts are in people, unless the heading says thousands."
        )
    # Estimates may have decimals, but a small total with decimals may as well be in thousands.
    if total.is_integer():
        return round(total)
    if total <= 2e6:
        return None
    caveats.append(
        f"read as {total:,.0f} people, though the figures have decimals. If they are in "
        "thousands, say so in a title above the table."
    )
    return round(total)
