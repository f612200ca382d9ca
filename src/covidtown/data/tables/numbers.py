"""Parses a column of numbers as people save them: decimal commas, thousands marks, gaps."""

import functools
import math
import re
from collections.abc import Callable, Iterable, Sequence

from covidtown.errors import InputError

MISSING = frozenset(
    ("", ".", "..", "...", "…", "-", "--", "\u2013", "\u2014", ":", "?", "x", "na", "n/a", "n.a.")
) | {"#n/a", "#nv", "nan", "null", "none", "<na>", "k.a.", "k. a.", "\\n", "missing"}
_SUFFIX = re.compile(r"(?<=[\d:])(\s*%| [bdeprsu]{1,3}| ?\([a-z]\))$")
_OTHER_MARK = {".": ",", ",": "."}
_SPACES = " '\u2019\u00a0\u202f\u2009"


class StoredNumber(str):
    """A workbook's numeric cell, whose point is a decimal one whatever the text cells use."""


def _pattern(decimal: str) -> re.Pattern[str]:
    group = f"[{_OTHER_MARK[decimal]}{_SPACES}]"
    grouped = rf"[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"  # or in lakhs
    return re.compile(
        rf"[-+\u2212]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    )


_PATTERNS = {mark: _pattern(mark) for mark in ".,"}
_TO_PYTHON = {
    mark: str.maketrans({mark: ".", "\u2212": "-"} | dict.fromkeys(other + _SPACES))
    for mark, other in _OTHER_MARK.items()
}


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def is_number(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return cell.isdecimal() or any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def bare(cell: str) -> str:
    """A figure without its percent sign or a flag such as Eurostat's `p` for provisional."""
    return cell[: match.start()] if (match := _SUFFIX.search(cell)) else cell


def is_figure(cell: str) -> bool:
    return is_number(bare(cell))


def parse_numbers(
    cells: Sequence[str],
    where: Callable[[int], str],
    *,
    decimal: str | None = None,
    separator: str | None = None,
    context: Iterable[str] = (),
    advice: str = "Say which with --decimal point or --decimal comma.",
    largest: float = 1e15,
) -> list[float]:
    """The numbers in a column of trimmed cells, with NaN for a missing one.

    Args:
        where: The start of a message about the cell at an index.
        decimal: "." or ",", if the user has said which.
        separator: That of the file, which hints at its decimal mark.
        context: Other cells of the file, which may show its decimal mark.
        advice: How the user can settle what `1.234` means.
    """
    mark = decimal or decimal_mark(cells, where, separator, context, advice) or "."
    numbers = []
    for index, cell in enumerate(cells):
        if cell.isdecimal() or isinstance(cell, StoredNumber):
            number = float(cell)
        elif is_missing(cell):
            number = math.nan
        elif _PATTERNS[mark].fullmatch(cell):
            number = float(cell.translate(_TO_PYTHON[mark]))
        else:
            cause = f" with {mark!r} as the decimal mark" if is_number(cell) else ""
            raise InputError(f"{where(index)}: {cell[:40]!r} is not a number{cause}")
        if abs(number) > largest:
            raise InputError(f"{where(index)}: {cell[:40]!r} is too large")
        numbers.append(number)
    return numbers


def decimal_mark(
    cells: Sequence[str],
    where: Callable[[int], str],
    separator: str | None = None,
    context: Iterable[str] = (),
    advice: str = "Say which with --decimal point or --decimal comma.",
) -> str | None:
    """The decimal mark of a column, or None if its numbers are the same under both."""
    has_mark = functools.lru_cache(maxsize=None, typed=True)(_has_mark)
    marked = [index for index, cell in enumerate(cells) if has_mark(cell)]
    if not marked:
        return None
    if shown := _marks_shown(dict.fromkeys(cells[index] for index in marked)):
        return shown[0]
    # Each marked cell is like 1.234: a thousand times more under one reading than the other.
    example = cells[marked[0]]
    mark = "." if "." in example else ","
    if all(mark in cells[index] for index in marked):
        shown = _marks_shown(filter(_has_mark, context))
        if shown == [_OTHER_MARK[mark]] or (
            not shown and _groups_thousands(cells, mark, separator)
        ):
            return _OTHER_MARK[mark]
        # Small counts without decimals beside it would speak for thousands, but not round ones.
        is_padded = all(cells[index].endswith("000") for index in marked)
        has_small = any(cell.isdecimal() and len(cell) < 4 for cell in cells)
        if shown == [mark] and (is_padded or not has_small):
            return mark
    raise InputError(
        f"{where(marked[0])}: {example!r} may have a thousands mark or a decimal one. {advice}"
    )


def _has_mark(cell: str) -> bool:
    return ("." in cell or "," in cell) and not isinstance(cell, StoredNumber) and is_number(cell)


def _marks_shown(cells: Iterable[str]) -> list[str]:
    """The decimal marks under which alone some cell is a number, the first seen first."""
    shown: dict[str, None] = {}
    for cell in cells:
        fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
        if "e" in cell.lower():  # nobody groups thousands before an exponent
            fitting = [mark for mark in fitting if mark in cell]
        if len(fitting) == 1:
            shown[fitting[0]] = None
    return list(shown)


def _groups_thousands(cells: Sequence[str], mark: str, separator: str | None) -> bool:
    """People are counted whole, so the mark groups thousands unless something speaks against it."""
    plain = [cell for cell in cells if cell.isdecimal()]
    if any(len(cell) > 3 for cell in plain) or (mark, separator) == (".", ","):
        return False
    if plain:
        return True
    padded = all(cell.endswith("000") for cell in cells if mark in cell)
    return not padded and (mark, separator) in ((",", ","), (".", ";"))
