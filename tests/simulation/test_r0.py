"""R0 as a scenario states it, and as a user sets it."""

import math

import pytest

from covidtown import InputError, Simulation, describe
from tests.harness import scenario
from tests.model.contacts.test_encounters import NOBODY_MET

# Everyone runs an errand in each waking phase that they are free, and a case lasts one day.
ERRANDS = NOBODY_MET | {
    "contacts": {"errands": 2, "venue_visits": 0, "gatherings": 0, "going_out": [1] * 17},
    "contacts.weekday_morning": 1,
    "contacts.on_errand": 2,
    "disease": {"latent_phases": 3, "incubation_phases": 3, "mild_phases": 3},
    "disease.hospitalised": [0] * 17,
    "disease.unable_to_work_threshold": 1,
}


def test_an_r0_that_is_set_shows_in_another_run():
    asked = scenario(ERRANDS | {"disease.r0": 1.2, "disease.initially_infected": 0.002}, 400_000)
    cases = Simulation(asked, seed=1).run_until(9).infections
    offspring = cases.query("1 <= day <= 6").secondary_cases
    error = offspring.std() / math.sqrt(len(offspring))
    assert offspring.mean() == pytest.approx(1.2, abs=4 * error + 0.02 * 1.2)


def test_an_r0_out_of_reach_is_refused():
    with pytest.raises(InputError, match=r"disease\.r0: 20 is out of reach"):
        Simulation(scenario(ERRANDS | {"disease.r0": 20}))


def test_the_r0_and_the_contacts_of_covid_2020():
    found = describe("covid-2020")
    assert 2.5 < found.r0 < 3.5
    by_age = found.contacts.groupby("age_group")[["contacts", "diaries"]].sum()
    assert list(by_age.contacts) == pytest.approx(list(by_age.diaries), rel=0.3)


def test_the_survey_finds_the_rates_that_were_set():
    keys = {"town.household_sizes": [0, 0, 1], "contacts.classmates": 7, "disease.r0": 0}
    contacts = describe(scenario(NOBODY_MET | keys)).contacts
    met = contacts.groupby(["setting", "age_group"]).contacts.sum()
    assert list(met["home"]) == pytest.approx([2] * 10, abs=0.01)
    # On five days of seven
    assert met["school"][:4].mean() == pytest.approx(5, rel=0.02)
    assert not met["leisure"].any()
