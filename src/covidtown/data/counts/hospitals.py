"""Reads patients in hospital and in intensive care, and admissions."""

from dataclasses import replace

import pandas as pd

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import DAILY, Choices
from covidtown.data.counts.understanding import understand
from covidtown.data.tables import names
from covidtown.data.tables.grid import FilePath, Grid, read_grid
from covidtown.data.tables.header import top_rows

_ICU = "(icu|intensivecare)"
_DIVI = "faellecovidaktuell"  # Germany's register, with a row for adults and rows for children
_WEEKLY = "weekly(new)?hosp(ital)?admissions"
# By the daily column that each is compared with
TITLES = {
    "in_hospital": "inhospital|(daily)?hosp(ital)?(occupancy|patients)",
    "in_icu": f"in{_ICU}|(daily)?{_ICU}(occupancy|patients)|{_DIVI}",
    "new_admissions": f"(new|daily)(hosp(ital)?)?admissions|hospitaladmissions|{_WEEKLY}",
}


def read_hospitals(path: FilePath, region: str | None = None) -> pd.DataFrame | None:
    """A table with `date` and those of `TITLES` that the file has. None if it has none.

    Admissions are by day: a week's sum becomes a seventh of it, in the middle of that week.
    """
    grid = read_grid(path, has_flags=True)
    if not (titles := _find_titles(grid)):
        return None
    columns, notes = {}, []
    # Such a column is laid out like one of daily cases, so their reader finds dates and regions.
    choices = Choices(region, deaths_column="none", cases_are=DAILY, rows="daily")
    for name, title in titles.items():
        duplicates = "sum" if names.fits(_DIVI, title) else None
        table = understand(grid, replace(choices, cases_column=title, duplicates=duplicates), True)
        columns[name] = table.set_index("date")["new_cases"]
        if names.fits(_WEEKLY, title):
            columns[name] = (columns[name] / 7).shift(-3, "D")
        notes.append(f"{name}: {title}{'' if columns[name].count() else ', which is empty'}")
    found = pd.DataFrame(columns).rename_axis("date").reset_index()
    place = [line for line in table.attrs["reading"] if line.startswith((grid.name, "region"))]
    found.attrs = {key: table.attrs[key] for key in ("source", "region")}
    found.attrs |= {"reading": [*place, *notes], "warnings": []}
    return found


def has_only_hospitals(path: FilePath) -> bool:
    """Whether the file has a column of `TITLES`, and none of cases or deaths beside it."""
    grid = read_grid(path, has_flags=True)
    counts = [pattern for patterns in vocabulary.COUNTS.values() for pattern, _ in patterns]
    return bool(_find_titles(grid)) and not any(
        names.matching(pattern, cells) for _, cells in top_rows(grid) for pattern in counts
    )


def _find_titles(grid: Grid) -> dict[str, str]:
    for _, cells in top_rows(grid):
        found = {name: names.matching(pattern, cells) for name, pattern in TITLES.items()}
        if any(found.values()):
            return {name: cells[columns[0]] for name, columns in found.items() if columns}
    return {}
