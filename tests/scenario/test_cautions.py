"""Warnings about scenarios that are valid, but will not do what they seem to say."""

import warnings

import pytest

import covidtown as ct
from covidtown.scenario.sources import describe_presets


@pytest.mark.parametrize("preset", describe_presets())
def test_no_preset_draws_a_warning(preset):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ct.load_scenario(preset)
        warnings.filterwarnings("ignore", ".*agents are too few")
        short = ct.load_scenario(preset, {"days": 3})  # most policies begin later
        ct.load_scenario(short, {"hospital.treatment": 0.9})


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("policies.masks.start", 50),
        ("policies.contact_ban.strength", {50: 1}),
        ("variants.alpha.arrival", 50),
    ],
)
def test_a_new_date_after_the_last_day_draws_one(key, value):
    short = ct.load_scenario("germany", {"days": 30})
    with pytest.warns(ct.InputWarning, match=f"{key}: .* is after the last day") as caught:
        ct.load_scenario(short, {key: value})
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"town.population": 1_000}, "initially_infected asks for 0.07 first cases and gets 1"),
        ({"town.population": 1_000}, "icus_per_100k asks for 0.37 beds and gets 0"),
        ({"town.population": 1_000}, "retirement_homes_per_100k asks for 0.18 places and gets 1"),
        ({"hospital.beds_per_1k": 0.005}, "beds_per_1k asks for 0.41 beds and gets 0"),
        ({"virus.imported_per_100k": 0.01}, "asks for 0.82 exposures in all and gets 0"),
        ({"variants.b": {"arrival": 5, "cases_per_100k": 0.1}}, "asks for 0.082 cases and gets 1"),
        ({"policies.school_closure.strength": 0.002}, "asks for 0.31 closed places and gets 0"),
        ({"policies.testing.tests_per_100k": 0.01}, "tests_per_100k asks for 0.83 in all"),
    ],
)
def test_rounding_that_changes_a_key_much(changes, message):
    with pytest.warns(ct.InputWarning, match=message):
        ct.load_scenario("no-policy", changes)


@pytest.mark.parametrize(
    ("name", "keys", "message"),
    [
        ("telework", {"end": 0}, "end: 0 is before the first day"),
        ("telework", {"end": "2020-03-02"}, "end: 2020-03-02 is before the first day"),
        ("school_closure", {"start": 5, "end": 6}, "end: it holds on a weekend only"),
        ("contact_ban", {"strength": 0}, "strength: is 0"),
        ("vaccination", {"uptake": 0}, "uptake: is 0"),
        ("masks", {"trigger": {"on": 5, "delay": 100}}, "trigger: its delay"),
        ("guest_cap", {"max_guests": 32}, "max_guests: no such place"),
        ("firm_grants", {}, "type: no policy closes"),
        ("government_purchase", {"factor": 1}, "factor: is 1"),
    ],
)
def test_a_policy_that_can_never_act(name, keys, message):
    small = {"town.population": 5_000, "disease.initially_infected": 0.01}
    with pytest.warns(ct.InputWarning, match=f"policies.{name}.{message}.*no effect"):
        idle = ct.load_scenario("no-policy", small | {f"policies.{name}": keys})
    without = ct.load_scenario("no-policy", small)
    assert (
        ct.Simulation(idle).run_until(9).people.equals(ct.Simulation(without).run_until(9).people)
    )


def test_a_town_with_few_first_cases_draws_one_unless_it_is_the_whole_place():
    with pytest.warns(ct.InputWarning, match="start from 1. cases, so chance dominates"):
        ct.load_scenario(
            "germany", {"town.population": 200_000, "disease.initially_infected": 6e-5}
        )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ct.load_scenario("germany", {"town.population": 200_000, "town.represents": 200_000})
