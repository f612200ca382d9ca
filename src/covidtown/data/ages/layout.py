"""Finds the ages in a table, and brings it into one shape: a heading, and a full row for each."""

import re
from dataclasses import dataclass

from covidtown.data.ages.labels import read_band
from covidtown.data.ages.vocabulary import AGE, SEX, TOTAL, says, says_sex, subject, words, year_in
from covidtown.data.tables.grid import Row
from covidtown.data.tables.numbers import bare, is_figure, is_missing
from covidtown.errors import InputError

_OLD_AGE = 60  # which every table reaches


@dataclass(frozen=True)
class Table:
    """Rows of one length. The last cells of each are the subheadings that it stands under."""

    header: list[list[str]]
    body: list[Row]
    ages: int  # the column
    title: str  # all the text above the body


def holds_figures(cells: list[str]) -> bool:
    """Unlike a column of text or of years."""
    given = [cell for cell in cells if not is_missing(bare(cell))]
    are_years = all(map(_is_year, given)) and len(set(given)) <= max(1, len(given) / 3)
    return not are_years and sum(map(is_figure, given)) > len(given) / 2


def find_table(rows: list[Row]) -> Table:
    rows = _without_footnotes(rows)
    width = max((len(cells) for _, cells in rows), default=0)
    rows = [(line, cells + [""] * (width - len(cells))) for line, cells in rows]
    ages = _age_column(rows)
    across = _age_row(rows, is_last_hope=ages is None)
    if across is not None:
        rows, ages = _running_down(rows, across)
    if ages is None or not any(read_band(cells[ages]) for _, cells in rows):
        raise InputError(
            "found no ages. Expected a column with labels such as 0-4, 5-9, ... 80+ or single "
            "years, and a column of counts or shares."
        )
    start = _start_of_body(rows, ages)
    above = [cells for _, cells in rows[:start]]
    # A lone cell over the figures is their heading, unless more like it come between the rows.
    places = {*range(ages + 1), *(_lone(cells) for _, cells in rows[start:])} - {None}
    header = [cells for cells in above if _lone(cells) not in places]
    labels = _label_columns(header, rows, ages)
    body: list[Row] = []
    under = {"sex": "", "year": "", "other": ""}
    for n, (line, cells) in enumerate(rows):
        lone = _lone(cells)
        if lone is not None and lone in places and not read_band(cells[ages]):
            under[_kind(cells[lone], under)] = cells[lone]
        elif n >= start and cells not in header:
            if says_sex(cells[ages]) and not subject(cells[ages]):  # heads its ages, with their sum
                under["sex"], cells = cells[ages], [*cells[:ages], "total", *cells[ages + 1 :]]
            cells = _filled(cells, body[-1][1], labels) if body else cells
            body.append((line, [*cells, *under.values()]))
    title = " ".join(cell for cells in above for cell in cells)
    return Table([[*cells, "", "", ""] for cells in header], body, ages, title)


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20|21)\d\d(\.[05])?", cell))


def _lone(cells: list[str]) -> int | None:
    """The position of a row's only cell."""
    filled = [n for n, cell in enumerate(cells) if cell]
    return filled[0] if len(filled) == 1 else None


def _kind(subheading: str, under: dict[str, str]) -> str:
    """Subheadings of different kinds are nested, and one of the same kind replaces the last."""
    if subject(subheading):
        return "other"
    if year_in(subheading):
        return "year"
    is_both = says(TOTAL, subheading) and (says(SEX, subheading) or not under["sex"])
    return "sex" if says_sex(subheading) or is_both or under["other"] else "other"


def _without_footnotes(rows: list[Row]) -> list[Row]:
    """Their numbers would be read as ages."""
    for end in range(len(rows), 0, -1):
        first, *others = filter(None, rows[end - 1][1])
        band = read_band(first)
        if len(others) > 1 or any(map(is_figure, others)) or (band and band.first >= _OLD_AGE):
            return rows[:end]
    return rows


def _age_column(rows: list[Row]) -> int | None:
    """Small counts and row numbers look like ages too, so a heading or a band's label decides."""
    ranks = {}
    for n, cells in enumerate(zip(*(cells for _, cells in rows), strict=True)):
        bands = {cell: band for cell in dict.fromkeys(cells) if (band := read_band(cell))}
        if len(bands) < 3:
            continue
        first = cells.index(next(iter(bands)))
        is_named = any(says(AGE, cell) for cell in cells[max(0, first - 3) : first])
        is_worded = sum(not is_figure(cell) for cell in bands) > 1
        firsts = [band.first for band in bands.values()]
        spans_a_life = min(firsts) == 0 and max(firsts) >= _OLD_AGE
        if is_named or is_worded or spans_a_life:
            ranks[n] = (is_worded, spans_a_life, is_named, -n)
    return max(ranks, key=ranks.__getitem__, default=None)


def _age_row(rows: list[Row], is_last_hope: bool) -> int | None:
    """The row of a table that has its ages across the top."""
    for n, (_, cells) in enumerate(rows[:50]):
        bands = [band for cell in cells if (band := read_band(cell))]
        firsts = [band.first for band in bands]
        is_worded = len({band.first for band in bands if not is_figure(band.label)}) >= 3
        is_every_year = firsts[:_OLD_AGE] == list(range(_OLD_AGE))
        if is_worded or is_every_year or (is_last_hope and len(set(firsts)) >= 3):
            return n
    return None


def _running_down(rows: list[Row], across: int) -> tuple[list[Row], int]:
    """A table with its ages across the top, as one with a row for each figure, and their column."""
    (top, names), below = rows[across], rows[across + 1 :]
    first = next(n for n, name in enumerate(names) if read_band(name))
    ages = [
        n
        for n, name in enumerate(names)
        if read_band(name)
        or ((n > first or says(TOTAL, name)) and holds_figures([cells[n] for _, cells in below]))
    ]
    labels = [n for n in range(len(names)) if n not in ages]
    over = rows[across - 1][1] if across else []  # such as the sexes, each over its ages
    spans = [next(filter(None, reversed(over[ages[0] : n + 1])), "") for n in ages]
    blank = [""] * (len(labels) + 2)
    turned = [(line, [" ".join(filter(None, cells)), *blank]) for line, cells in rows[:across]]
    turned.append((top, [*(names[n] for n in labels), "", "age", ""]))
    for line, cells in below:
        if (lone := _lone(cells)) is not None:
            turned.append((line, [cells[lone], *blank]))
        elif cells != names and any(bare(cells[n]) == ":" or is_figure(cells[n]) for n in ages):
            keys = [cells[n] for n in labels]
            for n, span in zip(ages, spans, strict=True):
                turned.append((line, [*keys, span, names[n], cells[n]]))
    return turned, len(labels) + 1


def _start_of_body(rows: list[Row], ages: int) -> int:
    """The first row of figures, which may be a total or a median above the first age."""
    start = next(n for n, (_, cells) in enumerate(rows) if read_band(cells[ages]))
    for n in range(start - 1, 0, -1):
        cells = rows[n][1]
        if _lone(cells) is None:
            is_heading = AGE.match(words(cells[ages])) and not says(TOTAL, cells[ages])
            if is_heading or not any(is_figure(cell) and not _is_year(cell) for cell in cells):
                break
            start = n
    return start


def _label_columns(header: list[list[str]], rows: list[Row], ages: int) -> list[int]:
    """Those up to the ages, and those between the ages and the figures."""
    banded = [cells for _, cells in rows if read_band(cells[ages])]
    for n in range(ages + 1, len(banded[0])):
        is_sex = bool(header) and SEX.fullmatch(words(header[-1][n]))
        if not is_sex and holds_figures([cells[n] for cells in banded]):
            return list(range(n))
    return []


def _filled(cells: list[str], before: list[str], labels: list[int]) -> list[str]:
    """A label may be written only on the first of its rows, as merged cells are saved."""
    cells = list(cells)
    for n in range(max((n for n in labels if cells[n]), default=0)):
        if cells[n] and cells[n] != before[n]:
            break
        cells[n] = before[n]
    return cells
