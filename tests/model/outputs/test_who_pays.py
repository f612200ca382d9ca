"""Who pays, against values worked out by hand and against the daily table."""

import numpy as np
import pandas as pd
import pytest

from covidtown import Simulation, run
from covidtown.errors import InputError
from covidtown.model.outputs.groups import first_households, income_fifths
from covidtown.simulation.columns import WHO_PAYS_COLUMNS
from covidtown.simulation.tables import who_pays_table
from tests.harness import HARMLESS, NO_HIRING, THRIFTY, Kind, Role, Town, policy, scenario

ON = {"record.who_pays": True}
OUTBREAK = {"disease.initially_infected": 0.02, "days": 60}


def who_pays(sim, dimension="role"):
    table = who_pays_table(sim._state)
    return table[table["dimension"] == dimension].set_index("group")


def test_every_dimension_adds_up_to_the_daily_table():
    more = {"virus.immunity_days": 10, "virus.imported_per_100k": 50, "hospital.icus_per_100k": 0}
    results = run([scenario(ON | OUTBREAK | more, 5_000, "baseline")], runs=2)
    assert list(results.who_pays) == list(WHO_PAYS_COLUMNS)
    daily = results.daily.groupby("seed")
    expected = daily[["life_years_lost", "school_days_lost", "care_days", "plans_thwarted"]].sum()
    expected["infections"] = daily["new_infections"].sum()
    expected["deaths"] = daily["total_deaths"].last()
    expected["people"] = 5_000
    assert (expected > 0).all(axis=None)
    assert daily["reinfections"].sum().all()
    assert results.who_pays["dimension"].nunique() == 4
    for _, rows in results.who_pays.groupby("dimension"):
        pd.testing.assert_frame_equal(rows.groupby("seed")[list(expected)].sum(), expected)


def test_recording_does_not_change_the_run():
    plain, recorded = (
        Simulation(scenario(OUTBREAK | keys, preset="baseline")).run_until().daily
        for keys in ({}, ON | {"record.transmission": True})
    )
    pd.testing.assert_frame_equal(plain, recorded)


def test_without_the_key_there_is_no_table():
    assert run([scenario({"days": 1})], runs=1).who_pays.empty
    with pytest.raises(InputError, match=r"record\.who_pays"):
        who_pays_table(Simulation(scenario())._state)


@pytest.mark.parametrize("day_of_march", range(2, 9))
def test_wages_and_benefits_are_normal_in_normal_times_on_any_day(day_of_march):
    sim = Simulation(scenario(ON | NO_HIRING | {"start": f"2020-03-0{day_of_march}"}))
    for day in (3, 4, 11):
        change = who_pays(sim.run_until(day))["income_change_pct"].drop("firm_owner")
        assert change.to_numpy() == pytest.approx(0, abs=1e-4)


def test_every_role_is_near_normal_with_no_virus():
    change = who_pays(Simulation(scenario(ON, 20_000)).run_until())["income_change_pct"]
    assert change.abs().max() < 5


def test_closed_schools_cost_each_child_each_weekday_and_a_transfer_is_income():
    keys = policy("school_closure") | policy("transfers", amount=2.0) | ON | NO_HIRING
    sim = Simulation(scenario(keys)).run_until(14)
    children = who_pays(sim).loc["child"]
    benefit = sim.scenario.economy.family_benefit
    assert children["school_days_lost"] == 10 * children["people"]
    assert children["income"] == pytest.approx((10 * benefit + 2) * children["people"])
    assert children["income_change_pct"] == pytest.approx(100 * 2 / (10 * benefit))
    assert who_pays(sim)["school_days_lost"].drop("child").sum() == 0
    assert who_pays(sim, "household").loc[["single", "couple"], "care_days"].sum() == 0


def test_closed_factories_cut_pay_to_the_quarantine_benefit():
    keys = policy("factory_closure") | {"economy.quarantine_benefit": 0.6}
    town = Town(ON | THRIFTY | NO_HIRING | keys)
    economy, workers = town.sim.scenario.economy, who_pays(town.sim.run_until(3)).loc["blue_collar"]
    lost = 3 * economy.net_wage.blue_collar * (1 - economy.quarantine_benefit)
    assert lost > 0
    assert workers["normal_income"] - workers["income"] == pytest.approx(
        lost * len(town.employed(Role.BLUE_COLLAR)), rel=1e-5
    )


def test_job_losses_are_those_seen_in_the_people_table():
    sim = Simulation(scenario(ON | policy("leisure_closure", end=21), 5_000))
    had_job = ~sim.people["unemployed"]
    lost = had_job & False
    for day in range(1, 57):
        lost |= had_job & sim.run_until(day).people["unemployed"]
    table = who_pays(sim)
    assert table["lost_job"].sum() == lost.sum()
    assert 0 < table["still_jobless"].sum() == (lost & sim.people["unemployed"]).sum() < lost.sum()


def test_a_death_counts_in_its_groups_and_is_no_loss_of_income():
    town = Town(ON | HARMLESS | NO_HIRING | {"hospital.icus_per_100k": 0})
    lives_in_care = town.kind[town.home] == Kind.RETIREMENT_HOME
    town.kill(np.flatnonzero(lives_in_care & (town.age == 16))[0])
    sim = town.sim.run_until(7)
    for dimension, group in (("age", "80+"), ("household", "retirement_home")):
        row = who_pays(sim, dimension).loc[group]
        assert (row["infections"], row["deaths"]) == (1, 1)
        assert row["life_years_lost"] == sim.scenario.disease.life_expectancy[16]
    assert who_pays(sim).loc["pensioner", "income_change_pct"] == pytest.approx(0, abs=1e-4)


def test_fifths_rank_people_by_equivalised_income():
    # Needs and incomes per unit: 1.5, 2; 1.3, 2.1; 1.5, 1; then singles with 1.9, 1.8, 5 and 6.
    household = np.array([0, 0, 1, 1, 2, 2, 3, 4, 5, 6])
    age = np.array([8, 3, 8, 2, 8, 8, 8, 8, 8, 8])
    income = np.array([3, 0, 2.73, 0, 1, 0.5, 1.9, 1.8, 5, 6])
    assert income_fifths(household, age, income).tolist() == [2, 2, 3, 3, 0, 0, 1, 1, 4, 4]


def test_equal_incomes_are_spread_over_the_fifths():
    fifths = income_fifths(np.arange(1_000), np.full(1_000, 8), np.ones(1_000))
    assert np.bincount(fifths).tolist() == [200] * 5
    assert np.bincount(fifths[:100]) == pytest.approx(20, abs=2)


def test_households_are_the_homes_of_day_0():
    town = Town(ON, 5_000)
    household, is_private = (
        first_households(town.sim._state),
        town.kind[town.home] == Kind.HOUSEHOLD,
    )
    assert len(set(household[is_private] - town.home[is_private])) == 1
    assert (np.bincount(household)[household[~is_private]] == 1).all()
    assert who_pays(town.sim, "household").loc["retirement_home", "people"] == (~is_private).sum()
