"""The report of `run`: one HTML file that needs no network."""

import os
from pathlib import Path

from covidtown.charts.series import Scale
from covidtown.data import ObservedSources
from covidtown.ensemble.results import Results
from covidtown.errors import InputError
from covidtown.report.answer import answer
from covidtown.report.blocks import (
    Note,
    Page,
)
from covidtown.report.caveats import caveats
from covidtown.report.files import write_atomically
from covidtown.report.limits import LIMITS
from covidtown.report.outcomes import Outcome, counted, outcomes, what_spreads
from covidtown.report.presentation import presentation_of
from covidtown.report.sections import SECTIONS
from covidtown.report.study import Study, study_of
from covidtown.report.summary import outcome_table
from covidtown.report.sweep_view import MANY, short_labels
from covidtown.report.to_html import page_html


def write_report(
    results: Results,
    path: str | os.PathLike[str],
    observed: ObservedSources = (),
    scale: Scale | None = None,
    life_year_value: float | None = None,
) -> Path:
    """Write the report to the file `path`, and return that path.

    Args:
        observed: Case or death files, or tables from `read_observed`, to draw over the model.
        scale: "town" counts agents; "national" counts the people they stand for, and is the
            default where the scenarios name a region.
        life_year_value: What the reader holds a life-year to be worth, in the region's currency.
    """
    return write_study(study_of(results, scale, observed, life_year_value), path)


def write_study(study: Study, path: str | os.PathLike[str]) -> Path:
    page = page_html(_page(study))
    try:
        write_atomically(Path(path), page)
    except OSError as error:
        raise InputError(f"{path}: the report cannot be written ({error.strerror})") from None
    return Path(path)


def _page(study: Study) -> Page:
    rows, told = outcomes(study), answer(study)
    heading, _ = short_labels(study.results)
    return Page(
        title=", ".join(row.scenario for row in rows),
        kind="covidtown report",
        cautions=told.cautions,
        headline=told.headline,
        introduction=f"{_method(study, rows, heading)} {_scale_note(study)}",
        opening=[
            *told.paragraphs,
            told.method,
            outcome_table(study, rows, heading),
            *caveats(study.results),
            _how_to_read(study, rows),
        ],
        sections=[*(build(study) for build in SECTIONS), LIMITS],
        presentation=presentation_of(study),
    )


def _method(study: Study, rows: list[Outcome], heading: str) -> str:
    first, last = study.results.summary["seed"].agg(["min", "max"])
    if any(row.runs > 1 for row in rows):
        text = (
            f"Means of {counted(rows[0].runs, 'run')} of each scenario (seeds {first} to {last})."
        )
    else:
        text = f"A single run of each scenario (seed {first}), so chance plays a large part."
    if heading != "Scenario":
        text += f" Scenarios are labelled by {heading.replace('Scenario, ', 'name, ')}."
    return text


def _how_to_read(study: Study, rows: list[Outcome]) -> Note:
    text = ""
    if any(row.runs > 1 for row in rows):
        text += (
            f"Under the means you see {what_spreads(study)}. Unless a chart says otherwise, its "
            "lines are medians and its bands hold 90% of the runs, the town's chance included. "
        )
    if len(rows) > MANY:
        text += "Scroll the table for every scenario. "
    if (drawn := len(study.drawn.scenarios)) < len(rows):
        text += (
            f"The sections from Infections on show the {drawn} of these {len(rows)} scenarios "
            "that have a dot. "
        )
    return Note(
        f"{text}The strip beneath a curve is each scenario's policy timeline: it is darker where "
        "more and stricter policies hold. On a screen, point at it to see what changed, and click "
        "a name under a curve to see that scenario alone."
    )


def _scale_note(study: Study) -> str:
    scenarios = study.results.scenarios.values()
    if len({(each.town.population, each.town.represents) for each in scenarios}) > 1:
        if study.scale == "national":
            return f"{study.scale_name}: each town's counts are scaled to the people it stands for."
        return "Town scale. The towns differ in size, or in the people they stand for."
    scenario = next(iter(scenarios))
    town, nation = f"{scenario.town.population:,}", f"{scenario.town.represents:,}"
    if study.scale == "national":
        return f"{study.scale_name}: counts in a town of {town} are scaled to {nation} people."
    where = f" in {scenario.town.region}" if study.regions == [scenario.town.region] else ""
    return f"Town scale: counts are of a town of {town}, which stands for {nation} people{where}."
