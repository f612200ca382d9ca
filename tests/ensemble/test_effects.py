"""The table of effects, and its intervals where the answer is known."""

import numpy as np
import pytest
from scipy import stats

import covidtown as ct
from covidtown.ensemble.credible import Design
from covidtown.report.answer import answer
from covidtown.report.periods import over_time
from covidtown.report.study import study_of
from covidtown.report.totals import rounded

pytestmark = pytest.mark.filterwarnings("ignore::covidtown.InputWarning")

OUTCOMES = """deaths life_years qalys infections admissions turned_away gdp deficit job_years
    school_days"""
TOWN = {"town.population": 4_000, "days": 200, "disease.initially_infected": 0.005}


@pytest.mark.parametrize(("runs", "keys"), [(20, 0), (20, 14), (80, 3)])
@pytest.mark.parametrize("chance", [0.1, 1.0])
def test_the_interval_covers_nine_tenths_of_the_expected_effects(runs, keys, chance):
    random, covered = np.random.default_rng(0), []
    for _ in range(30):
        slopes = random.normal(size=keys) / max(keys, 1) ** 0.5
        draws, fresh = random.normal(size=(runs, keys)), random.normal(size=(1_000, keys))
        expected, truths = (np.exp(each @ slopes / 2) * 2 for each in (draws, fresh))
        values = expected[:, None] + chance * random.normal(size=(runs, 10))
        covered += [(x.low < truths) & (truths < x.high) for x in Design(draws).estimate(values)]
    assert np.mean(covered) == pytest.approx(0.9, abs=0.05)


def test_with_no_uncertain_parameter_the_interval_is_that_of_the_mean():
    values = np.random.default_rng(0).exponential(size=(12, 1))
    (found,) = Design(np.ones((12, 2))).estimate(values)
    assert found.error == pytest.approx(stats.sem(values[:, 0]))
    assert found[1:3] == pytest.approx(stats.t.interval(0.9, 11, values.mean(), found.error))


def test_once_every_listed_draw_is_run_only_chance_is_left_in_the_error():
    draws = np.tile(np.arange(10.0), 20)[:, None]
    values = 10 * draws + np.random.default_rng(0).normal(size=(200, 1))
    (found,) = Design(draws, listed=10).estimate(values)
    assert found.error == pytest.approx(200**-0.5, rel=0.25)


def test_it_agrees_with_repeated_seeds_on_the_ends_of_the_range():
    """The effect grows with the key, so its quantiles are those at the key's own."""
    keys = {"town.population": 2_000, "days": 12, "disease.initially_infected": 0.02}
    key, without = "disease.infection_probability", {"policies.masks": {"start": 0, "effect": 0.9}}

    def infections(more, runs):
        first = ct.load_scenario("no-policy", keys | more)
        results = ct.run([first, ct.load_scenario(first, without, name="masks")], runs)
        return results.effects().set_index("outcome").loc["infections"]

    found = infections({"uncertainty": {key: [0.02, 0.06]}}, 150)
    high, low = (infections({key: value}, 150).effect for value in (0.022, 0.058))
    assert [found.low, found.high] == pytest.approx([low, high], abs=0.15 * (high - low))


@pytest.fixture(scope="module")
def results():
    germany = ct.load_scenario("germany", TOWN)
    open_schools = {"policies.school_closure.enabled": False, "policies.masks.enabled": False}
    return ct.run([germany, ct.load_scenario(germany, open_schools, name="open")], runs=6)


def test_the_table_is_in_real_units_and_is_the_one_that_is_printed(results):
    table = results.effects().set_index("outcome")
    assert list(table.index) == OUTCOMES.split()
    assert list(table.effect) == pytest.approx(list(table.value - table.reference_value))
    means, people = results.summary.groupby("scenario").mean().loc["germany"], 83_783_945 / 4_000
    assert dict(
        table.reference_value[["deaths", "gdp", "deficit", "school_days"]]
    ) == pytest.approx(
        {
            "deaths": means.total_expected_deaths * people,
            "gdp": -means.gdp_lost,
            "deficit": means.total_deficit,
            "school_days": -means.total_school_days_lost * people,
        }
    )
    assert table.reference_value["job_years"] < 0 < table.effect["school_days"]
    assert table.unit["gdp"] == "EUR"
    told = study_of(results).change("open")
    for outcome, column in {
        "deaths": "total_deaths",
        "life_years": "life_years",
        "deficit": "public",
    }.items():
        assert list(table.loc[outcome, "effect":"error"]) == pytest.approx(list(told[column][:4]))
    assert list(results.effects("open").effect) == pytest.approx(list(-table.effect))


def test_periods_add_up_and_agree_with_the_chart_and_the_answer(results):
    spring, rest = results.effects(until="2020-06-30"), results.effects(since=128)
    assert list(spring.effect + rest.effect) == pytest.approx(list(results.effects().effect))
    study, deaths = study_of(results), spring.iloc[0]
    drawn = over_time(study).charts[0].datasets["effects"][127]
    assert drawn["date"] == "2020-06-30"
    assert [drawn[key] for key in ("effect", "low", "high")] == pytest.approx(
        list(deaths["effect":"high"])
    )
    assert (
        f"By 30 June 2020 it adds {rounded(deaths.effect)} deaths ("
        in answer(study).paragraphs[0].text
    )


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"until": "June"}, "until: 'June' is neither a day nor a date"),
        ({"since": "2021-01-01"}, "since: 2021-01-01 is not within the run, 2020-02-24 to"),
        ({"since": 20, "until": 10}, "since: 2020-03-15 is after until"),
        ({"reference": "opne"}, "reference: 'opne' is not one of these"),
    ],
)
def test_a_bad_period_or_reference_is_refused(results, asked, cause):
    with pytest.raises(ct.InputError, match=cause):
        results.effects(**asked)


def test_the_papers_economy_has_output_in_place_of_gdp():
    pair = [
        ct.load_scenario(name, {"town.population": 2_000, "days": 40})
        for name in ("no-policy", "rapid")
    ]
    results = ct.run(pair, runs=3)
    table, means = (
        results.effects().set_index("outcome"),
        results.summary.groupby("scenario").mean(),
    )
    people = pair[0].town.represents / 2_000
    assert table.value["output"] == pytest.approx(-means.output_lost_pct["rapid"])
    assert table.value["deaths"] == pytest.approx(means.total_deaths["rapid"] * people)
    assert table.value["deficit"] == pytest.approx(means.public_debt["rapid"] * people)
