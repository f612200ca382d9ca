"""Reads one country from the Response Measures Database of the ECDC and the JRC."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from covidtown.data.tables import names
from covidtown.data.tables.sheet import Sheet
from covidtown.errors import InputError

MARK = "responsemeasures?"  # the column that tells this file from others

GRACE = dt.timedelta(90)  # for which a country may have no news, and still be followed

Spell = tuple[dt.date, dt.date]  # both days count


@dataclass
class Measures:
    """A country's spells of each measure, by its name as `names.key` spells it."""

    source: str
    spells: dict[str, list[Spell]] = field(default_factory=lambda: defaultdict(list))
    is_dropped: bool = False  # the edition went on long after its last measure

    def holds(self, measure: str, date: dt.date) -> bool:
        return any(first <= date <= last for first, last in self.spells.get(names.key(measure), ()))

    @property
    def followed_until(self) -> dt.date:
        """The last entry. A measure without an end may as well have been left unattended."""
        spells = [spell for each in self.spells.values() for spell in each]
        latest = max(first for first, _ in spells) + GRACE  # a later end was set in advance
        return max(date for spell in spells for date in spell if date <= latest)


def read_ecdc(sheet: Sheet, is_country: Callable[[str], bool]) -> Measures:
    sheet.column("country", "Country")
    measure = sheet.column(MARK, "Response_measure")
    start, end = (sheet.column(f"date{each}", f"date_{each}") for each in ("start", "end"))
    starts, ends, own = sheet.dates(start), sheet.dates(end), sheet.of(is_country)
    found = Measures(sheet.grid.name)
    for (line, cells), first in zip(own.rows, own.dated(start, starts), strict=True):
        if (last := ends.get(cells[end], dt.date.max)) < first:
            where = f"{sheet.grid.where(line)}: {cells[measure]}"
            raise InputError(f"{where} ends on {cells[end]}, before {cells[start]}")
        found.spells[names.key(cells[measure])].append((first, last))
    found.is_dropped = bool(own.rows) and max(starts.values()) > found.followed_until + 2 * GRACE
    return found
