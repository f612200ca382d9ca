"""Finds the columns that tell the rows of one date apart, such as a region, an age or a sex."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from covidtown.data.counts import vocabulary
from covidtown.data.counts.header import Header
from covidtown.data.tables import names
from covidtown.data.tables.dates import is_date
from covidtown.data.tables.grid import Row
from covidtown.data.tables.numbers import is_missing, is_number


def label_columns(header: Header, rows: list[Row]) -> list[int]:
    """The widest first. A column that adds nothing, like a name's code, is left out."""
    groups = _dates(header, rows)
    found: list[int] = []
    if len(rows) < 2 or groups.max() + 1 == len(rows):
        return found
    for column, codes in _candidates(header, rows, groups):
        finer = _split(groups, codes)
        if finer.max() > groups.max():
            found.append(column)
            groups = finer
        if groups.max() + 1 == len(rows):
            break
    return found


def may_name_places(header: Header, rows: list[Row]) -> list[int]:
    """The columns of text, and those of numbers that recur as codes do."""
    most = np.bincount(_dates(header, rows)).max()
    return [
        column
        for column in header.other_columns
        for values in [list({cells[column] for _, cells in rows})]
        if _is_text(values) or _recurs(values, most)
    ]


def untitled_places(header: Header, columns: list[int]) -> list[int]:
    """Those that may be of regions, since their titles say nothing else."""
    other = names.matching(
        f"{vocabulary.AGE_OR_SEX}|{vocabulary.NO_PARTS}|{vocabulary.MAYBE_PARTS}", header.titles
    )
    return [column for column in columns if column not in other]


def _candidates(
    header: Header, rows: list[Row], dates: np.ndarray
) -> Iterator[tuple[int, np.ndarray]]:
    """Regions, then text, then codes. Lazily, since the regions mostly suffice."""

    def coded(columns: list[int]) -> list[tuple[int, np.ndarray, list[str]]]:
        each = [pd.factorize(np.array([x[column] for _, x in rows], object)) for column in columns]
        return [(x, codes, list(values)) for x, (codes, values) in zip(columns, each, strict=True)]

    def is_code(values: list[str]) -> bool:
        return not any(value != value.upper() for value in values)

    regions = coded(list(header.regions))
    for column, codes, _ in sorted(regions, key=lambda x: (header.regions[x[0]], is_code(x[2]))):
        yield column, codes
    notes = names.matching(vocabulary.NOTES, header.titles)
    rest = coded([x for x in header.other_columns if x not in header.regions and x not in notes])
    people = names.matching(vocabulary.AGE_OR_SEX, header.titles)
    texts = [x for x in rest if x[0] in people or _is_text(x[2])]
    for column, codes, _ in sorted(texts, key=lambda x: (x[0] in people, is_code(x[2]), len(x[2]))):
        yield column, codes
    most = np.bincount(dates).max()
    numbers = [x for x in rest if _recurs(x[2], most) and not _are_dates(x[2])]
    for column, codes, _ in sorted(numbers, key=lambda x: (-_split(dates, x[1]).max(), len(x[2]))):
        yield column, codes


def _dates(header: Header, rows: list[Row]) -> np.ndarray:
    """A number for each date, and in the long layout for each date and indicator."""
    columns = [] if header.is_wide else [header.dates[0]]
    columns += [header.indicator.column] if header.indicator else []
    groups = np.zeros(len(rows), int)
    for column in columns:
        groups = _split(groups, pd.factorize(np.array([x[column] for _, x in rows], object))[0])
    return groups


def _split(groups: np.ndarray, codes: np.ndarray) -> np.ndarray:
    return pd.factorize(groups * (codes.max() + 1) + codes)[0]


def _is_text(values: list[str]) -> bool:
    return any(not is_number(x) and not is_missing(x) for x in values) and not _are_dates(values)


def _are_dates(values: list[str]) -> bool:
    return all(is_missing(x) or (not is_number(x) and is_date(x)) for x in values[:50])


def _recurs(values: list[str], rows_a_date: int) -> bool:
    return len(values) <= 1.5 * rows_a_date
