"""Parses a column of dates, in one order of day and month for all of it."""

import datetime as dt
import functools
import re
from collections.abc import Callable, Sequence

from covidtown.data.tables.names import fits, fold
from covidtown.errors import InputError

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
WEEK_TITLE = ".*(week|woche|semaine|settimana|semana).*"
_MONTHS = (  # how they start in English, German, French, Spanish and Italian
    "jan|ene|gen",
    "feb|fev",
    "mar|mrz|maer",
    "apr|avr|abr",
    "may|mai|mag",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|aou|ago",
    "sep|set",
    "oct|okt|ott",
    "nov",
    "dec|dez|dic",
)
_TIME = re.compile(r"(?:t|,? +)\d{1,2}:\d\d[\d:.,]* ?(?:[ap]m)? ?(?:z|utc|gmt|[-+][\d:]+)?$")
_WEEKDAY = re.compile(r"^(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? +")
_THREE_NUMBERS = re.compile(r"x?(\d{1,4})[-/._ ] ?(\d{1,2})[-/._ ] ?(\d{1,4})\.?")  # R adds the x
_WEEK = re.compile(r"(\d{4})[-/ ]?(?:k?w|s) ?(\d{1,2})")
_SPREADSHEET_DAY_0 = dt.date(1899, 12, 30)


@functools.lru_cache(maxsize=10_000)
def looks_like_date(cell: str) -> bool:
    """Also true of a mistyped date, which must be refused and not skipped as a footer."""
    return bool(re.match(r"\d{1,4}[-/.]\d{1,2}[-/.]", cell)) or is_date(cell)


def is_date(cell: str) -> bool:
    return len(cell) < 60 and any(_date(_plain(cell), order) for order in ORDERS)


def is_week(cell: str) -> bool:
    return bool(_WEEK.fullmatch(_plain(cell)))


def with_week_mark(cells: list[str], title: str) -> list[str]:
    """2020-11 is a week only under a title that says so."""
    if not fits(WEEK_TITLE, title):
        return cells
    return [re.sub(r"^(20\d\d)[-_/]?(?=\d\d?$)", r"\1-W", cell) for cell in cells]


def parse_dates(
    cells: Sequence[str],
    where: Callable[[int], str],
    order: str | None = None,
    habit: str | None = None,
    *,
    has_flags: bool = False,
) -> tuple[list[dt.date], str]:
    """The dates, and their order in words if it matters.

    Args:
        habit: The publisher's order.
        has_flags: Whether the user can give --date-order, so that a message may ask for it.
    """
    plain = {cell: _plain(cell) for cell in dict.fromkeys(cells)}
    readings = {
        each: {cell: date for cell, text in plain.items() if (date := _date(text, each))}
        for each in ([order] if order else ORDERS)
    }
    fitting = {each: dates for each, dates in readings.items() if len(dates) == len(plain)}
    if not fitting:
        best = max(readings, key=lambda each: len(readings[each]))
        index = next(i for i, cell in enumerate(cells) if cell not in readings[best])
        cause = "such as 2020-03-16"
        if is_date(cells[index]):
            cause = f"with the {ORDERS[best]}, as " + ("--date-order says" if order else "the rest")
        raise InputError(f"{where(index)}: {cells[index][:40]!r} is not a date {cause}")
    first = next(iter(fitting.values()))
    if len(fitting) == len(ORDERS) and all(dates == first for dates in fitting.values()):
        return [first[cell] for cell in cells], ""
    chosen = _choose(fitting, habit, cells, where, has_flags)
    dates = [fitting[chosen][cell] for cell in cells]
    _check_unswapped(dates, cells, where)
    return dates, ORDERS[chosen]


def _choose(
    fitting: dict[str, dict[str, dt.date]],
    habit: str | None,
    cells: Sequence[str],
    where: Callable[[int], str],
    has_flags: bool,
) -> str:
    if len(fitting) > 1 and "ymd" in fitting:
        # 16/03/20 could be in 2016, but then the rows would be years apart.
        span = {each: max(x.values()) - min(x.values()) for each, x in fitting.items()}
        if span["ymd"] > min(span.values()):
            fitting = {each: dates for each, dates in fitting.items() if each != "ymd"}
        elif all(span["ymd"] < days for each, days in span.items() if each != "ymd"):
            return "ymd"
    first, *others = fitting
    differing = [
        i for i, x in enumerate(cells) if any(fitting[o][x] != fitting[first][x] for o in others)
    ]
    if not differing:
        return first
    if habit is not None and habit in fitting:
        return habit
    cell = cells[differing[0]]
    if first == "dmy" and re.match(r"\d+\. ?\d+\.", cell):  # nobody puts the month first with dots
        return first
    meanings = " or ".join(
        f"{x[cell]} (--date-order {each})" if has_flags else str(x[cell])
        for each, x in fitting.items()
    )
    raise InputError(
        f"{where(differing[0])}: {cell!r} may be {meanings}, and no other date tells which."
    )


def _check_unswapped(
    dates: list[dt.date], cells: Sequence[str], where: Callable[[int], str]
) -> None:
    """A spreadsheet in another locale turns 03/04/2020 round, and leaves 13/04/2020 as text."""
    converted = {i for i, cell in enumerate(cells) if re.match(r"\d{4}-", cell)}
    if not converted or len(converted) == len(cells) or any(dates[i].day > 12 for i in converted):
        return
    swapped = [
        date.replace(month=date.day, day=date.month) if i in converted else date
        for i, date in enumerate(dates)
    ]
    if max(swapped) - min(swapped) < max(dates) - min(dates):
        raise InputError(
            f"{where(min(converted))}: a spreadsheet seems to have swapped day and month in the "
            "dates up to the 12th. Give the file as it was downloaded."
        )


def _plain(cell: str) -> str:
    text = fold(cell).replace("\u2013", "-")
    return _WEEKDAY.sub("", _TIME.sub("", text)).strip()


@functools.lru_cache(10_000)
def _date(text: str, order: str) -> dt.date | None:
    try:
        if week := _WEEK.fullmatch(text):
            return dt.date.fromisocalendar(int(week[1]), int(week[2]), 7)
        if re.fullmatch(r"[345]\d{4}(?:[.,]\d+)?", text):
            return _SPREADSHEET_DAY_0 + dt.timedelta(int(text[:5]))
        if parts := _parts(text, order):
            year, month, day = map(int, parts)
            year += 2000 * (len(parts[0]) == 2)
            return dt.date(year, month, day) if 1900 <= year < 2200 else None
    except ValueError:
        pass
    return None


def _parts(text: str, order: str) -> tuple[str, ...] | None:
    """Year, month and day."""
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:[.,]0+)?", text):
        return packed.groups()
    if numbers := _THREE_NUMBERS.fullmatch(text):
        by_letter = dict(
            zip("ymd" if len(numbers[1]) == 4 else order, numbers.groups(), strict=True)
        )
        return tuple(by_letter[letter] for letter in "ymd")
    words = [x for x in re.findall("[a-z]+", text) if x not in ("st", "nd", "rd", "th", "de", "of")]
    digits = re.findall(r"\d+", text)
    if len(words) == 1 and len(digits) == 2:
        year, day = digits if len(digits[0]) == 4 else reversed(digits)
        for month, starts in enumerate(_MONTHS, start=1):
            if re.match(starts, words[0]):
                return year, str(month), day
    return None
