"""The answer and the sections behind it, on four runs that can be worked out by hand."""

import dataclasses
import datetime as dt

import altair as alt
import numpy as np
import pandas as pd
import pytest

import covidtown as ct
from covidtown.charts import series
from covidtown.report import causes, economy, fit, value
from covidtown.report.answer import answer
from covidtown.report.differences import differences
from covidtown.report.page import write_report
from covidtown.report.study import study_of
from covidtown.report.sweep_charts import sweep_charts
from covidtown.report.totals import rounded
from covidtown.report.who_pays import income_by_quintile
from tests.cli.test_cli import command  # noqa: F401
from tests.report.test_report import charts_in, made_up

pytestmark = pytest.mark.filterwarnings("ignore::covidtown.InputWarning")

# An agent is 1,000 people, a death costs 10 years, and a percent of GDP is 1 billion euros.
PLACE = {
    "town.population": 2_000,
    "town.represents": 2_000_000,
    "industries.gdp": 100e9,
    "days": 365,
    "disease.life_expectancy": [10] * 17,
    "posterior": {"virus.seasonality": [0.1, 0.2, 0.3, 0.4]},
}


def by_hand(deaths=(4, 3, 2, 1), lost=(3, 3, 3, 3), repeats=1, **changes):
    """The reference `a` has 5 expected deaths in each run, and loses 2% of GDP."""
    runs = {"a": ([5] * 4, [2] * 4, 1e9), "b": (deaths, lost, 1.5e9)}
    summary = pd.DataFrame(
        [
            (name, seed, dead[seed % 4], percent[seed % 4], deficit)
            for name, (dead, percent, deficit) in runs.items()
            for seed in range(4 * repeats)
        ],
        columns=["scenario", "seed", "total_expected_deaths", "gdp_lost_pct", "total_deficit"],
    ).assign(total_infections=100, total_deaths=0, eliminated=False)
    by_age = summary.assign(age_group=80, expected_deaths=summary["total_expected_deaths"])
    scenarios = {name: ct.load_scenario("covid-2020", PLACE | changes, name=name) for name in runs}
    return ct.Results(daily=pd.DataFrame(), summary=summary, by_age=by_age, scenarios=scenarios)


def told(results, **options):
    return answer(study_of(results, **options)).paragraphs[0].text


def test_the_answer_is_in_real_people_and_money():
    found = answer(study_of(by_hand(repeats=50), life_year_value=35_000))
    assert found.headline == (
        "With b, Germany would have about 2,500 fewer deaths and €1 billion less GDP by 23 "
        "February 2021, compared with a."
    )
    assert found.paragraphs[0].text == (
        "averts 2,500 deaths (1,000 to 4,000) and saves 25,000 life-years (10,000 to 40,000) "
        "against a. It loses €1 billion of GDP, and costs the government €500 million. Each "
        "life-year that it saves costs €40,000 of GDP (€25,000 to €100,000). The chance that b "
        "beats a is over 99% on health and under 1% on GDP and 50% in all if a life-year is worth "
        "€35,000."
    )
    assert [each.lead for each in found.cautions] == ["The town is too small."]


def test_of_several_alternatives_the_headline_names_the_one_with_the_fewest_deaths():
    two, third = by_hand(), by_hand(deaths=[1] * 4, lost=[5] * 4)
    tables = {}
    for name in ("summary", "by_age"):
        rows = getattr(third, name).query("scenario == 'b'").assign(scenario="c")
        tables[name] = pd.concat([getattr(two, name), rows], ignore_index=True)
    scenarios = two.scenarios | {"c": ct.load_scenario(two.scenarios["b"], name="c")}
    assert answer(study_of(dataclasses.replace(two, **tables, scenarios=scenarios))).headline == (
        "With c, the alternative with the fewest deaths, Germany would have 4,000 fewer deaths "
        "and €3 billion less GDP by 23 February 2021, compared with a, on only 4 runs."
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"shift_policies": -7}, "shift_policies = -7"),
        ({"policies.masks.enabled": False}, "policies.masks.enabled = false"),
        ({"policies.masks.end": "none"}, 'policies.masks.end = "none"'),
        ({"policies.masks.strength.2020-07-01": 1}, "policies.masks.strength.2020-07-01 = 1.0"),
        ({"policies.telework.start": 3}, "policies.telework (added: from 27 Feb 2020)"),
        ({"containment.compliance": 0.25}, "containment.compliance = 0.25"),
    ],
)
def test_the_answer_says_what_the_what_if_is(changes, words):
    masks = {"end": 200, "strength": {"2020-04-01": 0.2, "2020-06-01": 0.5}}
    results = by_hand(**{"policies.masks": masks})
    results.scenarios["b"] = ct.load_scenario(results.scenarios["a"], changes, name="b")
    assert told(results).endswith(f" It differs from a in {words}.")


def test_the_answer_says_when_new_dates_cannot_take_hold():
    policies = {
        "policies.masks.start": 3,
        "policies.school_closure": {"start": 20, "trigger": {"on": 50}},
        "policies.telework.strength": {"2": 0.2, "30": 1},  # weak until long after day 0
        "policies.case_isolation.start": 0,
    }
    results = by_hand(**policies)
    for shift, is_clipped in ((-3, False), (-4, True)):
        changes = {"shift_policies": shift}
        results.scenarios["b"] = ct.load_scenario(results.scenarios["a"], changes, name="b")
        assert "a trigger still decides on school_closure." in told(results)
        assert ("the onset of masks cannot move" in told(results)) == is_clipped


def test_an_effect_whose_sign_is_open_has_no_price_and_no_chance_to_win():
    results = by_hand(deaths=(1, 9, 8, 1), posterior={})
    assert "have no clear change in deaths and" in answer(study_of(results)).headline
    text = told(results)
    # The differences of -4, 4, 3 and -4 have a standard error of 2.17, and t is 2.35.
    assert text.startswith("averts 250 deaths (-4,870 to 5,370; ±2,200)")
    assert "4 runs cannot tell whether it saves lives on average; about 2,000 runs would" in text
    assert "Each life-year" not in text
    assert "on health" not in text
    assert differences(study_of(results)).rows["b"][1].chance == ""
    assert "too few to tell whether b saves" in value.best_at_each_value(study_of(results)).text


def test_a_small_place_is_told_its_own_chance():
    runs = {"deaths": (4, 4, 4, 12), "repeats": 5}
    assert "chance matters" not in told(by_hand(**runs))
    assert (
        "In a place this small chance matters too: in 90% of the runs it adds -1 to 7. A few runs "
        "decide the mean, and in the median run it is -1."
    ) in told(by_hand(**runs, **{"town.represents": 2_000}))


def test_a_sweep_of_what_ifs_is_drawn_with_its_reference():
    town = {"town.population": 1_000, "days": 5}
    reference = ct.load_scenario("baseline", town)
    results = ct.run([reference, *ct.sweep(reference, {"shift_policies": [-7, 7]})], runs=1)
    deaths, _ = sweep_charts(results, "town")
    assert sorted(row["x"] for row in deaths.datasets["sweep"]) == [-7, 0, 7]


def test_the_price_of_a_life_year_is_the_same_at_town_scale():
    text = told(by_hand(), scale="town")
    for words in ("averts 2.5 deaths", "loses €1 million", "costs €40,000 of GDP"):
        assert words in text


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ({"deaths": (6, 7, 8, 9), "lost": [1] * 4}, "that a saves instead costs €40,000"),
        ({"lost": [1] * 4}, "On average it gives up neither"),
        ({"deaths": [6] * 4}, "On average a gives up neither"),
        ({"deaths": (1, 1, 1, 7), "repeats": 10}, "€40,000 of GDP (from €25,000 upwards"),
    ],
)
def test_a_price_is_given_only_where_there_is_a_trade(runs, words):
    assert words in told(by_hand(**runs))


def test_without_a_known_gdp_money_is_a_share():
    text = told(by_hand(**{"industries.gdp": None, "town.country": "PER"}))
    assert "loses 1.00% of GDP" in text
    assert "costs 0.8 years of GDP per head" in text  # 20,000 people's, for 25,000 life-years


def test_more_runs_do_not_narrow_the_intervals():
    many = by_hand(repeats=50)
    assert "averts 2,500 deaths (1,000 to 4,000)" in told(many)
    assert differences(study_of(many, "national")).rows["b"][1].interval == "-4,000 to -1,000"


def test_cautions_name_what_is_not_fitted_or_not_alike():
    results = by_hand()
    results.scenarios["b"] = ct.load_scenario("covid-2020", {"days": 50}, name="b")
    found = answer(study_of(results))
    assert [each.lead for each in found.cautions[:-1]] == ["Not fitted.", "Not like for like."]
    assert found.cautions[0].text.startswith("b has no posterior")
    assert [each.lead for each in found.paragraphs] == ["a"]


def test_the_papers_economy_speaks_of_output_in_the_town():
    found = answer(study_of(made_up("baseline")))
    assert found.paragraphs[0].text.startswith("has 30 deaths")
    assert "loses 10.00% of output" in found.paragraphs[0].text


@pytest.mark.parametrize(
    ("number", "text"),
    [(999_999, "1 million"), (-12_345, "-12,300"), (100, "100"), (2.5, "2.5"), (-0.001, "0")],
)
def test_figures_have_three_digits(number, text):
    assert rounded(number) == text


def test_the_best_choice_turns_at_each_runs_price():
    study = study_of(by_hand(repeats=50), life_year_value=31_415)
    table = value.acceptability(value.gains(study), np.array([0, 30_000, 60_000, 200_000]))
    assert list(table.xs("b", level="scenario")["chance"]) == [0, 0.25, 0.75, 1]
    section = value.best_at_each_value(study)
    assert section.blocks[0].text == "a is best at the lowest values, then b from €40,000."
    assert section.charts[0].to_dict()["params"][0]["value"] == 31_415


def test_the_parameter_that_decides_is_found():
    wide = {"uncertainty": {"containment.compliance": [0.5, 0.9]}}
    table = value.correlations(study_of(by_hand(repeats=10, **wide))).set_index("key")
    assert set(table["outcome"]) == {"Life-years saved"}  # GDP is the same in each run
    assert table["r"]["virus.seasonality"] == pytest.approx(1)
    assert abs(table["r"]["containment.compliance"]) < 0.5
    (most, _) = value.what_it_depends_on(study_of(by_hand(repeats=10, **wide))).blocks
    assert [(row[1].text, row[2]) for row in most.rows] == [("virus.seasonality", "+1.00")]
    assert "takes 10 runs" in value.what_it_depends_on(study_of(by_hand())).text


def test_the_reference_is_set_beside_what_happened():
    start = dt.date(2020, 1, 1)
    observed = {
        "dates": [start + dt.timedelta(days) for days in (0, 7, 14)],
        "total_deaths": [50, 7_050, 21_050],
        "quarterly_gdp": [-3, -9],
    }
    results = by_hand(start=start, observed=observed)
    daily = pd.DataFrame({"date": pd.date_range(start, periods=100), "scenario": "a", "seed": 0})
    study = study_of(dataclasses.replace(results, daily=daily.assign(reported_deaths=1, gdp=0.98)))
    assert fit.weekly_deaths(study)[["median", "observed"]].to_numpy().tolist() == [
        [7_000, 7_000],
        [7_000, 14_000],
    ]
    text = fit.beside_what_happened(study)
    assert "add up to 33% of that total, which is a poor match" in text
    assert "Over Q1 2020, with" in text
    assert "GDP is -2.0% against normal, and was -3.0%" in text


def test_daily_counts_are_drawn_as_seven_day_means():
    results = made_up("a", runs=2)
    results.daily["new_infections"] = 7 * (results.daily["day"] == 10)
    drawn = study_of(results).chart("new_infections").datasets["bands"]
    assert [row["median"] for row in drawn[6:15]] == [0, *[1] * 7, 0]


@pytest.fixture(scope="module")
def country():
    keys = {
        "days": 21,
        "abroad.exports": {"8": 0.8},
        "disease.initially_infected": 0.02,
        "record.who_pays": True,
        "policies.short_time_work.start": 1,
    }
    first = ct.load_scenario("covid-2020", PLACE | keys, name="a")
    closed = ct.load_scenario(first, {"policies.leisure_closure.start": 8}, name="b")
    return ct.run([first, closed], runs=2)


def test_the_loss_from_abroad_is_that_without_virus_or_policy(country):
    calm = {"disease.initially_infected": 0, "virus.imported_per_100k": 0}
    calm |= {"policies.short_time_work.enabled": False}
    daily = ct.run(ct.load_scenario(country.scenarios["a"], calm), runs=1).daily
    abroad = causes.gdp_from_abroad(country.scenarios["b"])
    assert list(abroad) == pytest.approx(list(daily["gdp"]))
    assert abroad.iloc[-1] < 0.99
    normal = ct.run(ct.load_scenario("covid-2020", PLACE | {"days": 2}), runs=1)
    assert "abroad" not in economy.output(study_of(normal)).charts[0].datasets


def test_money_is_scaled_once(country):
    study = study_of(country)
    assert list(study.totals["loss"]) == pytest.approx(list(country.summary["gdp_lost"]))
    drawn = study.chart("deficit", cumulative=True).datasets["bands"][-1]["median"]
    assert drawn == pytest.approx(country.summary["total_deficit"][2:].median())
    a_day = country.daily["output"][0] * series.money_factors(country, "national")["a"]
    assert a_day == pytest.approx(100e9 / 365)


def test_deaths_by_age_add_up_over_the_weeks(country):
    weeks = series.weekly_deaths_by_age(country, "town")
    assert weeks["deaths"].sum() == pytest.approx(country.daily["expected_deaths"].sum() / 2)


def test_a_countrys_page_has_every_part_and_valid_charts(country, tmp_path):
    page = write_report(country, tmp_path / "report.html").read_text("utf-8")
    for part in ("health-against-cost", "the-best-choice", "who-pays", "gdp", "industries"):
        assert f'id="{part}"' in page
    charts = {chart["title"]["text"]: chart for chart in charts_in(page)}
    for title in ("GDP lost", "GDP against normal", "Income by industry"):
        alt.LayerChart.validate(charts[title])
    strip = charts["GDP against normal"]["datasets"]["timeline"]
    assert [(row["load"], row["change"]) for row in strip if row["scenario"] == "b"] == [
        (0.5, "short_time_work up"),
        (1, "leisure_closure up"),
    ]
    (table,) = income_by_quintile(study_of(country))
    assert table.headings == ["Quintile", "a, against normal", "b, against a"]
    assert table.rows[-1][2].text.startswith("-€")


def test_what_if_compares_a_scenario_with_its_variant(command):  # noqa: F811
    small = ["--set", "town.population=2000", "--set", "days=20", "--runs", "2", "--out", "kept"]
    status, out, _ = command("run", "baseline", *small, "--what-if", "shift_policies=-7")
    assert status == 0
    assert "With all policies moved a week earlier" in out
    scenarios = ct.open_results("kept").scenarios.values()
    assert [(each.days, each.shift_policies) for each in scenarios] == [(20, 0), (20, -7)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--what-if", "days"], "--what-if days: write KEY=VALUE"),
        (["--what-if", "dais=3"], "dais"),
        (["--what-if", "days=3", "--set", "days=4,5"], "cannot sweep"),
        (["--life-year-value", "nan"], "above 0"),
    ],
)
def test_a_bad_question_is_refused(command, options, words):  # noqa: F811
    status, _, error = command("run", "baseline", *options)
    assert status == 2
    assert words in error
