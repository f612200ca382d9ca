"""Calibration compares like with like: cases worked out by hand."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import covidtown as ct
from covidtown.data.counts.weeks import weekly_miss
from covidtown.simulation.record import Record
from covidtown.studies.calibration import noise, smoother
from covidtown.studies.calibration.members import Member
from covidtown.studies.calibration.priors import Prior
from covidtown.studies.calibration.problem import Problem
from covidtown.studies.calibration.result import counts_kept
from covidtown.studies.calibration.weeks import Week, delay_shares, reported, weeks_of

START = dt.date(2020, 3, 2)


def by_day(values):
    dates = pd.to_datetime([START + dt.timedelta(day) for day in values])
    return pd.Series(list(values.values()), dates, dtype=float)


def record(detected, deaths=(0, 0, 0), infected=1):
    daily = {"new_detected": detected, "total_deaths": deaths, "infected": [infected] * 3}
    return Record("run", 0, {name: np.array(each) for name, each in daily.items()}, {})


def test_a_missing_day_is_left_out_and_not_zero():
    cases = by_day({0: 99, 1: 1, 2: 2, 7: 4, 15: 8, 16: 99})
    assert weeks_of({"new_cases": cases}, START, 1, 15) == [
        Week("cases", (1, 2, 7), 7),
        Week("cases", (15,), 8),
    ]


def test_deaths_rise_from_the_first_known_total_and_bridge_a_fall():
    deaths = {"total_deaths": by_day({5: 2, 7: 10, 14: 9, 20: 15, 30: 40})}
    assert weeks_of(deaths, START, 1, 21) == [
        Week("deaths", (6, 7), 8),
        Week("deaths", tuple(range(8, 21)), 5),
    ]
    assert weeks_of(deaths, START, 22, 40) == [Week("deaths", tuple(range(21, 31)), 25)]


def test_a_fall_that_is_never_made_up_costs_only_its_own_week():
    deaths = {"total_deaths": by_day({0: 0, 7: 100, 14: 60, 21: 70, 28: 75})}
    with pytest.warns(ct.InputWarning, match="100 on 2020-03-09 to 60 on 2020-03-16"):
        assert [week.people for week in weeks_of(deaths, START, 1, 28)] == [100, 10, 5]


def test_a_weekly_sum_is_never_cut_in_two():
    cases = by_day(dict.fromkeys(range(-3, 18), 1))  # weeks that end on days 3, 10 and 17
    cases.attrs["weekly"] = True
    assert weeks_of({"new_cases": cases}, START, 1, 14) == [Week("cases", tuple(range(4, 11)), 7)]
    assert weeks_of({"new_cases": cases}, START, 15, 30) == [Week("cases", tuple(range(11, 18)), 7)]


@pytest.mark.parametrize("mean", [0, 2.5, 7, 21])
def test_a_delay_has_its_mean_and_loses_nobody(mean):
    shares = delay_shares(mean, 200)
    assert shares.sum() == pytest.approx(1)
    assert shares @ np.arange(len(shares)) == pytest.approx(mean, abs=0.01)


def test_deaths_are_delayed_as_daily_counts():
    run = record([0, 0, 0], deaths=[0, 4, 4])
    assert reported(run, "deaths", 0).tolist() == [0, 4, 0]
    assert reported(run, "deaths", 1) == pytest.approx([0, *4 * delay_shares(1, 2)])


def test_counts_are_scaled_to_the_region_under_either_rule_for_dying_out():
    scenario = ct.load_scenario("baseline", {"town.population": 1_000, "town.represents": 50_000})
    weeks = [Week("cases", (1, 2), 150)]
    keep = Problem(scenario, [], weeks, [], {}, "onset", "keep", 2, 0, [])
    drop = replace(keep, died_out="drop")
    alive, gone = record([9, 2, 3]), record([9, 1, 0], infected=0)
    counts = keep.counts({}, [alive, gone], weeks, 1_000)
    assert counts.tolist() == [[250], [50]]
    both, none = (Member({}, counts, np.array([first, True]), "") for first in (False, True))
    assert [len(each) for each in counts_kept(keep, [both, none])] == [2, 2]
    assert [each.tolist() for each in counts_kept(drop, [both, none])] == [[[250]], []]
    assert [len(each) for each in counts_kept(drop, [none])] == [2]
    first = "disease.initially_infected"
    assert keep.as_run({first: 0.0026}) == {first: 0.003}


def test_errors_last_within_a_series_only():
    weeks = [Week("deaths", (1,), 90), Week("deaths", (15,), 40), Week("cases", (1,), 990)]
    sd, lasting, _ = noise.DISCREPANCY["deaths"]
    found = noise.covariance(weeks, np.full(3, 10))
    assert found[0] == pytest.approx([sd**2 + 1 / 100, sd**2 * lasting**2, 0])


def test_beside_deaths_the_level_of_patients_is_uncertain_all_year():
    patients = [Week("hospital patients", (day,), 90) for day in (1, 3_000)]
    assert noise.covariance(patients, np.ones(2))[0, 1] == pytest.approx(0)
    found = noise.covariance([*patients, Week("deaths", (1,), 9)], np.ones(3))
    assert found[0, 1:] == pytest.approx([0.7**2, 0])


def test_the_band_joins_the_runs_spread_and_the_error():
    runs = 1e6 * np.exp(0.3 * norm.ppf((np.arange(500) + 0.5) / 500))
    sd = np.hypot(0.3, noise.DISCREPANCY["deaths"].sd)
    band = noise.predictive_band(runs[:, None], floor=1)[:, 0]
    assert band == pytest.approx(1e6 * np.exp(sd * norm.ppf([0.05, 0.95])), rel=0.005)
    assert weekly_miss([8, 33], [10, 30]) == 5 / 40


@pytest.mark.parametrize("log", [False, True])
def test_nine_tenths_of_a_prior_lie_between_its_ends(log):
    prior = Prior("key", "number", 0.1, 0.9, log=log)
    assert [prior.at(share) for share in (0.05, 0.5, 0.95)] == [0.1, 0.3 if log else 0.5, 0.9]
    assert prior.share_of(0.9) == pytest.approx(0.95)


@pytest.mark.parametrize(("error", "chance"), [(1, 0), (0.01, 0.99)])
def test_the_smoother_finds_a_normal_posterior_whatever_the_noise_comes_from(error, chance):
    """A standard normal is measured as 2 with a variance of 1, which gives N(1, 1/2)."""
    random = np.random.default_rng(0)

    def predict(points, weight):
        return points[:, :1] + random.normal(0, chance**0.5, (len(points), 1))

    moves = np.array([True, False])
    points = smoother.smooth(predict, np.array([2.0]), np.array([[error]]), moves, 3, 4_000, 0)
    assert points.mean(axis=0) == pytest.approx([1, 0], abs=0.1)
    assert points.var(axis=0) == pytest.approx([0.5, 1], abs=0.06)
