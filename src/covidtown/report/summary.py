"""The tables of outcomes and differences, for the terminal and the page of `run`."""

from rich.console import Console

from covidtown.report.answer import answer
from covidtown.report.blocks import (
    Cell,
    Note,
    Paragraph,
    Table,
)
from covidtown.report.caveats import caveats
from covidtown.report.differences import Comparison, Difference, differences
from covidtown.report.measures import effects_table
from covidtown.report.must_know import last_day
from covidtown.report.outcomes import Outcome, outcomes, what_spreads
from covidtown.report.study import Study
from covidtown.report.sweep_view import MANY, short_labels
from covidtown.report.to_terminal import Printable, print_blocks
from covidtown.report.who_pays import income_by_quintile
from covidtown.report.whole_cost import cost_table, values_used


def print_summary(study: Study, console: Console) -> None:
    """Print the answer, each scenario's outcomes and their differences, within 80 columns."""
    results, rows, told = study.results, outcomes(study), answer(study)
    heading, brief = short_labels(results)[0].replace(", ", ",\n"), len(results.scenarios) > MANY
    what = "One run each"
    if any(row.runs > 1 for row in rows):
        what = "Means" if brief else f"Means, and below them {what_spreads(study)}"
    cells = [
        [
            study.names[row.scenario],
            Cell(str(row.days)),
            *_estimates(row, brief),
            *_gone(study, row),
        ]
        for row in rows
    ]
    blocks: list[Printable] = [
        *told.cautions,
        Paragraph(lead=told.headline),
        effects_table(study),
        *last_day(study),
        *told.paragraphs,
        told.method,
        Table([heading, "Days", *_headings(study)], cells),
        Note(f"{what}. {study.scale_name}."),
    ]
    if found := differences(study):
        blocks += [
            Paragraph(lead=f"Difference from {found.reference}"),
            (_brief_differences if brief else difference_table)(study, found, heading),
            Note(" ".join(found.notes)),
        ]
    if study.reference.has_pathogen and (whole := cost_table(study)):
        blocks += [Paragraph(lead="The whole cost"), whole, values_used(study)]
    for table in income_by_quintile(study):
        blocks += [Paragraph(lead=table.caption), table]
    print_blocks([*blocks, *caveats(results)], console)


def outcome_table(study: Study, rows: list[Outcome], heading: str) -> Table:
    cells = [
        [
            study.names[row.scenario],
            *_estimates(row),
            *_gone(study, row, f"runs, on day {row.days}"),
        ]
        for row in rows
    ]
    headings = [heading, *_headings(study)]
    return Table(headings, cells, "outcomes", scrolls=len(rows) > MANY)


def difference_table(study: Study, found: Comparison, heading: str) -> Table:
    def cell(each: Difference) -> Cell:
        return Cell(
            each.mean,
            [each.interval, each.error, each.chance and f"wins {each.chance}", each.ties],
            each.verdict,
        )

    rows = [[study.names[name], *map(cell, cells)] for name, cells in found.rows.items()]
    return Table(
        [heading, *study.terms.headings], rows, "outcomes", scrolls=len(study.names) > MANY
    )


def _brief_differences(study: Study, found: Comparison, heading: str) -> Table:
    """One line for each scenario, which has no room for infections."""

    def cells(each: Difference) -> list[Cell]:
        wins = each.chance or ("tied" if each.interval == "always tied" else "")
        return [
            Cell(each.mean, [each.error], each.verdict),
            Cell(wins, ["with ties"] * bool(each.ties and each.chance)),
        ]

    rows = [
        [study.names[name], *cells(deaths), *cells(output)]
        for name, (_, deaths, output) in found.rows.items()
    ]
    lost = study.terms.titles["output_lost_pct"]
    return Table([heading, "Deaths", "Wins", lost, "Wins"], rows, one_line=True)


def _estimates(row: Outcome, brief: bool = False) -> list[Cell]:
    estimates = (row.infections, row.deaths, row.output_lost)
    return [Cell(each.mean, [] if brief else [each.spread]) for each in estimates]


def _headings(study: Study) -> list[str]:
    return [*study.terms.headings, *["Virus gone"] * (not study.terms.has_gdp)]


def _gone(study: Study, row: Outcome, *details: str) -> list[Cell]:
    """The paper's outcome, which says little of a country that trades and travels."""
    return [] if study.terms.has_gdp else [Cell(f"{row.eliminated} of {row.runs}", details)]
