"""Goes through a file once, and keeps the rows of the places that may be wanted."""

import functools
import re
from dataclasses import dataclass, field
from operator import itemgetter

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import Choices
from covidtown.data.counts.dating import joined
from covidtown.data.counts.header import Header
from covidtown.data.tables import names
from covidtown.data.tables.dates import is_week, looks_like_date, with_week_mark
from covidtown.data.tables.grid import Grid, Row, trim
from covidtown.data.tables.header import too_many_cells
from covidtown.data.tables.numbers import is_missing, is_number
from covidtown.errors import InputError
from covidtown.support.listing import some_of

Place = tuple[str, ...]  # a row's cells in the region columns

MAX_ROWS = 2_000_000  # that are taken
OTHER_CELLS = 200_000  # that are kept of other regions, to show what kind of counts these are
# The levels of columns that their titles do not rank
WIDEST, NARROWEST = -1, len(vocabulary.REGIONS)


@dataclass
class Region:
    """The rows of the wanted region and of its parts, and what else the file has."""

    header: Header
    name: str | None = None
    level: int = NARROWEST
    rows: list[Row] = field(default_factory=list)
    others: list[Row] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def scan(grid: Grid, header: Header, choices: Choices) -> Region:
    region = Region(header)
    columns, levels = list(header.regions), list(header.regions.values())
    raw_place = itemgetter(*columns) if columns else lambda cells: ()
    width = len(header.titles)
    where = {column: values for column, values in header.where.items() if "*" not in values}
    met: dict[int, dict[str, None]] = {column: {} for column in where}
    shared = functools.lru_cache(maxsize=100_000, typed=True)(trim)  # equal cells are stored once
    places: dict[object, tuple[Place, bool]] = {}
    spellings: dict[Place, Place] = {}
    unwanted: set[object] = set()
    short: list[int] = []
    undated: list[int] = []
    named = max(x + 1 for x, title in enumerate(header.titles) if title)  # lines may end in a mark
    for line, cells in grid.raw_rows():
        if (length := len(cells)) < width:
            cells += [""] * (width - length)
        is_full = len(region.others) * width > OTHER_CELLS
        if (is_full and raw_place(cells) in unwanted) or line <= header.line:
            continue
        raw, cells = raw_place(cells), list(map(shared, cells))
        if not any(cells):
            continue
        if header.date_parts:
            at, parts = header.dates[0], [cells[x] for x in header.date_parts]
            cells[at] = joined(header.titles[at], cells[at], *parts)
        if not _is_data(header, cells):
            if raw not in unwanted:
                (undated if _lacks_date(header, cells) else region.skipped).append(line)
            continue
        for column in where:
            met[column][cells[column]] = None
        if where and any(cells[x].casefold() not in values for x, values in where.items()):
            continue
        if raw not in places:
            place = tuple(cells[column] for column in columns)
            place = spellings.setdefault(tuple(map(names.key, place)), place)
            is_wanted = choices.all_regions or not columns or len(spellings) == 1
            if columns and choices.region and not choices.all_regions:
                is_wanted = level_in(place, levels, choices.region) is not None
            places[raw] = place, is_wanted
        place, is_wanted = places[raw]
        if length > width and any(cells[named:]) and raw not in unwanted:
            raise too_many_cells(grid, line, length, width)
        for column, name in zip(columns, place, strict=True):
            cells[column] = name
        if not is_wanted:
            unwanted.add(raw)
            region.others += [] if is_full else [(line, cells)]
            continue
        region.rows.append((line, cells))
        if len(region.rows) > MAX_ROWS:
            raise InputError(
                f"{grid.name}: more than {MAX_ROWS:,} rows to take, the limit. Choose fewer with "
                "--region and --region-column or with --where, or sum them by date first."
            )
        if length < named:
            short.append(line)
    for column, values in where.items():
        if met[column] and (absent := values - {cell.casefold() for cell in met[column]}):
            raise InputError(
                f"{grid.name}: no rows for --where {header.titles[column]}={min(absent)}. "
                f"The column has {some_of(list(met[column]), 12)}."
            )
    if not places:
        cause = "that fit every --where" if any(met.values()) else "below its header"
        raise InputError(f"{grid.name}: the table holds no values {cause}")
    for lines, flaw in (
        (short, "fewer cells than the header, maybe cut off"),
        (undated, "counts but no date, left out"),
    ):
        if lines:
            region.warnings.append(f"lines with {flaw}: {some_of(list(map(str, lines)))}")
    region.places = list(spellings.values())
    return region


def _is_data(header: Header, cells: list[str]) -> bool:
    """False of a footer, a comment, a row of sums and a repeated header."""
    if cells[0].startswith("#") and not is_missing(cells[0]):
        return False
    if header.is_wide:
        return any(is_number(cells[column]) for column in header.dates)
    date = cells[header.dates[0]]
    if looks_like_date(date) or is_week(*with_week_mark([date], header.titles[header.dates[0]])):
        return True
    is_sum = re.match(vocabulary.SUM, names.key(date))
    return _has_counts(header, cells) and not is_missing(date) and not is_sum


def _lacks_date(header: Header, cells: list[str]) -> bool:
    is_undated = not header.is_wide and is_missing(cells[header.dates[0]])
    return is_undated and _has_counts(header, cells) and not names.matching(vocabulary.SUM, cells)


def _has_counts(header: Header, cells: list[str]) -> bool:
    columns = (count.column for found in header.counts.values() for count in found)
    return any(is_number(cells[column]) for column in columns if column is not None)


def level_in(place: Place, levels: list[int], region: str) -> int | None:
    """The widest level at which the place has this name or code. "Florida/Orange" names two."""

    def level_of(name: str) -> int | None:
        wanted = names.key(name)
        cells = zip(place, levels, strict=True)
        return min((level for x, level in cells if x and names.key(x) == wanted), default=None)

    if "/" not in region or level_of(region) is not None:
        return level_of(region)
    steps = [level_of(name) for name in region.split("/")]
    return None if None in steps else steps[-1]
