"""Reads when each variant arrived in a country, from the shares of sequenced cases."""

import datetime as dt
import math
from collections import defaultdict

from covidtown.data.countries.figures import Country
from covidtown.data.tables import names
from covidtown.data.tables.grid import FilePath, read_sheets
from covidtown.data.tables.sheet import Sheet, find_sheet
from covidtown.errors import InputError
from covidtown.support.listing import some_of

# A variant counts as arrived at this share: below it, suspected cases were sequenced first.
ARRIVAL_SHARE = 0.1

# Each with the month of its first known samples. An earlier share is a mistyped date.
_KNOWN_SINCE = {
    "alpha": dt.date(2020, 9, 1),
    "delta": dt.date(2021, 1, 1),
    "omicron": dt.date(2021, 11, 1),
}
_ANY = f".*({'|'.join(_KNOWN_SINCE)}).*"
_HALF_A_PERIOD = dt.timedelta(7)  # both publishers add up two weeks
_LONGEST_GAP = 45  # days; over a longer one, the rise is not known
_USUAL_GROWTH = 0.1  # of a new variant's odds, a day

Shares = dict[str, dict[dt.date, float]]


def read_arrivals(source: FilePath, country: Country) -> dict[str, dt.date]:
    """From CoVariants, with a column for each clade, or Our World in Data, with a row for each."""
    sheet = _open(source)
    when = sheet.column("week|date|day", "week or date")
    dates, own = sheet.dates(when), sheet.of(country.is_called)
    if not own.rows:
        held = some_of(sheet.places) or "none at all"
        raise InputError(f"{source}: the file has no rows for {country.name}. It has {held}.")
    shares = (_by_row if own.has("variant") else _by_column)(own, own.dated(when, dates))
    arrivals = {name: _arrival(shares[name], since) for name, since in _KNOWN_SINCE.items()}
    return {name: date for name, date in arrivals.items() if date}


def _open(source: FilePath) -> Sheet:
    if sheet := find_sheet(read_sheets(source).values(), f"{_ANY}|variant"):
        return sheet
    raise InputError(
        f"{source}: expected shares of variants, with a column for each such as 21J (Delta), "
        "or the columns variant and perc_sequences."
    )


def _by_column(sheet: Sheet, firsts: list[dt.date]) -> Shares:
    shares: Shares = defaultdict(lambda: defaultdict(float))
    counted = names.matching("totalsequences", sheet.titles)
    totals = sheet.amounts(counted[0]) if counted else [100.0] * len(firsts)
    if len(set(firsts)) < len(firsts):
        twice = next(at for at, date in enumerate(firsts) if date in firsts[:at])
        raise InputError(f"{sheet.grid.where(sheet.rows[twice][0])}: {firsts[twice]} stands twice")
    for name in _KNOWN_SINCE:
        for column in names.matching(f".*{name}.*", sheet.titles):
            amounts = sheet.amounts(column, math.inf if counted else 100)
            for first, amount, total in zip(firsts, amounts, totals, strict=True):
                if amount >= 0 and total > 0:
                    shares[name][first + _HALF_A_PERIOD] += amount / total
    return shares


def _by_row(sheet: Sheet, lasts: list[dt.date]) -> Shares:
    shares: Shares = defaultdict(lambda: defaultdict(float))
    percents = sheet.amounts(sheet.column("percsequences", "perc_sequences"), 100)
    variants = sheet.cells(sheet.column("variant", "variant"))
    for last, variant, percent in zip(lasts, variants, percents, strict=True):
        for name in _KNOWN_SINCE:
            if name in names.key(variant) and percent >= 0:
                shares[name][last - _HALF_A_PERIOD] += percent / 100
    return shares


def _arrival(shares: dict[dt.date, float], since: dt.date) -> dt.date | None:
    """The last rise through the share before the peak, on a straight line in the log odds."""
    dates = sorted(date for date in shares if date >= since)
    if not dates or shares[peak := max(dates, key=shares.__getitem__)] < ARRIVAL_SHARE:
        return None
    at = dates.index(peak)
    while at and shares[dates[at - 1]] >= ARRIVAL_SHARE:
        at -= 1
    above, gap = _log_odds(shares[dates[at]]), (dates[at] - dates[at - 1]).days
    growth = (above - _log_odds(shares[dates[at - 1]])) / gap if 0 < gap <= _LONGEST_GAP else 0
    days_before = (above - _log_odds(ARRIVAL_SHARE)) / (growth or _USUAL_GROWTH)
    return max(dates[at] - dt.timedelta(round(days_before)), dates[at - 1] if at else since)


def _log_odds(share: float) -> float:
    share = min(max(share, 0.005), 0.995)
    return math.log(share / (1 - share))
