"""The steps from a grid of cells to the table of cases and deaths, with an account of each."""

import pandas as pd

from covidtown.data.counts import series, vocabulary
from covidtown.data.counts.choices import TOTALS, Choices, Reading
from covidtown.data.counts.columns import Count
from covidtown.data.counts.header import Header, find_header
from covidtown.data.counts.kinds import WORDS, find_kinds
from covidtown.data.counts.regions import region_rows
from covidtown.data.counts.repeats import find_parts
from covidtown.data.counts.table import CountTable
from covidtown.data.counts.weeks import WEEK, week_ends
from covidtown.data.tables import names
from covidtown.data.tables.grid import Grid
from covidtown.errors import InputError
from covidtown.support.listing import some_of

SERIES = {"new_cases": "cases", "total_deaths": "deaths"}
_CONVERT = {"cases": series.new_cases, "deaths": series.total_deaths}

Counts = dict[str, tuple[Count, pd.Series]]


def understand(grid: Grid, choices: Choices, may_be_empty: bool = False) -> pd.DataFrame:
    header = find_header(grid, choices)
    reading = Reading([f"{grid.name}: {grid.saved_as}, header in line {header.line}"])
    region = region_rows(grid, header, choices, reading)
    cells = CountTable(grid, region, choices, reading)
    parts = find_parts(cells)
    kinds = find_kinds(cells, parts)
    found = {what: (x.count, x.add_up(kinds[what], reading)) for what, x in parts.items()}
    weekly = _is_weekly(grid, found, kinds, choices, cells.has_week_dates)
    cases_by = choices.cases_by or _cases_by(header, found)

    columns = {}
    for name, what in SERIES.items():
        if what not in found:
            advice = "" if header.is_wide else f"; --{what}-column names a column"
            reading.notes.append(f"{what}: none taken{advice}")
            continue
        count, values = found[what]
        dated = f", by day of {cases_by}" if what == "cases" else ""
        reading.notes.append(f"{what}: {count.title}, {WORDS[kinds[what]]}{dated}")
        if len(gaps := series.missing_days(values, weekly)):
            listed = some_of(list(gaps.strftime("%Y-%m-%d")), 3)
            reading.notes.append(f"{what} missing, and not taken as zero: {listed}")
        columns[name] = _CONVERT[what](values, kinds[what], weekly, reading)
    if weekly:
        reading.notes.append("weekly rows: each stands for the seven days up to its date")
    if region.skipped:
        reading.notes.append(f"lines without data: {some_of(list(map(str, region.skipped)))}")

    table = pd.DataFrame(columns, columns=list(SERIES), dtype=float)
    if table.isna().all(axis=None) and not may_be_empty:
        raise InputError(f"{grid.name}: no day has a count. {'. '.join(reading.notes[1:])}.")
    table = table.rename_axis("date").reset_index()
    table.attrs = {
        "source": grid.name,
        "region": region.name,
        "cases_by": cases_by,
        "weekly": weekly,
        **{f"{what}_column": found[what][0].title if what in found else None for what in _CONVERT},
        **{f"{what}_are": kinds.get(what) for what in _CONVERT},
        "reading": list(dict.fromkeys(reading.notes)),
        "warnings": list(dict.fromkeys(reading.warnings))[:20],
    }
    return table


def _is_weekly(
    grid: Grid, found: Counts, kinds: dict[str, str], choices: Choices, has_week_dates: bool
) -> bool:
    if choices.rows == "daily":
        return False
    for what, (count, values) in found.items():
        named = names.fits(vocabulary.WEEKLY, count.title)
        if choices.rows == "weekly" or named or has_week_dates:
            if len(week_ends(values)) < values[values != 0].count() > 1:
                close = values.dropna().index.to_series().diff() % WEEK > pd.Timedelta(0)
                raise InputError(
                    f"{grid.name}: {count.title} is taken as weekly, but its dates are not whole "
                    f"weeks apart ({series.dates_of(close)}). If they are days, say --rows daily."
                )
            return True
        # Totals that stand still for six days are weekly too.
        rises = values.diff() if kinds[what] == TOTALS else values
        if len(week_ends(values)) or len(week_ends(rises)):
            return True
    return False


def _cases_by(header: Header, found: Counts) -> str:
    is_nowcast = "cases" in found and names.matching(vocabulary.NOWCAST, [found["cases"][0].title])
    by_onset = names.matching(vocabulary.ONSET_DATE, [header.titles[header.dates[0]]])
    return "onset" if is_nowcast or by_onset else "report"
