"""QALYs, against sums that can be done by hand."""

import dataclasses

import pandas as pd
import pytest

import covidtown as ct
from covidtown.ensemble.qalys import USUAL, qalys_lost, qalys_of_a_death, read_valuation
from covidtown.report.health import care_homes
from covidtown.report.study import study_of
from tests.report.test_answer import PLACE

pytestmark = pytest.mark.filterwarnings("ignore::covidtown.InputWarning")

PLAIN = {
    "discount_rate": 0,
    "quality_of_life": 1,
    "illness": 0,
    "admission": 0,
    "lasting_illness": 0,
}


@pytest.fixture(scope="module")
def results():
    keys = {"days": 40, "disease.initially_infected": 0.2, "record.who_pays": True}
    first = ct.load_scenario("covid-2020", PLACE | keys, name="a")
    return ct.run([first, ct.load_scenario(first, {"policies.stay_at_home": {}}, name="b")], runs=2)


def test_without_discount_or_illness_they_are_life_years(results):
    germany = ct.load_scenario("covid-2020")
    plain = qalys_of_a_death(germany, read_valuation(PLAIN))
    assert plain == pytest.approx(germany.disease.life_expectancy)
    effect = results.effects(qaly=PLAIN).set_index("outcome")["effect"]
    assert effect["qalys"] == pytest.approx(effect["life_years"])
    assert effect["qalys"] != 0


def test_a_constant_hazard_gives_the_annuity(results):
    halved = read_valuation({"quality_of_life": 0.5, "discount_rate": 0.05})
    assert qalys_of_a_death(results.scenarios["a"], halved) == pytest.approx(
        0.5 * 10 / (1 + 0.05 * 10), rel=0.02
    )


def test_the_defaults_are_near_the_published_figures():
    """Briggs et al. (2021), Health Economics 30, give a death at 70 to 79 about 7.5."""
    assert qalys_of_a_death(ct.load_scenario("covid-2020"), USUAL)[14:16].mean() == pytest.approx(
        7.5, abs=0.6
    )


def test_only_cases_with_symptoms_and_patients_lose_to_illness(results):
    row = {"age_group": [70], "new_infections": [100], "new_admissions": [10], "new_deaths": [0]}
    lost = qalys_lost(results.scenarios["a"], pd.DataFrame(row), False, USUAL).iloc[0]
    assert list(lost) == pytest.approx([0, 80 * 0.008 + 10 * 0.018, 80 * 0.034])


def test_residents_with_fewer_years_lower_the_total(results):
    rows = results.who_pays.assign(deaths=0, life_years_lost=0.0)
    rows.loc[rows["group"].isin(["retirement_home", "single"]), ["deaths", "life_years_lost"]] = (
        1,
        10,
    )
    study = study_of(
        dataclasses.replace(results, who_pays=rows),
        valuation=read_valuation(PLAIN | {"care_home_years": 0}),
    )
    half = study.totals.query("scenario == 'a'")["life_years"].mean() / 2
    (note,) = care_homes(study)
    assert note.text.startswith("They are 50% of the dead")
    assert f"With a, {float(f'{half:.2g}'):,.0f} life-years" in note.text


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"discount_rate": 3}, "discount_rate: must be at most 0.2"),
        ({"discount": 0}, "Did you mean discount_rate"),
        ({"illness": "much"}, "illness: expected a number"),
        ({"quality_of_life": [1, 1]}, "needs 17 values"),
    ],
)
def test_a_bad_value_is_refused(given, words):
    with pytest.raises(ct.InputError, match=words):
        read_valuation(given)
