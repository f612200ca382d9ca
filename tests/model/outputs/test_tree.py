"""The transmission tree and its measures, on a tree drawn by hand and on real runs."""

import numpy as np
import pandas as pd
import pytest

from covidtown import Simulation
from covidtown.model.codes import Setting
from covidtown.model.epidemic.infection import infect
from covidtown.model.outputs.tree import transmission_columns, who_infects_whom_columns
from covidtown.simulation import columns
from covidtown.simulation.tables import infections_table
from tests.harness import HARMLESS, NOBODY, NOWHERE, SLIGHT, Kind, Town, scenario

BUSY = {
    "days": 40,
    "disease.initially_infected": 0.005,
    "virus.imported_per_100k": 100,
    "virus.immunity_days": 10,
    "variants.alpha.arrival": 10,
    "hospital.icus_per_100k": 0,
    "record.transmission": True,
}


def add_case(town, person, source=NOBODY):
    """Infect a person in the phase just run, and return the case."""
    world, case = town.sim._state.world, len(infections_table(town.sim._state))
    infect(world, town.phase, int(person), source, 0, NOWHERE, int(Setting.LEISURE))
    world.cases.severity[case] = SLIGHT
    return case


def measures(town):
    return pd.DataFrame(transmission_columns(town.sim._state))


def homes(town, kind, size):
    places = np.flatnonzero(np.bincount(town.home, minlength=len(town.kind)) >= size)
    return [np.flatnonzero(town.home == place) for place in places if town.kind[place] == kind]


def test_a_tree_drawn_by_hand():
    town = Town(HARMLESS)
    child, adult, elder = (np.flatnonzero(town.age == age) for age in (1, 8, 16))
    first = add_case(town.step_to(1), adult[0])
    add_case(town, adult[1])
    add_case(town.step_to(16), child[0], first)
    third = add_case(town.step_to(22), child[1], first)
    add_case(town.step_to(36), adult[2], first)
    add_case(town.step_to(40), elder[0], third)
    days = measures(town.step_to(42))
    assert days.loc[1, ["cases", "open_cases", "secondary_cases"]].tolist() == [2, 0, 3]
    assert days.loc[1, "reproduction_number"] == 1.5
    assert days.loc[1, "generation_time"] == pytest.approx((15 + 21 + 35) / 3 / 3)
    assert days.loc[8, ["open_cases", "reproduction_number", "generation_time"]].tolist() == [
        1,
        1,
        6,
    ]
    assert np.isnan(days.loc[2, "reproduction_number"])
    pairs = pd.DataFrame(who_infects_whom_columns(town.sim._state)).query("infections > 0")
    assert pairs.to_numpy().tolist() == [[5, 80, 1], [40, 5, 2], [40, 40, 1]]
    table = infections_table(town.sim._state)
    assert table["source_person"].tolist()[2:] == [adult[0]] * 3 + [child[1]]
    assert table["secondary_cases"].tolist() == [3, 0, 0, 1, 0, 0]
    assert table["outcome"].tolist() == ["recovered"] * 2 + ["open"] * 4


def test_household_attack_rate_as_a_field_study_counts_it():
    town = Town(HARMLESS, 5_000)
    one, other = homes(town, Kind.HOUSEHOLD, 3)[:2]
    residents = homes(town, Kind.RETIREMENT_HOME, 2)[0]
    for person in (one[0], other[0], other[1], residents[0]):
        add_case(town.step_to(1), person)
    add_case(town.step_to(20), residents[1])
    # The follow-up ends 15 + 42 phases after phase 1.
    assert measures(town.step_to(57))["household_contacts"].sum() == 0
    add_case(town.step_to(58), one[1])
    add_case(town.step_to(59), one[2])
    days = measures(town.step_to(150))
    contacts = len(one) - 1 + len(other) - 2
    assert days[["household_contacts", "household_cases"]].sum().tolist() == [contacts, 1]
    assert days.loc[1, "household_attack_rate"] == 1 / contacts


@pytest.mark.parametrize("mid_epidemic", [False, True])
def test_the_tree_agrees_with_the_daily_table(mid_epidemic):
    keys = BUSY | {"virus.mid_epidemic": mid_epidemic}
    sim = Simulation(scenario(keys, 3_000, "no-policy")).run_until()
    table, daily, kept = infections_table(sim._state), sim.daily, sim.record().tables
    assert list(table) == list(columns.INFECTION_COLUMNS)
    assert ["scenario", "seed", *kept["transmission"]] == list(columns.TRANSMISSION_COLUMNS)
    assert ["scenario", "seed", *kept["who_infects_whom"]] == list(columns.WHO_INFECTS_WHOM_COLUMNS)
    for setting, rows in table.groupby("setting", observed=False):
        assert np.bincount(rows["day"], minlength=41).tolist() == list(
            daily[f"infections_{setting}"]
        )
    assert kept["transmission"]["cases"].tolist() == daily["new_infections"].tolist()
    assert (table["variant"] == "alpha").sum() == daily["new_variant_infections"].sum() > 0
    assert (table["outcome"] == "died").sum() == daily["total_deaths"].iloc[-1] > 0
    assert kept["transmission"]["open_cases"].sum() == daily["infected"].iloc[-1]
    assert table["detected"].sum() == daily["new_detected"].sum()
    caused = table.dropna(subset="source_case")
    sources = table.loc[caused["source_case"]]
    assert kept["who_infects_whom"]["infections"].sum() == len(caused)
    assert (caused["variant"].to_numpy() == sources["variant"].to_numpy()).all()
    gaps = caused["phase"].to_numpy() - sources["phase"].to_numpy()
    assert gaps.min() == sim.scenario.disease.latent_phases


def test_a_town_without_cases_has_empty_measures():
    sim = Simulation(scenario({"record.transmission": True})).run_until(2)
    assert infections_table(sim._state).empty
    assert sim.record().tables["transmission"]["cases"].tolist() == [0, 0, 0]
