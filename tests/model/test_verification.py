"""The paper's three checks (section 5), on the full town."""

import functools

import numpy as np
import pytest

from covidtown import Simulation

PRESETS = "baseline rapid delayed zero-deficit reopening reopening-zero-deficit no-policy no-virus"
# Table 8 gives a mean net income of 0.65 a working day, rents included.
WEEKLY_INCOME = 82_000 * 5 * 0.65


@functools.cache
def daily(preset):
    return Simulation(preset).run_until().daily


@pytest.mark.parametrize("preset", PRESETS.split())
def test_total_money_is_constant(preset):
    assert np.ptp(daily(preset).total_money) < 1e-9 * WEEKLY_INCOME


@pytest.mark.parametrize("holder", ["household_funds", "firm_funds"])
def test_funds_stay_level_without_the_virus(holder):
    mondays = daily("no-virus")[holder].to_numpy()[::7]
    assert np.abs(mondays - mondays[0]).max() < 0.05 * WEEKLY_INCOME


def test_government_funds_settle_without_the_virus():
    # The paper's check is on people's funds. The government first pays for the leisure savings
    # and venue funds that build up from the set-up, and then for nothing more.
    mondays = daily("no-virus").government_funds.to_numpy()[::7]
    assert np.ptp(mondays[-5:]) < 0.005 * WEEKLY_INCOME


def test_leisure_unemployment_stays_near_its_start_without_the_virus():
    unemployment = daily("no-virus").unemployment_leisure
    assert unemployment[0] == pytest.approx(0.174, abs=0.001)
    # Firms first adapt their staff to their demand, as the paper expects.
    assert np.abs(unemployment[50:] - 0.174).max() < 0.04


def test_output_stays_level_without_the_virus():
    days = daily("no-virus")
    weekend = days.date.dt.day_of_week >= 5
    assert (days.output[weekend] == 0).all()
    np.testing.assert_allclose(days.output[~weekend], 14_821 + 18_566 * 1.77 / 1.28, rtol=1e-3)
    assert days.new_infections.sum() == 0


def test_six_people_are_infected_at_the_start():
    days = daily("baseline")
    assert days.infected[0] == 6
    assert days.new_infections[1:5].sum() == 0  # phase 13 is the morning of day 5
    assert days.government_funds[0] == 0


def test_every_infection_has_one_setting():
    days = daily("no-policy")
    by_setting = days.filter(regex="^infections_")
    assert (by_setting.sum(axis=1) == days.new_infections).all()
    assert (by_setting.sum() > 0).all()
