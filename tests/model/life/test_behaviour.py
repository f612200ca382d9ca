"""What reports do to people, with no policy."""

import numpy as np
import pytest

from tests.harness import FEARFUL, HARMLESS, Role, Town, about, about_count, daily, policy

PEOPLE = 20_000
# A tenth of the town is detected on day 1, a Saturday: three times what is alarming.
ALARMED = FEARFUL | HARMLESS | {"start": "2020-03-06", "days": 10}
ALARMED["disease"] = {
    "initially_infected": 0.1,
    "initial_infection_age": 14,
    "detection_rate": 1.0,
    "unable_to_work_threshold": 1,
    "hospitalised": [0] * 17,
}
ALARMED["behaviour"] = {"alarming_incidence": 10_000 / 3, "fatigue": 0, "caution": [1] * 17}
CALM = {"behaviour.alarming_incidence": 1e6, "disease.detection_rate": 0.0}


def test_alarm_follows_the_last_weeks_cases():
    assert list(daily(ALARMED).alarm) == pytest.approx([0, 0, *[0.75] * 7, 0, 0])


def test_people_see_only_what_was_reported():
    late = {"reporting.case_delay": 2, "reporting.delay_spread": 0}
    assert list(daily(ALARMED | late).alarm) == pytest.approx([0] * 4 + [0.75] * 7)
    assert not daily(ALARMED | CALM).alarm.any()


def test_alarm_follows_reported_deaths():
    """A hundred die on day 5, of whom 70 are reported: 10,000 a day for each million."""
    keys = {"disease.hospitalised": [1] * 17, "disease.critical": [1] * 17}
    keys |= {"hospital.icus_per_100k": 0, "reporting.death_share": 0.7}
    keys |= {"behaviour.alarming_deaths": 10_000, "reporting.case_delay": 60}
    days = daily(ALARMED | keys | {"reporting.delay_spread": 0})
    assert list(days.alarm) == pytest.approx([0] * 6 + [0.5] * 5)


def test_fear_wears_off_with_the_time_spent_in_alarm():
    days = daily(ALARMED | {"behaviour.fatigue": 0.4, "behaviour.fatigue_days": 3})
    worn_off = 0.4 * (1 - np.exp(-0.75 * np.arange(7) / 3))
    heeded = 3 * (1 - worn_off)
    assert list(days.fear[2:9]) == pytest.approx(heeded / (1 + heeded))


def test_the_frightened_give_up_outings():
    keys = ALARMED | {"behaviour.avoid_venues": 0.8, "behaviour.avoid_errands": 0.4, "days": 2}
    afraid, calm = daily(keys, PEOPLE).iloc[2], daily(keys | CALM, PEOPLE).iloc[2]
    assert afraid.venue_visits / calm.venue_visits == about(0.4, calm.venue_visits)
    assert afraid.errands / calm.errands == about(0.7, calm.errands)
    assert afraid.plans_thwarted == 0


def test_caution_differs_by_age():
    keys = ALARMED | {"behaviour.avoid_venues": 1, "behaviour.caution": [0] * 13 + [2] * 4}
    only_young, only_old = [1] * 13 + [0] * 4, [0] * 13 + [1] * 4
    young = keys | {"contacts.going_out": only_young}
    assert daily(young).venue_visits[2] == daily(young | CALM).venue_visits[2] > 0
    old = daily(keys | {"contacts.going_out": only_old}).venue_visits
    assert old[2] == 0 < old[1]


def test_office_workers_stay_home():
    town = Town(ALARMED | {"behaviour.telework": 0.8}, PEOPLE).step_to(7)  # Monday morning
    office = town.employed(Role.WHITE_COLLAR)
    assert town.at_work[office].mean() == about(0.4, len(office))
    assert town.at_work[town.employed(Role.BLUE_COLLAR)].all()


def test_distance_lowers_the_risk_outside_the_household_alone():
    keys = {f"behaviour.{key}": 0 for key in ("avoid_venues", "avoid_gatherings", "avoid_errands")}
    keys |= {"behaviour.distance": 0.8, "disease.infection_probability": 0.02, "days": 2}
    afraid, calm = (daily(ALARMED | keys | extra, 50_000).iloc[2] for extra in ({}, CALM))
    assert afraid.infections_leisure / calm.infections_leisure == about(
        0.4, calm.infections_leisure
    )
    assert afraid.infections_home == about_count(calm.infections_home)


def test_residents_of_care_homes_cannot_keep_their_distance():
    keys = {"behaviour.distance": 1, "disease.infection_probability": 0.05, "days": 2}
    keys |= {"contacts.carers": 0, "contacts.visitors": 0}
    afraid, calm = (daily(ALARMED | keys | extra, 50_000).iloc[2] for extra in ({}, CALM))
    assert afraid.infections_retirement_home == calm.infections_retirement_home > 0


def test_the_weary_defy_an_order_to_stay_home():
    keys = ALARMED | {"behaviour.avoid_venues": 0, "behaviour.fatigue_days": 1, "days": 8}
    keys |= {"behaviour.defiance": 0.5, "containment.compliance": 1}
    free, bound = (daily(keys | order, PEOPLE).iloc[8] for order in ({}, policy("stay_at_home")))
    weariness = 1 - np.exp(-6 * 0.75)
    assert bound.venue_visits / free.venue_visits == about(0.5 * weariness, free.venue_visits)


def test_an_order_to_stay_home_binds_those_who_comply():
    keys = (
        ALARMED | CALM | {"days": 2, "containment": {"compliance": 0.8, "essential_errands": 0.5}}
    )
    free, bound = (daily(keys | order, PEOPLE).iloc[2] for order in ({}, policy("stay_at_home")))
    assert bound.venue_visits / free.venue_visits == about(0.2, free.venue_visits)
    assert bound.errands / free.errands == about(0.6, free.errands)
    assert bound.plans_thwarted > free.venue_visits - bound.venue_visits
