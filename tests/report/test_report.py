"""The report's figures, on runs that are made up so that each can be worked out by hand."""

import datetime as dt
import io
import json
import re
from types import SimpleNamespace

import altair as alt
import numpy as np
import pandas as pd
import pytest
from rich.console import Console

import covidtown as ct
from covidtown.charts import in_force, series
from covidtown.ensemble.results import collect
from covidtown.model.columns import STORED
from covidtown.report.page import write_report
from covidtown.report.settings import changed_rows, policy_rows
from covidtown.report.study import study_of
from covidtown.report.summary import print_summary
from covidtown.simulation.record import make_record

TOWN = {"town.population": 2_000, "town.represents": 1_000_000, "days": 30}  # 500 to an agent


def made_up(*names, changes=None, runs=21):
    """Run `seed` has `seed` infections a day, all at work, and loses a tenth of its output."""
    scenarios = [ct.load_scenario("baseline", TOWN | (changes or {}), name=name) for name in names]
    records = []
    for scenario in scenarios:
        days = np.arange(scenario.days + 1)
        for seed in range(runs):
            table = np.zeros((len(days), len(STORED)))
            table[:, [STORED.index("new_infections"), STORED.index("infections_work")]] = seed
            table[:, STORED.index("total_deaths")] = days
            table[:, STORED.index("unemployment_private")] = 0.05
            table[:, STORED.index("output")] = 180 * ((scenario.start.weekday() + days) % 7 < 5)
            table[0, STORED.index("output")] = 200
            state = SimpleNamespace(scenario=scenario, world=SimpleNamespace(seed=seed), past=table)
            records.append(make_record(state, ()))
    return collect(scenarios, records)


def observed(**columns):
    return pd.DataFrame({"date": ["2020-03-10", "2021-01-01"], **columns})


def deaths(totals):
    return pd.DataFrame({"date": list(totals), "total_deaths": list(totals.values())})


def charts_in(page):
    found = re.findall(r'<script type="application/json">(.*?)</script>', page)
    return [json.loads(text) for text in found]


def curves_in(page):
    bands = next(
        each["datasets"]["bands"] for each in charts_in(page) if "bands" in each["datasets"]
    )
    return {row["scenario"] for row in bands}


@pytest.fixture(scope="module")
def results():
    return made_up("baseline")


@pytest.mark.parametrize(("scale", "factor"), [("town", 1), ("national", 500)])
def test_bands_hold_the_middle_nine_tenths_of_the_runs(results, scale, factor):
    day = series.bands(results, "new_infections", scale).iloc[5]
    assert (day.low, day["median"], day.high) == (1 * factor, 10 * factor, 19 * factor)
    places = series.infections_by_place(results, scale).set_index("place")["median"]
    assert (places["Work"], places["School"]) == (31 * 10 * factor, 0)
    assert set(series.bands(results, "unemployment_private", scale)["median"]) == {0.05}


@pytest.mark.parametrize("start", ["2020-03-02", "2020-03-01"])
def test_output_is_drawn_against_day_0_without_weekends(start):
    bands = series.bands(made_up("a", changes={"start": start}), "output", "town", relative=True)
    assert bands["median"].tolist() == [1] + [0.9] * 22


@pytest.mark.parametrize(
    ("column", "scale", "expected"),
    [
        ("new_infections", "national", 4_000),
        ("new_infections", "town", 8),
        ("new_detected", "national", 1_000),
    ],
)
def test_observed_data_is_brought_to_the_terms_of_the_chart(column, scale, expected):
    results = made_up("a", changes={"disease.detection_threshold": 0.75}, runs=1)
    table = observed(new_cases=[1_000, 7])
    (dot,) = results.plot(column, observed=table, scale=scale).datasets["observed"]
    assert (dot["date"], dot["value"]) == ("2020-03-10", expected)


@pytest.mark.parametrize(
    ("totals", "expected"),
    [
        ({"2020-03-01": 8_000, "2020-03-02": 9_000, "2020-03-10": 9_500}, [0, 1]),
        ({"2020-02-29": 9_000, "2020-03-07": 12_500}, [5]),  # two sevenths came before the start
        ({"2020-01-01": 9_000, "2020-03-07": 9_000, "2020-03-10": 9_500}, [0, 1]),
        ({"2020-03-09": 2, "2020-03-30": 500}, [0.004, 1]),  # as the RKI's file begins
    ],
)
def test_observed_deaths_count_from_the_start(results, totals, expected, recwarn):
    dots = results.plot("total_deaths", observed=deaths(totals)).datasets["observed"]
    assert [(dot["scenario"], dot["value"]) for dot in dots] == [("observed", n) for n in expected]
    assert not [each for each in recwarn if each.category is ct.InputWarning]


@pytest.mark.parametrize("earlier", [{}, {"2020-01-01": 5}])
def test_deaths_unknown_at_the_start_count_from_a_date_that_is_named(results, earlier):
    table = deaths(earlier | {"2020-03-10": 9_000, "2020-03-20": 9_500})
    with pytest.warns(ct.InputWarning, match="counted from 2020-03-10"):
        dots = results.plot("total_deaths", observed=table).datasets["observed"]
    assert [dot["value"] for dot in dots] == [0, 1]
    assert dots[0]["scenario"] == "observed since 2020-03-10"


def test_each_start_has_its_own_observed_deaths():
    parts = [made_up(day, changes={"start": day}, runs=1) for day in ("2020-03-02", "2020-03-22")]
    both = ct.Results(
        daily=pd.concat([each.daily for each in parts], ignore_index=True),
        summary=pd.concat([each.summary for each in parts], ignore_index=True),
        scenarios=parts[0].scenarios | parts[1].scenarios,
    )
    table = deaths({"2020-03-02": 10, "2020-03-22": 30, "2020-04-10": 70})
    dots = both.plot("total_deaths", observed=table, scale="national").datasets["observed"]
    assert [(dot["scenario"][-5:], dot["date"][-5:], dot["value"]) for dot in dots] == [
        ("03-02", "03-02", 0),
        ("03-02", "03-22", 20),
        ("03-22", "03-22", 0),
        ("03-22", "04-10", 40),
    ]


def test_observed_data_of_other_dates_gets_a_warning(results):
    with pytest.warns(ct.InputWarning, match="not drawn, as it covers 2021-01-01"):
        results.plot("total_deaths", observed=observed(total_deaths=[None, 7]))


def test_the_marks_stand_on_the_mornings_that_the_rules_change():
    scenario = ct.load_scenario("baseline", {"policies.school_closure.end": "2020-05-03"})
    changes = in_force.policy_changes(scenario)
    assert list(changes) == [dt.date(2020, 3, 17), dt.date(2020, 3, 24), dt.date(2020, 5, 4)]
    assert changes[dt.date(2020, 5, 4)] == "school_closure is lifted"


def test_a_misspelt_column_or_scale_is_refused(results):
    with pytest.raises(ct.InputError, match="Did you mean 'total_deaths'"):
        results.plot("total_death")
    with pytest.raises(ct.InputError, match="scale"):
        results.plot("total_deaths", scale="world")


def test_the_page_holds_valid_charts_and_fetches_nothing(results, tmp_path):
    table = observed(new_cases=[1_000, 7], total_deaths=[0, 7])
    page = write_report(results, tmp_path / "report.html", table, "national").read_text("utf-8")
    assert "has about 15,000 deaths in the 30 days to 1 April 2020" in page
    charts = charts_in(page)
    assert len(charts) == 13
    assert sum("observed" in chart["datasets"] for chart in charts) == 2
    for chart in (charts[1], charts[-1]):
        alt.LayerChart.validate(chart)
    markup = re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)
    assert "default-src 'none'" in markup
    assert not re.search(r"https?:|<script", markup)


def test_names_stay_text_in_the_page_and_the_summary(tmp_path):
    names = ["<b>", "[red]x", "</script><em>"]
    results = made_up(*names, changes={"policies.<u>.type": "telework"}, runs=2)
    page = write_report(results, tmp_path / "report.html").read_text("utf-8")
    body = page[: page.index("</main>")]
    assert "</i>&lt;b&gt;</th>" in body
    assert body.count("<b>") == body.count("</b>")
    assert "<em>" not in body
    assert "<u>" not in body
    assert curves_in(page) == set(names)

    console = Console(file=io.StringIO(), width=80)
    print_summary(study_of(results), console)
    assert set(names) <= set(console.file.getvalue().split())


def test_the_settings_say_how_the_scenarios_differ():
    changes = {"hospital.icus_per_100k": 10, "policies.telework.strength": 0.5}
    scenarios = [ct.load_scenario("baseline", changes), ct.load_scenario("rapid")]
    assert changed_rows(scenarios) == {"hospital.icus_per_100k": ["10.0", "36.6"]}
    rows = policy_rows(scenarios)
    closures = rows["school_closure, leisure_closure, social_distancing"]
    assert closures == ("from 17 Mar 2020", "from 10 Mar 2020")
    assert rows["telework"] == ("from 24 Mar 2020, at strength 0.5", "from 17 Mar 2020")
