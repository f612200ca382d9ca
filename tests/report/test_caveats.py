"""Each caveat is true of the model, and stands only beside the results to which it applies."""

import io

import pytest
from rich.console import Console

import covidtown as ct
from covidtown.report.caveats import caveats, scenario_caveats
from covidtown.report.page import write_report
from covidtown.report.study import study_of
from covidtown.report.summary import print_summary

LEISURE = {"policies.leisure_closure.start": 1}
ZERO_DEFICIT = {"economy.fiscal_policy": "zero_deficit"}
VACCINE = {
    "vaccine.against_infection": [0.5],
    "vaccine.against_severe_illness": [0],
    "vaccine.days_to_effect": 0,
    "policies.vaccination": {
        "doses_per_100k": 100_000,
        "uptake": 0.5,
        "doses": 1,
        "priority": ["everyone"],
    },
}


def town(changes):
    return ct.load_scenario("no-virus", {"town.population": 2_000, "days": 60} | changes)


def transfer(amount):
    return {"policies.transfers": {"amount": amount, "start": 10, "end": 10}}


def output_lost(changes):
    return ct.run(town(changes), runs=1).summary["output_lost_pct"].item()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (LEISURE, "leaves out leisure"),
        (transfer(1), "in steps"),
        (ZERO_DEFICIT, "even without a virus"),
        (VACCINE, "each exposure"),
    ],
)
def test_a_caveat_shows_where_it_applies(changes, words):
    (note,) = scenario_caveats([town({}), town(changes)])
    assert words in note.text


def test_no_caveat_shows_where_none_applies():
    assert (
        caveats(ct.run(town(LEISURE | {"policies.leisure_closure.enabled": False}), runs=1)) == []
    )
    assert scenario_caveats([town(VACCINE | {"vaccine.against_infection": [1]})]) == []


def test_the_summary_and_the_report_give_the_caveats(tmp_path):
    dies_out = {"disease.initially_infected": 0.001, "disease.infection_probability": 0}
    results, console = (
        ct.run(town(LEISURE | dies_out), runs=1),
        Console(file=io.StringIO(), width=500),
    )
    print_summary(study_of(results), console)
    page = write_report(results, tmp_path / "report.html").read_text("utf-8")
    for words in ("only runs in which it survived", "leaves out leisure"):
        assert words in console.file.getvalue()
        assert words in page


def test_the_caveats_on_output_are_true():
    assert output_lost(LEISURE) == pytest.approx(0, abs=1e-9)
    assert output_lost(transfer(0.1)) == pytest.approx(0, abs=1e-9)
    assert output_lost(transfer(2)) == output_lost(transfer(2.1)) < 0
    assert output_lost(ZERO_DEFICIT | {"start": "2020-03-05"}) > 5


def test_a_trial_would_measure_less_than_against_infection():
    simulation = ct.Simulation(town(VACCINE | {"disease.initially_infected": 0.01}))
    simulation.run_until(60)
    people = simulation.people
    attack_rate = people.groupby("vaccine_doses")["ever_infected"].mean()
    assert 0 < 1 - attack_rate[1] / attack_rate[0] < 0.3
