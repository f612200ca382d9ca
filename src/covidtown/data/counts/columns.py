"""Finds each series by name: as columns, or as the rows of an indicator."""

from collections.abc import Sequence
from dataclasses import dataclass

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import DAILY, NAME_A_COLUMN, SERIES, Choices
from covidtown.data.tables import names
from covidtown.data.tables.grid import Grid, Row, trim
from covidtown.data.tables.numbers import is_missing, is_number
from covidtown.errors import InputError
from covidtown.support.listing import some_of

MAX_INDICATORS = 1000


@dataclass(frozen=True)
class Count:
    """A column of one series. In a file with a column a day, all of those columns."""

    title: str
    column: int | None
    kind: str | None  # DAILY, TOTALS, STOCK, or None if only the values can tell
    label: str | None = None  # the key of the indicator in its rows

    @property
    def is_weekly(self) -> bool:
        """Whether its name says that it is the sum of seven days."""
        return names.fits(vocabulary.WEEKLY, self.title)


@dataclass(frozen=True)
class Indicator:
    """The column that says what each row counts."""

    column: int
    labels: list[str]
    counts: dict[str, list[Count]]


def counts_in(what: str, titles: list[str], choices: Choices) -> list[Count]:
    """The columns that may hold a series, the preferred first."""
    kinds: dict[int, str | None] = {}
    for pattern, kind in vocabulary.COUNTS[what]:
        for index in names.matching(pattern, titles):
            is_daily = kind is None and vocabulary.has_running_twin(titles[index], titles)
            kinds.setdefault(index, DAILY if is_daily else kind)
    if (chosen := choices.column_of(what)) is not None:
        kinds = {x: kinds.get(x, vocabulary.kind_in(titles[x])) for x in find(chosen, titles)}
    else:
        for index in (x for name in choices.columns for x in find(name, titles)):
            kinds.pop(index, None)  # it is named for another series
    found = [Count(titles[index], index, kind) for index, kind in kinds.items()]
    found.sort(key=lambda x: not is_preferred(what, x) or x.is_weekly)
    return sorted(found, key=lambda x: names.fits(vocabulary.LAST_RESORT, x.title))


def is_preferred(what: str, count: Count) -> bool:
    """Whether the file gives it in the form that the series has."""
    return count.kind == SERIES[what].kind


def find_indicator(
    grid: Grid,
    row: Row,
    below: list[list[str]],
    dates: list[int],
    choices: Choices,
    is_wide: bool = False,
) -> Indicator | None:
    """The indicator of the long layout, known by its title or by what its cells say."""
    line, titles = row
    cells = {
        column: list({x[column] for x in below if column < len(x) and not is_missing(x[column])})
        for column, title in enumerate(titles)
        if title and column not in dates
    }
    numeric = [column for column in cells if any(map(is_number, cells[column][:20]))]
    own = [what for what in vocabulary.COUNTS if counts_in(what, titles, Choices())]
    if not is_wide and (len(own) > 1 or not numeric):
        return None
    unread = None
    for column in [column for column in cells if column not in numeric]:
        is_titled = names.fits(vocabulary.INDICATOR, titles[column])
        if not is_titled and not any(_says(x, cells[column], choices) for x in vocabulary.COUNTS):
            continue
        labels = _labels(grid, line, column)
        said = [what for what in vocabulary.COUNTS if _says(what, labels, choices)]
        # A column `deaths` is not split by confirmed and probable, but `cases` may be by death.
        if own and ("deaths" in own or "deaths" not in said or not (is_titled or len(said) > 1)):
            continue
        if not said:
            unread = unread or (titles[column], labels)
            continue
        counts = {}
        for what in vocabulary.COUNTS:
            asked = what if what in said else said[0]
            values = [None] if is_wide else _values(grid, asked, titles, numeric, choices)
            counts[what] = _labelled(what, labels, values, titles, choices)
            name = choices.column_of(what)
            if name not in (None, "none") and not counts[what]:
                raise InputError(
                    f"{grid.name}: no rows of {name!r} for --{what}-column. "
                    f"{titles[column]} has {some_of(labels, 12)}."
                )
        return Indicator(column, labels, counts)
    if unread and not is_wide and not any(find(name, titles) for name in choices.columns):
        raise InputError(
            f"{grid.name}: {unread[0]} has {some_of(unread[1], 12)}. Say which of these to take "
            f"with one of {NAME_A_COLUMN}."
        )
    return None


def _says(what: str, labels: list[str], choices: Choices) -> bool:
    """Whether one of the labels stands for this series."""
    name = choices.column_of(what) or "none"
    spelled_out = [label for label in labels if len(label) > 2]  # DC is a place
    return bool(
        counts_in(what, spelled_out, Choices()) or (not name.isdecimal() and find(name, labels))
    )


def _labels(grid: Grid, line: int, column: int) -> list[str]:
    """From all of the file, since the deaths may come after a million rows of cases."""
    seen: dict[str, None] = {}
    for number, cells in grid.raw_rows():
        if number > line and column < len(cells) and len(seen) < MAX_INDICATORS:
            seen[cells[column]] = None
    return list({names.key(label): trim(label) for label in seen if names.key(label)}.values())


def _values(
    grid: Grid, what: str, titles: list[str], numeric: list[int], choices: Choices
) -> list[int]:
    """The columns that may hold an indicator's numbers."""
    for name in (choices.column_of(what), *choices.columns):
        if name and (found := find(name, titles)):
            return found
    found = [x.column for x in counts_in("cases", titles, Choices()) if x.column is not None]
    found = found or names.matching(vocabulary.VALUE, titles)
    if not found and len(numeric) > 1:
        raise InputError(
            f"{grid.name}: the counts may be in {some_of([titles[x] for x in numeric], 12)}. "
            f"Name their column with --{what}-column."
        )
    return found or numeric


def _labelled(
    what: str, labels: list[str], values: Sequence[int | None], titles: list[str], choices: Choices
) -> list[Count]:
    name = choices.column_of(what)
    names_column = name is not None and find(name, titles)
    found = []
    for label in counts_in(what, labels, Choices() if names_column else choices):
        for column in values:
            title = "a column a day" if column is None else titles[column]
            kind = label.kind if column is None else label.kind or vocabulary.kind_in(title)
            found.append(Count(f"{label.title} in {title}", column, kind, names.key(label.title)))
    return sorted(found, key=lambda count: not is_preferred(what, count))


def find(name: str, titles: list[str]) -> list[int]:
    """A column by its name, or by its number from 1."""
    if name == "none":
        return []
    exact = [index for index, title in enumerate(titles) if title == name]
    found = exact or [i for i, title in enumerate(titles) if names.key(title) == names.key(name)]
    if name.isdecimal() and 1 <= int(name) <= len(titles):
        return [int(name) - 1]
    return found


def named(grid: Grid, titles: list[str], name: str, option: str) -> int:
    if not (found := find(name, titles)):
        raise InputError(
            f"{grid.name}: no column {name!r} for --{option.replace('_', '-')}. "
            f"The columns are {some_of(titles, 12)}."
        )
    return found[0]
