"""Reads the sheets of a spreadsheet as text cells."""

import datetime as dt
import io
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TypeAlias

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from covidtown.data.tables.numbers import StoredNumber
from covidtown.errors import InputError
from covidtown.support.text_files import MEGABYTE

Sheet: TypeAlias = tuple[str, Callable[[], Iterator[tuple[int, list[str]]]]]  # title and rows

MAX_CELLS = 50_000_000
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def open_sheet(
    content: bytes, name: str, wanted: str | None, max_bytes: int, has_flags: bool
) -> Sheet:
    """The sheet that is wanted, or the only one with a table."""
    with _opened(content, name, max_bytes) as book:
        sheet = _choose(book, name, wanted, has_flags)
    return sheet.name, partial(_rows, sheet)


def open_sheets(content: bytes, name: str, max_bytes: int) -> list[Sheet]:
    with _opened(content, name, max_bytes) as book:
        return [(x, partial(_rows, _sheet(book, x))) for x in book.sheet_names]


@contextmanager
def _opened(content: bytes, name: str, max_bytes: int) -> Iterator[CalamineWorkbook]:
    try:
        if content.startswith(_ZIP):
            _check_size(content, name, max_bytes)
        yield CalamineWorkbook.from_filelike(io.BytesIO(content))
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError(
            f"{name}: not a readable workbook. It may be damaged, protected by a password, "
            "or a zip archive to unpack first."
        ) from None


def _sheet(book: CalamineWorkbook, title: str) -> CalamineSheet:
    return book.get_sheet_by_name(title, load_merged_cells=False)


def _check_size(content: bytes, name: str, max_bytes: int) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > max_bytes:
            raise InputError(
                f"{name}: unpacked, the workbook is larger than {max_bytes / MEGABYTE:g} MB, "
                "the limit. Save the rows that you need as CSV."
            )
        for part in archive.namelist():
            if not part.startswith("xl/worksheets/"):
                continue
            # A sheet is held as a full rectangle, so one stray cell far away fills the memory.
            with archive.open(part) as sheet:
                head = sheet.read(4096)
            if corner := re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', head):
                columns = sum((x - 64) * 26**i for i, x in enumerate(reversed(corner[1])))
                if columns * int(corner[2]) > MAX_CELLS:
                    raise InputError(
                        f"{name}: a sheet reaches to {(corner[1] + corner[2]).decode()}, past the "
                        f"limit of {MAX_CELLS:,} cells. Save the rows that you need as CSV."
                    )


def _choose(
    book: CalamineWorkbook, name: str, wanted: str | None, has_flags: bool
) -> CalamineSheet:
    titles = book.sheet_names
    if wanted is not None:
        for title in titles:
            if title.strip().casefold() == wanted.strip().casefold():
                return _sheet(book, title)
        raise InputError(f"{name}: no sheet {wanted!r}. --sheet takes one of: {', '.join(titles)}")
    sheets = [_sheet(book, title) for title in titles]
    tables = [sheet for sheet in sheets if _holds_figures(sheet)]
    if len(tables) > 1:
        raise InputError(
            f"{name}: several sheets hold a table ({', '.join(x.name for x in tables)}). "
            + (
                "Choose one with --sheet."
                if has_flags
                else "Save the one to read as a file of its own."
            )
        )
    if not sheets:
        raise InputError(f"{name}: the workbook has no sheets")
    return (tables or sheets)[0]


def _holds_figures(sheet: CalamineSheet) -> bool:
    """Tells a table from a cover sheet or notes."""
    rows_with_figures = 0
    for _, cells in _rows(sheet):
        filled = [cell for cell in cells if cell]
        if len(filled) > 1 and any(re.fullmatch(r"[\d.,\s]+", cell) for cell in filled):
            rows_with_figures += 1
        if rows_with_figures > 1:
            return True
    return False


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[str]]]:
    if sheet.start is not None:
        for number, cells in enumerate(sheet.iter_rows(), start=1):
            yield number, [cell if type(cell) is str else _as_text(cell) for cell in cells]


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else StoredNumber(cell)
    if isinstance(cell, dt.datetime):
        return cell.date().isoformat()
    return str(cell)
