"""A fork equals the straight run, for keys that would have made no difference before it."""

import pytest
from pandas.testing import assert_frame_equal

import covidtown as ct
from covidtown.simulation.forks import FREE_KEYS

# Everyone has two doses by day 4, and nothing else happens before a variant arrives on day 12.
QUIET = {
    "town.population": 2_000,
    "days": 45,
    "disease.hospitalised": [0.3] * 17,
    "vaccine": {"against_infection": [0], "against_severe_illness": [0], "days_to_effect": 8},
    "variants.late": {"arrival": 12, "cases_per_100k": 2_000},
    "policies": {
        "vaccination": {
            "doses_per_100k": 100_000,
            "days_between": 2,
            "uptake": 1,
            "priority": ["everyone"],
        },
        "household_isolation": {},
    },
}
TWO_DOSES = {"against_infection": [0, 1], "against_severe_illness": [0, 0]}
CHANGES = [
    (11, {"vaccine": TWO_DOSES}),
    (5, {"vaccine": TWO_DOSES | {"days_to_effect": 20}}),
    (14, {"vaccine.against_severe_illness": [1]}),
    (20, {"containment.quarantine_phases": 15}),
    (11, {"containment.compliance": 0.5}),
    (11, {"days": 50, "policies.telework.start": 13}),
    (11, {"variants.late.transmissibility": 0.5}),
    (0, {"virus.imported_per_100k": 100, "virus.imports_until": 20}),
    (14, {"virus.immunity_days": 3, "virus.reinfection_severity": 0.1}),
    (11, {"virus.seasonality": 0.3, "virus.seasonal_peak": 200}),
    (11, {"disease.infection_probability": 0.05, "disease.hygiene": 0.8}),
    (14, {"disease.detection_threshold": 0.2}),
    (14, {"disease.detection_rate": {"initial": 0.9, 20: 0.1}}),
    (11, {"disease.r0": 0.0}),
    (0, {"shift_policies": 5}),
    (11, {"shift_onsets": -4, "policies.telework.start": 20}),
    (0, {"strategy": "elimination"}),
    (0, {"economy.fiscal_policy": "zero_deficit"}),
    (14, {f"economy.{key}": 0.3 for key in ("sick_pay", "quarantine_benefit", "caregiving_pay")}),
]


@pytest.mark.parametrize(("day", "changes"), CHANGES)
def test_a_fork_equals_the_straight_run(day, changes):
    quiet = ct.load_scenario("no-virus", QUIET)
    unchanged = ct.Simulation(quiet).run_until(day)
    fork = unchanged.fork(changes).run_until()
    straight = ct.Simulation(ct.load_scenario(quiet, changes)).run_until()
    assert_frame_equal(fork.daily[day + 1 :], straight.daily[day + 1 :], check_exact=True)
    assert_frame_equal(fork.people, straight.people, check_exact=True)
    assert not fork.daily.equals(unchanged.run_until().daily)


def test_every_key_that_a_fork_accepts_is_tried():
    tried = [key for _, changes in CHANGES for key in changes]
    untried = [free for free in FREE_KEYS if not any(key.startswith(free) for key in tried)]
    # test_covid_2020.py tries the first. No run reads the second. The third is paid from day 0.
    assert untried == ["abroad", "observed", "notes", "economy.unemployment_benefit"]


def test_doses_already_given_count_toward_a_longer_list():
    paused = ct.Simulation(ct.load_scenario("no-virus", QUIET)).run_until(11)
    assert paused.fork({"vaccine": TWO_DOSES}).run_until().daily["new_infections"].sum() == 0
