"""What a report was given beside the runs. It carries this inside, so the lab can show the same."""

import datetime as dt
import re
from pathlib import Path
from typing import Any, Literal

import pandas as pd
from pydantic import BaseModel, Field, ValidationError

from covidtown.charts.series import Scale
from covidtown.ensemble.qalys import USUAL, Valuation
from covidtown.ensemble.results import Results
from covidtown.errors import InputError
from covidtown.report.study import Study

_CARRIED = re.compile(rb'<script type="application/json" id="presentation">(.*?)</script>')
_ATTRS = ("region", "cases_by", "weekly")  # the others tell of the file, with its path


class _Series(BaseModel):
    source: str
    attrs: dict[str, Any]
    values: dict[dt.date, float] = Field(min_length=1)


class _Presentation(BaseModel):
    format_version: Literal[1] = 1
    scale: Scale
    life_year_value: float | None = Field(gt=0)
    observed: dict[str, _Series]
    school_year_value: float | None = Field(default=None, ge=0)
    qaly: Valuation = USUAL
    reference: str | None = None


def presentation_of(study: Study) -> dict[str, Any]:
    observed = {
        name: _Series(
            source=Path(str(series.name)).name,
            attrs={key: series.attrs[key] for key in _ATTRS if key in series.attrs},
            values=dict(zip(pd.DatetimeIndex(series.index).date, series, strict=True)),
        )
        for name, series in study.observed.items()
    }
    return _Presentation(
        scale=study.scale,
        life_year_value=study.life_year_value or None,
        observed=observed,
        school_year_value=study.school_year_value,
        qaly=study.valuation,
        reference=study.base and study.reference.name,
    ).model_dump(mode="json")


def as_in_report(results: Results, report: Path) -> Study:
    """The runs at the report's scale, values and reference, and beside its observed data."""
    try:
        carried = _CARRIED.search(report.read_bytes())
        found = _Presentation.model_validate_json(carried[1] if carried else b"")
    except (OSError, ValidationError):
        raise InputError(
            f"{report}: is damaged or by another version, so its scale, its observed data and its "
            "value of a life-year are not known"
        ) from None
    observed = {}
    for name, each in found.observed.items():
        dates = pd.DatetimeIndex(list(each.values), name="date")
        observed[name] = pd.Series(list(each.values.values()), dates, name=each.source)
        observed[name].attrs = dict(each.attrs.items())
    values = found.life_year_value, None, found.school_year_value, found.qaly
    return Study(results, found.scale, observed, *values).against(found.reference)
