"""Paragraphs, notes and tables in a terminal. All go in as Text, so brackets are not markup."""

import io
from collections.abc import Iterable

import rich.table
from rich import box
from rich.console import Console
from rich.text import Text

from covidtown.report.blocks import Cell, Note, Paragraph, Table, as_cell

Printable = Paragraph | Note | Table

_TONES = {"better": "green", "worse": "red"}
_UNLIMITED, _GAP, _NAME = 1_000, 2, 16  # characters; a longer word in a name may be split


def print_blocks(blocks: Iterable[Printable], console: Console) -> None:
    for index, block in enumerate(blocks):
        if index:
            console.print()
        match block:
            case Paragraph(text, lead):
                console.print(Text.assemble((lead, "bold"), " " if lead and text else "", text))
            case Note(text):
                console.print(Text(text, style="dim"))
            case Table():
                console.print(_table(block, console), crop=False)


def as_text(blocks: Iterable[Printable]) -> str:
    """Without colour or wrapping, for a repr."""
    file = io.StringIO()
    print_blocks(
        blocks, Console(file=file, width=_UNLIMITED, color_system=None, force_jupyter=False)
    )
    return "\n".join(line.rstrip() for line in file.getvalue().splitlines())


def _table(block: Table, console: Console) -> rich.table.Table:
    table = rich.table.Table(
        box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for index, heading in enumerate(block.headings):
        is_left = not index or block.kind == "text"
        table.add_column(
            _text(heading, block), justify="left" if is_left else "right", overflow="fold"
        )
    for heading, *cells in block.rows:
        table.add_row(_text(heading, block, "bold"), *(_text(cell, block) for cell in cells))
    needed = console.measure(table, options=console.options.update_width(_UNLIMITED)).maximum
    if block.kind == "wide":
        table.width = needed
    elif needed > console.width and block.kind != "text":
        _keep_words_whole(table, console)
    return table


def _keep_words_whole(table: rich.table.Table, console: Console) -> None:
    """Rich narrows the columns to one width, even where that splits a word or a figure."""
    even = console.width // len(table.columns) - _GAP
    for index, column in enumerate(table.columns):
        longest = max(console.measure(each).minimum for each in (column.header, *column.cells))
        column.width = longest if longest > even and (index or longest <= _NAME) else None


def _text(content: Cell | str, table: Table, style: str = "") -> Text:
    cell, gap = as_cell(content), " " if table.one_line else "\n"
    details = ((gap + line, "dim") for line in cell.details if line)
    return Text.assemble((cell.text, _TONES.get(cell.tone, style)), *details)
