"""Finds the totals among rows that are to be added up, so that nobody is counted twice."""

import re
import shlex
from dataclasses import dataclass

import numpy as np
import pandas as pd

from covidtown.data.ages.labels import read_band
from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import Reading, where_option
from covidtown.data.counts.header import Header
from covidtown.data.tables import names
from covidtown.data.tables.numbers import is_number
from covidtown.errors import InputError
from covidtown.support.listing import some_of

SURE_BITS = 5  # sums that agree in fewer binary digits may do so by chance
EQUAL, NEAR = 0.005, 0.05  # a total may include people whose part is unknown
MAX_TRIED, MAX_FITTED, LARGEST = 12, 500, 20  # parts, in the search for subtotals
OLDEST = 120


@dataclass
class Overlap:
    """Parts, as their labels by column and their values. `kept` loses those that overlap.

    A label can say that it is a total. So can its numbers, unless --where names the column.
    """

    name: str
    header: Header
    labels: pd.DataFrame
    values: np.ndarray  # a row for each part, NaN where it has no value
    reading: Reading
    places: list[int]  # the columns that divide the region
    is_all: bool

    def __post_init__(self) -> None:
        self.kept = np.ones(len(self.labels), bool)

    def drop(self, column: int) -> None:
        """Within each set of the wider labels, keep this column's total or its parts."""
        wider = list(self.labels.columns[: self.labels.columns.get_loc(column)])
        label, title = self.labels[column].to_numpy(), self.header.titles[column]
        within = self.labels.groupby(wider).ngroup().to_numpy() if wider else np.zeros(len(label))
        parts = pd.DataFrame({"within": within, "label": label})[self.kept]
        parts["size"] = np.nansum(self.values[self.kept], axis=1)
        parts = parts[parts.groupby("within")["label"].transform("nunique") > 1]
        sizes = parts.groupby(["within", "label"])["size"].sum().sort_values(ascending=False)
        largest = sizes.groupby("within").head(2).index.get_level_values("label")
        tried = [x for x in parts["label"].unique() if _is_whole(x)] + list(largest)
        for total in dict.fromkeys(tried):
            own = self.kept & (label == total)
            others = self.kept & ~own & np.isin(within, within[own])
            own &= np.isin(within, within[others])
            if others.any() and self._is_total(column, own, others):
                self.kept &= ~others
                self.reading.notes.append(
                    f"{title}: {shown(total)} is taken as the total, and its parts are left out: "
                    + some_of([shown(x) for x in dict.fromkeys(label[others])])
                )
                if (self._has_values(others) & ~self._has_values(own)).any():
                    self.reading.warnings.append(
                        f"{title}: {shown(total)} lacks some dates of its parts, which stay empty"
                    )
        left = self.kept & np.isin(np.arange(len(label)), parts.index)
        if repeated := self._repeated(column, self._sums(column, left)):
            self.kept &= ~(left & np.isin(label, repeated))
            self.reading.warnings.append(
                f"{title}: left out, as other rows count the same people: {some_of(repeated, 12)}"
            )

    def _sums(self, column: int, parts: np.ndarray) -> pd.DataFrame:
        label = self.labels[column].to_numpy()[parts]
        return pd.DataFrame(self.values[parts]).groupby(label, sort=False).sum(min_count=1)

    def _has_values(self, parts: np.ndarray) -> np.ndarray:
        return ~np.isnan(self.values[parts]).all(axis=0)

    def _is_total(self, column: int, own: np.ndarray, others: np.ndarray) -> bool:
        label, title = self.labels[column].to_numpy(), self.header.titles[column]
        name = label[own][0]
        both = self.values[:, self._has_values(own) & self._has_values(others)]
        total, rest = np.nansum(both[own], axis=0), np.nansum(both[others], axis=0)
        sizes = pd.Series(np.nansum(both[others], axis=1)).groupby(label[others]).sum()
        if _is_whole(name):
            return bool(total.sum() >= 0.9 * sizes.max())
        if total.sum() <= 0 or column in self.header.where:
            return False
        off = float(np.abs(total - rest).sum() / total.sum())
        if not name or names.fits(vocabulary.SUBTOTAL, name):
            # At Johns Hopkins, a row without a province is the mainland.
            is_mainland = self.header.is_wide or names.fits("provincestate", title)
            if off <= NEAR or (not (name or is_mainland) and total.sum() >= 0.9 * rest.sum()):
                return True
        # Two sexes may be alike, but two sources that are alike count the same people.
        may_repeat = names.fits(vocabulary.MAYBE_PARTS, title)
        is_pair = len(sizes) < 2 and not may_repeat
        if is_pair and others.sum() < 2 * own.sum():
            return False
        is_sure = _bits(total) >= SURE_BITS and (both[others] > 0).any(axis=1).sum() > 1
        stands_out = may_repeat or sizes.max() <= 0.8 * total.sum()
        as_part = f"If it is a part like them, add {where_option(title, '*')}."
        if is_sure and (off == 0 or (off <= EQUAL and stands_out)):
            self.reading.notes.append(f"{title}: {shown(name)} is the sum of the others. {as_part}")
            return True
        # Among the many parts of a region, a capital is often as large as the rest.
        is_place = column in self.places
        is_inner = is_place and (not self.is_all or column != self.places[0])
        if is_inner or is_pair or len(total) < 0.75 * self._has_values(others).sum():
            return False
        alone = f"--region {shlex.quote(name)}" if is_place and name else where_option(title, name)
        if off == 0 or (off <= NEAR and stands_out):
            if name in _subtotals(self._sums(column, own | others)):
                return False
            raise InputError(
                f"{self.name}: in {title}, {shown(name)} is {'about ' * (off > 0)}the sum of "
                f"{some_of([shown(x) for x in sizes.index])}. If it is their total, give {alone}. "
                + as_part
            )
        if is_sure and is_place and name and (total >= rest).all():
            self.reading.warnings.append(
                f"{title}: {shown(name)} is added to the others, though it is larger than all of "
                f"them together. If it is their total, give {alone}."
            )
        return False

    def _repeated(self, column: int, sums: pd.DataFrame) -> list[str]:
        """The labels that other labels cover, where none is the total."""
        is_chosen, title = column in self.header.where, self.header.titles[column]
        found = [x for x in sums.index if names.fits(vocabulary.SUBTOTAL, x)]
        found = found if len(found) < len(sums) else []
        if self.header.divides_people(column) and (ages := _ages(list(sums.index))):
            covered, doubtful = _overlapping(ages, sums.notna())
            found += covered
        else:
            found += [] if is_chosen else _subtotals(sums.drop(found))
            left = sums.index.difference(found)
            doubtful = [x for x in left if names.fits(vocabulary.GROUP_OF_COUNTRIES, x)]
            doubtful = doubtful if len(doubtful) < len(left) else []
        if doubtful and not is_chosen:
            raise InputError(
                f"{self.name}: in {title}, {some_of(doubtful)} may count people who are in other "
                f"rows too. Name each row to add up, as in {where_option(title, doubtful[0])}. "
                f"Only if nobody is in two of them, add {where_option(title, '*')}."
            )
        return found


def shown(label: str) -> str:
    return label or "(none)"


def _is_whole(label: str) -> bool:
    return names.fits(vocabulary.WHOLE, label) or bool(re.fullmatch(r"0+ ?\+|_?T", label))


def _bits(total: np.ndarray) -> float:
    return float(np.log2(1 + np.abs(np.unique(total))).sum())


def _ages(labels: list[str]) -> dict[str, set[int]]:
    """Each group's years but the last, which 0-10 shares with 10-20. A number may be a code."""
    bands = [x for x in map(read_band, labels) if x and not is_number(x.label)]
    return {
        x.label: {x.first, *range(x.first, OLDEST if x.last is None else x.last)} for x in bands
    }


def _overlapping(ages: dict[str, set[int]], has_date: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The groups that lie within wider ones of the same dates, and those that do so in part."""
    wider: list[str] = []
    covered, doubtful = [], []
    for label in sorted(ages, key=lambda x: -len(ages[x])):
        beside = [x for x in wider if (has_date.loc[x] & has_date.loc[label]).any()]
        taken = {age for x in beside for age in ages[x]}
        if not ages[label] & taken:
            wider.append(label)
        elif ages[label] <= taken | {age + 1 for age in taken}:
            covered.append(label)
        else:
            doubtful.append(label)
    return covered, doubtful


def _subtotals(sums: pd.DataFrame) -> list[str]:
    """The labels that are the sum of some of the others on every date."""
    found: list[str] = []
    sums = sums.fillna(0).loc[
        sums.sum(axis="columns").loc[lambda size: size > 0].sort_values().index
    ]
    for label in sums.index[-LARGEST:] if len(sums) <= MAX_FITTED else []:
        total = sums.loc[label].to_numpy()
        smaller = sums.drop([label, *found], errors="ignore").to_numpy()
        smaller = smaller[(smaller <= total).mean(axis=1) > 0.9]
        if len(smaller) < 2 or _bits(total) < len(smaller) + 2 * SURE_BITS:
            continue
        if len(smaller) <= MAX_TRIED:
            taken = np.arange(2 ** len(smaller))[:, None] >> np.arange(len(smaller)) & 1
        else:
            taken = np.linalg.lstsq(smaller.T, total, rcond=None)[0].round().clip(0, 1)[None]
        taken = taken[taken.sum(axis=1) > 1]
        if (np.abs(taken @ smaller - total).sum(axis=1) <= 1e-9 * total.sum()).any():
            found.append(label)
    return found
