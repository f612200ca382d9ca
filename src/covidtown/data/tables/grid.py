"""Turns a saved table, text or workbook, into rows of text cells with their numbers."""

import csv
import gzip
import io
import os
import re
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

from covidtown.data.tables.workbooks import is_workbook, open_sheet, open_sheets
from covidtown.errors import InputError
from covidtown.support.text_files import MEGABYTE, decode, read_bytes

FilePath: TypeAlias = str | os.PathLike[str]
Row: TypeAlias = tuple[int, list[str]]

SIZE_LIMIT = 500 * MEGABYTE
TOP_ROWS = 100  # in which a header is sought
SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_GZIP = b"\x1f\x8b"
_KEYS = re.compile(r"(\w+,)+\w+\\\w+")  # Eurostat's, as in unit,sex,geo\time
_FLAGGED = re.compile(r"^ *([-\d.,]+|:) +[a-zA-Z@]+ *$")
_INVISIBLE = " \t\n\u00a0\u202f\u200b\ufeff"


@dataclass(frozen=True)
class Grid:
    """Iterating gives each row that is not blank, as its number and its trimmed cells.

    Rows differ in length. They are parsed anew on each pass, so a large file is never held
    as cells; `raw_rows` skips the trimming too.
    """

    name: str
    saved_as: str
    raw_rows: Callable[[], Iterator[Row]]
    separator: str | None = None  # None in a workbook

    def __iter__(self) -> Iterator[Row]:
        for line, cells in self.raw_rows():
            if any(trimmed := [trim(cell) for cell in cells]):
                yield line, trimmed

    def where(self, line: int) -> str:
        """The start of a message about a row."""
        return f"{self.name}, {'line' if self.separator else 'row'} {line}"


def trim(cell: str) -> str:
    """Without the space around it, or the marks that keep a spreadsheet from converting it."""
    if type(cell) is not str:  # a workbook's number
        return cell
    cell = cell.strip(_INVISIBLE)
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell.removeprefix("'")


def read_grid(
    path: FilePath,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    max_bytes: int = SIZE_LIMIT,
    has_flags: bool = False,
) -> Grid:
    """Open a CSV, TSV or xlsx file, which is told by its content and not by its name.

    Args:
        has_flags: Whether the user can give --sheet and --encoding, so that a message may ask.
    """
    content = _content(path, max_bytes)
    if is_workbook(content):
        return _sheet_grid(path, *open_sheet(content, str(path), sheet, max_bytes, has_flags))
    if sheet is not None:
        raise InputError(f"{path}: this is text and has no sheets; leave out --sheet")
    try:
        text = decode(content, path, encoding)
    except InputError as error:
        if not has_flags or encoding or b"\0" in content:
            raise
        raise InputError(f"{error} Or name its code page, as in --encoding cp1250.") from None
    return text_grid(text, path, separator)


def read_sheets(path: FilePath) -> dict[str, Grid]:
    """Every sheet of a workbook by its title. A text file is one sheet without a title."""
    content = _content(path, SIZE_LIMIT)
    if not is_workbook(content):
        return {"": text_grid(decode(content, path), path)}
    sheets = open_sheets(content, str(path), SIZE_LIMIT)
    return {title: _sheet_grid(f"{path}, sheet {title}", title, rows) for title, rows in sheets}


def _content(path: FilePath, max_bytes: int) -> bytes:
    content = read_bytes(path, max_bytes=max_bytes)
    if not content.startswith(_GZIP):
        return content
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(max_bytes + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path}: this gzip file is damaged or cut off") from None
    if len(content) > max_bytes:
        raise InputError(
            f"{path}: unpacked, the file is larger than {max_bytes / MEGABYTE:g} MB, the limit"
        )
    return content


def _sheet_grid(path: FilePath, title: str, rows: Callable[[], Iterator[Row]]) -> Grid:
    return Grid(str(path), f"a workbook, sheet {title!r}", lambda: _with_keys_apart(rows()))


def _with_keys_apart(rows: Iterator[Row]) -> Iterator[Row]:
    """Eurostat's bulk files join their keys in one cell, and flag figures, as in `9 p`."""
    for line, cells in islice(rows, TOP_ROWS):
        at = next((i for i, x in enumerate(cells) if "\\" in x and _KEYS.fullmatch(trim(x))), None)
        if at is not None:
            yield line, [*trim(cells.pop(at)).partition("\\")[0].split(","), *cells]
            yield from ((line, _apart(cells, at)) for line, cells in rows)
            return
        yield line, cells
    yield from rows


def _apart(cells: list[str], at: int) -> list[str]:
    keys = cells.pop(at).split(",") if at < len(cells) else []
    return keys + [_FLAGGED.sub(r"\1", x) if " " in x.rstrip() else x for x in cells]


def text_grid(text: str, path: FilePath, separator: str | None = None) -> Grid:
    """The rows of decoded text, whose lines end in a newline alone."""
    declared = re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE)  # Excel's convention
    start = declared.end() if declared else 0
    mark = {"tab": "\t", "\\t": "\t"}.get(separator or "", separator)
    mark = mark or (declared[1] if declared else _separator_of(text))
    if len(mark) != 1 or mark in '"\n\r':
        raise InputError(f"--separator: expected one character or tab, not {separator!r}")
    text = _without_strays(text, start, mark)
    saved_as = f"text separated by {SEPARATORS.get(mark, repr(mark))}"
    return Grid(
        str(path), saved_as, lambda: _with_keys_apart(_text_rows(text, start, mark, path)), mark
    )


def _text_rows(text: str, start: int, separator: str, path: FilePath) -> Iterator[Row]:
    lines = map(re.Match.group, re.compile(r".*\n|.+").finditer(text, start))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote left open would swallow the rows after it.
            if reader.line_num > line + 1 and _holds_rows(cells, separator):
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{path}, line {line}: a quotation mark is not closed, or this is not a table"
        ) from None


def _holds_rows(cells: list[str], separator: str) -> bool:
    row = re.compile(rf"\n.*\d\"?{re.escape(separator)}\"?\d")
    return any(row.search(cell) for cell in cells)


def _first_lines(text: str) -> list[str]:
    return [line for line in text[:MEGABYTE].split("\n")[:200] if line.strip()]


def _without_strays(text: str, start: int, separator: str) -> str:
    """A program that expects another separator pads the lines with its own."""
    strays = "".join(SEPARATORS).replace(separator, "")
    ends = [line.rstrip(" ")[-1] in strays for line in _first_lines(text)]
    if 2 * sum(ends) <= len(ends):
        return text
    return text[:start] + "\n".join(x.rstrip(strays + " ") for x in text[start:].split("\n"))


def _separator_of(text: str) -> str:
    """The mark that gives most rows the same number of cells. A comma may be a decimal one."""
    # A tab beside another separator only lines the columns up.
    sample = [re.sub(r"(?<=[,;|])\t+|(?<!\t)\t+(?=[;|])", "", x) for x in _first_lines(text)]
    padding = "".join(SEPARATORS) + _INVISIBLE

    def rows_alike(separator: str) -> int:
        lines = [line for line in sample if separator in line.strip(padding)]
        try:
            rows = islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), 200)
            widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        except csv.Error:
            return 0
        # Some programs leave out the empty cells at the end of a row.
        return max(widths.values(), default=0) + widths.total()

    scores = {separator: rows_alike(separator) for separator in SEPARATORS}
    best = max(scores.values())
    return next(mark for mark, score in scores.items() if score >= 0.8 * best) if best else ","
