"""`covidtown regret`"""

from pathlib import Path
from typing import Annotated

import typer

from covidtown.cli.folders import store_in
from covidtown.cli.options import (
    LifeYearValue,
    Out,
    Repeated,
    Scheduler,
    SchoolYearValue,
    Seed,
    Settings,
    Workers,
    check_values,
    option,
    read_settings,
)


def regret(
    scenario: Annotated[
        str, typer.Argument(metavar="SCENARIO", help="A file from `covidtown country --pathogen`.")
    ],
    pathogen: Annotated[
        Repeated, option("NAME", "A pathogen or its file. May be repeated; by default all seven.")
    ] = None,
    runs: Annotated[int, option("N", "Seeds for each pathogen and strategy.")] = 16,
    seed: Seed = 0,
    settings: Settings = None,
    life_year_value: LifeYearValue = None,
    school_year_value: SchoolYearValue = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
) -> None:
    """Run every strategy against every pathogen, and show what each loses against the best."""
    from rich.console import Console

    from covidtown.ensemble.folder import default_folders, writing_to
    from covidtown.ensemble.manifest import RESULTS, Manifest
    from covidtown.report.blocks import Paragraph
    from covidtown.report.files import write_atomically
    from covidtown.report.to_html import page_html
    from covidtown.report.to_terminal import print_blocks
    from covidtown.scenario import load_scenario
    from covidtown.scenario.pathogens import describe_pathogens
    from covidtown.studies import regret as study

    check_values(life_year_value, school_year_value)
    start = load_scenario(scenario, read_settings(settings))
    scenarios = study.scenarios_for(start, pathogen or list(describe_pathogens()))

    def run_and_report(folder: Path) -> None:
        options = {"runs": runs, "seed": seed, "workers": workers, "executor": scheduler}
        studies = study.run_all(scenarios, folder, life_year_value, school_year_value, **options)
        table = study.regrets(studies)
        told = [Paragraph(lead=study.headline(table)), *study.answer(studies, table)]
        print_blocks([*study.cautions(studies), *told], Console())  # type: ignore[list-item]
        with writing_to(folder):
            write_atomically(folder / "regret.csv", table.to_csv(index=False))
            write_atomically(folder / "report.html", page_html(study.page(studies, table)))

    usual = default_folders(Manifest.of(RESULTS, [start]), f"{start.name}-regret")
    folder, _ = store_in(out, usual, ["report.html", "regret.csv"], run_and_report)
    print(f"Report: {folder / 'report.html'}")
