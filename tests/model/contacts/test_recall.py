"""Whom tracers find, where contacts follow the survey."""

import pytest

from tests.harness import about_count, policy, simulate
from tests.model.contacts.test_encounters import ONE_DAY, OUT, PEOPLE

# The first cases are infectious and detected on day 1, and are traced on the next morning.
FOUND = ONE_DAY | {"disease.initial_infection_age": 14, "disease.detection_threshold": 0, "days": 2}
FOUND |= {
    "disease.initially_infected": 0.005,
    "town.household_sizes": [1],
    "town.age_weights": [0] * 4 + [1 / 13] * 13,
}


def traced(keys, **tracing):
    return simulate(
        FOUND | keys | policy("tracing", **{"coverage": 1.0, "delay": 0} | tracing), PEOPLE
    )


@pytest.mark.parametrize(
    ("rate", "share"), [("at_gathering", 1), ("at_venue", 0), ("on_errand", 0)]
)
def test_those_whom_a_case_infected_are_found_unless_they_were_strangers(rate, share):
    run = traced(OUT | {f"contacts.{rate}": 3})
    infected = run.infections.query("day == 1").person
    assert len(infected) > 100
    assert run.people.isolated[infected].mean() == share


@pytest.mark.parametrize("coverage", [1, 0.3])
def test_the_others_are_found_at_the_rate_at_which_they_are_met(coverage):
    keys = {
        "contacts.colleagues": 2,
        "town.workers_per_factory": 500,
        "town.workers_per_office": 500,
    }
    keys |= {"disease.infection_probability": 0, "disease.initially_infected": 0.02}
    run = traced(keys, coverage=coverage)
    people = run.people
    at_factories = people.query("role == 'blue_collar' and not unemployed")
    # Some are met by two cases.
    expected = at_factories.infected.sum() * 2 * coverage * (1 - 0.02 * coverage)
    assert at_factories.isolated.sum() == about_count(expected)


def test_no_contact_is_dropped_however_many_there_are():
    keys = OUT | {"contacts.at_gathering": 100, "disease.infection_probability": 0}
    run = traced(keys | {"disease.initially_infected": 0.0005})
    outings = run.daily.contacts_traced[2] / 100
    assert outings == about_count(20 * 0.6)
    assert run.daily.quarantined[2] == run.daily.contacts_traced[2]
