"""Sorts the rows of each date into parts that may be added up, or says why they may not."""

import shlex

import numpy as np
import pandas as pd

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import where_option
from covidtown.data.counts.columns import Count
from covidtown.data.counts.labels import label_columns, may_name_places, untitled_places
from covidtown.data.counts.overlap import Overlap, shown
from covidtown.data.counts.parts import Parts
from covidtown.data.counts.regions import SeveralRegions
from covidtown.data.counts.scan import WIDEST
from covidtown.data.counts.table import CountTable, number_parts
from covidtown.data.tables import names
from covidtown.data.tables.grid import Row
from covidtown.errors import InputError
from covidtown.support.listing import some_of

MAX_VALUES = 30_000_000  # parts times dates


def find_parts(file: CountTable) -> dict[str, Parts]:
    """Each series by date and part."""
    taken = file.taken()
    found: dict[str, Parts] = {}
    for label in dict.fromkeys(count.label for count in taken.values()):
        found |= _parts(file, {what: x for what, x in taken.items() if x.label == label})
    return found


def _parts(file: CountTable, counts: dict[str, Count]) -> dict[str, Parts]:
    """Of counts that share their rows."""
    header, region, rule = file.header, file.region, file.choices.duplicates
    rows = file.rows_of(next(iter(counts.values())), region.rows)
    table, columns = file.table(rows, counts), label_columns(header, rows)
    places = [x for x in columns if header.regions.get(x, region.level) > region.level]
    if region.level == WIDEST and not header.regions:
        places = untitled_places(header, columns)[:1]
    unsettled = [x for x in columns if x not in places and x not in header.where]
    if rule in ("first", "last") and unsettled:
        file.reading.warnings.append(
            f"the rows of a date differ in {some_of([header.titles[x] for x in unsettled])}, and "
            f"--duplicates {rule} leaves out all but one. --where COLUMN=VALUE says which."
        )
        columns, unsettled = [x for x in columns if x not in unsettled], []
    # Two sources that always agree count once.
    agree = (
        rule is None
        and unsettled
        and table.groupby("date")[list(counts)].nunique().le(1).all(axis=None)
    )
    if agree and all(names.fits(vocabulary.MAYBE_PARTS, header.titles[x]) for x in unsettled):
        columns, unsettled = [x for x in columns if x not in unsettled], []
    labels = number_parts(table, rows, columns)
    for column in columns:
        is_open = column not in header.where and (column in unsettled or not header.regions)
        if is_open and not _has_parts(file, labels, column):
            raise _differing(file, table, rows, labels, [column])
    if len(labels) * table["date"].nunique() > MAX_VALUES:
        raise InputError(
            f"{file.grid.name}: {len(labels):,} sets of "
            f"{some_of([header.titles[x] for x in columns])} are too many to add up. "
            "Sum the rows by date first."
        )
    if rule is None and (unknown := [x for x in unsettled if not header.divides_people(x)]):
        raise _differing(file, table, rows, labels, unknown[:1])
    values = {what: _one_a_day(file, table, rows, what, x) for what, x in counts.items()}
    stacked = np.hstack([each.to_numpy().T for each in values.values()])
    overlap = Overlap(
        file.grid.name, header, labels, stacked, file.reading, places, region.level == WIDEST
    )
    for column in reversed(columns):
        overlap.drop(column)
    labels, table = labels[overlap.kept], table[overlap.kept[table["part"]]]
    _check_settled(file, table, rows, labels, unsettled)
    for column in columns:
        if len(summed := list(labels[column].unique())) > 1:
            listed = some_of([shown(label) for label in summed])
            file.reading.notes.append(f"{header.titles[column]}: the sum of {listed}")
        elif column in places and not names.fits(vocabulary.SUM, summed[0]):
            region.name = region.name or summed[0] or None
    has_row = table.groupby(["date", "part"]).size().unstack().notna()
    has_zeros = table[list(counts)].eq(0).all(axis="columns").any()
    part_names = ["/".join(map(shown, each)) for each in labels.to_numpy()]
    return {
        what: Parts(
            counts[what],
            each.loc[has_row.index, has_row.columns].set_axis(part_names, axis="columns"),
            has_row.set_axis(part_names, axis="columns"),
            omits_zeros=bool(unsettled) or not has_zeros,
        )
        for what, each in values.items()
    }


def _check_settled(
    file: CountTable,
    table: pd.DataFrame,
    rows: list[Row],
    labels: pd.DataFrame,
    unsettled: list[int],
) -> None:
    """Of the parts that are left when their totals are taken."""
    header = file.header
    # The names of nations and of their regions may hide that the rows are of two levels.
    for column in header.other_columns if len(labels) > 1 else []:
        if column not in header.where and names.fits(vocabulary.NO_PARTS, header.titles[column]):
            level = table["row"].map(dict(enumerate(cells[column] for _, cells in rows)))
            if (level.groupby(table["date"]).nunique() > 1).any():
                raise _differing(file, table, rows, level.to_frame(column), [column])
    split = [x for x in unsettled if labels[x].nunique() > 1]
    if split and file.choices.duplicates is None:
        fewer = table.drop_duplicates(["date", "part"]).join(labels, on="part")
        if fewer.duplicated(["date", *labels.columns.difference(split)]).any():
            raise _differing(file, table, rows, labels, split)


def _has_parts(file: CountTable, labels: pd.DataFrame, column: int) -> bool:
    """False where the rows are different things, or namesakes of the region."""
    if column in file.header.regions or names.fits(vocabulary.NO_PARTS, file.header.titles[column]):
        return False
    return len({names.fits(vocabulary.OUTCOME, x) for x in labels[column].unique()}) == 1


def _differing(
    file: CountTable, table: pd.DataFrame, rows: list[Row], labels: pd.DataFrame, columns: list[int]
) -> InputError:
    titles = [file.header.titles[x] or str(x + 1) for x in columns]
    values = [list(labels[x].unique()) for x in columns]
    listed = [
        f"{x} ({some_of(list(map(shown, y)), 8)})" for x, y in zip(titles, values, strict=True)
    ]
    second = table[table["date"].duplicated()].iloc[0]
    example = next(filter(None, values[0]))
    advice = f"Take one with --where, as in {where_option(titles[0], example)}."
    if not _has_parts(file, labels, columns[0]) or names.fits(vocabulary.MAYBE_PARTS, titles[0]):
        advice += f" Only if nobody is in two of them, add {where_option(titles[0], '*')}."
    else:
        advice += " If they are parts of a whole, --duplicates sum gives the whole."
        if not file.choices.region and not file.header.divides_people(columns[0]):
            advice += f" If they are regions, give --region {shlex.quote(example)} or all."
    message = (
        f"{file.grid.where(rows[second['row']][0])}: {second['date']:%Y-%m-%d} appears twice "
        f"or more, in rows that differ in {' and '.join(listed)}. {advice}"
    )
    if file.choices.region or not untitled_places(file.header, columns):
        return InputError(message)
    # Whatever their titles say, the columns of text may name the place that a caller wants.
    several = SeveralRegions(message)
    named = untitled_places(file.header, may_name_places(file.header, rows))
    several.places, several.levels = list({(x[at],) for _, x in rows for at in named}), [0]
    return several


def _one_a_day(
    file: CountTable, table: pd.DataFrame, rows: list[Row], what: str, count: Count
) -> pd.DataFrame:
    """By date and part, of rows that no label tells apart."""
    days = table.groupby(["date", "part"])[what]
    rule, repeats = file.choices.duplicates, len(table) - days.ngroups
    if repeats and rule is None and (clash := days.transform("nunique") > 1).any():
        first = table[clash].dropna(subset=what).iloc[0]
        same = table[(table["date"] == first["date"]) & (table["part"] == first["part"])]
        other = same[same[what] != first[what]].dropna(subset=what).iloc[0]
        (line, cells), (other_line, other_cells) = rows[first["row"]], rows[other["row"]]
        columns = [x for x in file.header.other_columns if cells[x] != other_cells[x]]
        differing = some_of([file.header.titles[x] for x in columns])
        raise InputError(
            f"{file.grid.where(other_line)}: {first['date']:%Y-%m-%d} appears twice, with "
            f"{first[what]:.10g} (line {line}) and {other[what]:.10g} in {count.title}. The "
            f"rows differ in {f'{differing} too' if columns else 'no other column'}. If one "
            "corrects the other, say --duplicates first or last. If they count different "
            "people, say --duplicates sum."
        )
    if repeats:
        done = f"--duplicates {rule}" if rule else "they agree, and count once"
        file.reading.notes.append(f"repeated dates in {count.title}: {repeats:,}; {done}")
    return (days.sum(min_count=1) if rule == "sum" else days.agg(rule or "first")).unstack()
