"""`covidtown calibrate`"""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from covidtown.cli.folders import store_in
from covidtown.cli.options import (
    Observed,
    Out,
    Region,
    Repeated,
    ScenarioName,
    Scheduler,
    Seed,
    Settings,
    TrialRuns,
    Workers,
    option,
    read_aloud,
    read_settings,
)
from covidtown.errors import InputError


def calibrate(
    scenario: ScenarioName,
    observed: Observed = None,
    fit: Annotated[
        Repeated,
        option(
            "KEY=LOW:HIGH",
            "A key to fit, or detection_rate, case_delay or death_delay. May be repeated. "
            "By default, keys and priors that suit the scenario.",
        ),
    ] = None,
    settings: Settings = None,
    until: Annotated[
        str | None, option("DATE", "The last date or day to fit; the rest is forecast.")
    ] = None,
    region: Region = None,
    represents: Annotated[int | None, option("N", "The population of the data's region.")] = None,
    cases_by: Annotated[
        str | None, option("onset|report", "How cases are dated; by default, as read.")
    ] = None,
    case_delay: Annotated[
        float | None,
        option(
            "DAYS", "Mean time from symptoms to report: the scenario's or 7; 0 for data by onset."
        ),
    ] = None,
    death_delay: Annotated[
        float | None, option("DAYS", "Mean time from death to report: the scenario's or 7.")
    ] = None,
    died_out: Annotated[
        str, option("keep|drop", "What to do with runs whose virus dies out.")
    ] = "keep",
    trials: Annotated[int, option("N", "The most sets of values to run, in all rounds.")] = 1_000,
    runs: TrialRuns = 1,
    seed: Seed = 0,
    workers: Workers = None,
    scheduler: Scheduler = None,
    out: Out = None,
) -> None:
    """Fit a scenario to files of cases, deaths or patients.

    Writes the scenario with its posterior, for `run`, and a report. Needs the extra `tune`.
    """
    if not observed:
        raise InputError("give the data to fit, as --observed FILE")

    from rich.console import Console

    from covidtown.ensemble.folder import default_folders, label_of
    from covidtown.scenario import Scenario
    from covidtown.studies.calibration import files, fitting, page, request
    from covidtown.studies.calibration.observed import read_file
    from covidtown.studies.calibration.result import Calibration

    def read(base: Scenario) -> list[Any]:
        read_one = partial(read_file, region=region, scenario=base)
        return [read_aloud(read_one, path) for path in observed]

    fitting.check_sizes(trials, runs, seed, workers)
    problem = request.pose(
        scenario,
        read,
        fit or None,
        overrides=read_settings(settings),
        until=until,
        represents=represents,
        cases_by=cases_by,
        case_delay=case_delay,
        death_delay=death_delay,
        died_out=died_out,
        runs=runs,
        seed=seed,
    )

    def solve(folder: Path) -> Calibration:
        print(f"Fitting, in {folder}:", *problem.ranges, sep="\n  ", file=sys.stderr)
        return fitting.solve(problem, trials, folder, workers, scheduler)

    usual = default_folders(problem.manifest(), f"calibration-{label_of([problem.scenario])}")
    folder, calibration = store_in(out, usual, [files.SCENARIO, files.REPORT], solve)
    page.print_summary(calibration, Console())
    for warning in calibration.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Scenario: {folder / files.SCENARIO}\nReport: {folder / files.REPORT}")
