"""The steps from a grid of cells to the table of its series, with an account of each."""

from dataclasses import dataclass, replace

import pandas as pd

from covidtown.data.counts import series, vocabulary
from covidtown.data.counts.choices import DAILY, HOSPITAL, SERIES, STOCK, TOTALS, Choices, Reading
from covidtown.data.counts.columns import Count
from covidtown.data.counts.header import Header, find_header
from covidtown.data.counts.kinds import WORDS, find_kinds
from covidtown.data.counts.regions import SeveralRegions, region_rows
from covidtown.data.counts.repeats import find_parts
from covidtown.data.counts.table import CountTable
from covidtown.data.counts.weeks import WEEK, daily_means, is_rolling, week_ends
from covidtown.data.tables import names
from covidtown.data.tables.grid import Grid
from covidtown.errors import InputError
from covidtown.support.listing import some_of


@dataclass(frozen=True)
class Found:
    """A series, and how the file has it."""

    count: Count
    kind: str
    is_weekly: bool
    values: pd.Series


def understand(grid: Grid, choices: Choices) -> pd.DataFrame:
    header = find_header(grid, choices)
    reading = Reading([f"{grid.name}: {grid.saved_as}, header in line {header.line}"])
    region = region_rows(grid, header, choices, reading)
    cells = CountTable(grid, region, choices, reading)
    found = _readable_series(cells)
    cases_by = choices.cases_by or _cases_by(header, found)
    if "cases" in found:
        reading.notes.append(f"cases are dated by day of {cases_by}")
    for what in SERIES:
        if what not in found and what not in HOSPITAL:
            advice = "" if header.is_wide else f"; --{what}-column names a column"
            reading.notes.append(f"{what}: none taken{advice}")
    if unused := cells.unused_columns([each.count for each in found.values()]):
        options = " or ".join(f"--{what}-column" for what in HOSPITAL if what not in found)
        is_of_hospitals = options and names.fits(vocabulary.OF_HOSPITALS, unused[0])
        advice = f". To take one of them, give {options}" if is_of_hospitals else ""
        reading.notes.append(f"columns left out: {some_of(unused, 8)}{advice}")
    if region.skipped:
        reading.notes.append(f"lines without data: {some_of(list(map(str, region.skipped)))}")

    shown = [what for what in SERIES if what in found or what not in HOSPITAL]
    table = pd.DataFrame({x: found[x].values for x in found}, columns=shown, dtype=float)
    if table.isna().all(axis=None):
        raise InputError(f"{grid.name}: no day has a count. {'. '.join(reading.notes[1:])}.")
    table = table.rename(columns=lambda x: SERIES[x].column).rename_axis("date").reset_index()
    weekly = [SERIES[what].column for what in found if found[what].is_weekly]
    table.attrs = {
        "source": grid.name,
        "region": region.name,
        "cases_by": cases_by,
        "weekly": bool(weekly),
        "weekly_columns": weekly,
        **{f"{x}_column": found[x].count.title if x in found else None for x in shown},
        **{f"{x}_are": found[x].kind if x in found else None for x in shown},
        "reading": list(dict.fromkeys(reading.notes)),
        "warnings": list(dict.fromkeys(reading.warnings))[:20],
    }
    return table


def _readable_series(cells: CountTable) -> dict[str, Found]:
    """A flaw in hospitals' figures that nobody asked for does not cost the cases and deaths."""
    header, reading = cells.header, cells.reading
    held = {what: counts for what, counts in header.counts.items() if counts}
    needed = {x: y for x, y in held.items() if x not in HOSPITAL or cells.choices.column_of(x)}
    notes, warnings = list(reading.notes), list(reading.warnings)
    try:
        return _series(cells)
    except InputError as error:
        if isinstance(error, SeveralRegions) or not 0 < len(needed) < len(held):
            raise
        flaw = str(error).removeprefix(cells.grid.name).lstrip(":, ")
    reading.notes[:], reading.warnings[:] = notes, warnings
    cells.region.header = replace(header, counts=needed)
    left_out = some_of([counts[0].title for what, counts in held.items() if what not in needed])
    found = _series(cells)
    reading.warnings.append(f"left out {left_out}, because of this: {flaw}")
    return found


def _series(cells: CountTable) -> dict[str, Found]:
    parts, notes, found = find_parts(cells), cells.reading.notes, {}
    kinds = find_kinds(cells, parts)
    for what in filter(parts.__contains__, SERIES):
        count, kind = parts[what].count, kinds[what]
        values = parts[what].add_up(kind, cells.reading)
        if kind == DAILY and count.is_weekly and not cells.choices.rows and is_rolling(values):
            values, is_weekly = daily_means(values), False
            how = "sums over seven days; a seventh of each is dated to the middle of them"
        else:
            is_weekly = kind != STOCK and _is_weekly(cells, count, values, kind)
            how = WORDS[kind] + ", in weekly rows that end on their dates" * is_weekly
        notes.append(f"{what}: {count.title}, {how}")
        if len(gaps := series.missing_days(values, is_weekly)):
            listed = some_of(list(gaps.strftime("%Y-%m-%d")), 3)
            notes.append(f"{what} missing, and not taken as zero: {listed}")
        values = series.converted(what, values, kind, is_weekly, cells.reading)
        found[what] = Found(count, kind, is_weekly, values)
    return found


def _is_weekly(cells: CountTable, count: Count, values: pd.Series, kind: str) -> bool:
    if cells.choices.rows == "daily":
        return False
    if cells.choices.rows or count.is_weekly or cells.has_week_dates:
        if len(week_ends(values)) < values[values != 0].count() > 1:
            close = values.dropna().index.to_series().diff() % WEEK > pd.Timedelta(0)
            raise InputError(
                f"{cells.grid.name}: {count.title} is taken as weekly, but its dates are not whole "
                f"weeks apart ({series.dates_of(close)}). If they are days, say --rows daily."
            )
        return True
    # Totals that stand still for six days are weekly too.
    rises = values.diff() if kind == TOTALS else values
    return bool(len(week_ends(values)) or len(week_ends(rises)))


def _cases_by(header: Header, found: dict[str, Found]) -> str:
    is_nowcast = "cases" in found and names.fits(vocabulary.NOWCAST, found["cases"].count.title)
    by_onset = names.matching(vocabulary.ONSET_DATE, [header.titles[header.dates[0]]])
    return "onset" if is_nowcast or by_onset else "report"
