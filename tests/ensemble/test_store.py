import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import covidtown as ct
from covidtown.ensemble import batches, jobs
from covidtown.ensemble.folder import changes, default_folders, label_of
from covidtown.ensemble.manifest import RESULTS, Manifest
from covidtown.simulation.columns import DAILY_COLUMNS
from tests import SAMPLES

TINY = {"town.population": 1_000, "days": 30, "disease.initially_infected": 0.02}
STUDY = [ct.load_scenario(name, TINY) for name in ("rapid", "baseline")]
SAMPLE = SAMPLES / "store_v1"


def assert_same(found, expected):
    assert_frame_equal(found.daily, expected.daily, check_exact=True)
    assert_frame_equal(found.summary, expected.summary, check_exact=True)
    assert_frame_equal(found.by_age, expected.by_age, check_exact=True)
    assert list(found.scenarios.items()) == list(expected.scenarios.items())


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def edit_manifest(folder, **changes):
    path = folder / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.fixture(scope="module")
def unbroken():
    return ct.run(STUDY, runs=3)


@pytest.fixture
def small_parts(monkeypatch):
    monkeypatch.setattr(batches, "MOST_ROWS_WAITING", 1)


@pytest.fixture
def stored(tmp_path, small_parts):
    """Three seeds of two scenarios, in a part for each run."""
    ct.run(STUDY, runs=3, out=tmp_path / "study", workers=1)
    return tmp_path / "study"


@pytest.fixture
def made(monkeypatch):
    """The runs that are simulated from here on."""
    runs, real = [], jobs.run_seed

    def spy(scenarios, seed, *more):
        runs.extend((scenario.name, seed) for scenario in scenarios)
        return real(scenarios, seed, *more)

    monkeypatch.setattr(jobs, "run_seed", spy)
    return runs


def test_stored_results_are_those_of_a_run_in_memory(stored, made, unbroken):
    assert_same(ct.open_results(stored), unbroken)
    assert_same(ct.run(STUDY, runs=3, out=stored), unbroken)
    assert made == []


def test_more_runs_add_only_the_new_seeds(stored, made):
    (stored / "notes.txt").write_text("mine")
    results = ct.run(STUDY[::-1], runs=2, seed=2, out=stored)
    assert sorted(made) == [("baseline", 3), ("rapid", 3)]
    assert_same(results, ct.run(STUDY[::-1], runs=2, seed=2))
    assert_same(ct.open_results(stored), ct.run(STUDY, runs=4))
    assert json.loads((stored / "manifest.json").read_text())["seeds"] == [[0, 3]]
    assert (stored / "notes.txt").read_text() == "mine"


def test_pandas_and_duckdb_read_the_folder(stored, unbroken):
    keys = ["scenario", "seed", "day"]
    found, expected = (
        table.sort_values(keys, ignore_index=True)
        for table in (pd.read_parquet(stored / "daily"), unbroken.daily)
    )
    assert_frame_equal(found, expected, check_exact=True)
    query = f"select count(*), sum(total_infections) from '{stored}/summary/*.parquet'"
    assert duckdb.sql(query).fetchall() == [(6, unbroken.summary["total_infections"].sum())]


@pytest.mark.parametrize("table", ["daily", "summary"])
@pytest.mark.parametrize("harm", ["cut", "flipped", "deleted"])
def test_a_damaged_part_is_named_and_run_again(stored, made, unbroken, table, harm):
    part = min((stored / table).iterdir())
    data = part.read_bytes()
    part.write_bytes(data[:100] if harm == "cut" else data[:50] + bytes([data[50] ^ 1]) + data[51:])
    if harm == "deleted":
        part.unlink()
    with pytest.warns(ct.InputWarning) as said:
        assert len(ct.open_results(stored).summary) == 5
    assert "5 of the 6 runs" in str(said[-1].message)
    with pytest.warns(ct.InputWarning, match=f"{table}.{part.name}"):
        assert_same(ct.run(STUDY, runs=3, out=stored), unbroken)
    assert len(made) == 1
    assert len(pd.read_parquet(stored / "daily")) == 6 * 31


@pytest.mark.parametrize(
    ("scenarios", "changes", "expected"),
    [
        (STUDY[:1], {}, "'baseline' is there, and is not asked for"),
        ([*STUDY, "no-virus"], {}, "'no-virus' is not there"),
        ([STUDY[0], "baseline"], {}, "baseline: days is 30 there and 100 now"),
        (STUDY, {"package_version": "0.0.1"}, "made by covidtown 0.0.1"),
        (STUDY, {"model_digest": "abc"}, r"\(model abc\)"),
        (STUDY, {"format_version": 3}, "format version 3.* Upgrade"),
        (STUDY, {"seeds": "none"}, "damaged"),
    ],
)
def test_another_study_is_refused_and_left_alone(stored, scenarios, changes, expected):
    edit_manifest(stored, **changes)
    before = contents(stored)
    with pytest.raises(ct.InputError, match=expected):
        ct.run(scenarios, runs=4, out=stored)
    assert contents(stored) == before


@pytest.mark.parametrize("name", ["thesis.tex", "report.html", "manifest.json"])
def test_a_users_files_are_refused_and_left_alone(tmp_path, name):
    (tmp_path / name).write_text('{"mine": 1}')
    for out in (tmp_path, tmp_path / name, tmp_path / name / "below"):
        with pytest.raises(ct.InputError, match=name):
            ct.run(STUDY, runs=1, out=out)
    assert contents(tmp_path) == {tmp_path / name: b'{"mine": 1}'}


@pytest.mark.parametrize(("scenarios", "expected"), [(STUDY, "twice"), (STUDY[:1], "not of the")])
def test_parts_copied_in_are_never_mixed(stored, tmp_path, monkeypatch, scenarios, expected):
    monkeypatch.undo()
    ct.run(scenarios, runs=2, out=tmp_path / "other")
    for table in ("daily", "by_age", "policies", "summary"):
        shutil.copytree(tmp_path / "other" / table, stored / table, dirs_exist_ok=True)
    with pytest.raises(ct.InputError, match=expected):
        ct.open_results(stored)


def test_each_study_has_its_own_default_folder():
    def default_folder(study):
        return next(default_folders(Manifest.of(RESULTS, study), label_of(study)))

    folder = default_folder(STUDY)
    assert folder == default_folder(STUDY[::-1]) != default_folder(STUDY[:1])
    assert folder != default_folder([STUDY[0], ct.load_scenario("baseline")])
    assert folder.name.startswith("baseline+rapid-")
    assert default_folder([ct.load_scenario("rapid", name="../<b>")]).parent == Path("results")


@pytest.mark.parametrize("writes_that_fit", [0, 3, 4])
@pytest.mark.filterwarnings("ignore:.*is missing")
def test_a_study_goes_on_after_a_full_disk(tmp_path, small_parts, unbroken, writes_that_fit):
    room = iter(range(writes_that_fit))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.MonkeyPatch.context() as disk:
        disk.setattr(os, "fsync", fsync)
        with pytest.raises(ct.InputError, match="No space left"):
            ct.run(STUDY, runs=3, out=tmp_path)
    assert not list(tmp_path.rglob("*.tmp"))
    assert_same(ct.run(STUDY, runs=3, out=tmp_path), unbroken)


@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
@pytest.mark.filterwarnings("ignore::covidtown.InputWarning")
def test_one_process_writes_at_a_time_and_the_next_goes_on(tmp_path, made, ending):
    script = (
        "import signal, covidtown as ct; signal.signal(2, signal.default_int_handler)\n"
        f"study = [ct.load_scenario(name, {TINY}) for name in ('rapid', 'baseline')]\n"
        f"ct.run(study, runs=5_000, workers=1, out={str(tmp_path)!r})"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.DEVNULL) as first:
        try:
            while not list(tmp_path.glob("summary/part-*")):
                assert first.poll() is None
                time.sleep(0.05)
            with pytest.raises(ct.InputError, match="another process"):
                ct.run(STUDY, runs=1, out=tmp_path)
        finally:
            first.send_signal(getattr(signal, ending))
    kept = ct.open_results(tmp_path).summary
    runs = int(kept["seed"].max()) + 3
    resumed = ct.run(STUDY, runs=runs, out=tmp_path)
    assert len(made) == 2 * runs - len(kept)
    assert_same(resumed, ct.run(STUDY, runs=runs))


def test_a_folder_of_format_1_opens_whole():
    results = ct.open_results(SAMPLE)
    assert results.scenarios["sample"].town.population == 1_000
    assert list(results.daily["day"]) == [0, 1, 2, 3] * 2
    for table in ("daily", "summary"):
        written = pd.read_parquet(SAMPLE / table)
        assert_frame_equal(getattr(results, table)[list(written)], written)


def test_keys_and_columns_newer_than_a_folder_are_filled_in(tmp_path, monkeypatch):
    real = ct.Scenario.model_dump
    with monkeypatch.context() as older:
        lacking = {"name": True, "hospital": True}
        older.setattr(ct.Scenario, "model_dump", lambda s, **k: real(s, **k | {"exclude": lacking}))
        ct.run(STUDY[0], runs=1, out=tmp_path)
    monkeypatch.setitem(DAILY_COLUMNS, "newer", DAILY_COLUMNS["infected"])
    results = ct.open_results(tmp_path)
    assert results.scenarios == {"rapid": STUDY[0]}
    assert results.daily["newer"].isna().all()


def test_a_stored_run_may_differ_in_its_last_digits_only():
    stored = {"incidence": [0.0, 0.3, np.nan], "new_infections": [1, 2]}
    assert not list(changes("run", stored, stored | {"incidence": [1e-17, 0.1 + 0.2, np.nan]}))
    assert list(changes("run", stored, stored | {"incidence": [0.0, 0.300001, np.nan]}))
    assert list(changes("run", stored, stored | {"new_infections": [1, 3]}))
