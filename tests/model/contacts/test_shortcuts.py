"""What makes a large town quick, against the plain way of working it out."""

from unittest import mock

import numpy as np
import pytest

import covidtown as ct
from covidtown.engine.compiler import kernel
from covidtown.engine.random import stream
from covidtown.model import sample
from covidtown.model.clock import clock_at
from covidtown.model.codes import Activity
from covidtown.model.contacts.encounters import _ENCOUNTERS, _plan_exposures, _possible_sources
from covidtown.model.contacts.going_out import set_odds
from covidtown.model.contacts.whereabouts import activity_of
from covidtown.model.world import active_cases
from covidtown.town import families
from tests.harness import Town, policy, scenario

BUSY = {"disease.initially_infected": 0.02, "record.who_pays": True, "posterior": "none"}
BUSY |= {"start": "2020-03-17", "days": 21} | policy("factory_closure", strength=0.3)
BUSY |= {"policies.school_closure.strength": 0.5, "disease.retirement_home_risk": 3.0}


@kernel
def ask_everyone(world, clock, found):
    """Fills in each person's activity, and counts the cases with tries that were passed over."""
    set_odds(world, clock)
    for person in range(len(found)):
        found[person] = activity_of(world, clock, person)
    now, with_tries = stream(world.seed, _ENCOUNTERS, clock.phase), np.int64(0)
    for case in _possible_sources(world, clock, now):
        _plan_exposures(world, clock, now, case)
        with_tries, world.agenda.count[0] = with_tries + world.agenda.count[0], 0
    missed = -with_tries
    for case in active_cases(world):
        if clock.phase - world.cases.infected_at[case] >= world.profile.latent_phases:
            _plan_exposures(world, clock, now, case)
            missed, world.agenda.count[0] = missed + world.agenda.count[0], 0
    return with_tries, missed


def test_each_person_is_where_the_passes_over_all_put_them_and_no_source_is_passed_over():
    town, seen, tries = Town(BUSY, 10_000, "germany"), set(), 0
    found = np.zeros(10_000, np.uint8)
    for _ in range(3 * 21):
        town.step()
        clock = clock_at(town.day, town.weekday, town.part)
        with_tries, missed = ask_everyone(town.sim._state.world, clock, found)
        plain = town.agents.activity.copy()
        for each in (plain, found):  # a carer who would have stayed in anyway
            each[each == Activity.STAYS_IN] = Activity.AT_HOME
        assert missed == 0
        assert (found == plain).all()
        seen, tries = seen | set(found), tries + with_tries
    assert len(seen) == 7
    assert tries > 500


@pytest.fixture(scope="module")
def counted_and_sampled():
    keys = BUSY | {"disease.initially_infected": 0.002}
    sampled = ct.Simulation(scenario(keys, 200_000, "germany")).run_until()
    with mock.patch.object(sample, "LEAST_TOWN", 10**9):
        counted = ct.Simulation(sampled.scenario).run_until()
    assert (counted._state.world.sample.stride, sampled._state.world.sample.stride) == (1, 6)
    return counted, sampled


@pytest.mark.parametrize(
    ("column", "within"),
    [("gdp", 0.003), ("school_days_lost", 0.02), ("care_days", 0.08), ("venue_visits", 0.04)],
)
def test_a_sample_counts_what_everyone_does(counted_and_sampled, column, within):
    counted, sampled = (run.daily[column].sum() for run in counted_and_sampled)
    assert sampled == pytest.approx(counted, rel=within)


def test_a_sample_tells_who_pays(counted_and_sampled):
    counted, sampled = (
        run.who_pays.query("dimension == 'income_fifth'") for run in counted_and_sampled
    )
    assert list(sampled.income_change_pct) == pytest.approx(
        list(counted.income_change_pct), abs=0.5
    )
    assert sampled.income.sum() == pytest.approx(counted.income.sum(), rel=0.02)
    in_all = counted_and_sampled[1].daily.school_days_lost.sum()
    assert sampled.school_days_lost.sum() == pytest.approx(in_all, rel=1e-4)


def test_industries_add_up_to_the_town_on_every_day(counted_and_sampled):
    for run in counted_and_sampled:
        by_day = run.by_industry.groupby("day").on_short_time.sum()
        assert list(by_day) == list(run.daily.on_short_time)
        assert by_day.nunique() > 15


def test_a_sampled_town_goes_on_the_same_after_saving_and_on_threads(counted_and_sampled, tmp_path):
    whole = counted_and_sampled[1]
    ct.Simulation(whole.scenario, threads=2).run_until(12).save(tmp_path / "run.zip")
    resumed = ct.Simulation.load(tmp_path / "run.zip").run_until()
    assert resumed.daily.equals(whole.daily)
    assert resumed.who_pays.equals(whole.who_pays)


def test_repeated_families_meet_the_census_as_those_formed_at_once_do():
    def homes():
        people = ct.Simulation(scenario({}, 30_001, "covid-2020")).people
        ages = people.query("not in_retirement_home").groupby("home").age_group
        return people.age_group.value_counts().to_dict(), ages.agg(["size", "min", "max"])

    ages, plain = homes()
    with mock.patch.object(families, "_PART", 4_000):
        repeated_ages, repeated = homes()
    assert repeated_ages == ages
    assert list(repeated["size"]) == list(plain["size"])
    assert repeated["max"].min() >= 20
    spans = [(each["max"] - each["min"]).mean() for each in (plain, repeated)]
    assert spans[1] == pytest.approx(spans[0], rel=0.03)
