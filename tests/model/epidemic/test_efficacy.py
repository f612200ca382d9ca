"""Efficacies as a study measures them, and what else a second year needs."""

import math

import numpy as np
import pytest

import covidtown as ct
from tests.harness import DIARIES, FEARFUL, HARMLESS, VARIED, about, daily, policy, simulate

EVERYONE = policy("vaccination", doses_per_100k=1e5, priority=["everyone"], uptake=1.0, doses=1)
NAMES = ("infection", "severe_illness", "transmission")


def efficacy(fresh, waned=None):
    values = zip(2 * NAMES, (*fresh, *(waned or fresh)), 3 * [""] + 3 * ["waned_"], strict=True)
    return {when + name: [value] for name, value, when in values}


def trial(vaccine, day=3, variant=None, **more):
    """Everyone is vaccinated on day 1, and exposed again and again on a later one."""
    keys = {"vaccine": {"efficacy": vaccine, "days_to_effect": 0, "waning_days": 20}}
    keys["variants.new"] = {"arrival": day, "cases_per_100k": 1e5, **(variant or {})}
    return simulate(HARMLESS | EVERYONE | keys | {"days": day + 10} | more, 4_000)


def test_however_often_they_are_exposed_the_same_share_stays_well():
    infected = trial(efficacy((0.7, 0.7, 0))).daily.new_infections.sum()
    assert infected / 4_000 == about(0.3, 4_000)


def test_protection_wanes_to_its_floor():
    infected = trial(efficacy((0.9, 0.9, 0), (0.4, 0.9, 0)), day=22).daily.new_infections.sum()
    assert 1 - infected / 4_000 == about(0.4 + 0.5 / math.e, 4_000)


def test_efficacy_against_severe_illness_includes_the_infections_prevented():
    ward = {"disease.hospitalised": [0.8] * 17, "disease.critical": [0.0] * 17}
    days = trial(efficacy((0.5, 0.8, 0)), **ward, **{"hospital.beds_per_1k": 1e3}).daily
    assert days.new_admissions.sum() / 4_000 == about(0.8 * 0.2, 4_000)


@pytest.mark.parametrize(
    ("own", "protected"), [({}, 0.8 * 0.5), ({"efficacy": efficacy((0.1, 0.9, 0))}, 0.1)]
)
def test_a_variants_own_efficacy_takes_the_place_of_its_escape(own, protected):
    days = trial(efficacy((0.8, 0.9, 0)), variant={"immune_escape": 0.5, **own}).daily
    assert 1 - days.new_infections.sum() / 4_000 == about(protected, 4_000)


def test_vaccinated_cases_infect_less():
    peaks = [
        trial(efficacy((0, 0, less)), **VARIED)._state.world.shedding.peak.sum()
        for less in (0, 0.4)
    ]
    assert peaks[1] / peaks[0] == pytest.approx(0.6, 1e-5)


def test_a_file_that_sets_the_old_keys_gets_them_back():
    assert ct.load_scenario("any-country").vaccine.efficacy
    own = ct.load_scenario("any-country", {"vaccine.against_infection": [0.6, 0.8]})
    assert (own.vaccine.efficacy, own.vaccine.against_infection) == (None, (0.6, 0.8))


def test_an_efficacy_against_severe_illness_cannot_be_the_lower():
    with pytest.raises(ct.InputError, match="severe_illness must be at least infection"):
        ct.load_scenario("baseline", {"vaccine.efficacy": efficacy((0.9, 0.5, 0))})


def test_a_variant_can_arrive_as_a_share_of_the_cases():
    keys = {"disease.initially_infected": 0.5, "variants.new": {"arrival": 2, "share": 0.1}}
    world = simulate(HARMLESS | keys | {"days": 2}, 10_000)._state.world
    assert world.cases.variant[:5_000].mean() == about(0.1, 5_000)
    assert not world.agents.times_infected.sum() - 5_000


def test_a_proportional_variant_multiplies_exposures_even_where_the_risk_is_high():
    def first_generation(factor, is_proportional):
        keys = {"disease.infection_probability": 0.5, "disease.household_risk": 0, "days": 5}
        keys["variants.new"] = {"arrival": 1, "cases_per_100k": 400, "transmissibility": factor}
        return daily(DIARIES | keys | {"virus.proportional": is_proportional}, 100_000)[
            "new_infections"
        ].iloc[5]

    usual = first_generation(1, True)
    assert first_generation(3, True) / usual == pytest.approx(3, abs=0.45)
    assert first_generation(3, False) / usual < 2.4


def test_nobody_is_infected_at_school_in_the_holidays_and_closures_rest():
    keys = DIARIES | {"disease.initially_infected": 0.05, "days": 18}
    keys |= policy("school_closure", strength=0.5) | {"contacts.school_holidays": {"12": 1}}
    run = simulate(keys, 10_000)
    assert run.daily.infections_school[:12].sum() > 0 == run.daily.infections_school[12:].sum()
    assert not any(run._state.world.rules.school_closure)


def test_weariness_fades_and_brings_habits():
    keys = FEARFUL | HARMLESS | {"disease.initially_infected": 0.05, "days": 14}
    keys |= {"behaviour.recovery_days": 2.0, "behaviour.habit": 0.5, "behaviour.distance": 0.0}
    days = (run := simulate(keys, 5_000)).daily
    past, alarm = days.alarm.to_numpy()[-2::-1], days.alarm.iloc[-1]
    weariness = 1 - math.exp(-(past * np.exp(-np.arange(14) / 2)).sum() / 10)
    heeded = alarm / (1 - alarm) * (1 - 0.8 * weariness)
    assert days.fear.iloc[-1] == pytest.approx(heeded / (1 + heeded))
    assert run._state.world.precautions.closeness[0] ** 2 == pytest.approx(1 - 0.5 * weariness)


def test_the_vaccinated_heed_the_hospitals_and_not_the_cases():
    keys = FEARFUL | HARMLESS | EVERYONE | {"disease.initially_infected": 0.2, "days": 12}
    keys |= {"behaviour.alarming_patients": 500.0, "behaviour.alarming_deaths": 1e6}
    days = daily(keys, 5_000)
    danger = days.in_hospital.iloc[-2] / 5_000 * 1e5 / 500
    assert days.alarm.iloc[-1] == pytest.approx(danger / (1 + danger), abs=1e-3)
    assert danger > 0.1
