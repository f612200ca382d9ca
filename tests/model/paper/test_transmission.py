"""Infection by place (section 2.4.1)."""

import numpy as np
import pytest

from tests.harness import SLIGHT, Kind, Role, Town, policy

CERTAIN = {"disease.infection_probability": 1.0}


def infections_by_kind(overrides, contacts, hygiene, hospital_hygiene):
    """Observed and expected infections in four days, in which only the first cases infect."""
    first_cases = {"disease.initially_infected": 0.05, "disease.initial_infection_age": 13}
    town = Town(first_cases | overrides, 40_000)
    town.savings[:] = 10.0
    infectious = town.infected
    factor = np.where(town.kind == Kind.HOSPITAL, hygiene * hospital_hygiene, hygiene)
    observed, expected = np.zeros((2, len(Kind)))
    for _ in range(12):
        susceptible = town.susceptible
        place = town.step().whereabouts()
        crowd = np.bincount(place, minlength=len(town.kind))
        sources = np.bincount(place[infectious], minlength=len(town.kind))
        capacity = np.select([town.kind == Kind.VENUE, town.kind == Kind.PARK], [8, 800], crowd)
        crowding = crowd / np.maximum(capacity, 1)
        is_met = np.minimum(1, contacts / np.maximum(crowd - 1, 1))
        chance = 1 - (1 - 0.095 * crowding * factor * is_met) ** sources
        kinds = town.kind[place[susceptible]]
        expected += np.bincount(kinds, chance[place[susceptible]], len(Kind))
        observed += np.bincount(kinds, town.infected[susceptible], len(Kind))
    return observed, expected


@pytest.mark.parametrize(
    ("overrides", "contacts", "hygiene", "hospital_hygiene"),
    [
        ({}, 10, 1, 1),
        ({"disease.hygiene": 0.5}, 10, 0.5, 1),
        (policy("hospital_hygiene"), 10, 1, 0.1),
        (policy("hospital_hygiene", strength=0.5), 10, 1, 0.55),
        (policy("social_distancing"), 5, 1, 1),
        (policy("social_distancing", strength=0.5), 7.5, 1, 1),
    ],
)
def test_a_contact_infects_with_beta_times_crowding_times_hygiene(
    overrides, contacts, hygiene, hospital_hygiene
):
    observed, expected = infections_by_kind(overrides, contacts, hygiene, hospital_hygiene)
    for kind in set(Kind) - {Kind.SCHOOL}:
        assert observed[kind] == pytest.approx(expected[kind], abs=4 * expected[kind] ** 0.5), kind


def infected_by(town, source):
    """Whom one infectious person infects in the next phase."""
    town.infect(source, SLIGHT, ago=12)
    before = town.susceptible
    return np.flatnonzero(before & town.step().infected)


@pytest.mark.parametrize(("ago", "infections"), [(11, 0), (12, 10), (34, 10)])
def test_a_case_is_infectious_from_its_13th_phase(ago, infections):
    town = Town(CERTAIN)
    town.infect(town.employed(Role.BLUE_COLLAR)[0], SLIGHT, ago)
    assert town.step().today("infections_work") == infections


def test_a_recovered_person_neither_infects_nor_is_infected():
    town = Town(CERTAIN)
    first, second = np.flatnonzero(town.workplace == town.places(Kind.OFFICE)[0])[:2]
    town.infect(first, SLIGHT, ago=35)
    town.step(3)
    assert not town.infected.any()
    town.infect(second, SLIGHT, ago=12)
    town.step()
    assert town.today("infections_work") == town.staff[town.workplace[first]] - 2
    assert not town.infected[first]


@pytest.mark.parametrize(("overrides", "contacts"), [({}, 10), (policy("social_distancing"), 5)])
def test_a_pupil_meets_classmates_and_one_other_at_school(overrides, contacts):
    outsiders = []
    for seed in range(10):
        town = Town(CERTAIN | overrides, seed=seed)
        pupil = town.employed(Role.CHILD)[0]
        met = infected_by(town, pupil)
        assert len(met) == town.today("infections_school") == contacts
        assert (town.workplace[met] == town.workplace[pupil]).all()
        in_class = (town.role == Role.CHILD) & (town.school_class == town.school_class[pupil])
        outsiders.append((~in_class[met]).sum())
    assert max(outsiders) == 1
    assert sum(outsiders) >= 6  # nine in ten at the school are not classmates


def test_a_household_meets_at_night():
    town = Town(CERTAIN, 4_000).step(2)
    source, *others = town.family(Role.BLUE_COLLAR, Role.WHITE_COLLAR)
    assert set(infected_by(town, source)) == set(others)
    assert town.today("infections_home") == 2


def test_a_retirement_home_is_one_household():
    town = Town(CERTAIN, 4_000).step(2)
    residents = np.flatnonzero(town.kind[town.home] == Kind.RETIREMENT_HOME)
    assert set(infected_by(town, residents[0])) < set(residents)
    assert town.today("infections_retirement_home") == 10


def test_a_patient_infects_the_staff_on_duty():
    town = Town(CERTAIN | {"disease.admission_phases": 1, "disease.latent_phases": 16})
    patient = np.flatnonzero(town.age == 12)[0]
    town.fall_ill(patient, 0.9)
    town.step(2)
    assert town.today("infections_hospital") == town.today("new_infections") == 10
    assert (town.at_work & (town.role == Role.HEALTH_CARE) & town.infected).sum() == 10
