"""A report's charts as files, each with its numbers."""

import re
from pathlib import Path
from typing import Any

import altair as alt
import pandas as pd

from covidtown.charts.embedding import as_png, as_svg
from covidtown.ensemble.export import write_table
from covidtown.errors import InputError
from covidtown.report.page import page_of
from covidtown.report.study import Study
from covidtown.support.files import write_bytes

_GUIDES = ("zero", "one", "policies", "timeline")  # lines and marks, with no numbers of a chart's


def write_figures(study: Study, folder: Path) -> int:
    """Returns the number of charts. Each is named after its title."""
    charts, taken = page_of(study).charts, set[str]()
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for chart in charts:
            _write(chart, folder, taken)
    except OSError as error:
        raise InputError(f"{folder}: the charts cannot be written ({error.strerror})") from None
    return len(charts)


def _write(chart: alt.TopLevelMixin, folder: Path, taken: set[str]) -> None:
    spec = chart.to_dict(validate=False)
    stem = "-".join(re.findall("[a-z0-9]+", str(spec["title"]["text"]).lower()))[:80] or "chart"
    name = next(x for n in range(1, len(taken) + 2) if (x := stem + f"-{n}" * (n > 1)) not in taken)
    taken.add(name)
    svg = as_svg(spec)
    write_bytes(folder / f"{name}.svg", svg.encode())
    write_bytes(folder / f"{name}.png", as_png(svg))
    data: dict[str, Any] = spec["datasets"]
    for index, key in enumerate(
        [x for x in data if data[x] and x not in _GUIDES] or list(data)[:1]
    ):
        rows = pd.DataFrame(data[key])
        if "unit" not in rows:
            rows["unit"] = spec["title"]["subtitle"]
        write_table(rows, folder / f"{name}{f'-{key}' * bool(index)}.csv")
