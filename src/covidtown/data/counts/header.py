"""Finds the header of a file of counts, and what each of its columns holds."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import DAILY, TOTALS, Choices
from covidtown.data.counts.columns import Count, Indicator, counts_in, find, find_indicator, named
from covidtown.data.tables import names
from covidtown.data.tables.dates import is_date, looks_like_date, with_week_mark
from covidtown.data.tables.grid import Grid, Row
from covidtown.data.tables.header import top_rows
from covidtown.data.tables.numbers import is_number
from covidtown.errors import InputError
from covidtown.support.listing import some_of


@dataclass(frozen=True)
class Header:
    line: int
    titles: list[str]
    dates: list[int]  # one column of dates, or the columns whose titles are dates
    counts: dict[str, list[Count]]  # for cases and deaths, the preferred first
    regions: dict[int, int]  # each column's level, the lowest for the widest
    where: dict[int, set[str]]  # the values that the user wants of a column, in lower case
    indicator: Indicator | None = None
    date_habit: str | None = None
    kind_habit: str | None = None  # what the layout suggests of counts with a plain name

    @property
    def is_wide(self) -> bool:
        return len(self.dates) > 1

    @property
    def other_columns(self) -> list[int]:
        """Those that may say whom a row counts."""
        taken = {*self.dates, *(x.column for found in self.counts.values() for x in found)}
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
    _check_named(grid, likely, choices, "date_column", "cases_column", "deaths_column")
    raise InputError(
        f"{grid.name}: not a known case or death file. Expected a header such as "
        f"date,cases,deaths, but found {some_of([repr(x) for x in likely], 8)}. "
        "Name the columns with --date-column, and --cases-column or --deaths-column."
    )


def _long(grid: Grid, row: Row, below: list[list[str]], choices: Choices) -> Header | None:
    """A row for each date, or for each date and indicator."""
    line, titles = row
    dates = _date_columns(titles, below[:5], choices)
    if not dates or is_date(titles[dates[0]]):
        return None
    counts = {what: counts_in(what, titles, choices) for what in vocabulary.COUNTS}
    if indicator := find_indicator(grid, row, below, dates, choices):
        counts = indicator.counts
    elif not any(x.title and x.column != dates[0] for found in counts.values() for x in found):
        return None
    if choices.holds:
        raise InputError(
            f"{grid.name}: --holds is for a file with a column a day. "
            "Here, name a column with --cases-column or --deaths-column."
        )
    if len(dates) > 1:
        raise InputError(
            f"{grid.where(line)}: several columns hold dates "
            f"({some_of([titles[i] for i in dates])}). Choose one with --date-column."
        )
    if not indicator:
        _check_named(grid, titles, choices, "cases_column", "deaths_column")
    for what, found in counts.items():
        if len({names.key(count.title) for count in found}) < len(found):
            raise InputError(
                f"{grid.where(line)}: two columns of {what} have the same name. "
                f"Choose one by its number with --{what}-column."
            )
    if both := [x for x in counts["cases"] if x in counts["deaths"]]:
        raise InputError(
            f"{grid.name}: {both[0].title} cannot be both the cases and the deaths. Give "
            "--cases-column or --deaths-column another name, or none."
        )
    date_key = names.key(titles[dates[0]])
    if date_key == "daterep" or (indicator and date_key == "yearweek"):  # the ECDC's
        for found in counts.values():
            found[:] = [replace(count, kind=count.kind or DAILY) for count in found]
    # The RKI's deaths go with its nowcast, whose cases would clash with the totals in this file.
    if date_key == "berichtsdatum" and counts["deaths"] and not choices.cases_column:
        counts["cases"] = [count for count in counts["cases"] if count.kind != TOTALS]
    regions, where = _regions(grid, titles, choices), _where(grid, titles, choices)
    order = "dmy" if date_key == "daterep" else None
    return Header(line, titles, dates, counts, regions, where, indicator, order, _habit(titles))


def _habit(titles: list[str]) -> str | None:
    """Plain cases beside new_cases are totals, and so are those of some publishers."""
    for what in vocabulary.COUNTS:
        kinds = {count.kind for count in counts_in(what, titles, Choices())}
        if kinds == {None, DAILY}:
            return TOTALS
    return TOTALS if names.matching(vocabulary.BESIDE_TOTALS, titles) else None


def _date_columns(titles: list[str], below: list[list[str]], choices: Choices) -> list[int]:
    if choices.date_column:
        return find(choices.date_column, titles)
    for pattern in vocabulary.DATES:
        if found := names.matching(pattern, titles):
            return found
    return [
        index
        for index, title in enumerate(titles)
        for cells in [[x[index] for x in below if index < len(x) and not is_number(x[index])]]
        if any(map(is_date, with_week_mark(cells, title)))
    ]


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
    names_counts = choices.cases_column or choices.deaths_column
    if choices.date_column or (names_counts and not indicator):
        raise InputError(
            f"{grid.where(line)}: the file has a column a day, so there is no column of dates, "
            "cases or deaths to name. Say what it counts with --holds."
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
    if bool(cases or ("confirmed" in name and not deaths)) == bool(deaths):
        raise InputError(
            f"{path}: the file has a column a day, and its name does not say what they count. "
            "Say it with --holds cases or --holds deaths."
        )
    return "deaths" if deaths else "cases"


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
    return wanted


def _check_named(grid: Grid, titles: list[str], choices: Choices, *options: str) -> None:
    for option in options:
        if (name := getattr(choices, option)) not in (None, "none"):
            named(grid, titles, name, option)
