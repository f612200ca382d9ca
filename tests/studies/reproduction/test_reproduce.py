"""The whole reproduction on a small town, and the command's refusals."""

import re
import runpy
import shutil
import sys

import pandas as pd
import pytest

import covidtown as ct
from covidtown.cli import main
from covidtown.studies.reproduction.claims import _fit_claims
from covidtown.studies.reproduction.contents import PARTS, choose
from covidtown.studies.reproduction.reproduce import reproduce
from covidtown.studies.reproduction.runs import Runs
from covidtown.studies.reproduction.studies import PEOPLE, STUDIES
from tests import ROOT

TOWN = {"town.population": 2_000, "disease.initially_infected": 0.003}
DATES = pd.date_range("2020-03-02", periods=101)
OBSERVED = {"total_deaths": pd.Series(range(101), DATES), "new_cases": pd.Series(900, DATES)}


def run_parts(folder, *only):
    return reproduce(choose(only), Runs(folder / "runs", 3, OBSERVED, town=TOWN), folder)


def test_the_papers_scenarios_load_without_a_warning(recwarn):
    for study in STUDIES.values():
        study.scenarios({})
    assert not recwarn.list


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduction")
    run_parts(folder)
    return folder


def test_the_page_holds_every_part_and_needs_no_network(folder):
    page = (folder / "reproduction.html").read_text(encoding="utf-8")
    assert re.findall(r'<section id="(.*)">', page) == list(PARTS)
    links = re.findall(r'href="((?:tables|figures)/[^"]+)"', page)
    files = [*folder.glob("tables/*.csv"), *folder.glob("figures/*.svg")]
    assert sorted(links) == sorted(file.relative_to(folder).as_posix() for file in files)
    assert not re.search(r'(src|href)="(https?:)?//|\bnan\b|NaN', page)


def test_table_13_holds_the_means_of_the_runs_kept(folder):
    stored = ct.open_results(folder / "runs" / "fixed-purchase").summary
    runs = stored.set_index(["scenario", "seed"])
    gone = runs.loc["baseline"].eliminated
    table = pd.read_csv(folder / "tables" / "table13.csv").set_index(["scenario", "measure"])
    for name, kept in (("baseline", ~gone), ("reopening", gone)):
        row, lost = table.loc[name, "output_lost_pct"], runs.loc[name].output_lost_pct[kept]
        assert row.runs_kept == kept.sum()
        assert row.ours == pytest.approx(lost.mean(), rel=1e-5, nan_ok=True)


def test_the_fit_is_judged_when_series_are_given(folder):
    claims = pd.read_csv(folder / "tables" / "claims-validation.csv")
    assert list(claims.verdict[claims.claim.str.contains("fits")]) == ["too few runs"] * 2


def test_the_fit_counts_observed_deaths_from_the_start(folder):
    def fit(earlier_deaths):
        observed = {"total_deaths": OBSERVED["total_deaths"] + earlier_deaths}
        (claim,) = _fit_claims(Runs(folder / "runs", 3, observed, town=TOWN))
        return repr(claim)

    assert fit(9_000) == fit(0)
    assert "value=nan" not in fit(0)


def test_a_second_call_runs_nothing(folder, tmp_path, monkeypatch):
    shutil.copytree(folder / "runs", tmp_path / "runs")
    monkeypatch.setattr(ct.Simulation, "run_until", lambda *_: pytest.fail("a run was made"))
    run_parts(tmp_path, "table12", "claims")
    for name in ("table12.csv", "claims-validation.csv"):
        assert (tmp_path / "tables" / name).read_text() == (folder / "tables" / name).read_text()


def test_the_docs_are_refreshed_from_a_folder(folder, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "scripts")
    (tmp_path / "docs").mkdir()
    for page in ("README.md", "docs/reproduction.md"):
        shutil.copy(ROOT / page, tmp_path / page)
    runpy.run_path(str(ROOT / "scripts" / "write_reproduction.py"))["main"](folder, tmp_path)
    assert "On 3 seeds" in (tmp_path / "README.md").read_text(encoding="utf-8")
    assert " of 3 |" in (tmp_path / "docs" / "reproduction.md").read_text(encoding="utf-8")
    assert "Total deaths" in (tmp_path / "docs" / "reproduction.svg").read_text(encoding="utf-8")


def test_no_scenario_is_in_two_studies():
    scenarios = [each for study in STUDIES.values() for each in study.scenarios({})]
    assert len({each.model_dump_json(exclude={"name"}) for each in scenarios}) == len(scenarios)
    assert [PEOPLE.seeds(runs) for runs in (1, 6, 500)] == [1, 2, 41]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", "table-12"], "Did you mean table12?"),
        (["--runs", "0"], "runs"),
        (["--observed", "nowhere.csv"], "nowhere.csv"),
    ],
)
def test_bad_input_is_refused_before_any_work(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["covidtown", "reproduce", *arguments])
    with pytest.raises(SystemExit, match="2"):
        main()
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
