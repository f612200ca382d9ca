"""Finds the header of a file of counts, and what each of its columns holds."""

import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import DAILY, HOSPITAL, NAME_A_COLUMN, SERIES, TOTALS, Choices
from covidtown.data.counts.columns import (
    Count,
    Indicator,
    counts_in,
    find_indicator,
    is_preferred,
    named,
)
from covidtown.data.counts.dating import date_columns, date_parts
from covidtown.data.tables import names
from covidtown.data.tables.dates import is_date, looks_like_date
from covidtown.data.tables.grid import Grid, Row
from covidtown.data.tables.header import top_rows
from covidtown.data.tables.numbers import is_missing, is_number
from covidtown.errors import InputError
from covidtown.support.listing import some_of


@dataclass(frozen=True)
class Header:
    line: int
    titles: list[str]
    dates: list[int]  # one column of dates, or the columns whose titles are dates
    counts: dict[str, list[Count]]  # for each series, the preferred first
    regions: dict[int, int]  # each column's level, the lowest for the widest
    where: dict[int, set[str]]  # the values that the user wants of a column, in lower case
    indicator: Indicator | None = None
    date_habit: str | None = None
    kind_habit: str | None = None  # what the layout suggests of counts with a plain name
    date_parts: tuple[int, ...] = ()  # the year beside a column of weeks, or the year and month

    @property
    def is_wide(self) -> bool:
        return len(self.dates) > 1

    @property
    def other_columns(self) -> list[int]:
        """Those that may say whom a row counts."""
        taken = {
            *self.dates,
            *self.date_parts,
            *(x.column for found in self.counts.values() for x in found),
        }
        taken.add(self.indicator.column if self.indicator else None)
        return [column for column in range(len(self.titles)) if column not in taken]

    def divides_people(self, column: int) -> bool:
        return names.fits(vocabulary.AGE_OR_SEX, self.titles[column])


def find_header(grid: Grid, choices: Choices) -> Header:
    top = top_rows(grid)
    if not top:
        raise InputError(f"{grid.name}: the file is empty")
    for position, row in enumerate(top):
        below = [cells for _, cells in top[position + 1 :]]
        if header := _long(grid, row, below, choices) or _wide(grid, row, below, choices):
            return header
    _, likely = max(top, key=lambda row: sum(map(bool, row[1])))
    _check_named(grid, likely, choices, "date", *SERIES)
    raise InputError(
        f"{grid.name}: not a known case or death file. Expected a header such as "
        f"date,cases,deaths, but found {some_of([repr(x) for x in likely], 8)}. "
        f"Name the columns with --date-column, and one of {NAME_A_COLUMN}."
    )


def _long(grid: Grid, row: Row, below: list[list[str]], choices: Choices) -> Header | None:
    """A row for each date, or for each date and indicator."""
    line, titles = row
    dates = date_columns(titles, below, choices)
    if not dates or is_date(titles[dates[0]]):
        return None
    counts = {what: counts_in(what, titles, choices) for what in SERIES}
    for what in (x for x in HOSPITAL if not choices.column_of(x)):
        counts[what] = [x for x in counts[what] if not _names_hospitals(x, titles, below)]
    values = names.matching(vocabulary.VALUE, titles)
    if choices.holds and len(values) == 1 and not any(counts.values()):
        title = titles[values[0]]
        counts[choices.holds], indicator = (
            [Count(title, values[0], vocabulary.kind_in(title))],
            None,
        )
    else:
        if indicator := find_indicator(grid, row, below, dates, choices):
            counts = indicator.counts
        elif not any(x.title and x.column != dates[0] for found in counts.values() for x in found):
            return None
        if choices.holds:
            raise InputError(
                f"{grid.name}: --holds is for a file that does not name its counts. "
                f"Here, name a column with one of {NAME_A_COLUMN}."
            )
    if len(dates) > 1:
        raise InputError(
            f"{grid.where(line)}: several columns hold dates "
            f"({some_of([titles[i] for i in dates])}). Choose one with --date-column."
        )
    if not indicator:
        _check_named(grid, titles, choices, *SERIES)
    _check_distinct(grid, line, counts)
    parts = tuple(date_parts(titles, dates[0]))
    if names.fits(f"{vocabulary.WEEKS}|{vocabulary.WEEK}", titles[dates[0]]):
        # Unlike the rise of a total, a week's own sum is known for the first week too.
        for what, found in counts.items():
            found[:] = sorted(found, key=partial(_is_no_weekly_sum, what))
    date_key = names.key(titles[dates[0]])
    if date_key == "daterep" or (indicator and date_key == "yearweek"):  # the ECDC's
        for found in counts.values():
            found[:] = [replace(count, kind=count.kind or DAILY) for count in found]
    # The RKI's deaths go with its nowcast, whose cases would clash with the totals in this file.
    if date_key == "berichtsdatum" and counts["deaths"] and not choices.cases_column:
        counts["cases"] = [count for count in counts["cases"] if count.kind != TOTALS]
    regions, where = _regions(grid, titles, choices), _where(grid, titles, choices)
    order = "dmy" if date_key == "daterep" else None
    habit = _habit(titles)
    return Header(line, titles, dates, counts, regions, where, indicator, order, habit, parts)


def _is_no_weekly_sum(what: str, count: Count) -> bool:
    return not (count.is_weekly and is_preferred(what, count))


def _names_hospitals(count: Count, titles: list[str], below: list[list[str]]) -> bool:
    """A column `hospital` counts patients only if it has figures, and stands beside one for ICU."""
    cells = [x[count.column] for x in below if count.column is not None and count.column < len(x)]
    is_text = not any(map(is_number, cells)) and not all(map(is_missing, cells))
    is_alone = names.key(count.title) == "hospital" and not counts_in("icu", titles, Choices())
    return is_text or is_alone


def _check_distinct(grid: Grid, line: int, counts: dict[str, list[Count]]) -> None:
    taken: dict[tuple[int | None, str | None], str] = {}
    for what, found in counts.items():
        if len({names.key(count.title) for count in found}) < len(found):
            raise InputError(
                f"{grid.where(line)}: two columns of {what} have the same name. "
                f"Choose one by its number with --{what}-column."
            )
        for count in found:
            if (other := taken.setdefault((count.column, count.label), what)) != what:
                raise InputError(
                    f"{grid.name}: {count.title} cannot be both the {other} and the {what}. Give "
                    f"--{other}-column or --{what}-column another name, or none."
                )


def _habit(titles: list[str]) -> str | None:
    """Plain cases beside new_cases are totals, and so are those of some publishers."""
    for what in ("cases", "deaths"):
        kinds = {count.kind for count in counts_in(what, titles, Choices())}
        if kinds == {None, DAILY}:
            return TOTALS
    return TOTALS if names.matching(vocabulary.BESIDE_TOTALS, titles) else None


def _wide(grid: Grid, row: Row, below: list[list[str]], choices: Choices) -> Header | None:
    """A column for each date, as Johns Hopkins has it."""
    line, titles = row
    dates = [index for index, title in enumerate(titles) if is_date(title)]
    labels = [index for index, title in enumerate(titles) if index not in dates]
    if len(dates) < 2 or not labels or any(is_number(titles[index]) for index in labels):
        return None
    if not any(is_number(cell) for cells in below[:5] for cell in cells[dates[0] :]):
        return None
    indicator = find_indicator(grid, row, below, dates, choices, is_wide=True)
    if choices.date_column or (choices.columns and not indicator):
        raise InputError(
            f"{grid.where(line)}: the file has a column a day, so there is no column of dates "
            "or counts to name. Say what it counts with --holds."
        )
    # A mistyped date among the others is to be refused.
    dates = [index for index, title in enumerate(titles) if looks_like_date(title)]
    is_jhu = bool(names.matching("countryregion|provincestate", titles))
    if indicator:
        counts = {x: found for x, found in indicator.counts.items() if choices.holds in (None, x)}
    else:
        counts = {choices.holds or _held(grid.name): [Count("a column a day", None, None)]}
    if is_jhu:
        counts = {x: [replace(y, kind=y.kind or TOTALS) for y in counts[x]] for x in counts}
    regions, where = _regions(grid, titles, choices), _where(grid, titles, choices)
    return Header(line, titles, dates, counts, regions, where, indicator, "mdy" if is_jhu else None)


def _held(path: str) -> str:
    name = names.fold(Path(path).stem)
    deaths = re.search("death|todes|deces|deceduti|fallecid|overled", name)
    cases = re.search("(?<!de)case(?!d)|(?<!todes)fae?lle(?!c)|casos", name)
    is_cases = bool(cases or ("confirmed" in name and not deaths))
    if is_cases != bool(deaths):
        return "deaths" if deaths else "cases"
    if held := [what for what in HOSPITAL if counts_in(what, [name], Choices())]:
        return held[0]
    raise InputError(
        f"{path}: the file has a column a day, and its name does not say what they count. "
        f"Say it with --holds and one of {', '.join(SERIES)}."
    )


def _regions(grid: Grid, titles: list[str], choices: Choices) -> dict[int, int]:
    if choices.region_column:
        return {named(grid, titles, choices.region_column, "region_column"): 0}
    found = {
        index: level
        for level, pattern in enumerate(vocabulary.REGIONS)
        for index in names.matching(pattern, titles)
    }
    if found and all(names.fits(".*(id|code)", titles[index]) for index in found):
        found |= dict.fromkeys(names.matching("name|nom|naam", titles), max(found.values()))
    return found


def _where(grid: Grid, titles: list[str], choices: Choices) -> dict[int, set[str]]:
    wanted: dict[int, set[str]] = {}
    for each in choices.where:
        title, _, value = each.partition("=")
        column = named(grid, titles, title.strip(), "where")
        wanted.setdefault(column, set()).add(value.strip().casefold())
    return {column: {"*"} for column in names.matching(vocabulary.PARTS, titles)} | wanted


def _check_named(grid: Grid, titles: list[str], choices: Choices, *options: str) -> None:
    for option in options:
        if (name := choices.column_of(option)) and name != "none":
            named(grid, titles, name, f"{option}_column")
