"""The parts of a search that need no run."""

import datetime as dt
from types import SimpleNamespace

import numpy as np
import pytest

import covidtown as ct
from covidtown.studies.search import evidence
from covidtown.studies.search.design import Design
from covidtown.studies.search.evidence import is_wave_starting
from covidtown.studies.search.goals import read_goals, read_limits
from covidtown.studies.search.pareto import choose_finalists
from covidtown.studies.search.question import LAST_WEEK, WEEK_BEFORE, pose
from covidtown.studies.search.result import conclude
from covidtown.studies.search.sentences import describe_policy
from covidtown.studies.search.space import nearest_value
from covidtown.studies.search.stages import genetic_sampler, run_stages, sampler_for
from covidtown.studies.search.wording import figure
from covidtown.studies.trials.evaluation import OUTCOMES, Score, Trial
from covidtown.studies.trials.ranges import read_ranges, values_at

BASE = ct.load_scenario("baseline")
END = "policies.telework.end"
NOISE = np.tile([-1.0, 1.0], 10)


def conclusion(*policies, limits=(), maximize=None):
    """A search whose start and finalists had these runs; any other outcome was 0."""
    goals = read_goals(None, maximize)
    limits, judged = read_limits(limits), []
    for number, given in enumerate(policies, -1):
        names = [*OUTCOMES, LAST_WEEK, WEEK_BEFORE]
        runs = {name: np.broadcast_to(given.get(name, 0), 20).tolist() for name in names}
        costs = [goal.sign * np.mean(runs[goal.outcome]) for goal in goals]
        excess = [limit.excess(np.mean(runs[limit.outcome])) for limit in limits]
        values = {END: given.get("end", 100)} if number >= 0 else {}
        judged.append(Trial(number, values, Score(costs, excess, runs)))
    return conclude(BASE, goals, limits, judged[1:], judged, Design())


def policy(deaths, output, **others):
    return {"total_deaths": deaths, "output_lost_pct": output, **others}


@pytest.mark.parametrize(("total", "is_wave"), [(1_000, False), (200, True)])
def test_after_running_on_a_rise_is_a_wave_only_above_the_mean_week(total, is_wave):
    runs = {LAST_WEEK: [30], WEEK_BEFORE: [20], "total_infections": [total]}
    assert is_wave_starting(runs, 70, has_run_on=True) == is_wave
    assert is_wave_starting(runs, 70, has_run_on=False)


def test_limits_tell_strict_from_loose_and_take_percentages():
    strict, loose, least = read_limits(["icu_overflowed < 5%", "peak_icu<=20", "eliminated>=.5"])
    assert str(strict) == "icu_overflowed<0.05"
    assert strict.excess(2 / 40) > 0 == strict.excess(1 / 40)
    assert (loose.excess(20), loose.excess(30), least.excess(0.25)) == (0, 0.5, 0.5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"minimize": "deaths"}, "Did you mean total_deaths"),
        ({"minimize": "peak_icu", "maximize": "peak_icu"}, "a goal already"),
        ({"limits": "peak_icu=3"}, "one of < <="),
        ({"limits": "peak_icu<nan"}, "not a number"),
        ({"limits": "peak_icu<5%"}, "in agents"),
        ({"limits": "icu_overflowed<5"}, "Write 0.05 or 5%"),
        ({"limits": "icu_overflowed<0"}, "Write <= instead"),
        ({"vary": "days=10:50"}, "the same for all"),
        ({"vary": f"{END}=30:50", "overrides": {END: 40}}, "also given a fixed value"),
        ({"minimize": "gdp_lost_pct"}, "baseline has no gdp_lost_pct: it needs"),
        ({"run_on": -1}, "run_on"),
        ({"trials": 0}, "trials"),
        ({"runs": 1.5}, "runs"),
    ],
)
def test_bad_input_is_refused_before_any_run(arguments, message, tmp_path):
    with pytest.raises(ct.InputError, match=message):
        ct.search("baseline", out=tmp_path / "out", **arguments)
    assert not (tmp_path / "out").exists()


@pytest.mark.filterwarnings("ignore::covidtown.InputWarning")
@pytest.mark.parametrize(
    ("preset", "fixed"),
    [
        ("baseline", {}),
        ("baseline", {"days": 10}),
        ("baseline", {END: 25, "policies.contact_ban.start": "2020-05-01"}),
        ("reopening", {"policies.telework.enabled": False}),
        ("no-policy", {}),
        ("second-wave", {}),
    ],
)
def test_the_default_space_holds_the_start_and_only_valid_policies(preset, fixed):
    question = pose(preset, overrides=fixed, runs=1, seed=0)
    ranges, start = question.ranges, question.scenario
    assert not set(fixed) & {each.name for each in ranges}
    for latest_start in (0, 1):
        shares = [latest_start ^ each.name.endswith(".end") for each in ranges]
        question.build(values_at(ranges, shares), "corner")

    def in_force(scenario):
        return {
            name: (scenario.days_in_force(each), each.strength, each.trigger)
            for name, each in scenario.policies.items()
            if each.strength and scenario.days_in_force(each)
        }

    own = {each.name: nearest_value(each, start) for each in ranges}
    first = question.design.scenario(start, own, "first")
    assert in_force(first) == in_force(start)


def test_the_first_trial_is_as_near_to_the_start_as_the_ranges_allow():
    texts = ["policies.telework.start=2020-03-10:2020-04-10", f"{END}=40:60"]
    texts += ["policies.contact_ban.start=5,20,40"]
    found = [nearest_value(each, BASE) for each in read_ranges(texts, BASE, "vary")]
    assert found == [dt.date(2020, 3, 24), 60, 20]


def test_finalists_are_the_front_then_those_behind_then_those_over_a_limit():
    points = [(5, 5, 0), (1, 9, 0), (9, 1, 0), (6, 6, 0), (0, 0, 2), (0, 1, 1), (5, 5, 0)]
    trials = [Trial(n, {}, Score(p[:2], p[2:], {"runs": p})) for n, p in enumerate(points)]
    trials.append(Trial(7, {}, None))
    assert choose_finalists(trials, Score([0, 0]), 9) == [1, 2, 0, 3, 5, 4]
    assert choose_finalists(trials, Score([6, 6]), 4) == [0, 1, 2, 3]


def test_the_front_is_drawn_from_fresh_runs_within_the_limits():
    found = conclusion(
        policy(10, 5),
        policy(20, 1),
        policy(30, 2),
        policy(1, 1, peak_icu=9),
        policy(5, 8),
        limits="peak_icu<5",
    )
    assert found.front[["policy", "total_deaths"]].values.tolist() == [
        ["policy-1", 5],
        ["start", 10],
        ["policy-2", 20],
    ]
    assert not found.finalists["beats_start"].any()
    assert found.headline.startswith("No policy that was found is clearly better than baseline")


def test_a_narrow_win_counts_alone_but_not_as_the_best_of_many():
    start, narrow = policy(10, 5), policy(9.4 + NOISE, 4)  # t = 2.6
    assert conclusion(start, narrow).headline == (
        "One policy is better than baseline on both deaths and output lost. "
        "Under policy-1, over 100 days: deaths 9.4 against 10.0; output lost 4.00% against 5.00%."
    )
    assert not conclusion(start, narrow, *[policy(50, 9)] * 9).finalists["beats_start"].any()
    assert not conclusion(start, policy(1, 5)).finalists["beats_start"].any()  # a tie is no win
    rising = policy(1, 1, **{LAST_WEEK: 30})
    assert conclusion(start, rising).headline.endswith("But it ends with infections rising.")


@pytest.mark.parametrize(
    ("usual", "thwarted", "end"),
    [
        (100, 175, "But it thwarts 75% more of people's leisure plans."),
        (100, 105, "against 5.00%."),
        (0, 0, "against 5.00%."),
    ],
)
def test_the_headline_names_a_win_that_is_paid_in_private_life(usual, thwarted, end):
    start = policy(10, 5, total_plans_thwarted=usual)
    assert conclusion(start, policy(1, 1, total_plans_thwarted=thwarted)).headline.endswith(end)


@pytest.mark.parametrize(
    ("outcome", "value", "text"),
    [
        ("total_school_days_lost", 505_753, "505,753"),
        ("total_school_days_lost", 5_057_532, "5.06m"),
        ("total_plans_thwarted", 14_556_730, "14.6m"),
        ("expected_life_years_lost", 360_000, "0.36m"),
        ("gdp_lost", -223.4e9, "-223bn"),
    ],
)
def test_large_figures_are_shortened(outcome, value, text):
    assert figure(outcome, np.float64(value)) == text


def test_a_goal_can_be_maximised():
    runs = [{"eliminated": np.arange(20) < hits} for hits in (2, 0, 19)]
    found = conclusion(*runs, maximize="eliminated")
    assert found.front[["eliminated", "beats_start"]].values.tolist() == [[0.95, True]]


def test_a_share_of_runs_is_never_certain():
    none = evidence.interval({"icu_overflowed": [False] * 40}, "icu_overflowed")
    assert none == pytest.approx((0, 0, 1 - 0.025 ** (1 / 40)))


@pytest.mark.parametrize(
    ("runs", "limits", "warning"),
    [
        (policy(1, 1, **{LAST_WEEK: 30, WEEK_BEFORE: 20}), (), "rising in the last week"),
        (policy(1, 1, infected_at_end=5, end=95), (), "within the last 14 days"),
        (policy(1, -1), (), "public debt can buy that"),
        (policy(1, 1, eliminated=True), (), "nobody brings it back"),
        (policy(1, 1), "icu_overflowed<0.05", "not for the whole of its 95% interval"),
        (policy(3, 1), "total_deaths<2", "The closest is policy-1, with 3.0"),
    ],
)
def test_warnings(runs, limits, warning):
    (given,) = conclusion(policy(10, 5), runs, limits=limits).warnings
    assert warning in given
    assert "policy-1" in given


def test_a_policy_in_a_sentence():
    values = {
        "policies.school_closure.end": 40,
        "policies.leisure_closure.end": 40,
        "policies.telework.strength": 0.5,
        "policies.contact_ban.strength": 0,
        "policies.case_isolation.trigger.on": 50,
        "economy.fiscal_policy": "zero_deficit",
        "containment.compliance": 0.8,
    }
    assert describe_policy(ct.load_scenario(BASE, values), list(values)) == (
        "Case isolation whenever weekly cases per 100,000 reach 50; school closure and leisure "
        "closure from 17 Mar to 11 Apr; telework at 50% from 24 Mar on; no contact ban; the "
        "government runs no deficit; containment.compliance is 0.8."
    )


def test_later_trials_are_bred_from_the_start_and_its_neighbours():
    question = pose("baseline", runs=1, seed=0)
    own = {each.name: nearest_value(each, BASE) for each in question.ranges}

    def distance(values):
        return sum(value != own[name] for name, value in values.items())

    def judge(stage, candidates, seeds):
        return [Trial(n, each, Score([distance(each)] * 2)) for n, each in candidates.items()]

    tried, _ = run_stages(question, SimpleNamespace(judge=judge), genetic_sampler(0), 36)
    assert tried[0].values == own
    assert not any(value for name, value in tried[1].values.items() if "strength" in name)
    assert np.mean([distance(each.values) for each in tried[12:]]) < 5  # at random, 16 of 20


def test_a_default_space_is_searched_far_from_the_start():
    """The goals conflict over the schools alone, and all else is best as far off as can be."""
    question = pose("baseline", runs=1, seed=0)
    own = {each.name: nearest_value(each, BASE) for each in question.ranges}
    schools, *others = [name for name in own if name.endswith(".strength")]

    def score(values):
        waste = sum(abs(values[name] - index % 2) for index, name in enumerate(others))
        return Score([waste + values[schools], waste - values[schools]])

    def judge(stage, candidates, seeds):
        return [Trial(n, each, score(each or own)) for n, each in candidates.items()]

    tried, _ = run_stages(question, SimpleNamespace(judge=judge), sampler_for(question), 72)
    waste = [sum(each.score.objectives) / 2 for each in tried[48:]]
    assert np.mean(waste) < len(others) / 4  # half of what random values give
