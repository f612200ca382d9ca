"""The industries' results: their scale, their table, and their absence from the paper's economy."""

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from rich.console import Console
from typer.testing import CliRunner

import covidtown as ct
from covidtown.cli import app
from covidtown.report.study import study_of
from covidtown.report.summary import print_summary
from covidtown.scenario.industries import scale_of
from covidtown.simulation.columns import BY_INDUSTRY_COLUMNS
from tests.harness import policy
from tests.model.industries.economies import economy

SMALL = {"town.population": 1_000, "days": 5}
CLOSED = policy("leisure_closure") | {"days": 5}
GERMANS = 83_784_000


def export(*arguments):
    return CliRunner().invoke(app, ["export", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize(
    ("keys", "gdp", "currency"),
    [
        ({"town.represents": GERMANS}, 3_480e9, "EUR"),
        ({"town.represents": GERMANS // 100, "town.region": "A city"}, 34.8e9, "EUR"),
        ({"industries.gdp": 5e9, "industries.currency": "marks"}, 5e9, "marks"),
        ({"town.country": "PER"}, 100, None),
        ({"town.country": "PER", "industries.gdp": 7e11}, 7e11, "in local currency"),
    ],
)
def test_money_is_at_the_regions_scale_or_in_percent(keys, gdp, currency):
    scenario = economy(CLOSED | keys)
    assert scale_of(scenario) == (pytest.approx(gdp, 0.01), currency)
    results, usual = (ct.run(each, runs=1) for each in (scenario, economy(CLOSED)))
    summary = results.summary.iloc[0]
    assert summary.gdp_lost_pct == pytest.approx(100 * (1 - usual.daily.gdp[1:].mean()))
    lost = summary.gdp_lost_pct / 100 * gdp * 5 / 365 if currency else float("nan")
    assert summary.gdp_lost == pytest.approx(lost, 0.01, nan_ok=True)
    factor = gdp / 3_480e9
    assert summary.total_deficit == pytest.approx(factor * usual.daily.deficit.sum(), 0.01)
    value_added = factor * usual.by_industry.value_added
    assert list(results.by_industry.value_added) == pytest.approx(list(value_added), 0.01)


def test_by_industry_is_stored_and_exported_beside_a_scenario_without_it(tmp_path):
    scenarios = [ct.load_scenario("baseline", SMALL), economy(CLOSED, 1_000)]
    table = ct.run(scenarios, runs=2, out=tmp_path / "study").by_industry
    assert list(table) == list(BY_INDUSTRY_COLUMNS)
    assert len(table) == 2 * 6 * 26
    alone = ct.Simulation(scenarios[1], 1).run_until().by_industry
    assert_frame_equal(table.query("seed == 1").reset_index(drop=True), alone, check_exact=True)
    assert_frame_equal(ct.run(scenarios, runs=2).by_industry, table, check_exact=True)
    export(tmp_path / "study", tmp_path / "all.parquet", "--table", "by_industry")
    assert_frame_equal(pd.read_parquet(tmp_path / "all.parquet"), table, check_exact=True)


def test_the_papers_economy_leaves_the_columns_empty_and_shows_none(tmp_path):
    scenarios = ct.sweep(ct.load_scenario("baseline", SMALL), {"shift_policies": [0, 2]})
    results = ct.run(scenarios, runs=2, out=tmp_path / "study")
    assert results.by_industry.empty
    assert ct.Simulation(scenarios[0]).run_until().by_industry.empty
    assert results.daily.gdp.isna().all()
    assert results.summary.gdp_lost_pct.isna().all()
    assert results.compare().difference.notna().all()
    print_summary(study_of(results), console := Console(record=True))
    assert "nan" not in (console.export_text() + repr(results)).lower()
    export(tmp_path / "study", tmp_path / "runs.xlsx", "--table", "summary")
    assert pd.read_excel(tmp_path / "runs.xlsx", engine="calamine").gdp_lost.isna().all()
    with pytest.raises(ct.InputError, match=r"economy\.model"):
        export(tmp_path / "study", tmp_path / "all.csv", "--table", "by_industry")
    with pytest.raises(ct.InputError, match="gdp_lost_pct: is empty in this scenario"):
        ct.sensitivity(scenarios[0], outcomes="gdp_lost_pct")
