"""Each seed takes one draw of the uncertain keys, however it is run."""

import datetime as dt

import pytest
from pandas.testing import assert_frame_equal
from scipy.stats import kstest

import covidtown as ct
from covidtown.scenario.draws import draw_of, drawn
from covidtown.scenario.showing import as_toml
from covidtown.simulation import solving

BETA, IMPORTS = "disease.infection_probability", "virus.imported_per_100k"
EARLY, LATE = "disease.detection_rate.2020-03-05", "disease.detection_rate.2020-03-12"
START = "policies.school_closure.start"
FILE = f"""
extends = "baseline"
days = 20
town.population = 1_000
disease.initially_infected = 0.02
disease.detection_rate = {{ initial = 0.1, 2020-03-05 = 0.2, 2020-03-12 = 0.3 }}

[uncertainty]
{IMPORTS} = [10, 1000, "log"]
"{START}" = [2020-03-04, 2020-03-14]

[posterior]
"{BETA}" = [0.05, 0.1, 0.2]
"{EARLY}" = [0.15, 0.2, 0.25]
"{LATE}" = [0.4, 0.3, 0.5]
"""


@pytest.fixture
def fitted(tmp_path):
    (tmp_path / "fitted.toml").write_text(FILE)
    return ct.load_scenario(tmp_path / "fitted.toml")


def test_a_seed_takes_one_joint_draw_and_other_dates_stay(fitted):
    disease = drawn(fitted, 5).disease
    assert disease.infection_probability == 0.2
    assert disease.detection_rate == {"initial": 0.1, "2020-03-05": 0.25, "2020-03-12": 0.5}
    assert drawn(drawn(fitted, 5), 5) == drawn(fitted, 5)


def test_ranges_are_uniform_and_independent():
    ranges = {"disease.hygiene": [0.5, 1], BETA: [0.01, 1, "log"], "disease.max_contacts": [8, 10]}
    scenario = ct.load_scenario("baseline", {"uncertainty": ranges})
    draws = [draw_of(scenario, seed) for seed in range(400)]
    assert kstest([each["disease.hygiene"] for each in draws], "uniform", (0.5, 0.5)).pvalue > 0.01
    both_low = sum(each[BETA] < 0.1 and each["disease.hygiene"] < 0.75 for each in draws)
    assert both_low == pytest.approx(100, abs=26)  # three standard deviations
    assert {each["disease.max_contacts"] for each in draws} == {8, 9, 10}


@pytest.mark.parametrize(
    ("change", "fixed"),
    [
        ({BETA: 0.3}, {BETA}),
        ({"disease.r0": 2}, {BETA}),
        ({"disease.detection_threshold": 0.5}, {EARLY, LATE}),
        ({"disease.detection_rate": 0.5}, {EARLY, LATE}),
        ({"disease.detection_rate": {"2020-03-10": 0.9}}, {LATE}),
        ({"policies.school_closure": {"start": 3}}, {START}),
        ({"policies.school_closure.end": 19}, set()),
        ({f"uncertainty.{IMPORTS}": "none"}, {IMPORTS}),
        ({"posterior": "none"}, {BETA, EARLY, LATE}),
    ],
)
def test_setting_a_key_fixes_it_and_leaves_the_other_draws(fitted, change, fixed):
    expected = {key: value for key, value in draw_of(fitted, 7).items() if key not in fixed}
    assert draw_of(ct.load_scenario(fitted, change), 7) == expected


def test_a_file_that_adds_dates_keeps_the_draw_before_them(fitted, tmp_path):
    idea = tmp_path / "idea.toml"
    idea.write_text(
        f'extends = "fitted.toml"\n{IMPORTS} = {{ 10 = 0 }}\nuncertainty.{BETA} = [0.6, 0.7]'
    )
    run = drawn(ct.load_scenario(idea), 4)
    assert run.virus.imported_per_100k == {"initial": draw_of(fitted, 4)[IMPORTS], "10": 0}
    assert 0.6 < run.disease.infection_probability < 0.7


def test_shown_and_stored_scenarios_keep_their_draws(fitted, tmp_path):
    (tmp_path / "shown.toml").write_text(as_toml(fitted))
    assert ct.load_scenario(tmp_path / "shown.toml", name="fitted") == fitted
    other = ct.load_scenario(fitted, {START: 2}, name="other")
    results = ct.run([fitted, other], runs=3, out=tmp_path / "results")
    assert_frame_equal(ct.open_results(tmp_path / "results").draws, results.draws)
    assert results.draws[BETA].tolist() == [0.05, 0.1, 0.2] * 2
    assert results.draws[START].tolist()[2:4] == [draw_of(fitted, 2)[START], 2]
    assert isinstance(results.draws[START][0], dt.date)
    for (name, seed), daily in results.daily.groupby(["scenario", "seed"]):
        values = draw_of(results.scenarios[name], seed)
        plain = ct.load_scenario(results.scenarios[name], values)
        assert not draw_of(plain, seed)
        alone = ct.Simulation(plain, seed).run_until().daily
        assert_frame_equal(daily.reset_index(drop=True), alone, check_dtype=False)


def test_a_saved_run_and_its_forks_keep_the_draw(fitted, tmp_path):
    whole = ct.Simulation(fitted, 2).run_until().daily
    ct.Simulation(fitted, 2).run_until(8).save(tmp_path / "run.zip")
    loaded = ct.Simulation.load(tmp_path / "run.zip")
    assert loaded.fork({BETA: 0.0}).scenario.disease.infection_probability == 0
    for twin in (loaded.fork(), loaded.fork(fitted), loaded):
        assert_frame_equal(twin.run_until().daily, whole)


def test_seeds_share_the_trials_for_an_uncertain_r0(monkeypatch):
    asked = set()

    def solve(trial, aim, days):
        asked.add(aim)
        return solving.Solution(aim**2 / 100, 1.0, solving.Measured(aim, 5.0, 0.01))

    monkeypatch.setattr(solving, "_solve", solve)
    scenario = ct.load_scenario("baseline", {"uncertainty.disease.r0": [2.5, 3.5]})
    for seed in range(20):
        disease = solving.in_force(drawn(scenario, seed)).disease
        assert disease.infection_probability == pytest.approx(disease.r0**2 / 100)
    assert len(asked) == 3


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"uncertainty": {"disease.hygeine": [0, 1]}}, "Did you mean hygiene"),
        ({"uncertainty": {BETA: [0.5, 2]}}, "less than or equal to 1, not 2"),
        ({"uncertainty": {BETA: [0.5, 0.1]}}, "must be below HIGH"),
        ({"uncertainty": {BETA: [0.1, 0.2, 0.3]}}, "write a range as"),
        ({"uncertainty": {BETA: 0.1}}, "expected a list"),
        ({"uncertainty": {"days": [10, 20]}}, "the same for all seeds"),
        ({"uncertainty": {"disease.detection_rate.june": [0, 1]}}, "is not a date"),
        ({"uncertainty": {f"{BETA}.2020-06-01": [0, 1]}}, "no such key"),
        ({"uncertainty": [1, 2]}, "expected a table"),
        ({"posterior": {BETA: [0.1], "disease.hygiene": [0.5, 1]}}, "as many draws"),
    ],
)
def test_bad_tables_are_refused(change, cause):
    with pytest.raises(ct.InputError, match=rf"baseline \(override\): .*{cause}"):
        ct.load_scenario("baseline", change)


def test_a_draw_that_is_invalid_names_its_seed():
    scenario = ct.load_scenario("baseline", {"posterior": {BETA: [0.1, 7]}})
    with pytest.raises(ct.InputError, match=f"draw of seed 1: {BETA}: must be"):
        ct.Simulation(scenario, 1)
