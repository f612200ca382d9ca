"""The lab without its page: plans, background work, limits, uploads and the command."""

import re
import socket
import sys
import threading
from pathlib import Path

import pandas as pd
import pytest

import covidtown as ct
from covidtown.cli import main
from covidtown.ensemble import pool
from covidtown.lab import limits, places, server, stored, uploads, work
from covidtown.lab.desk import Comparison
from covidtown.lab.plan import POLICY_TYPES, Plan, build_all
from covidtown.lab.wording import for_the_page
from covidtown.scenario.sources import KEYS_NAMING_FILES


def tiny(name, **changes):
    return ct.load_scenario(
        "baseline", {"town.population": 2_000, "days": 25, **changes}, name=name
    )


def finished(order):
    assert order.ended.wait(300)
    return order


@pytest.fixture
def jobs(monkeypatch):
    """Notes each run that starts, and holds it while `gate` is closed."""

    class Jobs(list):
        gate, started = threading.Event(), threading.Event()

    seen, do_job = Jobs(), pool.do_job

    def noted(job, *arguments):
        seen.extend((each.name, job.seed) for each in job.scenarios)
        seen.started.set()
        seen.gate.wait(300)
        return do_job(job, *arguments)

    monkeypatch.setattr(pool, "do_job", noted)
    yield seen
    seen.gate.set()


def test_only_what_is_new_is_run(jobs):
    jobs.gate.set()
    worker = work.Worker()
    first = finished(worker.ask([tiny("a"), tiny("b", days=23)], 2))
    assert worker.ask([tiny("a"), tiny("b", days=23)], 2) is first
    jobs.clear()
    scenarios = [tiny("renamed"), tiny("b", days=24)]
    order = finished(worker.ask(scenarios, 3))
    assert sorted(jobs) == [("b", 0), ("b", 1), ("b", 2), ("renamed", 2)]
    pd.testing.assert_frame_equal(order.results(3).daily, ct.run(scenarios, runs=3).daily)


def test_a_large_town_is_first_sketched_in_a_small_one(jobs, monkeypatch):
    monkeypatch.setattr(work, "_SKETCH", 900)
    jobs.gate.set()
    order = finished(work.Worker().ask([tiny("a")], 2))
    assert jobs == [("a", 0), ("a", 0), ("a", 1)]
    assert order.sketch.results(1).scenarios["a"].town.population == 900
    assert order.best is order


def test_a_newer_order_cancels_the_older(jobs):
    worker = work.Worker()
    older = worker.ask([tiny("a")], 200)
    assert jobs.started.wait(300)
    newer = worker.ask([tiny("b", days=24)], 2)
    assert finished(older).seeds_done == 0
    jobs.gate.set()
    assert finished(newer).seeds_done == 2


def test_a_closed_tab_cancels_its_work_and_a_return_resumes_it(jobs):
    is_open = [True]
    worker = work.Worker(lambda: is_open[0])
    order = worker.ask([tiny("a")], 2)
    assert jobs.started.wait(300)
    is_open[0] = False
    assert finished(order).seeds_done == 0
    is_open[0] = True
    jobs.gate.set()
    assert finished(worker.ask([tiny("a")], 2)).seeds_done == 2


def test_a_failed_run_is_reported(monkeypatch):
    monkeypatch.setattr(pool, "do_job", lambda *_: 1 / 0)
    assert "ZeroDivisionError" in finished(work.Worker().ask([tiny("a")], 1)).error


@pytest.mark.parametrize(
    ("count", "changes", "runs", "cause"),
    [
        (5, {}, 1, "Scenarios"),
        (1, {}, 201, "Runs"),
        (1, {"days": 731}, 1, "days"),
        (1, {"town.population": 2_500_001}, 1, "people"),
        (1, {"town.population": 820_000, "days": 365}, 100, "29.9 billion"),
    ],
)
def test_work_past_a_limit_is_refused(count, changes, runs, cause):
    with pytest.raises(ct.InputError, match=cause):
        work.Worker().ask([tiny(f"s{n}", **changes) for n in range(count)], runs)


def test_a_plan_names_no_file(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text("days = 5")
    plans = [Plan("a", "baseline", {tuple(key.split(".")): str(file)}) for key in KEYS_NAMING_FILES]
    for plan in [*plans, Plan("a", str(file)), Plan("../a", "baseline")]:
        with pytest.raises(ct.InputError, match=r"cannot name|not a preset"):
            plan.build(2_000, [])


def test_names_differ_even_where_file_names_ignore_case():
    comparison = Comparison([Plan("My-Plan", "baseline"), mine := Plan("a b", "rapid")])
    with pytest.raises(ct.InputError, match="another scenario is called"):
        comparison.rename(mine, "my-plan ")
    comparison.add_copy(mine)
    comparison.remove(mine)
    comparison.rename(comparison.editing, "A  b")
    comparison.bring_back()
    assert [each.name for each in comparison.plans] == ["My-Plan", "A b", "a b-2"]


@pytest.mark.parametrize("preset", ["germany", "rapid", "reopening"])
def test_what_is_changed_and_put_back_is_no_change(preset):
    plan = Plan("mine", preset)
    for name in plan.policies:
        bar = plan.bar(name)
        drags = [("starting", bar.first + 1), ("starting", bar.first - 9), ("starting", bar.first)]
        drags += [("ending", None), ("ending", bar.first), ("ending", bar.last)]
        for drag, day in [*drags, ("moved", 7), ("moved", -7)]:
            plan.change_policy(name, getattr(plan.bar(name), drag)(day))
    for key in (("disease", "initially_infected"), ("hospital", "beds_per_1k")):
        plan.changes[key] = plan.value(key)
    plan.add_policy("school_closure")
    plan.change_policy("school_closure_2", {"enabled": False, "start": 5})
    assert len(build_all([Plan("own", preset), plan], None, [])) == 1


def test_a_message_asks_only_for_controls_that_the_page_has():
    package = Path(ct.__file__).parent
    files = [*package.glob("data/counts/*.py"), *package.glob("data/tables/*.py")]
    flags = {x for file in files for x in re.findall(r"\W--([a-z][a-z-]*[a-z])", file.read_text())}
    assert {flag.replace("-", "_") for flag in flags} <= {"region", *uploads.OPTIONS}
    error = uploads.read_upload("a.csv", b"date,new_cases\n03/04/20,1\n", {}).error
    assert "“Date order” dmy" in error
    assert "--" not in error
    assert for_the_page("Set virus.seasonality. Done.") == (
        "Set virus.seasonality. That takes a scenario's file, as the page has no control for it. "
        "Done."
    )


def test_every_type_of_policy_can_be_added():
    paper, realistic = Plan("a", "baseline"), Plan("b", "covid-2020")
    for kind in POLICY_TYPES:
        realistic.add_policy(kind)
    assert {each.type for each in realistic.build(2_000, []).policies.values()} == set(POLICY_TYPES)
    paper.add_policy("school_closure")
    scenario = paper.build(2_000, [])
    assert scenario.policies["school_closure"].start == 15
    assert scenario.policies["school_closure_2"].start == 0


def test_a_copy_that_changes_nothing_is_not_run():
    plans = [Plan("a", "baseline"), Plan("b", "baseline"), Plan("c", "rapid")]
    assert [each.name for each in build_all(plans, None, [])] == ["a", "c"]


@pytest.mark.parametrize(
    ("drags", "expected"),
    [
        ([("starting", 6)], [(6, 10, 0.5), (10, 14, 1), (17, 20, 0.2)]),
        ([("starting", 2)], [(2, 10, 0.5), (10, 14, 1), (17, 20, 0.2)]),
        ([("starting", 12), ("ending", 17)], [(12, 14, 1), (17, 18, 0.2)]),
        ([("ending", 22)], [(5, 10, 0.5), (10, 14, 1), (17, 23, 0.2)]),
        ([("ending", None)], [(5, 10, 0.5), (10, 14, 1), (17, 26, 0.2)]),
        ([("moved", -3)], [(2, 7, 0.5), (7, 11, 1), (14, 17, 0.2)]),
        ([("ending", 11), ("moved", 4)], [(9, 14, 0.5), (14, 16, 1)]),
        ([("with_step", 10, 0.7)], [(5, 10, 0.5), (10, 14, 0.7), (17, 20, 0.2)]),
        (
            [("starting", 18), ("starting", 1), ("ending", 3), ("starting", 5), ("ending", 24)],
            [(5, 10, 0.5), (10, 14, 1), (17, 25, 0.2)],
        ),
    ],
)
def test_dragging_moves_or_trims_a_policys_steps(drags, expected):
    steps = {"5": 0.5, "10": 1, "14": 0, "17": 0.2, "20": 0}
    plan = Plan("a", tiny("a", **{"policies.masks.strength": steps}))
    assert (plan.bar("masks").first, plan.bar("masks").last) == (5, 19)
    for drag, *arguments in drags:
        plan.change_policy("masks", getattr(plan.bar("masks"), drag)(*arguments))
    scenario = plan.build(None, [])
    stretches = scenario.strengths_of(scenario.policies["masks"])
    assert [(days.start, days.stop, strength) for days, strength in stretches] == expected


def test_the_fitted_countries_come_first_and_all_others_are_marked():
    labels = places.places()
    codes = list(labels)
    fitted, others = codes[: codes.index(places.PAPER)], codes[codes.index(places.PAPER) + 1 :]
    assert {"DEU", "AUT", "NLD"} <= set(fitted)
    assert all(places.plans_for(code)[0].base.posterior for code in fitted)
    assert "BEL" in others
    assert all(labels[code].endswith("(not fitted)") for code in others)


def test_a_place_has_its_countrys_recorded_policies():
    for code, *region in [("BEL",), ("AUT", "Graz (Stadt)", 290_000)]:
        (scenario,) = build_all(places.plans_for(code, *region), None, [])
        assert (scenario.name, scenario.is_fitted) == ("graz-stadt" if region else "belgium", False)
        assert scenario.policies == ct.country(code, "recorded").policies
        assert ("The policies of Austria stand in" in "".join(scenario.notes)) == bool(region)


def test_a_place_takes_its_policies_from_an_uploaded_tracker():
    tracker = b"CountryName,CountryCode,Date,C1_School closing,C1_Flag\nBelgium,BEL,20200314,3,1\n"
    reference, _ = places.plans_for("BEL", tracker=tracker)
    assert reference.base.policies["school_closure"].strength == {"2020-03-14": 1}
    assert "tracker.csv" not in " ".join(reference.base.notes)
    with pytest.raises(ct.InputError, match=r"^The tracker's file"):
        places.plans_for("BEL", tracker=b"a,b\n1,2\n")


def test_an_upload_takes_several_conditions():
    content = b"date,sex,new_cases\n2020-03-05,F,7\n2020-03-05,M,2\n2020-03-05,X,1\n"
    upload = uploads.read_upload("cases.csv", content, {"where": "sex=F; sex=M"})
    assert upload.table["new_cases"].tolist() == [9]


def test_an_uploads_name_is_only_a_label(tmp_path):
    other = tmp_path / "other.csv"
    other.write_text("date,new_cases\n2020-03-05,1\n")
    for name in (str(other), "../other.csv", "rki", "..", "x" * 500):
        upload = uploads.read_upload(name, b"date,new_cases\n2020-03-05,7\n", {})
        assert upload.table["new_cases"].tolist() == [7]
        assert "/" not in upload.table.attrs["reading"][0]
    assert other.read_text().endswith(",1\n")
    assert uploads.read_upload("empty.csv", b"", {}).error.startswith("empty.csv")


def test_stored_results_are_found_within_the_folder_alone(tmp_path):
    for place in ("root/class/one", "outside"):
        (tmp_path / place / stored.SUMMARY).mkdir(parents=True)
        (tmp_path / place / "manifest.json").write_text("{}")
    (tmp_path / "root/link").symlink_to(tmp_path / "outside")
    assert list(stored.find_stored(tmp_path / "root")) == ["class/one (study)"]


def test_a_large_stored_study_is_refused(tmp_path):
    with open(tmp_path / "part", "wb") as file:
        file.truncate((limits.MAX_STORED_MB + 1) * 10**6)
    with pytest.raises(ct.InputError, match="opens up to"):
        stored._open(tmp_path)


@pytest.fixture
def refusal(monkeypatch, capsys):
    def refused(*words):
        monkeypatch.setattr(sys, "argv", ["covidtown", "lab", *map(str, words)])
        with pytest.raises(SystemExit, match="2"):
            main()
        return capsys.readouterr().err

    return refused


def test_the_command_explains_why_it_cannot_start(refusal, monkeypatch, tmp_path):
    with socket.create_server((server.ADDRESS, 0)) as taken:
        assert "choose another with --port" in refusal("--port", taken.getsockname()[1])
    assert "from 1 to 65,535" in refusal("--port", 70_000)
    assert "no such folder" in refusal(tmp_path / "missing")
    monkeypatch.setitem(sys.modules, "streamlit", None)
    assert ' "streamlit>=' in refusal()
