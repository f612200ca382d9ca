"""A real rollout: who has which dose by when."""

import numpy as np
import pytest

import covidtown as ct
from tests.harness import Town, about, daily, policy, scenario

OLD_FIRST = {"priority": ["age 60+", "age 20+"], "uptake": 1.0}


def rollout(**keys):
    return policy("vaccination", **{"start": 1, **OLD_FIRST} | keys)


def test_each_week_ends_with_its_share_and_the_last_one_lasts():
    days = daily(rollout(first_doses=[0.07, 0.21], second_doses=[0, 0.07]) | {"days": 20})
    assert list(days.newly_vaccinated[1:]) == [10] * 7 + [20] * 7 + [0] * 6
    assert list(days.vaccine_doses[1:]) == [10] * 7 + [30] * 7 + [0] * 6


def test_the_start_moves_every_dose_and_the_strength_scales_them():
    days = daily(rollout(first_doses=[0.14], start=4, strength=0.5) | {"days": 12})
    assert list(days.vaccine_doses[1:]) == [0] * 3 + [10] * 7 + [0] * 2


def test_the_willing_come_by_priority_then_other_willing_and_then_the_rest():
    uptake = [1.0] * 12 + [0.5] * 5
    town = Town(rollout(first_doses=[0.1, 0.6, 0.8, 1.0], uptake=uptake), 20_000)
    groups = town.age >= 12, (town.age >= 4) & (town.age < 12), town.age < 4

    def shares():
        town.step(21)
        return [town.doses[group].mean() for group in groups]

    assert shares()[1:] == [0, 0]
    old, adults, children = shares()
    assert (old, children) == (about(0.5, groups[0].sum()), 0)
    assert 0.5 < adults < 1
    later, adults, children = shares()
    assert (later, adults) == (old, 1)
    assert children > 0
    assert shares() == [1, 1, 1]


def test_a_share_of_the_early_doses_goes_out_of_turn():
    town = Town(rollout(first_doses=[0.02], out_of_turn=0.4), 100_000).step(21)
    of_adults = ((town.age >= 4) & (town.age < 12)).sum() / (town.age >= 4).sum()
    assert (town.age[town.doses > 0] < 12).mean() == about(0.4 * of_adults, 2_000)
    assert not town.doses[town.age < 4].any()


def test_a_saved_run_goes_on_alike_and_a_fork_may_change_the_order(tmp_path):
    keys = rollout(first_doses=[0.1, 0.2], second_doses=[0.05, 0.1]) | {"days": 14}
    whole, half = (ct.Simulation(scenario(keys)).run_until(day) for day in (14, 7))
    half.save(tmp_path / "run.zip")
    resumed = ct.Simulation.load(tmp_path / "run.zip").run_until()
    fork = half.fork({"policies.vaccination.priority": ["age 20-39"]}).run_until()
    doses, same, other = (x._state.world.vaccinations.doses for x in (whole, resumed, fork))
    assert (same == doses).all()
    assert np.bincount(other).tolist() == np.bincount(doses).tolist() == [800, 100, 100]
    assert (other[whole._state.world.town.people.age < 8] > 0).sum() == 100


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"first_doses": [0.2, 0.1]}, "first_doses is a running total"),
        ({"first_doses": [0.2], "second_doses": [0.1, 0.3]}, "second_doses must not pass"),
        ({"second_doses": [0.1]}, "second_doses needs first_doses"),
    ],
)
def test_doses_that_do_not_add_up_are_refused(keys, cause):
    with pytest.raises(ct.InputError, match=cause):
        scenario(rollout(**keys))
