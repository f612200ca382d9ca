"""Writes a table for other programs, with users' text kept as text."""

import io
import re
from collections.abc import Callable, Mapping
from pathlib import Path

import pandas as pd

from covidtown.errors import InputError
from covidtown.model.columns import Column
from covidtown.support.files import replacing

Columns = Mapping[str, Column]

SHEET_ROWS = 1_048_576

_FORMULA = re.compile(r"\s*[-=+@]|[\t\r]")


def check_format(file: Path) -> None:
    """Refuse a file whose ending names no format."""
    if file.suffix.lower() not in _WRITERS:
        raise InputError(f"{file}: the name must end in one of {', '.join(_WRITERS)}")


def write_table(table: pd.DataFrame, file: Path, columns: Columns | None = None) -> None:
    """Write the whole table in the format that the file's ending names, or leave the file alone.

    What is known of its `columns` goes on a workbook's second sheet, or into Parquet's metadata.
    """
    check_format(file)
    ending = file.suffix.lower()
    if ending == ".xlsx" and len(table) >= SHEET_ROWS:
        raise InputError(
            f"{file}: the table has {len(table):,} rows, and a sheet holds {SHEET_ROWS - 1:,}. "
            "Export it as .csv or .parquet."
        )
    try:
        with replacing(file) as draft:
            _WRITERS[ending](table, draft, columns or {})
    except OSError as error:
        raise InputError(f"{file}: cannot be written ({error.strerror or error})") from None


def _write_csv(table: pd.DataFrame, file: Path, _: Columns) -> None:
    table = table.copy(deep=False)
    for name, column in table.items():
        if column.dtype.kind == "O":
            table[name] = column.map(_as_text)
    table.to_csv(file, index=False, encoding="utf-8", lineterminator="\n")


def _as_text(value: object) -> object:
    # CSV has no types, and a spreadsheet computes even a quoted "=1+1". An apostrophe stops it.
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _write_parquet(table: pd.DataFrame, file: Path, columns: Columns) -> None:
    table = table.copy(deep=False)
    table.attrs = {"units": {name: each.unit for name, each in columns.items()}}
    table.to_parquet(file, index=False)


def _write_xlsx(table: pd.DataFrame, file: Path, columns: Columns) -> None:
    import xlsxwriter

    # Row by row: pandas' own writer keeps every cell in memory.
    content = io.BytesIO()
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "use_zip64": True}
    units = [(name, each.unit, each.meaning) for name, each in columns.items()]
    sheets = {"Sheet1": table, "Units": pd.DataFrame(units, columns=["column", "unit", "meaning"])}
    with xlsxwriter.Workbook(content, options) as book:
        bold = book.add_format({"bold": True})
        for title, rows in list(sheets.items())[: 1 + bool(units)]:
            sheet = book.add_worksheet(title)
            sheet.add_write_handler(str, type(sheet).write_string)  # never a formula or a link
            sheet.freeze_panes(1, 0)
            for index, name in enumerate(rows):
                width = max(12, len(str(name)) + 2) if rows is table else 30
                sheet.set_column(index, index, width)
                sheet.write(0, index, name, bold)
                if rows is table and name in columns:
                    sheet.write_comment(0, index, f"{columns[name].unit}: {columns[name].meaning}")
            for index, row in enumerate(rows.itertuples(index=False, name=None), start=1):
                sheet.write_row(index, 0, [None if pd.isna(value) else value for value in row])
    file.write_bytes(content.getbuffer())


_WRITERS: dict[str, Callable[[pd.DataFrame, Path, Columns], None]] = {
    ".csv": _write_csv,
    ".parquet": _write_parquet,
    ".xlsx": _write_xlsx,
}
