"""The sentence, the table and the notes with which a report opens, and people's words in them."""

import dataclasses

import numpy as np
import pytest

import covidtown as ct
from covidtown.ensemble.credible import Estimate
from covidtown.report.answer import answer
from covidtown.report.blocks import as_cell
from covidtown.report.differences import differences
from covidtown.report.headline import headline, leader
from covidtown.report.measures import effects_table, measures
from covidtown.report.must_know import last_day, must_know
from covidtown.report.naming import pathogen_of, words_for
from covidtown.report.overview import overview_chart
from covidtown.report.study import study_of
from covidtown.report.wording import as_known
from tests.report.test_answer import PLACE, by_hand
from tests.report.test_report import made_up

pytestmark = pytest.mark.filterwarnings("ignore::covidtown.InputWarning")

RESTAURANTS = {"type": "industry_closure", "industries": ["hospitality"], "start": "2020-11-02"}


@pytest.mark.parametrize(
    ("changes", "label"),
    [
        ({"policies.school_closure.enabled": False}, "Schools stay open"),
        ({"shift_onsets": -7}, "Every measure starting a week earlier"),
        ({"shift_policies": 3}, "All policies moved 3 days later"),
        ({"policies.masks.end": "2020-09-30"}, "Masks until 30 September 2020"),
        ({"hospital.icus_per_100k": 50}, "50 intensive care beds per 100,000 people"),
        ({"policies.relief_package.size": 0.06}, "Relief package size at 0.06"),
        (
            {"policies.leisure_closure.strength.2020-11-02": 1},
            "Stronger closures of venues from 2 November 2020",
        ),
        (
            {"policies.school_closure.enabled": False, "policies.restaurants": RESTAURANTS},
            "Schools stay open, and closures in hospitality from 2 November 2020",
        ),
        ({"policies_of": "Sweden"}, "mine"),  # too many changes for words
    ],
)
def test_a_scenario_is_called_by_what_it_changes(changes, label):
    both = {"germany": ct.load_scenario("germany")}
    both["mine"] = ct.load_scenario(both["germany"], changes, name="mine")
    words = words_for(both, "germany")
    assert [words[name].label for name in both] == ["The real policies", label]


def test_changed_policies_are_not_called_the_real_ones_and_twins_keep_their_names():
    first = ct.load_scenario("germany", {"shift_onsets": 7})
    twins = {x: ct.load_scenario(first, {"shift_policies": 7}, name=x) for x in "ab"}
    words = words_for({"germany": first} | twins, "germany")
    assert [each.label for each in words.values()] == ["germany", "a", "b"]


def test_any_countrys_record_is_called_the_real_policies():
    belgium = ct.country("Belgium", "recorded")
    assert (
        words_for({belgium.name: belgium}, belgium.name)[belgium.name].phrase == "the real policies"
    )


def test_strategies_and_the_vaccines_day_have_words():
    start = ct.load_scenario("next-pandemic")
    strict = ct.load_scenario(start, {"strategy": "suppression"}, name="b")
    words = words_for({start.name: start, "b": strict}, start.name)
    assert [each.phrase for each in words.values()] == ["no strategy", "suppression"]
    days = {x.name: x for x in ct.sweep(strict, {"policies.vaccination.start": [365, 100]})}
    assert [each.label for each in words_for(days, next(iter(days))).values()] == [
        "Vaccination from day 365",
        "Vaccination from day 100",
    ]


def test_the_table_gives_the_change_and_the_total_in_words():
    table = effects_table(study_of(by_hand(repeats=50)))
    assert [[(x.text, *x.details) for x in map(as_cell, row)] for row in table.rows[::2]] == [
        [("Deaths",), ("2,500 fewer", "1,000 to 4,000 fewer"), ("5,000", "")],
        [("GDP",), ("€1 billion less", ""), ("€2 billion below normal", "")],
        [("Cost of each life-year saved",), ("€40,000 of GDP",), ("",)],
    ]


@pytest.mark.parametrize(
    ("figures", "known"),
    [((6_013, 4_721, 7_349), (6_000, 4_700, 7_300)), ((734, -9_940, 20_600), (1e3, -1e4, 21e3))],
)
def test_figures_are_rounded_to_what_is_known(figures, known):
    assert as_known(Estimate(*figures, 0, 0, np.ones(2), np.ones(2))) == known


def test_another_reference_turns_the_answer_round():
    study = study_of(by_hand(repeats=50))
    assert "about 2,500 more deaths and €1 billion more GDP" in headline(study.against("b"))
    with pytest.raises(ct.InputError, match="'c' is not one of these scenarios"):
        study.against("c")


def test_a_loss_in_percent_has_its_period():
    study = study_of(made_up("baseline"))
    assert "in the 30 days to 1 April 2020, and its output is 10% below normal" in headline(study)
    assert measures(study)["loss"].title == "Output over 30 days"
    assert "10.00% of output over 30 days" in answer(study).paragraphs[0].text


def test_ties_are_told():
    study = study_of(by_hand(deaths=(5, 5, 1, 1), repeats=10))
    assert differences(study).rows["b"][1].ties == "tied in 20 of 40 runs"
    assert "on health (tied in 20 of 40 runs)" in answer(study).paragraphs[0].text


@pytest.fixture(scope="module")
def town():
    keys = {"days": 40, "disease.initially_infected": 0.02, "record.who_pays": True}
    first = ct.load_scenario("covid-2020", PLACE | keys | {"posterior": "none"}, name="a")
    others = {
        "late": {"policies.leisure_closure.start": 37},
        "over": {"policies.leisure_closure": {"start": 1, "end": 10}},
        "schools": {"policies.school_closure.start": 1},
        "cash": {"policies.transfers.start": 1},
        "beds": {"hospital.beds_per_1k": 0},
    }
    return ct.run([first, *(ct.load_scenario(first, x, name=n) for n, x in others.items())], runs=4)


def against_a(results, *names):
    scenarios = {each: results.scenarios[each] for each in ("a", *names)}
    tables = {
        key: rows[rows["scenario"].isin(scenarios)]
        for key, rows in vars(results).items()
        if key != "scenarios" and len(rows)
    }
    return study_of(dataclasses.replace(results, scenarios=scenarios, **tables))


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("schools", "school_days"),
        ("cash", "job_years"),
        ("beds", "turned_away"),
        ("over", "total_deaths"),
    ],
)
def test_the_question_decides_what_comes_first(town, name, first):
    study = against_a(town, name)
    assert next(iter(measures(study))) == first
    noun = "net income" if name == "cash" else measures(study)[first].noun
    assert headline(study).index(noun) <= headline(study).index("deaths")


def test_the_sentence_does_not_lead_with_another_scenarios_topic(town):
    study = against_a(town, "schools", "over")
    assert ("school days" in headline(study)) == (leader(study) == "schools")


def test_it_is_said_when_the_last_day_decides(town):
    (note,) = last_day(against_a(town, "late"))
    assert "For GDP, the answer is no change by 31 March 2020, but €" in note.text
    assert not any("GDP" in each.text for each in last_day(against_a(town, "over")))


def test_who_pays_is_among_the_first_things_said(town):
    study = against_a(town, "cash")
    (text,) = [x.text for x in must_know(study, answer(study)) if x.lead == "Who pays."]
    assert text.startswith("With cash payments, a person in the poorest fifth has €")
    assert "more net income" in text


def test_with_the_value_of_a_life_year_the_whole_cost_is_said():
    results = by_hand(repeats=50)
    results.summary["total_school_days_lost"] = 0
    study = study_of(results, life_year_value=200_000)
    # 10,000 to 40,000 life-years at that value, less a billion of GDP
    cost = effects_table(study).rows[-1][1]
    assert (cost.text, *cost.details) == ("€4 billion less", "€1 to €7 billion less")
    assert "and be about €4 billion better off in all" in headline(study)


def test_a_pathogen_is_known_by_its_figures():
    flu = ct.load_scenario("next-pandemic", {"pathogen": "influenza-1957"})
    assert pathogen_of(flu) == "influenza-1957"
    assert pathogen_of(ct.load_scenario(flu, {"disease.r0": 3})) == "the one given"


def test_the_chart_has_each_scenarios_deaths_and_gdp(town):
    chart = overview_chart(against_a(town, "over"))
    chart.to_dict()  # which validates it
    last = town.daily.query("scenario == 'a' and day == 40")["gdp"].median()
    own = [row for row in chart.datasets["product"] if row["scenario"] == "a"]
    assert own[-1]["median"] == pytest.approx(100 * (last - 1), abs=1e-4)
    assert len({row["scenario"] for row in chart.datasets["deaths"]}) == 2
