"""The table that `covidtown run` prints."""

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from covidtown.report.outcomes import Estimate, outcomes
from covidtown.report.series import Scale
from covidtown.studies.results import Results


def print_summary(results: Results, console: Console, scale: Scale = "town") -> None:
    """Print each scenario's infections, deaths and lost output, within 80 columns."""
    rows = outcomes(results, scale)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("Scenario", overflow="fold")
    for heading in ("Days", "Infections", "Deaths", "Output lost", "Virus gone"):
        table.add_column(heading, justify="right", overflow="fold")
    for row in rows:
        table.add_row(
            Text(row.scenario, style="bold"),  # as Text, so that brackets are not read as markup
            str(row.days),
            *(_cell(estimate) for estimate in (row.infections, row.deaths, row.output_lost)),
            f"{row.eliminated} of {row.runs}",
        )
    console.print(table)
    several = any(row.runs > 1 for row in rows)
    what = "Means, and below them the range of 90% of the runs" if several else "One run each"
    console.print(Text(f"\n{what}. {scale.capitalize()} scale.", style="dim"))


def _cell(estimate: Estimate) -> Text:
    cell = Text(estimate.mean)
    if estimate.spread:
        cell.append(f"\n{estimate.spread}", style="dim")
    return cell
