"""A country's rules, and the days after the last."""

import dataclasses
import shutil

import numpy as np
import pandas as pd
import pytest

import covidtown as ct
from covidtown.studies.search.goals import LIFE_YEARS
from covidtown.studies.search.question import pose
from covidtown.studies.search.running_on import running_on
from covidtown.studies.search.sentences import describe_rule
from covidtown.studies.search.study import answer
from covidtown.studies.trials.ranges import values_at
from tests import SAMPLES

COUNTRY = ct.load_scenario(
    "covid-2020",
    {
        "town.population": 2_000,
        "disease.initially_infected": 0.01,
        "days": 20,
        "policies.school_closure.strength": {"2020-03-01": 0.4, "2020-03-08": 1.0},
        "policies.factory_closure.start": 10,
        "policies.masks.effect": 0.1,
        "policies.case_isolation.start": 3,
        "policies.short_time_work.start": 5,
        "posterior": {"disease.infection_probability": [0.15, 0.3]},
    },
)


def test_a_rule_replaces_the_restrictions_and_keeps_the_rest():
    question = pose(COUNTRY, overrides={"policies.telework.start": 4}, seed=0)
    rule = values_at(question.ranges, [0] * len(question.ranges)) | {"off_share": 0.5}
    assert "telework.on" not in rule
    rule |= {"masks.strength": 0.5, "masks.on": 10, "industry_closure.strength": 1.0}
    rule |= {"industry_closure.on": 100, "industry_closure.trade": True}
    tried = question.design.scenario(question.scenario, rule, "tried")
    kept = {"case_isolation", "short_time_work", "telework"}
    in_force = {name for name, each in tried.policies.items() if each.enabled}
    assert in_force == {*kept, "masks", "industry_closure"}
    assert all(tried.policies[name] == question.scenario.policies[name] for name in kept)
    assert (tried.policies["masks"].effect, tried.posterior) == (0.1, COUNTRY.posterior)
    assert describe_rule(tried, question.design.keys_varied(rule)) == (
        "By incidence, on at 10, off at 5: masks 50%; "
        "on at 100, off at 50: industry closure (wholesale, retail) 100%."
    )


def test_every_rule_is_valid_and_has_no_dates():
    question, random = pose(COUNTRY, seed=0), np.random.default_rng(0)
    for shares in random.random((10, len(question.ranges))):
        rule = values_at(question.ranges, shares)
        for name, policy in question.design.scenario(COUNTRY, rule, "tried").policies.items():
            if policy.enabled and name not in ("case_isolation", "short_time_work"):
                assert (policy.start, policy.end, policy.trigger.signal) == (0, None, "incidence")
                assert policy.strength == rule[f"{name}.strength"]


@pytest.mark.parametrize("shift", [0, -5, 5])
def test_running_on_leaves_the_days_before_and_then_follows_one_rule(shift):
    own = ct.load_scenario(COUNTRY, {"shift_policies": shift})
    short, long = ct.run(own, runs=1), ct.run(running_on(own, 10), runs=1)
    pd.testing.assert_frame_equal(long.daily[:21], short.daily)
    spells = long.policies.set_index("policy")
    assert spells["end"][["school_closure", "masks", "case_isolation"]].tolist() == [20, 20, 30]
    assert spells["start"]["school_closure_after_day_20"] == 21


def test_deaths_that_are_only_postponed_are_counted():
    """Three weeks are too few for most of those who are infected in them to die."""
    town = {"town.population": 2_000, "disease.initially_infected": 0.02, "days": 21}
    short, long = (
        ct.search("no-policy", overrides=town, trials=1, runs=1, run_on=days).finalists.iloc[0]
        for days in (0, None)
    )
    assert long["total_deaths"] > 2 * short["total_deaths"] > 0
    assert long["infected_at_end"] < short["infected_at_end"] / 10


def test_a_country_s_search_gives_life_years_against_gdp(tmp_path):
    found = ct.search(COUNTRY, trials=3, runs=1, run_on=10, out=tmp_path)
    assert list(found.goals) == [LIFE_YEARS, "gdp_lost_pct"]
    results = ct.run(found.scenario("policy-1", run_on=True), runs=4, seed=1)
    deaths = results.by_age.groupby("age_group")["expected_deaths"].sum() / 4
    years = deaths @ COUNTRY.disease.life_expectancy[: len(deaths)] * 83_784_000 / 2_000
    assert found.finalists[LIFE_YEARS][1] == pytest.approx(years)
    assert found.finalists["gdp_lost_pct"][1] == results.summary["gdp_lost_pct"].mean()
    pd.testing.assert_frame_equal(ct.open_search(tmp_path).finalists, found.finalists)
    assert ct.load_scenario(tmp_path / "start.toml").days == 20
    assert "10 more days under one rule" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("sample", ["search_v3", "search_v4"])
def test_a_format_that_runs_on_stays_readable(sample):
    found = ct.open_search(SAMPLES / sample)
    assert found.run_on == 10
    written = ct.load_scenario(SAMPLES / sample / "policy-1.toml")
    assert found.scenario("policy-1").policies == written.policies


def test_a_folder_goes_on_with_the_sampler_that_began_it(tmp_path):
    town = {"town.population": 1_000, "disease.initially_infected": 0.02, "days": 12}
    options = {"overrides": town, "runs": 1, "run_on": 3, "seed": 0}
    tables = []
    for version in (3, 4):
        question = dataclasses.replace(pose("baseline", **options), begun_in=version)
        begun = answer(question, 25, tmp_path / str(version)).trials
        tables.append(
            ct.search("baseline", **options, trials=26, out=tmp_path / str(version)).trials
        )
        assert tables[-1][:25].equals(begun)
    assert not tables[0][12:].equals(tables[1][12:])


def test_an_older_folder_goes_on_without_running_on(tmp_path):
    folder = shutil.copytree(SAMPLES / "search_v2", tmp_path / "copy")
    question = pose("baseline", seed=0)
    assert question.as_begun(tmp_path, None).design.run_on == 60
    assert question.as_begun(folder, None).design.run_on == 0
    assert question.as_begun(folder, 60) is question  # which the folder then refuses


def test_trials_run_in_a_small_town_and_count_for_the_scenarios_own(monkeypatch):
    monkeypatch.setattr("covidtown.studies.search.question._SMALL_TOWN", 2_000)
    question = pose(COUNTRY, overrides={"town.population": 6_000}, seed=0)
    rule = values_at(question.ranges, [0] * len(question.ranges))
    assert question.build(rule, "finalist", 6_000).town.population == 6_000
    trial = question.build(rule, "trial")
    assert trial.town.population == 2_000
    record = ct.Simulation(trial).run_until().record()
    own, plain = (question.score(rule, [record], agents).details for agents in (0, 6_000))
    assert own["total_infections"] == [3 * record.summary["total_infections"]]
    assert own["gdp_lost"] == plain["gdp_lost"]
    assert own[LIFE_YEARS] == pytest.approx([3 * plain[LIFE_YEARS][0]])
