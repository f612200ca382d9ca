"""The report of `run`: one HTML file that needs no network."""

import os
from pathlib import Path

from covidtown.charts.series import Scale
from covidtown.data import ObservedSources
from covidtown.ensemble.results import Results
from covidtown.errors import InputError
from covidtown.report.answer import answer
from covidtown.report.blocks import Bullets, Charts, Fold, Page, Section
from covidtown.report.files import write_atomically
from covidtown.report.measures import effects_table
from covidtown.report.must_know import flags, must_know
from covidtown.report.overview import overview_chart
from covidtown.report.presentation import presentation_of
from covidtown.report.sections import FOLDS
from covidtown.report.study import Study, study_of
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
    page = page_html(page_of(study))
    try:
        write_atomically(Path(path), page)
    except OSError as error:
        raise InputError(f"{path}: the report cannot be written ({error.strerror})") from None
    return Path(path)


def page_of(study: Study) -> Page:
    told = answer(study)
    notes = Bullets(must_know(study, told))
    folds = {title: [build(study) for build in builds] for title, builds in FOLDS.items()}
    return Page(
        title=", ".join(study.results.scenarios),
        kind="covidtown report",
        cautions=flags(told),
        headline=told.headline,
        opening=[Charts([overview_chart(study)]), effects_table(study)],
        sections=[Section("Before you quote this", blocks=[notes])],
        folds=[Fold(title, own) for title in folds if (own := list(filter(None, folds[title])))],
        presentation=presentation_of(study),
    )
