"""The column `rt`, against cases' own offspring."""

import numpy as np
import pytest

from covidtown.model.columns import STORED, series
from covidtown.model.disease.infectiousness import generation_weights
from tests.harness import DIARIES, FAMILIES, HARMLESS, VARIED, daily, scenario, simulate

# Cases are infectious for three phases, from five days after their infection.
FIVE_DAYS = {"disease.latent_phases": 15, "disease.mild_phases": 3}


def test_generation_weights():
    assert generation_weights(scenario(FIVE_DAYS)) == pytest.approx([0] * 5 + [2 / 3, 1 / 3])


def test_cases_that_double_each_day():
    past = np.zeros((20, len(STORED)))
    past[:, STORED.index("new_infections")] = 2.0 ** np.arange(20)
    rt = series("rt", scenario(FIVE_DAYS), past)
    assert np.isnan(rt[:5]).all()
    assert rt[-1] == pytest.approx(1 / (2 / 3 / 2**5 + 1 / 3 / 2**6))


def test_imports_are_sources_but_not_offspring():
    assert (daily(HARMLESS | {"virus.imported_per_100k": 500, "days": 20}).rt[10:] == 0).all()
    assert daily({"days": 5}).rt.isna().all()


@pytest.mark.parametrize("illness", [{}, VARIED])
def test_in_a_steady_state_it_is_the_mean_number_of_offspring(illness):
    keys = {"virus.imported_per_100k": 100, "disease.infection_probability": 0.01, "days": 70}
    run = simulate(FAMILIES | DIARIES | illness | keys, 50_000)
    offspring = run.infections.query("20 <= day < 48").secondary_cases
    error = offspring.std() / len(offspring) ** 0.5
    assert run.daily.rt[30:58].mean() == pytest.approx(offspring.mean(), abs=2 * error)


@pytest.mark.parametrize("illness", [{}, VARIED])
def test_it_is_right_from_the_first_day_of_a_start_in_mid_epidemic(illness):
    keys = {"virus.mid_epidemic": True, "disease.initially_infected": 0.02, "days": 28}
    keys |= {"disease.infection_probability": 0.02, "disease.unable_to_work_threshold": 1}
    rt = daily(FAMILIES | DIARIES | illness | keys, 100_000).rt
    assert list(rt[[4, 7, 10]]) == pytest.approx([rt[21:].mean()] * 3, rel=0.25)
