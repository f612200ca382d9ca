"""`covidtown report`"""

import shlex
import sys
from pathlib import Path
from typing import Annotated

from covidtown.cli.options import (
    LifeYearValue,
    Observed,
    Qaly,
    Reference,
    Region,
    ScaleOption,
    SchoolYearValue,
    Since,
    StudyFolder,
    Until,
    check_values,
    option,
    read_observed_files,
    read_period,
    read_qaly,
    read_scale,
)


def report(
    folder: StudyFolder,
    reference: Reference = None,
    brief: Annotated[
        str | None, option("FILE.docx", "Also write the answer as two pages for Word.")
    ] = None,
    figures: Annotated[
        str | None,
        option("FOLDER", "Also write each chart as SVG and PNG, with its numbers as CSV."),
    ] = None,
    observed: Observed = None,
    region: Region = None,
    scale: ScaleOption = None,
    life_year_value: LifeYearValue = None,
    school_year_value: SchoolYearValue = None,
    qaly: Qaly = None,
    since: Since = None,
    until: Until = None,
) -> None:
    """Print the summary of a stored study and draw its report again."""
    from rich.console import Console

    from covidtown.ensemble.folder import as_folder, stored_command
    from covidtown.ensemble.store.reading import open_results
    from covidtown.report.brief import check_name, write_brief
    from covidtown.report.figures import write_figures
    from covidtown.report.page import write_study
    from covidtown.report.study import study_of
    from covidtown.report.summary import print_summary

    check_values(life_year_value, school_year_value)
    if brief is not None:
        check_name(Path(brief))
    valuation, results = read_qaly(qaly), open_results(folder)
    series = read_observed_files(observed, region, results.scenarios.values())
    period = read_period(next(iter(results.scenarios.values())), since, until)
    study = study_of(
        results, read_scale(scale), series, life_year_value, period, school_year_value, valuation
    ).against(reference)
    print_summary(study, Console())
    page = write_study(study, as_folder(folder) / "report.html")
    print(f"Report: {page}")
    if brief is not None:
        commands = [stored_command(as_folder(folder)), shlex.join(["covidtown", *sys.argv[1:]])]
        print(f"Brief: {write_brief(study, Path(brief), commands)}")
    if figures is not None:
        count = write_figures(study, as_folder(figures))
        print(f"Figures: {count} charts in {figures}")
