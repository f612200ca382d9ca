"""Reads one country from the Response Measures Database of the ECDC and the JRC."""

import datetime as dt
import os
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from covidtown.data.policies.download import OXCGRT
from covidtown.data.tables import names
from covidtown.data.tables.dates import parse_dates
from covidtown.data.tables.grid import FilePath, Grid, read_sheets, trim
from covidtown.data.tables.header import too_many_cells, top_rows
from covidtown.data.tables.numbers import is_missing
from covidtown.errors import InputError

_TITLES = ("Country", "Response_measure", "date_start", "date_end")

Spell = tuple[dt.date, dt.date]  # both days count


@dataclass
class Measures:
    """A country's spells of each measure, by its name as `names.key` spells it."""

    source: str
    spells: dict[str, list[Spell]] = field(default_factory=lambda: defaultdict(list))
    countries: list[str] = field(default_factory=list)  # all that the file has

    def holds(self, measure: str, date: dt.date) -> bool:
        return any(first <= date <= last for first, last in self.spells.get(names.key(measure), ()))


def read_ecdc(source: FilePath, is_country: Callable[[str], bool]) -> Measures | None:
    """None if this is another kind of file. A measure without an end is still in force."""
    if source == OXCGRT or os.path.isdir(source):
        return None
    for grid in read_sheets(source).values():
        for line, titles in top_rows(grid):
            if names.matching("responsemeasures?", titles):
                return _read(Measures(str(source)), grid, line, titles, is_country)
    return None


def _read(
    found: Measures, grid: Grid, header: int, titles: list[str], is_country: Callable[[str], bool]
) -> Measures:
    columns = [names.matching(f"{names.key(title)}s?", titles) for title in _TITLES]
    if missing := [title for title, own in zip(_TITLES, columns, strict=True) if not own]:
        raise InputError(f"{grid.where(header)}: the ECDC's measures need a column {missing[0]}")
    rows, dated = [], []
    for line, cells in grid:
        if line > header:
            if any(map(trim, cells[len(titles) :])):
                raise too_many_cells(grid, line, len(cells), len(titles))
            row = [trim(cells[own[0]]) if own[0] < len(cells) else "" for own in columns]
            rows.append((line, row))
            dated += [(line, cell) for cell in row[2:] if not is_missing(cell)]
    # All countries' dates tell whether the day or the month comes first.
    cells = [cell for _, cell in dated]
    dates = dict(
        zip(cells, parse_dates(cells, lambda at: grid.where(dated[at][0]))[0], strict=True)
    )
    found.countries = list(dict.fromkeys(row[0] for _, row in rows if row[0]))
    wanted = set(filter(is_country, found.countries))
    for line, (country, measure, start, end) in rows:
        if country in wanted:
            if start not in dates:
                raise InputError(f"{grid.where(line)}: {measure} has no date_start")
            if (last := dates.get(end, dt.date.max)) < dates[start]:
                raise InputError(f"{grid.where(line)}: {measure} ends on {end}, before {start}")
            found.spells[names.key(measure)].append((dates[start], last))
    return found
