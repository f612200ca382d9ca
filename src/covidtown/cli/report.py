"""`covidtown report`"""

from covidtown.cli.options import (
    LifeYearValue,
    Observed,
    Region,
    ScaleOption,
    SchoolYearValue,
    Since,
    StudyFolder,
    Until,
    check_values,
    read_observed_files,
    read_period,
    read_scale,
)


def report(
    folder: StudyFolder,
    observed: Observed = None,
    region: Region = None,
    scale: ScaleOption = None,
    life_year_value: LifeYearValue = None,
    school_year_value: SchoolYearValue = None,
    since: Since = None,
    until: Until = None,
) -> None:
    """Print the summary of a stored study and draw its report again."""
    from rich.console import Console

    from covidtown.ensemble.folder import as_folder
    from covidtown.ensemble.store.reading import open_results
    from covidtown.report.page import write_study
    from covidtown.report.study import study_of
    from covidtown.report.summary import print_summary

    check_values(life_year_value, school_year_value)
    results = open_results(folder)
    series = read_observed_files(observed, region, results.scenarios.values())
    period = read_period(next(iter(results.scenarios.values())), since, until)
    study = study_of(results, read_scale(scale), series, life_year_value, period, school_year_value)
    print_summary(study, Console())
    page = write_study(study, as_folder(folder) / "report.html")
    print(f"Report: {page}")
