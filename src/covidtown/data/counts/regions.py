"""Picks the rows of one region from a file that may hold all of the world."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace

from covidtown.data.counts import vocabulary
from covidtown.data.counts.choices import NAME_A_COLUMN, Choices, Reading
from covidtown.data.counts.header import Header
from covidtown.data.counts.labels import label_columns, may_name_places, untitled_places
from covidtown.data.counts.scan import NARROWEST, WIDEST, Place, Region, level_in, scan
from covidtown.data.tables import names
from covidtown.data.tables.grid import Grid, trim
from covidtown.data.tables.numbers import is_number
from covidtown.errors import InputError
from covidtown.support.listing import some_of


class SeveralRegions(InputError):
    """No region was chosen. A caller who knows of one can ask whether the file holds it."""

    places: Sequence[Place] = ()
    levels: Sequence[int] = ()

    def holds(self, name: str) -> bool:
        return any(level_in(place, list(self.levels), name) is not None for place in self.places)


def region_rows(grid: Grid, header: Header, choices: Choices, reading: Reading) -> Region:
    wanted = None if choices.all_regions else choices.region
    region = scan(grid, header, choices)
    is_chosen = header.where.keys() & header.regions.keys()
    if len(region.places) > 1 and not choices.region and (is_chosen or choices.duplicates == "sum"):
        if not is_chosen:
            reading.warnings.append("no --region is given, so --duplicates sum takes all regions")
        return region_rows(grid, header, replace(choices, region="all"), reading)
    is_found = choices.region_column or (header.regions and region.rows)
    if wanted and not is_found and (more := _columns_naming(grid, region, wanted)):
        titles = some_of([header.titles[column] for column in more])
        reading.notes.append(f"--region {wanted} is found in the column {titles}")
        region = scan(grid, replace(header, regions=header.regions | more), choices)
    header, places = region.header, region.places
    levels = list(header.regions.values())
    reading.warnings += region.warnings
    if choices.where:
        reading.notes.append(f"only the rows where {', '.join(choices.where)}")
    if choices.all_regions:
        region.level = WIDEST
        shared = [x for x in sorted(set(levels)) if len({_name(y, levels, x) for y in places}) == 1]
        region.name = (_name(places[0], levels, shared[-1]) or None) if shared else None
        reading.notes.append("region: all")
    elif not header.regions:
        if wanted:
            _check_one_place(grid, region, wanted, reading)
    elif wanted:
        _choose(grid, region, wanted, reading)
    elif len(places) > 1:
        several = SeveralRegions(
            f"{grid.name}: the file holds several regions ({some_of(_listed(header, places))}). "
            "Choose one with --region NAME_OR_CODE, or take the whole with --region all."
        )
        several.places, several.levels = places, levels
        raise several
    else:
        region.name = _name(places[0], levels, max(levels)) or None
        reading.notes.append(f"region: {region.name or 'not named'}")
    return region


def _choose(grid: Grid, region: Region, wanted: str, reading: Reading) -> None:
    """Of the places that have this name at some level, keep the widest."""
    header, places = region.header, region.places
    levels = list(header.regions.values())
    if any(not any(place) for place in places):
        reading.warnings.append("rows that name no region are left out")
    found = {x: level for x in places if (level := level_in(x, levels, wanted)) is not None}
    if not found:
        raise _unknown(grid, header, wanted, places)
    region.level = level = min(found.values())  # Georgia is the country before it is the state
    chosen = [place for place in found if found[place] == level]

    def full_names(places: list[Place]) -> list[str]:
        steps = [[_name(x, levels, at) for at in range(WIDEST, found[x] + 1)] for x in places]
        return list(dict.fromkeys("/".join(filter(None, dict.fromkeys(x))) for x in steps))

    if len(full := full_names(chosen)) > 1 and (
        len({_within(place, levels, range(WIDEST, level)) for place in chosen}) > 1
    ):
        raise InputError(
            f"{grid.name}: several regions are called {wanted!r}. "
            f"Give --region one of: {some_of(full)}"
        )
    region.name = _name(chosen[0], levels, level)
    reading.notes.append(f"region: {region.name}")
    if namesakes := [place for place in found if found[place] != level]:
        reading.notes.append(f"of the same name, and left out: {some_of(full_names(namesakes))}")
        kept = set(chosen)
        region.rows = [x for x in region.rows if tuple(x[1][at] for at in header.regions) in kept]
    own = {x for x in _within(chosen[0], levels, range(level, level + 1)) if x}
    for place in places:
        if (
            "/" not in wanted
            and place not in found
            and own & set(_within(place, levels, range(level, level + 1)))
        ):
            reading.warnings.append(
                f"the rows of {'/'.join(place)!r} share a name or code with {region.name}, but are "
                "left out. To take both, give --region what they share."
            )


def _check_one_place(grid: Grid, region: Region, wanted: str, reading: Reading) -> None:
    """For a file that has the wanted name in no cell."""
    header, rows = region.header, region.rows
    word = f" {names.words(wanted)} "
    own = [
        title
        for title, cell in zip(header.titles, rows[-1][1], strict=False)
        if len(word.strip()) > 3 and word in f" {names.words(title)} " and is_number(cell)
    ]
    if own and not any(x.title in own for found in header.counts.values() for x in found):
        raise InputError(
            f"{grid.name}: {wanted} has no rows, but columns of its own ({some_of(own)}). Name "
            f"them with {NAME_A_COLUMN}, and give none for one that it lacks."
        )
    texts = {
        column: list(dict.fromkeys(cells[column] for _, cells in rows))
        for column in untitled_places(header, may_name_places(header, rows[:1000]))
        if re.search("[A-Za-z]{2}", rows[0][1][column])
    }
    of_names = names.matching(vocabulary.PLACE_NAME, header.titles)
    columns = untitled_places(header, label_columns(header, rows))
    columns += [x for x in texts if header.is_wide or (x in of_names and len(texts[x]) > 1)]
    if columns:
        column = columns[0]
        places: list[Place] = [(x,) for x in dict.fromkeys(cells[column] for _, cells in rows)]
        error = _unknown(grid, replace(header, regions={column: 0}), wanted, places)
        raise InputError(
            f"{error} If {header.titles[column]} is no column of regions, leave out --region."
        )
    if shown := [value for values in texts.values() for value in values[:2] if value]:
        reading.warnings.append(
            f"region: the file has {some_of(shown)} and no {wanted}, but is taken as {wanted}"
        )
    else:
        reading.notes.append(f"region: the file names none, so all of it is taken as {wanted}")


def _columns_naming(grid: Grid, region: Region, wanted: str) -> dict[int, int]:
    """The columns that hold the name, though their titles do not say so, with their levels."""
    header = region.header
    sample = (region.rows or region.others)[:5000]
    seen: dict[int, set[str]] = {x: set() for x in may_name_places(header, sample)}
    for line, cells in grid.raw_rows():
        for column, values in seen.items() if line > header.line else ():
            values.update(cells[column : column + 1])
    keys = {column: {names.key(trim(x)) for x in values} for column, values in seen.items()}
    is_whole = any(names.key(wanted) in values for values in keys.values())
    more = {}
    for name in [wanted] if is_whole else wanted.split("/"):
        columns = [column for column in keys if names.key(name) in keys[column] - {""}]
        if any(column in header.regions for column in columns):
            continue
        columns = untitled_places(header, columns) or ([] if is_number(name) else columns)
        if len(columns) > 1 and is_number(name):
            raise InputError(
                f"{grid.name}: {name} is in {some_of([header.titles[x] for x in columns])}. "
                "Say which is the column of regions with --region-column."
            )
        for column in columns:
            more[column] = WIDEST if len(keys[column]) < len(region.places) else NARROWEST
    return more


def _within(place: Place, levels: list[int], wanted: range) -> Place:
    return tuple(cell for cell, level in zip(place, levels, strict=True) if level in wanted)


def _name(place: Place, levels: list[int], level: int) -> str:
    """A name before a code, at this level or the nearest one above."""
    cells = [(at, not x.isupper(), x) for x, at in zip(place, levels, strict=True) if x]
    return max((cell for cell in cells if cell[0] <= level), default=(0, 0, ""))[2]


def _listed(header: Header, places: list[Place]) -> list[str]:
    """The names at the widest level that has several."""
    levels = list(header.regions.values())
    for level in sorted(set(levels)):
        spelled = [_name(place, levels, level) or "(none)" for place in places]
        listed = list({names.key(name): name for name in spelled}.values())
        if len(listed) > 1:
            return listed
    return ["/".join(filter(None, place)) or "(none)" for place in places]


def _unknown(grid: Grid, header: Header, region: str, places: list[Place]) -> InputError:
    known = {names.key(cell): cell for place in places for cell in place if cell}
    wanted = names.key(region)
    near = difflib.get_close_matches(wanted, known, cutoff=0.7)
    near += [name for name in known if len(wanted) > 3 and wanted in name and name not in near]
    hint = f"The file has {some_of(_listed(header, places))}."
    if near:
        hint = f"Did you mean {some_of([known[name] for name in near])}?"
    if not region.isascii() and grid.separator:
        hint += " If names look garbled, give the file's --encoding."
    return InputError(f"{grid.name}: no rows for --region {region!r}. {hint}")
