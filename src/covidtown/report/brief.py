"""The answer as two pages for Word."""

import io
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import docx
from docx.shared import Cm, Pt

from covidtown.charts.embedding import as_png, as_svg, fit_for_xml
from covidtown.errors import InputError
from covidtown.report.answer import answer
from covidtown.report.blocks import Paragraph, Table, as_cell
from covidtown.report.health import care_homes, values_of
from covidtown.report.limits import LIMITS
from covidtown.report.measures import effects_table, measures, told
from covidtown.report.method import scale_note
from covidtown.report.must_know import flags, must_know
from covidtown.report.naming import pathogen_of
from covidtown.report.overview import overview_chart
from covidtown.report.study import Study
from covidtown.report.what_if import what_it_is
from covidtown.report.wording import day_in_words
from covidtown.simulation.version import this_version
from covidtown.support.files import write_bytes
from covidtown.support.listing import counted

_LONGEST = 520  # characters of a paragraph, so that the pages stay two
_MOST_NOTES = 6


def check_name(file: Path) -> None:
    if file.suffix.lower() != ".docx":
        raise InputError(f"--brief {file}: the name must end in .docx")


def write_brief(study: Study, file: Path, commands: Sequence[str] = ()) -> Path:
    told_in_full, document = answer(study), _blank()
    _paragraphs(document, [Paragraph(lead=f"Lives and money in {study.place}")], size=18)
    document.add_heading("Question")
    _paragraphs(document, [Paragraph(_question(study))])
    document.add_heading("Answer")
    _paragraphs(document, [Paragraph(lead=told_in_full.headline)], size=12)
    _paragraphs(document, (Paragraph(f"{each.lead} See below.") for each in flags(told_in_full)))
    chart = overview_chart(study).properties(width=620).to_dict(validate=False)
    document.add_picture(io.BytesIO(as_png(as_svg(chart))), width=Cm(15))
    _table(document, effects_table(study))
    parts = {
        "Before you quote this": _at_most(must_know(study, told_in_full), _MOST_NOTES),
        "Assumptions": _assumptions(study),
        "Limits": LIMITS.blocks[0].items,  # type: ignore[union-attr]
    }
    for title, items in parts.items():
        document.add_heading(title)
        _paragraphs(document, items, "List Bullet", size=9)
    document.add_heading("How this was made")
    made = [
        f"Written by {this_version()}, which builds on Mellacher (2020), COVID-Town.",
        *commands,
    ]
    _paragraphs(document, map(Paragraph, filter(None, made)), size=8)
    document.save(content := io.BytesIO())
    try:
        write_bytes(file, content.getvalue())
    except OSError as error:
        raise InputError(f"{file}: the brief cannot be written ({error.strerror})") from None
    return file


def _question(study: Study) -> str:
    scenario, words = study.reference, study.words
    when = f"from {day_in_words(scenario.start)} to {day_in_words(scenario.end)}"
    first = words[scenario.name].phrase
    if not study.rivals:
        return f"What does {study.place} lose in lives and in money {when}, with {first}?"
    others = ", or with ".join(words[name].phrase for name in told(study))
    return f"What would change in {study.place} {when} with {others}, compared with {first}?"


def _at_most(notes: list[Paragraph], most: int) -> list[Paragraph]:
    if len(notes) <= most:
        return notes
    return [*notes[: most - 1], Paragraph(f"The report has {len(notes) - most + 1} more notes.")]


def _assumptions(study: Study) -> Iterator[Paragraph]:
    first, seeds = study.reference, study.results.summary["seed"]
    for name in told(study):
        scenario = study.results.scenarios[name]
        change = what_it_is(scenario, first, is_named_so=False)
        if scenario.strategy != first.strategy:  # its keys would say less than its name
            change = f'It is the scenario with strategy = "{scenario.strategy}".'
        yield Paragraph(change.strip(), f"{study.words[name].label}.")
    source = "The parameters are assumed, or taken from the literature."
    if first.is_fitted:
        source = "The parameters were fitted to reports, and the what-ifs are predictions."
    if first.has_pathogen:
        source = (
            f"The pathogen is like {pathogen_of(first)}: a case infects {first.disease.r0} others "
            f"if nothing is done, after {first.illness.generation_time} days on average."
        )
    runs = f"The figures are means of {counted(seeds.nunique(), 'simulated run')} of each scenario."
    yield Paragraph(f"{source} {runs} {scale_note(study)}", "The model.")
    if "qalys" in measures(study):
        yield Paragraph(values_of(study.valuation), "QALYs.")
    yield from care_homes(study)


def _blank() -> Any:
    document = docx.Document()
    page = document.sections[0]
    page.page_width, page.page_height = Cm(21), Cm(29.7)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Cm(2)
    document.styles["Normal"].font.name, document.styles["Normal"].font.size = "Arial", Pt(10)
    for name in ("Normal", "Heading 1"):
        spacing = document.styles[name].paragraph_format
        spacing.space_before, spacing.space_after = Pt(8 * (name != "Normal")), Pt(3)
        spacing.line_spacing = 1
    document.styles["Heading 1"].font.size = Pt(12)
    about = document.core_properties
    about.title, about.author, about.comments = "Brief", "covidtown", ""
    return document


def _paragraphs(
    document: Any, items: Iterable[Paragraph], style: str | None = None, size: int = 10
) -> None:
    for item in items:
        paragraph = document.add_paragraph(style=style)
        _run(paragraph, item.lead + " " * bool(item.lead and item.text), size, bold=True)
        _run(paragraph, item.text, size)


def _run(paragraph: Any, text: str, size: int, bold: bool = False) -> None:
    if len(text) > _LONGEST:
        text = textwrap.shorten(text, _LONGEST, placeholder=" ...")
    run = paragraph.add_run(fit_for_xml(text))
    run.bold, run.font.size = bold, Pt(size)


def _table(document: Any, block: Table) -> None:
    table = document.add_table(0, len(block.headings), "Light List Accent 1")
    for index, row in enumerate([block.headings, *block.rows]):
        for place, cell in zip(table.add_row().cells, map(as_cell, row), strict=True):
            _run(place.paragraphs[0], cell.text, 9, bold=not index)
            for line in filter(None, cell.details):
                _run(place.paragraphs[0], f"\n({line})", 8)
