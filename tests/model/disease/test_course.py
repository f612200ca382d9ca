"""The varied illness, in a town where everyone is infected on day 0."""

import numpy as np
import pytest

import covidtown as ct
from tests.harness import (
    DIARIES,
    FAMILIES,
    HARMLESS,
    VARIED,
    about,
    about_count,
    daily,
    policy,
    scenario,
    simulate,
)

PEOPLE = 10_000
ALL_ILL = DIARIES | HARMLESS | VARIED | {"disease.initially_infected": 1.0, "days": 16}
ALL_ILL |= {"hospital.beds_per_1k": 1_000.0, "hospital.icus_per_100k": 100_000.0}
DAYS = {
    "incubation": 2,
    "mild": 3,
    "until_admission": 2,
    "until_death_outside": 4,
    "ward_fatal": 3,
    "ward_survivor": 4,
    "icu_fatal": 5,
    "icu_survivor": 6,
    "after_icu": 1,
}
FIXED = ALL_ILL | {f"illness.{span}": {"mean": days, "sd": 0} for span, days in DAYS.items()}
# 2% die outside, and 8% among the 40% who are admitted: half on wards, half in intensive care.
ROUND = FIXED | {
    "illness.fatality": [0.1] * 17,
    "illness.care_home_odds": 1,
    "illness.deaths_outside": 0.2,
    "illness.care_home_deaths_outside": 0.2,
    "illness.hospital_fatality": [0.2] * 17,
    "illness.intensive_care": [0.25] * 17,
    "illness.intensive_care_risk": 3,
}


def by_day(counts):
    return [counts.get(day, 0) for day in range(17)]


def test_each_route_has_its_share_and_its_length():
    days = daily(ROUND, PEOPLE)
    deaths = by_day({6: 200, 7: 400, 9: 400})
    assert list(days.expected_deaths) == pytest.approx(deaths)
    assert list(days.new_deaths) == list(map(about_count, deaths))
    assert list(days.new_admissions) == list(map(about_count, by_day({4: 4_000})))
    assert days.in_icu[4] == about_count(1_000)
    recoveries = by_day({5: 5_800, 8: 2_600, 11: 600})
    assert list(np.diff(days.recovered, prepend=0)) == list(map(about_count, recoveries))


def test_treatment_saves_patients_from_its_date_on():
    days = daily(ROUND | {"hospital.treatment": {8: 0.25}}, PEOPLE)
    deaths = by_day({6: 200, 7: 400, 9: 100})
    assert list(days.expected_deaths) == pytest.approx(deaths)
    assert list(days.new_deaths) == list(map(about_count, deaths))


def test_critical_cases_on_a_ward_free_intensive_care_and_fare_the_same():
    usual, days = (daily(ROUND | {"hospital.icu_use": use}, PEOPLE) for use in (1, 0.3))
    assert days.in_icu[4] == about_count(300)
    for column in ("in_hospital", "new_deaths", "expected_deaths", "recovered"):
        assert list(days[column]) == list(usual[column])


def test_expected_deaths_follow_those_who_find_no_bed():
    none = {"beds_per_1k": 0, "icus_per_100k": 0, "fatality_without_bed": 0.5}
    days = daily(ROUND | {"hospital": none}, PEOPLE)
    assert days.expected_deaths[4] == pytest.approx(days.refused_icu[4] + days.refused_bed[4] / 2)
    assert days.new_deaths[4] == about_count(2_500)
    # What chance leaves over of the 800 who would have died in hospital
    assert days.expected_deaths[7:].sum() < 40


@pytest.mark.parametrize("fatality", [0.3, 1.0])
def test_fatality_holds_where_it_is_above_that_of_patients(fatality):
    days = daily(ROUND | {"illness.fatality": [fatality] * 17}, PEOPLE)
    assert days.expected_deaths.sum() == pytest.approx(fatality * PEOPLE)
    assert days.new_deaths.sum() / PEOPLE == about(fatality, PEOPLE)


@pytest.mark.parametrize(
    "homes",
    [
        FAMILIES | {"town.care_home_shares": [0] * 13 + [0.5] * 4},
        {"town.pensioner_residence": {"retirement_home": 0.5, "pensioners_only": 0.347}},
    ],
)
def test_residents_have_higher_odds_and_the_mean_is_kept(homes):
    """Odds of 1:4 and 1:1 are chances of 20% and 50%."""
    keys = {"fatality": [0] * 13 + [0.35] * 4, "care_home_odds": 4, "care_home_deaths_outside": 1}
    run = simulate(FIXED | homes | {"illness": keys}, PEOPLE)
    old = run.people.query("age_group >= 65")
    shares = old.groupby("in_retirement_home").dead.mean()
    assert list(shares) == [about(0.2, len(old) / 2), about(0.5, len(old) / 2)]
    chances = np.where(old.in_retirement_home, 0.5, 0.2)
    assert run.daily.expected_deaths.sum() == pytest.approx(chances.sum())


def test_a_stage_has_the_mean_and_spread_asked_for():
    keys = {"incubation": {"mean": 6, "sd": 3}, "fatality": [0] * 17}
    days = daily(ALL_ILL | {"illness": keys, "disease.detection_rate": 1.0, "days": 30}, PEOPLE)
    onset = np.repeat(days.day, days.new_detected)
    assert len(onset) == PEOPLE
    # A day's three phases end two thirds, one third and no time before the day does.
    assert onset.mean() - 1 / 3 == pytest.approx(6, abs=4 * 3 / PEOPLE**0.5)
    assert onset.std() == pytest.approx(3, rel=0.05)


def test_only_those_with_symptoms_ask_for_a_test():
    keys = {"illness.symptomatic": [0.2] * 4 + [0.7] * 13, "illness.fatality": [0] * 17}
    keys |= policy("testing", tests_per_100k=1e5, symptom_threshold=0, sensitivity=1, delay=0)
    cases = simulate(FIXED | keys | {"disease.detection_rate": 0.0}, PEOPLE).infections
    shares = cases.groupby(cases.age_group >= 20).detected.mean()
    assert list(shares) == [about(0.2, 1_700), about(0.7, 8_000)]


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"hospital": {"beds_per_1k": 30.0, "icus_per_100k": 500.0, "treatment": {20: 0.5}}},
        {"illness.model": "paper"},
        {"variants.new": {"arrival": 3, "cases_per_100k": 30_000, "severity": 1.5}},
    ],
)
@pytest.mark.filterwarnings("ignore::covidtown.errors.InputWarning")
def test_expected_deaths_match_counted_ones_by_week_and_by_age(keys):
    spreading = {"disease.initially_infected": 0.2, "disease.infection_probability": 0.2}
    run = simulate(ALL_ILL | FAMILIES | spreading | {"days": 69} | keys, 40_000)
    ages = run.by_age
    assert ages.new_deaths.sum() > 400
    for parts in (ages.day // 14, ages.age_group.clip(50) // 10):
        sums = ages.groupby(parts)[["new_deaths", "expected_deaths"]].sum()
        assert (
            abs(sums.new_deaths - sums.expected_deaths) < 4 * sums.expected_deaths**0.5 + 1
        ).all()
    columns = ["new_infections", "new_admissions", "new_deaths", "expected_deaths"]
    assert ages.groupby("day")[columns].sum().values == pytest.approx(run.daily[columns].values)


@pytest.mark.parametrize("fatality", [0.1, 0.7, 0.95])
def test_a_shortage_of_beds_saves_nobody(fatality):
    keys = ROUND | {"illness.fatality": [fatality] * 17, "hospital.fatality_without_icu": 0.3}
    none = {"hospital.beds_per_1k": 0, "hospital.icus_per_100k": 0}
    with_beds, without = daily(keys, PEOPLE), daily(keys | none, PEOPLE)
    assert without.total_deaths.iloc[-1] >= with_beds.total_deaths.iloc[-1]
    assert without.expected_deaths.sum() == about_count(without.total_deaths.iloc[-1])


def test_a_patient_is_found_on_admission_and_not_before():
    days = daily(ROUND | {"disease.detection_rate": 0}, PEOPLE)
    assert list(days.new_detected) == list(days.new_admissions)


def test_detection_does_not_foresee_who_will_need_a_bed():
    keys = {"disease.detection_rate": 0.25, "illness.symptomatic": [1] * 17}
    days = daily(ROUND | keys, PEOPLE)
    # A quarter at their symptoms, and so three quarters of the 4,000 patients on admission.
    assert list(days.new_detected) == list(map(about_count, by_day({2: 2_500, 4: 3_000})))


@pytest.mark.parametrize(("rate", "of_the_others"), [(0.3, 0), (0.8, 0.5)])
def test_those_with_symptoms_are_found_first(rate, of_the_others):
    keys = {"disease.detection_rate": rate, "illness.symptomatic": [0.6] * 17, "days": 2}
    run = simulate(FIXED | keys | {"illness.fatality": [0] * 17}, PEOPLE)
    has_none = run._state.world.cases.severity[:PEOPLE] < 0.4
    assert run.infections.detected.sum() == about_count(rate * PEOPLE)
    assert run.infections.detected[has_none].sum() == about_count(of_the_others * has_none.sum())


def test_isolation_waits_for_its_part_of_the_delay_and_the_report_for_the_rest():
    keys = {"disease.detection_rate": 1, "illness.fatality": [0] * 17} | policy("case_isolation")
    keys |= {"reporting": {"case_delay": 5, "until_confirmed": 0.4, "delay_spread": 0}}
    run = ct.Simulation(scenario(FIXED | keys))
    assert not run.run_until(3).people.isolated.any()
    assert run.run_until(4).people.isolated.all()
    assert list(run.run_until().daily.reported_cases) == by_day({7: 1_000})
