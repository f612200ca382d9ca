"""Paired differences, against SciPy and against figures worked out by hand."""

import io
import math

import numpy as np
import pandas as pd
import pytest
from rich.console import Console
from scipy import stats

import covidtown as ct
from covidtown.ensemble.intervals import mean_interval, paired_difference
from covidtown.report.differences import differences
from covidtown.report.study import study_of
from covidtown.report.summary import print_summary
from covidtown.simulation import columns

TOWN = {"town.population": 2_000, "town.represents": 1_000_000}  # 500 to an agent


def with_deaths(**deaths):
    summary = pd.DataFrame(
        [(name, seed, n) for name, runs in deaths.items() for seed, n in enumerate(runs)],
        columns=["scenario", "seed", "total_deaths"],
    )
    summary = summary.assign(
        total_infections=100, output_lost_pct=2.5, eliminated=summary["total_deaths"] < 5
    )
    scenarios = {name: ct.load_scenario("baseline", TOWN, name=name) for name in deaths}
    return ct.Results(daily=pd.DataFrame(), summary=summary, scenarios=scenarios)


def printed(results, scale="town"):
    console = Console(file=io.StringIO(), width=80)
    print_summary(study_of(results, scale), console)
    return " ".join(console.file.getvalue().split())


def test_intervals_are_scipys():
    ours, theirs = np.random.default_rng(0).poisson(9, (2, 17))
    paired = paired_difference(ours, theirs)
    assert (paired.low, paired.high) == pytest.approx(
        stats.ttest_rel(ours, theirs).confidence_interval()
    )
    assert mean_interval(ours)[1:] == pytest.approx(
        stats.ttest_1samp(ours, 0).confidence_interval()
    )


def test_a_comparison_worked_by_hand():
    # Differences -2, 0, -4, -2 have variance 8/3; the scenarios have 20/3 each.
    table = with_deaths(a=[4, 6, 8, 10], b=[2, 6, 4, 8]).compare().set_index("outcome")
    row = table.loc["total_deaths"]
    assert (row.scenario, row.reference, row.better, row.runs) == ("b", "a", "lower", 4)
    assert (row["mean"], row.reference_mean, row.difference) == (5, 7, -2)
    assert row.high == pytest.approx(-2 + 3.18245 * math.sqrt(8 / 3 / 4), abs=1e-4)
    assert (row.chance_better, row.tied) == (3.5 / 4, 1 / 4)
    assert row.unpaired_runs == 4 * (20 + 20) / 8
    gone = table.loc["eliminated"]
    assert (gone.better, gone.difference, gone.chance_better) == ("higher", 0.25, 2.5 / 4)


def test_switches_that_agree_on_a_few_seeds_claim_no_certainty():
    paired = paired_difference([True] * 8, [False] * 8)  # padded to 9 wins and a loss
    assert (paired.difference, paired.high) == (1, 1)
    assert paired.low == pytest.approx(0.8 - 1.959964 * math.sqrt((1 - 0.8**2) / 10))


def test_runs_pair_by_seed_whatever_their_order():
    results = with_deaths(a=[1, 20, 300, 4_000], b=[2, 21, 301])
    shuffled = results.summary.iloc[[6, 0, 4, 3, 2, 5, 1]]
    results = ct.Results(daily=results.daily, summary=shuffled, scenarios=results.scenarios)
    row = results.compare(results.scenarios["b"]).iloc[0]
    assert (row.scenario, row.runs, row.low, row.high) == ("a", 3, -1, -1)
    assert row.unpaired_runs == math.inf


def test_ties_one_run_and_missing_values():
    same = paired_difference([0.1 + 0.2] * 3, [0.3] * 3)
    assert same[3:] == (0, 0, 0, 0.5, 1, 3)
    once = paired_difference([1, math.nan], [3, 4])
    assert (once.runs, once.difference, once.chance_better) == (1, -2, 1)
    assert np.isnan([once.low, once.high, once.unpaired_runs]).all()
    text = printed(with_deaths(a=[3], b=[1]))
    assert "b 0 -2 0 One run gives no interval" in text


def test_one_scenario_has_nothing_to_compare():
    alone = with_deaths(a=[1, 2])
    assert alone.compare().empty
    assert list(alone.compare()) == list(with_deaths(a=[1], b=[1]).compare())
    assert "Difference" not in printed(alone)


@pytest.mark.parametrize("reference", ["rapd", 1, ["rapid"]])
def test_an_unknown_reference_is_refused(reference):
    with pytest.raises(ct.InputError, match=r"reference: .* not one of these.*rapid"):
        with_deaths(baseline=[1], rapid=[1]).compare(reference)


def test_a_new_summary_column_is_compared(monkeypatch):
    monkeypatch.setitem(columns.SUMMARY_COLUMNS, "lessons_lost", columns.Column("", "days"))
    results = with_deaths(a=[1, 2], b=[1, 2])
    results.summary["lessons_lost"] = [0, 0, 3, 5]
    assert results.compare().set_index("outcome").difference["lessons_lost"] == 4


def test_totals_over_different_times_get_a_caution():
    results = with_deaths(a=[1, 2], b=[1, 2])
    results.scenarios["b"] = ct.load_scenario(results.scenarios["b"], {"days": 50})
    with pytest.warns(ct.InputWarning, match="differ in days"):
        results.compare()
    assert "differ in days" in printed(results)


def test_the_summary_states_the_differences_on_the_scale_asked_for():
    results = with_deaths(a=[4, 6, 8, 10], b=[2, 6, 4, 8])
    text = printed(results, "national")
    assert "b 0 -1,000 0 always tied -1,960 to -39.2 always tied ±410 wins 96%" in text
    assert "these 4 runs compare deaths as precisely as 20 independent runs would." in text
    assert differences(study_of(results, "town")).rows["b"][1].verdict == "better"
    assert (
        differences(study_of(with_deaths(a=[9, 8, 9], b=[1, 1, 2]), "town")).rows["b"][1].verdict
        == "better"
    )
