"""`covidtown run`"""

import shlex
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from covidtown.cli.folders import store_in
from covidtown.cli.options import (
    SCENARIO_HELP,
    LifeYearValue,
    Observed,
    Out,
    Qaly,
    Region,
    Repeated,
    ScaleOption,
    Scheduler,
    SchoolYearValue,
    Seed,
    Since,
    SweptSettings,
    Until,
    Workers,
    check_values,
    option,
    read_grid,
    read_observed_files,
    read_period,
    read_qaly,
    read_scale,
)
from covidtown.errors import InputError

if TYPE_CHECKING:
    from covidtown.scenario import Scenario


def run(
    scenarios: Annotated[list[str], typer.Argument(metavar="SCENARIO", help=SCENARIO_HELP)],
    runs: Annotated[int, option("N", "Seeds for each scenario.")] = 20,
    seed: Seed = 0,
    settings: SweptSettings = None,
    what_if: Annotated[
        Repeated,
        option(
            "KEY=VALUE",
            "Add a scenario named what-if: the first, with this key changed. May be repeated, "
            "for several changes at once. KEY=1,2,3, or a key that is repeated, adds one for each "
            "value.",
        ),
    ] = None,
    observed: Observed = None,
    region: Region = None,
    scale: ScaleOption = None,
    life_year_value: LifeYearValue = None,
    school_year_value: SchoolYearValue = None,
    qaly: Qaly = None,
    since: Since = None,
    until: Until = None,
    who_pays: Annotated[
        bool,
        typer.Option(
            "--who-pays",
            help="Also record who pays and who infects whom: sets record.who_pays "
            "and record.transmission. A country records the first unasked.",
        ),
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
) -> None:
    """Run scenarios, print a summary, and store the runs with a report.

    Each scenario runs on the same seeds and is compared with the first. --set applies to each.
    """
    from covidtown.ensemble.sweeps import check_grid, sweep
    from covidtown.scenario import load_scenario

    check_values(life_year_value, school_year_value)
    grid, changes = read_grid(settings), read_grid(what_if, "--what-if")
    if who_pays:
        grid.setdefault("record.who_pays", [True])
        grid.setdefault("record.transmission", [True])
    if grid:
        check_grid(grid, bases=len(scenarios))
        loaded = [each for source in scenarios for each in sweep(source, grid)]
    else:
        loaded = [load_scenario(source) for source in scenarios]
    if changes:
        if len(loaded) > len(scenarios):
            raise InputError("--what-if changes one scenario, so --set cannot sweep beside it")
        loaded += sweep(loaded[0].model_copy(update={"name": "what-if"}), changes)
    if "record.who_pays" not in grid:
        loaded = _with_who_pays(loaded, out)

    from rich.console import Console

    from covidtown.ensemble import running
    from covidtown.ensemble.folder import default_folders, label_of, store_command
    from covidtown.ensemble.manifest import RESULTS, Manifest
    from covidtown.report.page import write_study
    from covidtown.report.study import study_of
    from covidtown.report.summary import print_summary

    series = read_observed_files(observed, region, loaded)
    shown, period = read_scale(scale), read_period(loaded[0], since, until)
    values = life_year_value, period, school_year_value, read_qaly(qaly)

    def run_and_report(folder: Path) -> None:
        results = running.run(loaded, runs, seed, workers, out=folder, executor=scheduler)
        store_command(folder, shlex.join(["covidtown", *sys.argv[1:]]))
        study = study_of(results, shown, series, *values)
        print_summary(study, Console())
        write_study(study, folder / "report.html")

    usual = default_folders(Manifest.of(RESULTS, loaded), label_of(loaded))
    folder, _ = store_in(out, usual, ["report.html"], run_and_report)
    print(f"Report: {folder / 'report.html'}")


def _with_who_pays(scenarios: "list[Scenario]", out: str | None) -> "list[Scenario]":
    """Countries record it, unless the study in `out` began without."""
    from covidtown.ensemble.folder import as_folder
    from covidtown.ensemble.manifest import RESULTS, Manifest
    from covidtown.scenario.values import with_values

    is_wanted = all(each.has_industries for each in scenarios)
    with suppress(InputError, OSError):
        stored = Manifest.read(as_folder(out), RESULTS).scenarios.values() if out else []
        is_wanted &= all(keys.get("record", {}).get("who_pays") for keys in stored)
    return [with_values(x, {"record.who_pays": True}) if is_wanted else x for x in scenarios]
