"""The charts and sections of the mechanisms that go beyond the paper."""

import dataclasses

import altair as alt
import numpy as np
import pandas as pd
import pytest

import covidtown as ct
from covidtown.charts import in_force, series
from covidtown.charts.policies import thresholds
from covidtown.report import mechanisms
from covidtown.report.page import write_report
from covidtown.report.sections import FOLDS
from covidtown.report.settings import changed_rows, policy_rows
from covidtown.report.study import Study
from covidtown.simulation.columns import DAILY_COLUMNS
from tests import SAMPLES

TOWN = {"town.population": 2_000, "town.represents": 1_000_000, "days": 20}  # 500 to an agent
TRIGGER = {"on": 50, "off": 20, "delay": 1, "least_days": 7}
EVERYTHING = {
    "disease.initially_infected": 0.02,
    "virus": {"imported_per_100k": 50, "seasonality": 0.2, "immunity_days": 1},
    "variants.new.arrival": 3,
    "policies.school_closure.trigger": TRIGGER,
    "policies.testing.start": 1,
    "policies.tracing.start": 1,
    "policies.vaccination": {"start": 11, "doses_per_100k": 500},
    "policies.short_time_work.start": 1,
    "policies.transfers": {"start": 2, "amount": 3},
}


@pytest.fixture(scope="module")
def results():
    return ct.run(ct.load_scenario("no-policy", TOWN | EVERYTHING, name="all"), runs=2)


def optional_sections(results):
    builders = [x for fold in FOLDS.values() for x in fold if x.__module__ == mechanisms.__name__]
    builders.sort(key=lambda build: build is not mechanisms.timeline)
    return [section for build in builders if (section := build(Study(results)))]


def test_a_section_is_shown_only_where_its_mechanism_is_used(results):
    sections = optional_sections(results)
    assert [section.title for section in sections] == [
        *("Policies in force", "School and care", "Triggers", "Tests and tracing", "Vaccination"),
        *("The virus", "Short-time work", "Relief"),
    ]
    for section in sections[:3]:
        alt.LayerChart.validate(section.charts[0].to_dict(validate=False))
    assert not optional_sections(ct.run(ct.load_scenario("no-policy", TOWN), runs=1))


def test_the_timeline_gives_the_share_of_runs(results):
    spells = pd.DataFrame(
        [("all", 0, "a", "telework", 1, 4), ("all", 1, "a", "telework", 3, 20)],
        columns=["scenario", "seed", "policy", "type", "start", "end"],
    )
    table = in_force.shares_in_force(dataclasses.replace(results, policies=spells))
    assert table[["first", "last", "share"]].to_numpy().tolist() == [
        ["2020-03-03", "2020-03-04", 0.5],
        ["2020-03-05", "2020-03-06", 1.0],
        ["2020-03-07", "2020-03-22", 0.5],
    ]


def test_a_triggered_policy_has_thresholds_and_no_mark(results):
    assert [row["label"] for row in thresholds(results, "incidence")] == ["off at 20", "on at 50"]
    assert not thresholds(results, "icu_load")
    late = {"policies.telework": {"start": 5, "end": 9, "trigger": TRIGGER}}
    assert not in_force.policy_changes(ct.load_scenario("no-policy", late))


def test_a_functions_policies_are_shown():
    def fridays(seen):
        return ["tracing"] if seen.date.weekday() == 4 else None

    scenario = ct.load_scenario("no-policy", TOWN, policy=fridays)
    timeline, tracing = optional_sections(ct.run(scenario, runs=1))
    days = [row["first"] for row in timeline.charts[0].datasets["spells"]]
    assert days == ["2020-03-06", "2020-03-13", "2020-03-20"]
    assert tracing.title == "Tests and tracing"
    assert policy_rows([scenario]) == {"Policy function": ["fridays"]}


def test_a_sweep_keeps_its_timeline():
    base = ct.load_scenario("no-policy", TOWN | EVERYTHING)
    swept = ct.run(ct.sweep(base, {"policies.transfers.amount": [1, 2]}), runs=1)
    study = Study(swept)
    spells = mechanisms.timeline(study).charts[0].datasets["spells"]
    assert {row["scenario"] for row in spells} == set(study.drawn.scenarios)


def test_counts_and_money_grow_with_the_scale_and_rates_do_not(results):
    doses = series.bands(results, "newly_vaccinated", "national", cumulative=True)
    assert doses["median"].iloc[-1] == 10 * 10 * 500  # ten a day for ten days
    spending = series.spending_by_programme(results, "national").set_index("programme")
    assert spending.loc["Transfers", "median"] == pytest.approx(3 * 1_000_000)
    assert "Grants to firms" not in spending.index
    for column in ("incidence", "icu_load", "season"):
        town, nation = (series.bands(results, column, scale) for scale in ("town", "national"))
        assert town.equals(nation)


def test_the_settings_show_keys_triggers_and_variants(results):
    scenarios = [results.scenarios["all"], ct.load_scenario("no-policy", TOWN)]
    rows = policy_rows(scenarios)
    rule = "on at incidence 50, off at 20, 1 day later, for at least 7 days"
    assert rows["school_closure"] == (rule, "never")
    assert rows["short_time_work"] == ("throughout; benefit = 0.6", "never")
    assert changed_rows(scenarios)["variants.new.arrival"] == ["3", "absent"]


def test_every_daily_column_can_be_drawn(results):
    for column in DAILY_COLUMNS.keys() - series.KEY_COLUMNS:
        chart = results.plot(column)
        assert "_" not in chart.title["text"]
        if results.daily[column].isna().all():  # the industries', in the paper's economy
            assert chart.title["subtitle"] == "not recorded in these runs"
            continue
        rows = chart.datasets["bands"][7 if column == "rt" else 0 :]  # Rt needs infectious cases
        assert all(row["median"] is not None for row in rows), column


def test_runs_from_before_a_column_existed_still_draw(results, tmp_path):
    old = ct.open_results(SAMPLES / "store_v1")
    assert "Policies in force" not in write_report(old, tmp_path / "old.html").read_text("utf-8")
    blank = dataclasses.replace(results, daily=results.daily.assign(tests=np.nan))
    assert blank.plot("tests").title["subtitle"] == "not recorded in these runs"
