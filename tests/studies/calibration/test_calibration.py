"""Whole calibrations of a small town, on data that the model made."""

import json
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, ttest_1samp

import covidtown as ct
from benchmarks import recovery
from covidtown.ensemble.manifest import Manifest
from covidtown.scenario.draws import drawn
from covidtown.studies.calibration import noise, smoother
from covidtown.studies.calibration.priors import PRIORS
from covidtown.studies.calibration.request import pose
from covidtown.studies.trials.journal import Journal
from tests import SAMPLES

BETA = "disease.infection_probability"
TOWN = {
    "town.population": 2_000,
    "town.represents": 80_000,
    "days": 35,
    "disease.initially_infected": 0.01,
}
SMALL = {"cases_by": "onset", "until": 21, "trials": 18, "runs": 2}
SAMPLE = SAMPLES / "calibration_v1"


@pytest.fixture(scope="module")
def data():
    """Forty towns make the region."""
    truth = ct.load_scenario("baseline", TOWN | {BETA: 0.07, "disease.detection_threshold": 0.5})
    daily = ct.run(truth, runs=40, seed=5_000).daily
    sums = daily.groupby("date", as_index=False)[["new_detected", "total_deaths"]].sum()
    return sums.rename(columns={"new_detected": "new_cases"})


def calibrate(data, fit=f"{BETA}=0.02:0.2", overrides=TOWN, **options):
    return ct.calibrate("baseline", data, fit, overrides=overrides, **SMALL | options)


def assert_same(first, second):
    pd.testing.assert_frame_equal(first.trials, second.trials, check_exact=True)
    assert (first.values, first.loss) == (second.values, second.loss)


def test_known_values_are_recovered(data, monkeypatch):
    for series in noise.DISCREPANCY:  # these data are the model's own
        monkeypatch.setitem(noise.DISCREPANCY, series, noise.Discrepancy(0.1, 0.7))
    ranges = {BETA: (0.02, 0.2), "detection_rate": (0.1, 0.9)}
    fit = calibrate(data, ranges, death_delay=0, until=28, trials=240)
    assert fit.values == pytest.approx({BETA: 0.07, "detection_rate": 0.5}, rel=0.2)
    for key, truth in ((BETA, 0.07), ("detection_rate", 0.5)):
        assert fit.parameters.loc[key, "low"] < truth < fit.parameters.loc[key, "high"]
    assert fit.undetected_per_detected == pytest.approx(1 / fit.values["detection_rate"] - 1)
    assert fit.values == pytest.approx(fit.posterior.median().to_dict(), rel=1e-5)
    assert fit.scenario.disease.infection_probability == fit.values[BETA]
    assert fit.trials.loc[fit.trials["close"], BETA].tolist() == fit.posterior[BETA].tolist()
    assert ct.run(fit.scenario, runs=3).draws[BETA].tolist() == fit.posterior[BETA][:3].tolist()


def test_intervals_hold_the_truth_on_simulated_data():
    # The size for which docs/calibration.md gives the coverage.
    problem = recovery.problem_of("small")
    keys = pd.DataFrame(row for fit in range(6) for row in recovery.recover(problem, fit, 240))
    assert keys["held"].sum() >= binom.ppf(0.01, len(keys), 0.9)
    # The prior's own interval would hold the truth as often.
    widths = keys.loc[keys["key"] == BETA, "width"]
    assert ttest_1samp(widths, 0.9, alternative="less").pvalue < 0.01


def test_the_fit_makes_up_for_a_constant_that_it_carries():
    """The data say that own + 2 x carried is 3, so each member's own follows from its constant."""
    carried = np.random.default_rng(0).normal(size=(100, 1)) / 2
    data, errors = np.full(5, 3.0), 0.01 * np.eye(5)

    def predict(points, weight):
        return np.tile(points + 2 * carried, 5)

    own = smoother.smooth(predict, data, errors, np.ones(1, bool), 6, 100, 0, carried=carried)
    assert own + 2 * carried == pytest.approx(3, abs=0.3)


def test_a_variant_that_comes_after_the_data_stays_at_its_prior():
    belgium = ct.country("Belgium", "recorded", end="2021-12-31")
    deaths = pd.DataFrame(
        {"date": pd.date_range("2020-02-24", periods=400), "total_deaths": range(400)}
    )
    unset = dict.fromkeys(
        ["overrides", "until", "represents", "cases_by", "case_delay", "death_delay"]
    )
    problem = pose(belgium, deaths, None, died_out="keep", runs=1, seed=0, **unset)
    fitted = {each.name for each in problem.ranges if each.name.startswith("variants.")}
    assert fitted - set(problem.at_prior) == {"variants.alpha.transmissibility"}
    assert "variants.delta.transmissibility" in fitted


def test_two_factors_of_one_product_are_not_told_apart(data):
    fixed = TOWN | {"disease.detection_threshold": 0.5, "town.population": 8_000}
    # The data fix the product to about 30%, so only priors much wider than that leave a ridge.
    ranges = [f"{BETA}=0.05:0.5:log", "disease.hygiene=0.1:1:log"]
    fit = calibrate(data, ranges, fixed, trials=200, runs=1, until=None)
    assert any(f"cannot tell {BETA} and disease.hygiene apart" in line for line in fit.warnings)


def test_days_held_back_change_only_the_forecast_error(data):
    changed = data.copy()
    changed.loc[22:, ["new_cases", "total_deaths"]] *= 3
    first, second = calibrate(data), calibrate(changed, until="2020-03-23")
    assert_same(first, second)
    later = ("cases", "held back")
    assert first.errors.loc[later, "observed"] == data["new_cases"][22:].sum()
    errors = [1 + fit.errors.loc[later, "total_error"] for fit in (first, second)]
    assert errors[0] == pytest.approx(3 * errors[1])


def test_workers_and_extending_do_not_change_the_result(data, tmp_path):
    calibrate(data, trials=15, workers=1, out=tmp_path)
    with ThreadPoolExecutor(3) as executor:
        assert_same(calibrate(data, workers=2, out=tmp_path), calibrate(data, executor=executor))
    with pytest.raises(ct.InputError, match="last_day_fitted is 21 there and 14 now"):
        calibrate(data, until=14, out=tmp_path)
    with pytest.raises(ct.InputError, match="checksum_of_the_data"):
        calibrate(data.assign(new_cases=data["new_cases"] + 1), out=tmp_path)


def test_a_cluster_gives_the_same_result(data):
    distributed = pytest.importorskip("distributed")
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        assert_same(calibrate(data, trials=4, executor=client), calibrate(data, trials=4))


def test_the_command_goes_on_after_a_kill(data, tmp_path, monkeypatch):
    data.to_csv(tmp_path / "<b>.csv", index=False)
    command = [sys.executable, "-m", "covidtown", "calibrate", "baseline", "--out", "fit"]
    command += ["--observed", "<b>.csv", "--fit", f"{BETA}=0.02:0.2"]
    command += [f"--set={key}={value}" for key, value in TOWN.items()]
    command += ["--cases-by=onset", "--until=21", "--trials=30", "--runs=2"]
    trials = tmp_path / "fit" / "trials.jsonl"
    with subprocess.Popen(command, cwd=tmp_path) as process:
        while process.poll() is None and not trials.exists():
            time.sleep(0.005)
        process.kill()
    assert not (tmp_path / "fit" / "report.html").exists()
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "undetected for each detected one" in " ".join(done.stdout.split())
    unbroken = calibrate(data, trials=30, out=tmp_path / "unbroken")
    assert Journal(trials).entries == Journal(tmp_path / "unbroken" / "trials.jsonl").entries
    assert "&lt;b&gt;.csv" in (tmp_path / "fit" / "report.html").read_text("utf-8")
    monkeypatch.chdir(tmp_path / "unbroken")
    written = Path(shutil.copy("../fit/fitted.toml", ".."))
    # The scenario names the source of its data.
    written.write_text(written.read_text("utf-8").replace("<b>.csv", "observed table"), "utf-8")
    assert ct.load_scenario(written) == unbroken.scenario


def test_every_kind_of_range_reaches_the_report_and_invalid_trials_are_skipped(data, tmp_path):
    ranges = [
        "policies.school_closure.start+policies.telework.start=5:15",
        "policies.school_closure.end=2020-03-05:2020-03-20",
        "virus.mid_epidemic=false,true",
        "case_delay=0:5",
    ]
    fit = calibrate(data, ranges, out=tmp_path)
    assert fit.trials["loss"].isna().tolist() == (fit.trials["note"] != "").tolist()
    assert any("were skipped" in line and "is before" in line for line in fit.warnings)
    assert fit.delays == {"case_delay": fit.values["case_delay"], "death_delay": 7}
    assert ct.load_scenario(tmp_path / "fitted.toml") == fit.scenario


def test_the_fitted_file_needs_no_other(data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"{age},{200 - 2 * age}\n" for age in range(95))
    Path("ages.csv").write_text(f"age,population\n{rows}")
    fit = calibrate(data, overrides=TOWN | {"town.ages_file": "ages.csv"}, trials=1, out="fit")
    Path("ages.csv").unlink()
    monkeypatch.chdir("fit")
    written = ct.load_scenario("fitted.toml").town
    assert written.age_weights == fit.scenario.town.age_weights
    assert written.age_weights[0] > 2 * written.age_weights[12]


def posed(data, scenario="baseline", fit=None, **options):
    usual = dict.fromkeys(["until", "represents", "cases_by", "case_delay", "death_delay"])
    usual |= {"overrides": TOWN, "died_out": "keep", "runs": 2, "seed": 0}
    return pose(scenario, data, fit, **usual | options)


def test_the_defaults_follow_the_data_and_leave_fixed_keys_alone(data):
    keys = [BETA, "containment.distancing_contacts", "detection_rate", "death_delay"]
    assert [each.name for each in posed(data).ranges] == keys
    assert [each.name for each in posed(data[["date", "new_cases"]], until=10).ranges] == [BETA]
    for cases_by, delay in (("onset", 0), ("report", 7)):
        table = data.copy()
        table.attrs["cases_by"] = cases_by
        assert posed(table).delays == {"case_delay": delay}


REAL = {"town.population": 2_000, "days": 40, "disease.initially_infected": 0.02}


def test_the_defaults_of_a_realistic_scenario(data):
    problem = posed(data, "covid-2020", overrides={}, represents=10**6)
    assert [each.name for each in problem.ranges] == [x for x in PRIORS if x != "behaviour.habit"]
    assert problem.delays == {"case_delay": 6}
    later = [key for key in PRIORS if ".2020-" in key]  # than the data
    assert problem.at_prior == later
    own = {"disease.r0": 3, "disease.detection_rate": 0.2, "uncertainty.behaviour.fatigue": [0, 1]}
    problem = posed(data, "covid-2020", overrides=own, represents=10**6, death_delay=9)
    ranges = {each.name: each for each in problem.ranges}
    assert not any(
        key.startswith((BETA, "disease.detection", "reporting.death_delay")) for key in ranges
    )
    assert (ranges["behaviour.fatigue"].high, problem.scenario.uncertainty) == (1, {})
    assert problem.scenario.reporting.death_delay == 9


def test_deaths_alone_leave_detection_at_its_prior(data, tmp_path):
    deaths = data[["date", "total_deaths"]]
    fit = ct.calibrate(
        "covid-2020", deaths, overrides=REAL, represents=80_000, trials=16, out=tmp_path
    )
    first, last = (fit.trials[fit.trials["round"] == number] for number in (1, 2))
    detection = "disease.detection_rate.initial"
    assert first[detection].tolist() == last[detection].tolist()
    assert first[BETA].tolist() != last[BETA].tolist()
    # The last round is what `run` gives for that draw and seed.
    fitted = ct.load_scenario(tmp_path / "fitted.toml")
    assert drawn(fitted, 3).disease.detection_rate == {
        key.rpartition(".")[2]: fit.posterior[key][3] for key in PRIORS if "detection" in key
    }
    daily = ct.run(fitted, runs=8, seed=8).daily
    week = daily[daily["date"].between(*fit.weeks.iloc[-1][["first", "last"]])]
    reported = 40 * week.groupby("seed")["reported_deaths"].sum()
    assert fit.weeks["median"].iloc[-1] == pytest.approx(reported.median(), abs=0.01)
    again = posed(deaths, fitted, f"{BETA}=0.1:0.3", overrides={})
    assert not again.scenario.posterior


def test_files_of_patients_are_read_for_the_scenarios_region(tmp_path):
    days = [f"2020-03-{day:02}" for day in range(3, 10)]
    (patients := tmp_path / "patients.csv").write_text(
        "Entity,Code,Day,Daily hospital occupancy,Weekly new hospital admissions\n"
        + "".join(f"Austria,AUT,{day},1,1\nGermany,DEU,{day},{day[-1]}0,140\n" for day in days)
    )
    (icu := tmp_path / "icu.csv").write_text(
        "datum,bundesland_name,behandlungsgruppe,faelle_covid_aktuell\n"
        + "".join(f"{day},Deutschland,Erwachsene,8\n{day},Deutschland,Kinder,1\n" for day in days)
    )
    problem = posed([patients, icu], "covid-2020", overrides={})
    assert [(week.series, week.days[0], week.people) for week in problem.weeks] == [
        ("hospital patients", 8, 60),
        ("intensive care patients", 8, 9),
        ("admissions", 5, 60),
        ("admissions", 8, 80),
    ]
    with pytest.raises(ct.InputError, match="no rows for the scenario's Graz"):
        posed(patients, "covid-2020", overrides={"town.region": "Graz", "town.country": "AUT"})
    with pytest.warns(ct.InputWarning, match="data are of Deutschland, and the scenario is of Ulm"):
        posed(icu, "covid-2020", overrides={"town.region": "Ulm"}, represents=126_000)


def test_the_papers_model_is_fitted_to_patients_only_in_a_file_of_their_own(tmp_path):
    (both := tmp_path / "both.csv").write_text("date,new_cases,in_icu\n2020-03-09,5,1")
    (alone := tmp_path / "alone.csv").write_text("date,in_icu\n2020-03-09,2")
    weeks = posed([both, alone]).weeks
    assert [(x.series, x.people) for x in weeks] == [("cases", 5), ("intensive care patients", 2)]


def test_germanys_population_is_never_taken_silently(data):
    with pytest.warns(ct.InputWarning, match="names no region"):
        posed(data, overrides={})
    austria = data.copy()
    austria.attrs["region"] = "Austria"
    with pytest.raises(ct.InputError, match=r"of Austria.*--represents"):
        posed(austria, overrides={})
    assert posed(austria, overrides={}, represents=8_900_000).scenario.town.represents == 8_900_000


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"until": "21/03/2020"}, "until: expected a date"),
        ({"until": "2021-01-01"}, "outside the days"),
        ({"fit": "town.population=1000:2000"}, "the same for all trials"),
        ({"fit": "disease.initially_infected=0:1"}, "also given a fixed value"),
        ({"fit": "death_delay=0:100"}, "from 0 to 60"),
        ({"fit": "policies.telework.end=1:5"}, "none of the 18 trials is valid"),
        ({"case_delay": -1}, "from 0 to 60"),
        ({"died_out": "skip"}, "keep or drop"),
        ({"trials": 0}, "trials: must be"),
        ({"overrides": TOWN | {"start": "2022-01-01"}}, "no count on the days fitted"),
    ],
)
def test_bad_input_is_refused(data, options, cause):
    with pytest.raises(ct.InputError, match=cause):
        calibrate(data, **options)


def test_a_missing_extra_is_named(data, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyesmda", None)
    with pytest.raises(ct.InputError, match="extra 'tune'"):
        calibrate(data)


def test_version_1_of_the_folder_is_read():
    assert Manifest.read(SAMPLE, "calibration").settings["runs"] == 2
    journal = Journal(SAMPLE / "trials.jsonl")
    for line in (SAMPLE / "trials.jsonl").read_text("utf-8").splitlines():
        stored = json.loads(line)
        assert journal.get(stored["stage"], stored["number"])["score"] == stored["score"]
    assert ct.load_scenario(SAMPLE / "fitted.toml").town.population == 2_000
