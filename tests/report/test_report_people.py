"""The report of scenarios with families, behaviour, reports and values by date."""

import altair as alt
import pandas as pd
import pytest

import covidtown as ct
from covidtown.charts import in_force, series
from covidtown.data import read_all
from covidtown.report import mechanisms, sections
from covidtown.report.settings import policy_rows
from covidtown.report.study import Study
from tests import SAMPLES

TOWN = {"town.population": 2_000, "town.represents": 1_000_000, "days": 20}  # 500 to an agent
DATED = {
    "start": "2020-03-01",
    "disease.initially_infected": 0.05,
    "disease.detection_rate": {"initial": 0.1, "2020-03-10": 0.5},
    "hospital.icus_per_100k": {"initial": 50, "2020-03-10": 150},
    "policies.stay_at_home.strength": {"4": 1, "8": 0.5, "10": 0, "15": 0.25},
}


@pytest.fixture(scope="module")
def results():
    return ct.run(ct.load_scenario("covid-2020", TOWN | DATED), runs=3)


def dots(chart):
    return {row["date"][5:]: row["value"] for row in chart.datasets["observed"]}


def test_a_strength_that_changes_is_shown_with_its_pause(results):
    scenario = results.scenarios["covid-2020"]
    (chart,) = mechanisms.timeline(Study(results)).charts
    alt.LayerChart.validate(chart.to_dict(validate=False))
    assert [(r["first"][8:], r["last"][8:], r["strength"]) for r in chart.datasets["spells"]] == [
        ("05", "08", 1),
        ("09", "10", 0.5),
        ("16", "21", 0.25),
    ]
    assert {date.day: text for date, text in in_force.policy_changes(scenario).items()} == {
        5: "stay_at_home starts",
        11: "stay_at_home is lifted",
        16: "stay_at_home starts",
    }
    assert policy_rows([scenario])["stay_at_home"] == (
        "from 5 Mar 2020, at strength 1, 0.5 from 9 Mar 2020, 0 from 11 Mar 2020, "
        "0.25 from 16 Mar 2020",
    )


def test_a_shift_moves_the_marks_and_many_steps_are_summed_up():
    steps = {str(day): day / 10 for day in range(3, 10)}
    changes = {"policies.telework.strength": steps, "shift_policies": 2}
    scenario = ct.load_scenario("no-policy", changes)
    assert [date.day for date in in_force.policy_changes(scenario)] == [7]
    assert policy_rows([scenario])["telework"][0].endswith("strength 0.3 to 0.9, with 6 changes")


def test_observed_series_lie_over_the_reports(results):
    dates = ["2020-03-08", "2020-03-09", "2020-03-11"]
    seen = pd.DataFrame({"date": dates, "new_cases": 500, "total_deaths": [0, 1_000, 7_000]})
    cases, deaths = sections.reports(Study(results, observed=read_all(seen))).charts
    assert dots(cases) == {"03-08": 1, "03-09": 1, "03-11": 1}
    assert dots(deaths) == {"03-09": 2, "03-10": 6}  # one dot for each total
    infections = results.plot("new_infections", observed=seen)
    assert dots(infections) == {"03-08": 10, "03-09": 10, "03-11": 2}
    with pytest.warns(ct.InputWarning, match="only one total"):
        assert "observed" not in results.plot("reported_deaths", observed=seen[:1]).datasets


def test_beds_that_change_are_given_as_a_range(results):
    assert sections.hospital_load(Study(results)).text.endswith(
        "16. Places in intensive care: 1 to 3."
    )


def test_ages_go_as_far_as_every_scenario_has_them(results):
    table = series.totals_by_age(results, "new_infections", "national").set_index("age")
    assert list(table.index[[0, -2, -1]]) == ["0 to 9", "80 to 89", "90+"]
    fifties = results.by_age.query("50 <= age_group < 60").groupby("seed")["new_infections"].sum()
    assert table.loc["50 to 59", "median"] == 500 * fifties.median() > 0

    mixed = ct.run([*results.scenarios.values(), ct.load_scenario("no-policy", TOWN)], runs=1)
    table = series.totals_by_age(mixed, "new_infections", "town")
    assert table["age"].iloc[-1] == "80+"
    totals = table.groupby("scenario", sort=False)["median"].sum()
    assert list(totals) == list(mixed.summary["total_infections"])


def test_sections_without_their_mechanism_or_their_table_are_left_out(results):
    paper = Study(ct.run(ct.load_scenario("no-policy", TOWN), runs=1))
    for build in (sections.reports, mechanisms.behaviour):
        assert build(paper) is None
    old = Study(ct.open_results(SAMPLES / "store_v1"))
    assert (sections.ages(old), sections.rt(old), len(sections.deaths(old).charts)) == (
        None,
        None,
        1,
    )
    assert mechanisms.behaviour(Study(results)).charts[0].title["text"] == "Fear"
