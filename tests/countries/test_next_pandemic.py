"""Pathogens, strategies, and a country without a history."""

import datetime as dt

import numpy as np
import pytest

import covidtown as ct
from covidtown.model.disease.pathogen import gravity_of
from covidtown.scenario.pathogens import describe_pathogens, read_pathogen
from covidtown.scenario.strategies import FILES
from covidtown.simulation.solving import in_force
from covidtown.simulation.trial import measure
from covidtown.studies import regret
from tests.harness import DIARIES, HARMLESS, VARIED, about, daily, policy, simulate

SMALL = {"town.population": 20_000, "disease.initially_infected": 0.005}


def belgium(pathogen="influenza-1918", changes=None):
    return ct.load_scenario(ct.country("Belgium", pathogen=pathogen, start="2027-11-01"), changes)


def test_the_country_has_two_years_and_no_history():
    flu = belgium()
    assert (flu.start, flu.days, flu.strategy) == (dt.date(2027, 11, 1), 730, "none")
    assert [(name, each.start) for name, each in flu.policies.items()] == [("vaccination", 365)]
    assert (flu.observed.dates, flu.observed.quarterly_gdp, flu.variants) == ((), (), {})
    assert "2020-" not in flu.model_dump_json(exclude={"notes"})
    assert "date from 2020, 7 years earlier" in flu.notes[0]
    assert {"disease.r0", "illness.severity"} < set(flu.uncertainty)
    assert "industries.accelerator" in flu.posterior


@pytest.mark.parametrize("name", describe_pathogens())
def test_what_is_asked_for_comes_out(name):
    asked = read_pathogen(name)
    found = measure(in_force(belgium(name, {"uncertainty": "none"})))
    assert found.r0 == pytest.approx(asked.r0.value, rel=0.05)
    assert found.generation_time == pytest.approx(asked.generation_time.value, rel=0.05)


@pytest.mark.parametrize("name", ["influenza-1918", "sars-2003"])
def test_with_beds_for_all_each_age_dies_as_asked(name):
    beds = {"hospital.beds_per_1k": 1e3, "hospital.icus_per_100k": 1e5, "days": 150}
    keys = beds | {"disease.initially_infected": 1, "virus.immunity_days": "none"}
    scenario = belgium(name, keys | {"uncertainty": "none", "town.population": 100_000})
    by_age = ct.Simulation(scenario).run_until().by_age.groupby("age_group").sum(numeric_only=True)
    shares = by_age[["expected_deaths", "new_admissions"]].div(by_age["new_infections"], axis=0)
    asked = read_pathogen(name)
    assert list(shares["expected_deaths"][:17]) == pytest.approx(asked.fatality_by_age.by_age, 0.02)
    assert shares["new_admissions"].loc[25] == about(asked.admission_by_age.by_age[5], 6_000)


def test_three_figures_and_a_likeness_make_a_pathogen(tmp_path):
    text = 'like = "influenza-1957"\nr0 = 2.2\ngeneration_time = 1.8\nfatality = 0.005\n'
    (file := tmp_path / "mine.toml").write_text(text)
    found = ct.describe(belgium(file))
    assert (found.r0, found.generation_time) == pytest.approx((2.2, 1.8), rel=0.05)
    assert found.fatality == pytest.approx(0.005, rel=0.1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("r0 = 2", "generation_time is missing.*like ="),
        ('like = "flu"', "like: 'flu' is no pathogen"),
        ('like = "sars-2003"\nR0 = 2', "R0: unknown key. Did you mean r0"),
        ('like = "sars-2003"\nr0 = "high"', "r0.value: expected a number"),
        ('like = "sars-2003"\nr0 = { value = 2, range = [3, 4] }', "must rise, and hold the value"),
        ('like = "sars-2003"\ngeneration_time = 0.2', "generation_time: must be at least 1"),
        (f'like = "sars-2003"\nadmission_by_age = {[0.001] * 17}', "admission .* below fatality"),
    ],
)
def test_a_pathogen_that_cannot_be_is_refused(tmp_path, text, cause):
    (file := tmp_path / "mine.toml").write_text(text)
    with pytest.raises(ct.InputError, match=rf"mine\.toml.*{cause}"):
        belgium(file)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"start": "2027-01-01"}, "--start needs --pathogen"),
        ({"pathogen": "sars-2003", "policies": "recorded"}, "without a history"),
        ({"pathogen": "sars"}, "Did you mean sars-2003"),
        ({"pathogen": "sars-2003", "start": "soon"}, "--start: expected a date"),
    ],
)
def test_options_that_do_not_go_together_are_refused(keys, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.country("Belgium", **keys)


def test_moving_2020_into_the_future_or_raising_fatality_alone_is_warned_of():
    with pytest.warns(ct.InputWarning, match="--pathogen"):
        ct.load_scenario("germany", {"start": "2027-01-01"})
    with pytest.warns(ct.InputWarning, match="100% of the infected would need a bed"):
        ct.load_scenario("germany", {"illness.fatality": [0.005] * 17})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", FILES)
def test_a_strategy_replaces_the_last_and_has_no_dates(name):
    first = belgium(changes={"strategy": "elimination", "policies.transfers.amount": 1})
    own = ct.load_scenario(first, {"strategy": name})
    alone = belgium(changes={"strategy": name}).policies
    assert own.policies == alone | {"transfers": first.policies["transfers"]}
    del alone["vaccination"]
    assert all(x.trigger.until_vaccinated and (x.start, x.end) == (0, None) for x in alone.values())


def test_another_pathogen_replaces_every_figure_and_range():
    assert belgium("influenza-2009", {"pathogen": "sars-2003"}) == belgium("sars-2003")


def test_a_trigger_ends_for_good_once_enough_are_protected():
    doses = policy("vaccination", doses_per_100k=1e4, priority=["everyone"], uptake=1.0, doses=1)
    keys = doses | policy("masks", trigger={"on": 0, "until_vaccinated": 0.5})
    spells = simulate(keys | {"vaccine.days_to_effect": 2, "days": 12}).policies
    assert spells.set_index("policy").loc["masks", ["start", "end"]].tolist() == [1, 7]


def test_tracers_beyond_their_capacity_reach_fewer():
    keys = DIARIES | HARMLESS | {"disease.initially_infected": 0.03, "days": 8}
    all_, some = (
        daily(keys | policy("tracing", coverage=1.0, cases_per_100k=most), 20_000)
        for most in ("none", 100.0)
    )
    assert some.contacts_traced.sum() / all_.contacts_traced.sum() == pytest.approx(
        20 / all_.new_detected.max(), rel=0.3
    )


def test_earlier_immunity_follows_its_ages_and_lasts():
    keys = {"virus.initially_immune": 0.1, "virus.immune_ages": [0] * 12 + [1] * 5}
    world = simulate(keys | {"virus.immunity_days": 2, "days": 9}, 20_000)._state.world
    immune = world.town.people.age[world.agents.health > 0]
    assert (len(immune) / 20_000, immune.min()) == (about(0.1, 20_000), 12)


def test_those_without_a_bed_die_so_many_times_as_often():
    keys = VARIED | HARMLESS | {"disease.initially_infected": 1, "hospital.risk_without_bed": 1.5}
    keys |= {"illness.fatality": [0.02] * 17, "illness.admission": [0.2] * 17, "days": 120}
    keys |= {"illness.deaths_outside": 0, "illness.care_home_deaths_outside": 0}
    days = daily(keys | {"hospital.beds_per_1k": 0, "hospital.icus_per_100k": 0}, 30_000)
    assert days.total_deaths.iloc[-1] / 30_000 == about(0.03, 30_000)


def test_a_mild_illness_alarms_less_and_harms_trade_less():
    scenario = belgium("influenza-2009", SMALL | {"uncertainty": "none", "days": 40})
    gravity, run = gravity_of(scenario), ct.Simulation(scenario).run_until()
    assert 0.1 < gravity < 0.2
    assert run._state.world.network.exports[40] == pytest.approx(1 - 0.28 * gravity)
    days = run.daily
    danger = gravity * (days.reported_deaths[-8:-1].mean() * 50 / 6 + days.incidence[39] / 80)
    assert days.alarm[40] == pytest.approx(danger / (1 + danger))


def test_regret_is_the_whole_cost_less_the_least(tmp_path):
    scenarios = regret.scenarios_for(belgium(changes=SMALL | {"days": 30}), ["influenza-1918"])
    studies = regret.run_all(scenarios, tmp_path, 50_000, 0, runs=2)
    table = regret.regrets(studies).set_index("strategy")
    assert np.allclose(table["regret"], table["cost"] - table["cost"].min())
    effects = studies["influenza-1918"].results.effects().set_index(["scenario", "outcome"])
    years, gdp = effects.loc["suppression", "effect"][["life_years", "gdp"]]
    a_point = ct.scenario.industries.scale_of(scenarios["influenza-1918"][0]).gdp / 100
    change = table.loc["suppression", "cost"] - table.loc["none", "cost"]
    assert change == pytest.approx((50_000 * years - gdp) / a_point, rel=1e-3)
    assert regret.page(studies, table.reset_index()).headline.startswith("The strategy ")


def test_a_search_marks_the_strategies_and_its_rules_end_with_the_vaccine(tmp_path):
    small = {"town.population": 2_000, "disease.initially_infected": 0.02, "days": 12}
    found = ct.search(belgium(changes=small), trials=2, runs=1, run_on=0, out=tmp_path)
    assert set(found.finalists["policy"]) == {"start", "policy-1", *FILES}
    assert found.scenario("suppression").strategy == "suppression"
    assert found.scenario("policy-1").policies["masks"].trigger.until_vaccinated == 0.5
    assert ct.open_search(tmp_path).finalists.equals(found.finalists)
