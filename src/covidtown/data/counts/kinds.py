"""Tells daily counts from running totals, where the name of their column does not."""

from dataclasses import dataclass

import pandas as pd

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import DAILY, SERIES, STOCK, TOTALS
from covidtown.data.counts.parts import Parts
from covidtown.data.counts.table import CountTable
from covidtown.data.counts.typos import mistyped_totals
from covidtown.errors import InputError

WORDS = {DAILY: "new in each row", TOTALS: "running totals", STOCK: "those present on each date"}
RISES_OF_A_TOTAL = 7  # daily counts seldom rise so often without a fall
RISES_BEYOND_DOUBT = 30
STAYS_OF_A_TOTAL = 5  # nor do they stay the same so often
FEW_DATES = 3
RISES_AROUND_A_TYPO = 4


@dataclass(frozen=True)
class Course:
    """How often the values of some places change from one date to the next."""

    rises: int
    most_rises: int  # in one place
    stays: int  # above zero
    falls: int
    collapses: int  # by more than a revision would take back

    @classmethod
    def of(cls, *tables: pd.DataFrame) -> "Course":
        values = pd.concat(tables, axis="columns", ignore_index=True, sort=True)
        values = _without_lone_typos(values)
        before = values.ffill().shift()
        rises = (values > before).sum()
        stays = (values == before) & (values > 0)
        collapses = (values < before / 2) | (values < 0)
        others = (int(x.sum().sum()) for x in (stays, values < before, collapses))
        return cls(rises.sum(), rises.max(), *others)

    @property
    def only_moves(self) -> bool:
        """A total that is revised in so few rows would also stand still in some."""
        return self.falls > 0 and not self.stays and self.rises < RISES_OF_A_TOTAL * self.falls

    @property
    def kind(self) -> str | None:
        if self.falls > max(1, (self.rises + self.stays) / 10):
            return DAILY
        if self.collapses > self.stays / STAYS_OF_A_TOTAL + self.rises / 50:
            return DAILY
        enough = RISES_OF_A_TOTAL * (2 if self.falls else 1)
        rises_often = self.most_rises >= enough or self.rises >= RISES_BEYOND_DOUBT
        return TOTALS if rises_often and self.falls <= self.rises / 5 else None


def _without_lone_typos(values: pd.DataFrame) -> pd.DataFrame:
    """Or the one fall in a mistyped total would pass for the mark of daily counts."""
    steps = values.ffill().diff()
    for column in values.columns[
        ((steps < 0).sum() == 1) & ((steps > 0).sum() > RISES_AROUND_A_TYPO)
    ]:
        is_wrong = mistyped_totals(values[column])
        if is_wrong.sum() == 1:
            values.loc[is_wrong.idxmax(), column] = None
    return values


def find_kinds(table: CountTable, found: dict[str, Parts]) -> dict[str, str]:
    """As the user says, or the column's name, or its values in all regions, or the other column."""
    told = {what: table.choices.kind_of(what) for what in found}
    # A name such as total_deaths beside plain cases says nothing about the cases.
    courses = {
        what: Course.of(parts.values, *table.elsewhere(parts.count))
        for what, parts in found.items()
        if parts.count.kind is None and told[what] != STOCK and what != "admissions"
    }
    hints = [told[what] or course.kind for what, course in courses.items()]
    hints += [table.header.kind_habit, *(DAILY for x in courses.values() if x.only_moves)]
    kinds: dict[str, str] = {}
    still_open = []
    for what in filter(found.__contains__, SERIES):
        parts = found[what]
        title, own = parts.count.title, Course.of(parts.values)
        if kind := told[what] or parts.count.kind:
            if not told[what] and kind == TOTALS and own.falls > max(5, own.rises / 2):
                _warn(table, what, f"the values of {title!r} often fall, but", kind)
        elif what == "admissions":  # new ones, unless its name or the other counts hint at totals
            is_alike = TOTALS in (table.header.kind_habit, *(kinds[x] for x in courses))
            is_named = vocabulary.kind_in(title) == TOTALS and (own.kind == TOTALS or not own.falls)
            kind = TOTALS if is_named or (is_alike and own.kind == TOTALS) else DAILY
            if own.kind == TOTALS and not is_named:
                _warn(table, what, f"the values of {title!r} hardly fall, and", kind)
        elif (kind := courses[what].kind or own.kind) is not None:
            if kind == TOTALS and courses[what].rises < RISES_BEYOND_DOUBT:
                _warn(table, what, f"the values of {title!r} hardly fall, and", kind)
        elif not parts.values.iloc[:-1].any(axis=None):
            kind = DAILY  # both readings give the same deaths
        elif kind := _likely(table, parts, own, courses[what], next(filter(None, hints), None)):
            _warn(table, what, f"the values of {title!r} hardly fall, and", kind)
        else:
            still_open.append(what)
        kinds[what] = kind or DAILY
    if still_open:
        titles = " and ".join(repr(found[what].count.title) for what in still_open)
        daily, totals = (
            " ".join(f"--{x}-are {kind}" for x in still_open) for kind in (DAILY, TOTALS)
        )
        raise InputError(
            f"{table.grid.name}: the values of {titles} hardly fall, and nothing else tells what "
            f"they are. If they are running totals, say {totals}. If they are new in each row, "
            f"say {daily}."
        )
    return kinds


def _likely(
    table: CountTable, parts: Parts, own: Course, everywhere: Course, hint: str | None
) -> str | None:
    if hint:
        return None if hint == DAILY and own.stays >= STAYS_OF_A_TOTAL else hint
    # A running total would go on after its first row.
    lapses = parts.has_row.cummax() & ~parts.has_row
    if parts.omits_zeros and lapses.any().mean() >= 0.25:
        return DAILY
    # A few rising values are how any outbreak begins.
    is_brief = len(parts.values) <= FEW_DATES or table.has_week_dates
    return DAILY if is_brief and not own.stays and everywhere.rises < RISES_OF_A_TOTAL else None


def _warn(table: CountTable, what: str, because: str, kind: str) -> None:
    other = TOTALS if kind == DAILY else DAILY
    table.reading.warnings.append(
        f"{because} are taken as {WORDS[kind]}. "
        f"If they are {WORDS[other]}, say --{what}-are {other}."
    )
