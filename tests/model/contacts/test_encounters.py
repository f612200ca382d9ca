"""Infection where contacts follow diaries. Only the first cases are counted as sources."""

import math

import numpy as np
import pytest

import covidtown as ct
from tests.harness import DIARIES, FAMILIES, VARIED, about, about_count, policy, simulate

PEOPLE = 40_000
RATES = (
    "colleagues classmates schoolmates at_venue at_gathering on_errand residents carers visitors"
)
NOBODY_MET = FAMILIES | DIARIES | {f"contacts.{rate}": 0 for rate in RATES.split()}
NOBODY_MET |= {"disease.household_risk": 0, "disease.initially_infected": 0.02}
# The first cases are infectious on day 1, a Tuesday, and at no other time does it matter.
ONE_DAY = NOBODY_MET | {"disease.initial_infection_age": 13, "days": 1}
ONE_DAY |= {"disease.unable_to_work_threshold": 1, "disease.infection_probability": math.log(2)}
# Everyone who is free goes to a venue, a gathering or on an errand with a chance of 0.3 each.
OUT = {f"contacts.{outing}": 0.6 for outing in ("venue_visits", "gatherings", "errands")}
OUT |= {"contacts.going_out": [1] * 17, "start": "2020-03-07"}


def caused(keys):
    """The run, its first cases among the people, and the infections that they caused."""
    run = simulate(keys, PEOPLE)
    cases, people = run.infections, run.people
    first = people.loc[cases.person[cases.source_case.isna()]]
    return run, first, cases[cases.source_person.isin(first.index)]


@pytest.mark.parametrize("dilution", [0, 0.5, 1])
def test_the_risk_to_a_housemate_falls_with_their_number(dilution):
    """Households of five, who spend three phases of a Sunday at home."""
    keys = {"town.household_sizes": [0, 0, 0, 0, 1], "contacts.household_dilution": dilution}
    keys |= {"disease.household_risk": 0.5, "contacts.going_out": [0] * 17, "start": "2020-03-07"}
    run, first, cases = caused(ONE_DAY | keys)
    people = run.people.query("not in_retirement_home")
    has_shifts = people.role.isin(["service", "health_care"]).groupby(people.home).any()
    sources = first.groupby("home").size()
    homes = has_shifts.index[~has_shifts].intersection(sources.index[sources == 1])
    attack_rate = cases.place.isin(homes).sum() / (4 * len(homes))
    assert attack_rate == about(1 - 0.5 ** (3 * 0.5 / 4**dilution), 4 * len(homes))
    assert set(cases.setting) == {"home"}


def test_a_worker_meets_so_many_colleagues():
    keys = {"contacts.colleagues": 2, "town.workers_per_factory": 500}
    run, first, cases = caused(ONE_DAY | keys)
    workers = first.query("role == 'blue_collar' and not unemployed")
    cases = cases[cases.source_person.isin(workers.index)]
    assert len(cases) == about_count(len(workers) * 2 * 0.5 * 0.98)
    workplace = run.people.workplace
    assert (
        list(workplace[cases.person]) == list(workplace[cases.source_person]) == list(cases.place)
    )


def test_a_pupil_meets_classmates_who_are_of_like_age():
    run, first, cases = caused(ONE_DAY | {"contacts.classmates": 2})
    assert len(cases) == about_count((first.role == "child").sum() * 2 * 0.5 * 0.98)
    classes = run._state.world.town.people.school_class
    assert list(classes[cases.person]) == list(classes[list(cases.source_person)])
    gaps = abs(cases.age_group.values - first.age_group[cases.source_person].values)
    assert gaps.mean() < 2.5  # years; between any two pupils it is over 6
    assert set(cases.setting) == {"school"}


def at_leisure(rate, keys):
    """Infections on a Sunday, against those if each case met `rate` people on each outing."""
    _, first, cases = caused(ONE_DAY | OUT | {f"contacts.{rate}": 2} | keys)
    return len(cases), len(first) * 0.6 * 2 * 0.5 * 0.98


@pytest.mark.parametrize(
    ("rate", "keys", "left"),
    [
        ("at_venue", {}, 1),
        ("at_gathering", {}, 1),
        ("on_errand", {}, 1),
        ("on_errand", {"disease.susceptibility": [0.5] * 17}, 0.5),
        ("at_venue", policy("leisure_closure", strength=0.5), 0.5),
        ("at_venue", policy("leisure_closure"), 0),
        ("at_gathering", policy("gathering_limit", max_people=4), 0.25),
        ("on_errand", policy("gathering_limit", max_people=4), 1),
        ("at_gathering", policy("contact_ban", strength=0.5), 0.25),
        ("at_gathering", policy("stay_at_home"), 0),
        ("at_venue", policy("stay_at_home"), 0),
        ("on_errand", policy("stay_at_home"), 0.25),
        ("on_errand", policy("masks", effect=1, places=["venue"]), 0),
    ],
)
def test_contacts_on_outings_and_what_policies_leave_of_them(rate, keys, left):
    infections, normal = at_leisure(rate, keys | {"town.care_home_shares": [0] * 17})
    assert infections == about_count(normal * left)


IN_CARE = ONE_DAY | OUT | {"town.care_home_shares": [0] * 13 + [1] * 4}
IN_CARE |= {"town.retirement_home_staff": 0.2, "disease.initially_infected": 0.04}


@pytest.mark.parametrize(
    ("keys", "risk"), [({}, 0.5), (policy("care_home_shielding"), 1 - 0.5**0.5)]
)
def test_shielding_lowers_the_risk_between_residents(keys, risk):
    _, first, cases = caused(IN_CARE | {"contacts.residents": 2} | keys)
    assert len(cases) == about_count(first.in_retirement_home.sum() * 2 * risk * 0.96)
    assert set(cases.setting) == {"retirement_home"}


@pytest.mark.parametrize(("rate", "others"), [("visitors", "leisure"), ("carers", "work")])
def test_visitors_and_staff_carry_the_virus_both_ways(rate, others):
    _, first, cases = caused(IN_CARE | {f"contacts.{rate}": 1})
    settings = cases.setting.value_counts()
    expected = first.in_retirement_home.sum() * 0.5 * 0.96
    assert settings[others] == about_count(expected * (0.78 if rate == "visitors" else 1))
    assert settings["retirement_home"] > 0


@pytest.mark.parametrize("name", ["visiting_ban", "care_home_shielding"])
def test_visits_can_be_banned(name):
    assert caused(IN_CARE | {"contacts.visitors": 1} | policy(name))[2].empty


def test_travel_restrictions_stop_their_share_of_imports():
    keys = NOBODY_MET | {
        "virus.imported_per_100k": 1_000,
        "disease.initially_infected": 0,
        "days": 4,
    }
    keys |= policy("travel_restrictions", strength=0.5, start=3)
    imported = simulate(keys, PEOPLE).daily.infections_imported
    assert list(imported[1:]) == [about_count(400 * left) for left in (1, 1, 0.55, 0.55)]


def test_tracers_see_harmless_contacts_and_looking_changes_nothing():
    keys = FAMILIES | DIARIES | {"disease.initially_infected": 0.02, "days": 12}
    unseen = simulate(keys | policy("tracing", delay=30), 5_000)
    assert unseen.infections.equals(simulate(keys, 5_000).infections)
    traced = simulate(keys | policy("tracing") | {"disease.infection_probability": 0}, 5_000)
    assert traced.daily.contacts_traced.sum() > traced.daily.new_detected.sum() > 0


def test_outings_on_demand_infect_the_same_people_as_deciding_for_everyone():
    keys = {"town.population": 5_000, "disease.initially_infected": 0.01, "days": 40}
    on_demand, for_all = (
        ct.Simulation(ct.load_scenario("covid-2020", keys | {"record.who_pays": is_kept}))
        .run_until()
        .infections
        for is_kept in (False, True)
    )
    assert len(for_all) > 200
    assert on_demand.equals(for_all)


def test_a_sample_of_a_large_town_goes_out_as_a_whole_small_one():
    keys = NOBODY_MET | OUT | {"disease.initially_infected": 0, "days": 7}
    whole, sampled = (simulate(keys, n).daily.errands.sum() / n for n in (20_000, 100_000))
    assert sampled / whole == pytest.approx(1, abs=0.02)


# Symptoms start at the end of day 6. Errands are the only contacts, and alike on every day.
SHEDDING = NOBODY_MET | VARIED | {"contacts.on_errand": 40, "disease.infection_probability": 0.01}
SHEDDING |= {"disease.unable_to_work_threshold": 1, "days": 12}
SHEDDING |= {"illness": {"incubation": {"mean": 6, "sd": 0}, "fatality": [0] * 17}}


def test_infectiousness_rises_before_symptoms_and_fades():
    keys = {"rise_days": 2, "half_life_days": 1, "asymptomatic_infectiousness": 1}
    keys = {f"illness.{key}": value for key, value in keys.items()}
    stronger = {"contacts.on_errand": 100, "disease.infection_probability": 0.05}
    *_, cases = caused(SHEDDING | keys | stronger | {"days": 10})
    by_day = cases.day.value_counts()
    assert by_day.index.min() == 5
    # Days 7 and 8 are both workdays.
    assert by_day[8] / (by_day[7] + by_day[8]) == about(1 / 3, by_day[7] + by_day[8])


def test_cases_without_symptoms_infect_less():
    keys = SHEDDING | {"contacts.on_errand": 100, "illness.asymptomatic_infectiousness": 0.25}
    full, less = (len(caused(keys | {"illness.symptomatic": [s] * 17})[2]) for s in (1, 0))
    assert less / full == about(0.25, full)


@pytest.mark.parametrize("dispersion", [0.25, 1_000])
def test_offspring_vary_as_the_dispersion_says(dispersion):
    """With many slight contacts they are negative binomial: their variance is R + R²/k."""
    keys = {"illness.dispersion": dispersion, "illness.asymptomatic_infectiousness": 1, "days": 26}
    keys |= {"contacts.going_out": [1] * 17, "contacts.weekday_morning": 1}
    keys |= {"contacts.errands": 2, "contacts.venue_visits": 0, "contacts.gatherings": 0}
    keys |= {"contacts.on_errand": 20, "illness.half_life_days": 0.5, "illness.rise_days": 2}
    keys |= {"disease.infection_probability": 0.015}
    *_, second = caused(SHEDDING | keys)
    offspring = second.secondary_cases
    excess = (offspring.var() - offspring.mean()) / offspring.mean() ** 2
    assert np.sqrt(max(excess, 0)) == pytest.approx(dispersion**-0.5, abs=0.6)


@pytest.mark.parametrize(("rate", "left"), [("residents", 0), ("visitors", 0), ("carers", 1)])
def test_an_isolated_resident_meets_only_the_staff(rate, left):
    def infections(keys):
        ill = {"disease.initial_infection_age": 15, "disease.detection_threshold": 0}
        in_care = {"town.care_home_shares": [0] * 13 + [0.5] * 4, f"contacts.{rate}": 1}
        in_care |= {"town.retirement_home_staff": 0.1}
        _, first, cases = caused(ONE_DAY | OUT | ill | in_care | keys)
        return cases.source_person.isin(first.index[first.in_retirement_home]).sum()

    free = infections({})
    assert free > 20
    assert infections(policy("case_isolation")) == pytest.approx(left * free, rel=0.1)
