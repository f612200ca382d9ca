"""The same blocks on a page and in a terminal."""

import io

from rich.console import Console

from covidtown.report import blocks
from covidtown.report.to_html import page_html
from covidtown.report.to_terminal import as_text, print_blocks

TEXT = '<u>"[red]'
CELL = blocks.Cell(TEXT, [TEXT])
BLOCKS = [
    blocks.Paragraph(TEXT, TEXT),
    blocks.Note(TEXT),
    blocks.Table([CELL, TEXT], [[TEXT, CELL]], "outcomes", caption=TEXT, file=TEXT),
]


def test_text_stays_text_and_a_page_without_charts_allows_no_script():
    sections = [blocks.Section(TEXT, TEXT, BLOCKS), blocks.cautions(TEXT, [TEXT]), None]
    page = blocks.Page(title=TEXT, kind=TEXT, headline=TEXT, introduction=TEXT, sections=sections)
    html = page_html(page)
    assert "<u>" not in html
    assert '"[red]' not in html
    assert html.count("<section") == 2
    assert "<script" not in html
    assert "script-src" not in html
    assert as_text(BLOCKS).count(TEXT) == 9


def test_a_wide_table_keeps_each_row_on_one_line():
    console, row = Console(file=io.StringIO(), width=20), ["a few words"] * 4
    print_blocks([blocks.Table(list("abcd"), [row], "wide")], console)
    assert console.file.getvalue().splitlines()[-1].split() == " ".join(row).split()


def test_a_narrow_terminal_wraps_words_before_it_splits_a_figure():
    console, row = Console(file=io.StringIO(), width=30), ["a", "1,234,567,890", *["to be or"] * 2]
    print_blocks([blocks.Table(list("abcd"), [row])], console)
    assert "1,234,567,890" in console.file.getvalue()
    assert max(map(len, console.file.getvalue().splitlines())) <= 30
