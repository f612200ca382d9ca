"""From the flag to the stored tables, their export and the report's two sections."""

import subprocess
import sys

import pandas as pd
import pytest

from covidtown import load_scenario, open_results, run
from covidtown.cli.export import export
from covidtown.ensemble.store.parts import table_names
from covidtown.errors import InputError
from covidtown.report.study import Study
from covidtown.report.transmission import transmission
from covidtown.report.who_pays import pooled_rates, who_pays

SMALL = {"town.population": 2_000, "days": 35, "disease.initially_infected": 0.02}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("who_pays") / "study"
    settings = [f"--set={key}={value}" for key, value in SMALL.items()]
    arguments = ["run", "baseline", "no-policy", "--runs=2", "--who-pays", f"--out={out}"]
    subprocess.run([sys.executable, "-m", "covidtown", *arguments, *settings], check=True)
    return out


# test_industry_results.py has the one that the paper's economy lacks.
@pytest.mark.parametrize("table", [name for name in table_names() if name != "by_industry"])
def test_every_table_is_stored_and_exported(folder, tmp_path, table):
    stored = getattr(open_results(folder), table)
    for ending in ("csv", "xlsx", "parquet"):
        export(str(folder), str(tmp_path / f"table.{ending}"), table)
    assert len(pd.read_csv(tmp_path / "table.csv")) == len(stored) > 0
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "table.parquet"), stored)


def test_the_sections_are_valid_and_on_the_page(folder):
    page, study = (folder / "report.html").read_text("utf-8"), Study(open_results(folder))
    for section in (who_pays(study), transmission(study)):
        assert f">{section.title}</h" in page
        assert all(chart.to_dict()["layer"] for chart in section.charts)


def test_unrecorded_tables_have_no_section_and_a_hint(tmp_path):
    study = Study(run([load_scenario("no-policy", SMALL)], runs=1, out=tmp_path / "study"))
    assert who_pays(study) is None
    assert transmission(study) is None
    with pytest.raises(InputError, match="--who-pays"):
        export(str(tmp_path / "study"), str(tmp_path / "table.csv"), "who_pays")


def test_rates_pool_counts_and_not_rates(folder):
    rows = open_results(folder).who_pays.query("scenario == 'baseline' and group == 'service'")
    rows = rows.assign(people=[10, 90], deaths=[1, 0], income=[5, 90], normal_income=[10, 90])
    rates = pooled_rates(rows).iloc[0]
    assert (rates["deaths"], rates["income_change_pct"]) == pytest.approx((1_000, -5))


def test_a_run_too_short_to_measure_shows_no_figures():
    short = load_scenario("no-virus", SMALL | {"days": 1, "record.transmission": True})
    section = transmission(Study(run([load_scenario("no-policy", SMALL), short], runs=1)))
    ((name, *figures),) = section.blocks[-1].rows
    assert name.text == "no-virus"
    assert figures == [""] * 3
