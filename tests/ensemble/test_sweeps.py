"""Grids of scenarios: reading them, refusing them and showing them."""

import datetime as dt
import io
import itertools
from types import SimpleNamespace

import altair as alt
import numpy as np
import pytest
from rich.console import Console

import covidtown as ct
from covidtown.cli.options import read_grid, read_settings
from covidtown.ensemble.results import collect
from covidtown.ensemble.sweeps import check_grid, points_of
from covidtown.model.columns import STORED
from covidtown.report.page import write_report
from covidtown.report.study import study_of
from covidtown.report.summary import print_summary
from covidtown.report.sweep_charts import sweep_charts
from covidtown.simulation.record import make_record
from tests.cli.test_cli import SMALL, command  # noqa: F401
from tests.report.test_report import curves_in

ICUS, START = "hospital.icus_per_100k", "policies.school_closure.start"


def made_up(grid):
    """Deaths are the ICUs, plus the day on which schools close, plus the seed."""
    scenarios, records = ct.sweep("baseline", grid | {"days": [30]}), []
    for each, seed in itertools.product(scenarios, range(3)):
        table = np.ones((31, len(STORED)))
        start = each.day_of(each.policies["school_closure"].start)
        table[:, STORED.index("total_deaths")] = each.hospital.icus_per_100k + start + seed
        state = SimpleNamespace(scenario=each, world=SimpleNamespace(seed=seed), past=table)
        records.append(make_record(state, ()))
    return collect(scenarios, records)


def test_keys_multiply_and_name_their_scenarios():
    swept = ct.sweep("rapid", {ICUS: np.array([10.0, 20.5]), "days": [50], START: range(1, 3)})
    assert [each.name for each in swept] == [
        f"rapid (icus_per_100k={icus}, school_closure.start={day})"
        for icus in (10, 20.5)
        for day in (1, 2)
    ]
    assert swept[2] == ct.load_scenario(
        "rapid", {ICUS: 20.5, "days": 50, START: 1}, name=swept[2].name
    )
    point = points_of(each.name for each in swept)[swept[2].name]
    assert point == ("rapid", {"icus_per_100k": "20.5", "school_closure.start": "1"})
    assert points_of(["baseline", "copy (2)", "mine (a=1)"]) == {}


def test_long_values_are_numbered():
    swept = ct.sweep("baseline", {"disease.critical": [[0.1] * 17, [0.2] * 17]})
    assert [each.name for each in swept] == ["baseline (critical=#1)", "baseline (critical=#2)"]


@pytest.mark.parametrize(
    ("grid", "expected"),
    [
        ({}, "grid: expected keys"),
        ({ICUS: []}, f"{ICUS}: there are no values"),
        ({ICUS: 10}, f"{ICUS}: expected a list"),
        ({ICUS: "10"}, f"{ICUS}: expected a list"),
        ({ICUS: [10, 20, 10.0]}, f"{ICUS}: the value 10 is given twice"),
        ({ICUS: itertools.count()}, f"{ICUS}: a sweep may have 500"),
        ({ICUS: range(30), START: range(20)}, f"30 values of {ICUS} times 20 .* 600 scenarios"),
        ({ICUS: [10, -1]}, f"{ICUS}: must be"),
        ({"start": ["2020-3-1", "2020-03-01"]}, "start: .* are the same scenario"),
    ],
)
def test_a_bad_grid_is_refused_by_name(grid, expected):
    with pytest.raises(ct.InputError, match=expected):
        ct.sweep("baseline", grid)


def test_the_limit_counts_every_scenario_of_the_call():
    with pytest.raises(ct.InputError, match="2 scenarios times 300 values"):
        check_grid({ICUS: range(300)}, bases=2)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2,.5", [1, 2, 0.5]),
        ("[1,2]", [[1, 2]]),
        ("[1,2],[3,4]", [[1, 2], [3, 4]]),
        ("2020-03-10,2020-03-17", [dt.date(2020, 3, 10), dt.date(2020, 3, 17)]),
        ('"a, b"', ["a, b"]),
        (r"""'a,[',"b\",c",d""", ["a,[", 'b",c', "d"]),
        ("{start=1, end=2}", [{"start": 1, "end": 2}]),
        ("True,false", [True, False]),
    ],
)
def test_commas_sweep_unless_they_are_inside_a_value(text, values):
    assert read_grid([f"key={text}"]) == {"key": values}


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (["days=,"], "missing"),
        (["days=1,,2"], "missing"),
        (["town.population=82,000"], "82000"),
        (["days=1", "days=2"], "days: the key is given twice"),
        (["days=1,2"], "only `run` sweeps"),
    ],
)
def test_doubtful_settings_are_refused(settings, expected):
    with pytest.raises(ct.InputError, match=expected):
        read_settings(settings)


def test_the_chart_holds_each_values_mean_and_interval():
    deaths, _ = sweep_charts(made_up({START: [1, 2], ICUS: [10, 20, 40]}), "town")
    alt.LayerChart.validate(deaths.to_dict(validate=False))
    dot = deaths.datasets["sweep"][-1]
    assert (dot["scenario"], dot["x"], dot["mean"]) == ("school_closure.start=2", 40, 43)
    assert dot["high"] == pytest.approx(43 + 4.30265 / 3**0.5, abs=1e-4)


def test_a_grid_of_too_many_lines_is_averaged_within_seeds():
    grid = {START: [1, 2, 3], ICUS: [10, 20, 30], "economy.profit_buffer": [0.1, 0.2, 0.3]}
    charts = sweep_charts(made_up(grid), "town")
    dot = charts[0].datasets["sweep"][0]
    assert (len(charts), dot["x"], dot["mean"]) == (6, 1, 1 + 20 + 1)
    assert dot["high"] == pytest.approx(22 + 4.30265 / 3**0.5, abs=1e-4)


def test_a_large_sweep_stays_readable(tmp_path):
    results = made_up({ICUS: range(10, 22)})
    page = write_report(results, tmp_path / "report.html").read_text("utf-8")
    assert page.index('id="sweep"') < page.index('id="comparison"') < page.index('id="infections"')
    curves = curves_in(page)
    assert len(curves) == 8
    assert curves >= {"icus_per_100k=10", "icus_per_100k=21"}
    console = Console(file=io.StringIO(), width=80)
    print_summary(study_of(results), console)
    lines = [line.split() for line in console.file.getvalue().splitlines()]
    assert ["21", "+11.0", "under", "1%", "0", "tied"] in lines
    _, first, second = (n + 1 for n, line in enumerate(lines) if "".join(line).startswith("─"))
    assert (lines.index([], first) - first, lines.index([], second) - second) == (12, 11)


def test_run_sweeps_every_scenario(command):  # noqa: F811
    call = ["run", "baseline", "rapid", *SMALL, "--set", f"{START}=3,9", "--out", "kept"]
    status, out, _ = command(*call)
    assert status == 0
    assert "Difference from baseline (school_closure.start=3)" in out
    assert "rapid, 9" in out
    deaths, _ = sweep_charts(ct.open_results("kept"), "town")
    assert [dot["x"] for dot in deaths.datasets["sweep"]] == [3, 9, 3, 9]
