"""Whole searches on a tiny town."""

import json
import shutil
import sys

import pandas as pd
import pytest
from typer.testing import CliRunner

import covidtown as ct
from covidtown.cli import app
from covidtown.studies.search.folder import is_search
from covidtown.studies.trials.evaluation import Evaluator
from tests import SAMPLES

TOWN = {"town.population": 2_000, "disease.initially_infected": 0.01, "days": 30}
START, END = "policies.school_closure.start", "policies.school_closure.end"
VARY = {START: ("2020-03-03", "2020-03-20"), END: (10, 30), "policies.telework.strength": (0, 1)}
GOALS = ["total_infections", "total_school_days_lost"]


def search(**options):
    usual = {"minimize": GOALS, "limits": "public_debt<1e6", "trials": 16, "runs": 1}
    return ct.search("baseline", VARY, overrides=TOWN, **usual | options)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("search")
    return search(out=folder, workers=2), folder


def test_each_file_gives_the_front_s_figures_on_the_fresh_seeds(stored):
    found, folder = stored
    files = [folder / f"{name}.toml" for name in found.front["policy"]]
    means = ct.run(files, runs=4, seed=1).summary.groupby("scenario")[GOALS].mean()
    assert means.to_dict("index") == found.front.set_index("policy")[GOALS].to_dict("index")
    assert found.finalists["policy"][0] == "start"


def test_a_search_goes_on_as_if_unbroken_and_repeats_no_run(stored, tmp_path, monkeypatch):
    found, folder = stored
    shutil.copy(folder / "manifest.json", tmp_path)
    lines = (folder / "trials.jsonl").read_bytes().splitlines(keepends=True)
    (tmp_path / "trials.jsonl").write_bytes(b"".join(lines[:14]) + lines[14][:50])
    shutil.copy(folder / "policy-1.toml", tmp_path / "policy-15.toml")
    (tmp_path / "policy-16.toml").write_text("days = 3")
    with pytest.raises(ct.InputError, match="has not finished"):
        ct.open_search(tmp_path)
    made, run = [], Evaluator.run
    monkeypatch.setattr(Evaluator, "run", lambda *given: made.extend(given[1]) or run(*given))
    pd.testing.assert_frame_equal(search(out=tmp_path, workers=1).finalists, found.finalists)
    assert 0 < len(made) <= len(lines) - 14
    assert not (tmp_path / "policy-15.toml").exists()
    assert (tmp_path / "policy-16.toml").exists()  # the user's own
    with pytest.raises(ct.InputError, match="holds another search"):
        search(out=tmp_path, limits="public_debt<5")


def test_a_stored_search_opens_without_optuna(stored, monkeypatch):
    found, folder = stored
    monkeypatch.setitem(sys.modules, "optuna", None)
    opened = ct.open_search(folder)
    pd.testing.assert_frame_equal(opened.finalists, found.finalists)
    assert (opened.headline, opened.warnings) == (found.headline, found.warnings)
    assert opened.scenario("policy-1") == found.scenario("policy-1")
    (points,) = opened.plot().to_dict()["datasets"].values()
    assert {point["policy"] for point in points} == set(found.finalists["policy"])
    with pytest.raises(ct.InputError, match="tune"):
        search()


def test_the_command_with_one_goal_and_a_limit_that_nothing_meets(tmp_path):
    words = [f"--set={key}={value}" for key, value in TOWN.items()]
    words += ['--vary=policies."<b>".start=0:9', '--set=policies."<b>".type=telework']
    words += [f"--vary={START}=5:25", f"--vary={END}=5:25", "--maximize=eliminated"]
    words += ["--limit=total_infections<3", "--trials=20", "--runs=1", f"--out={tmp_path}"]
    result = CliRunner().invoke(app, ["search", "baseline", *words], catch_exceptions=False)
    assert "no policy that was found meets total_infections<3" in result.stdout
    assert "The closest is" in result.stderr
    assert ct.open_search(tmp_path).front.empty
    assert "trials were skipped" in result.stderr
    page = (tmp_path / "report.html").read_text("utf-8").partition("</main>")[0]
    assert "&lt;b&gt;" in page.lower()
    assert "<b> " not in page.lower()


def test_the_first_format_stays_readable():
    found = ct.open_search(SAMPLES / "search_v1")
    assert found.goals == {"total_deaths": "minimize", "output_lost_pct": "minimize"}
    assert found.limits == ["infected_at_end<=100"]
    assert found.finalists["total_deaths"].tolist() == [4.5, 2.25, 2.5, 2.75]
    assert found.scenario("policy-1").town.population == 2_000
    assert is_search(SAMPLES / "search_v1")
    assert not any(map(is_search, [SAMPLES, SAMPLES / "store_v1", SAMPLES / "calibration_v1"]))


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("trials.jsonl", "", "damaged"),
        ("search.json", "[]", "damaged"),
        ("start.toml", "days = 3", "has changed"),
        ("manifest.json", json.dumps({"format": "covidtown-search", "format_version": 5}), "Upgr"),
    ],
)
def test_a_damaged_folder_gets_a_message(file, text, message, tmp_path):
    folder = shutil.copytree(SAMPLES / "search_v1", tmp_path / "copy")
    (folder / file).write_text(text)
    with pytest.raises(ct.InputError, match=message):
        ct.open_search(folder)


def test_a_limit_that_is_hard_to_meet_does_not_draw_the_search_to_invalid_trials():
    found = ct.search(
        "baseline",
        {START: (1, 20), END: (1, 20)},
        minimize="total_school_days_lost",
        limits="total_infections<1",
        overrides=TOWN | {"town.population": 1_000},
        trials=48,
        runs=1,
    )
    assert found.trials["total_deaths"][24:].isna().mean() < 0.4


def test_the_page_says_that_output_leaves_out_leisure(tmp_path):
    search(trials=1, out=tmp_path)
    assert "leaves out leisure" in (tmp_path / "report.html").read_text("utf-8")
