"""Reads the figures of one series, and accounts for each of its rows that is not an age."""

import contextlib
import math
from dataclasses import dataclass, replace

from covidtown.data.ages.bands import ROUNDING, People, finest_bands
from covidtown.data.ages.labels import Band, read_band
from covidtown.data.ages.series import Series
from covidtown.data.ages.vocabulary import OPEN_ENDED, STATISTIC, TOTAL, UNKNOWN_AGE, says
from covidtown.data.tables.numbers import bare, is_figure, parse_numbers
from covidtown.errors import InputError

_NOBODY = ("-", "\u2013", "\u2014")  # as statistical offices write zero
_Row = tuple[int, str, str]


@dataclass(frozen=True)
class Figures:
    people: People
    of_unknown_age: float
    left_out: list[str]  # the labels of rows

    @property
    def total(self) -> float:
        return sum(self.people.values()) + self.of_unknown_age


def read_figures(series: Series, separator: str | None) -> Figures:
    kinds: dict[str, list[_Row]] = {
        kind: [] for kind in ("age", "open", "unknown", "total", "statistic", "other")
    }
    for row in series.rows:
        kind = _kind(row[1])
        if kind in ("age", "open") or is_figure(row[2]):
            kinds[kind].append(row)
    counted = [row for kind in ("age", "open", "unknown", "total") for row in kinds[kind]]
    numbers = dict(zip(counted, _parse(counted, len(kinds["age"]), separator), strict=True))
    for (line, label, cell), number in numbers.items():
        if number < 0:
            raise InputError(f"line {line}: {label!r} is negative ({cell}) in {series.name!r}")
    listed = [
        (replace(band, line=row[0]), numbers[row])
        for row in kinds["age"]
        if (band := read_band(row[1]))
    ]
    oldest = max((band.last or 0 for band, number in listed if not math.isnan(number)), default=0)
    listed += [(Band(oldest + 1, None, row[1], row[0]), numbers[row]) for row in kinds["open"]]
    others = kinds["other"]
    try:
        people, summaries = finest_bands(listed)
    except InputError as error:
        if like_ages := [row for row in others if _may_be_an_age(row[1])]:
            raise _not_an_age(like_ages[0]) from None
        raise InputError(str(error).replace("no figure", f"no figure in {series.name!r}")) from None
    unknown = sum(numbers[row] for row in kinds["unknown"])
    total = sum(people.values()) + unknown
    stated = [numbers[row] for row in kinds["total"]]
    if stated and all(abs(each - total) > ROUNDING * each for each in stated):
        raise InputError(
            f"line {kinds['total'][0][0]}: the total is {stated[0]:,.10g}, but the ages add up "
            f"to {total:,.10g}. A row is missing or mistyped."
        )
    # Whatever its label or code, a row that holds everyone is the total.
    others = [row for row in others if not _equals(row, total)]
    if others and list(people)[-1].last is not None and total not in stated:
        raise _not_an_age(others[0])  # it may hold the oldest
    left_out = [band.label for band in summaries] + [x[1] for x in kinds["statistic"] + others]
    return Figures(people, unknown, left_out)


def _kind(label: str) -> str:
    if read_band(label):
        return "age"
    patterns = {"statistic": STATISTIC, "unknown": UNKNOWN_AGE, "open": OPEN_ENDED}
    if not _may_be_an_age(label):  # unlike the Finnish "alle 1 v"
        patterns["total"] = TOTAL
    return next((kind for kind, pattern in patterns.items() if says(pattern, label)), "other")


def _may_be_an_age(label: str) -> bool:
    """Unlike a word, or a code such as 999."""
    return any(map(str.isdigit, label)) and not label.lstrip("-").startswith("99")


def _not_an_age(row: _Row) -> InputError:
    return InputError(
        f"line {row[0]}: {row[1][:40]!r} is not an age. Write one like 7, 5-9 or 80+, or remove "
        "the row if other rows hold its people. If a spreadsheet has turned a band into a date, "
        "write it as 5 to 9."
    )


def _equals(row: _Row, total: float) -> bool:
    for decimal in ".,":
        with contextlib.suppress(InputError):
            if abs(parse_numbers([bare(row[2])], str, decimal=decimal)[0] - total) <= total / 500:
                return True
    return False


def _parse(rows: list[_Row], count: int, separator: str | None) -> list[float]:
    cells = ["0" if cell in _NOBODY else bare(cell) for _, _, cell in rows]

    def parse(decimal: str | None) -> list[float]:
        return parse_numbers(
            cells,
            lambda index: f"line {rows[index][0]}",
            decimal=decimal,
            separator=separator,
            advice="Save the figures without thousands marks, and in people, not thousands.",
        )

    # 4.730 could be a count, but not in a column that then adds up to 100.
    for decimal in ".,":
        with contextlib.suppress(InputError):
            numbers = parse(decimal)
            if abs(sum(numbers[:count]) - 100) < 0.05:
                return numbers
    if separator == ",":  # then a comma before three digits is no decimal one
        with contextlib.suppress(InputError):
            if any("," in cell for cell in cells):
                return parse(".")
    return parse(None)
