"""The lab's page, driven without a browser."""

import datetime as dt
import html
import re
import shutil
import sys

import pytest
from streamlit.testing.v1 import AppTest

import covidtown as ct
from covidtown.lab import live, view, work
from covidtown.lab.desk import Comparison, Desk
from covidtown.lab.plan import LABELS, Plan
from covidtown.report.answer import answer
from covidtown.report.study import study_of
from covidtown.scenario.sources import describe_presets
from tests import SAMPLES


def script(folder):
    from covidtown.lab.page import show

    show(folder)


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(live, "_FIRST_WAIT", 0)
    # Streamlit leaves its script in this place, and a process spawned later would run it.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    page = AppTest.from_function(script, args=(tmp_path,), default_timeout=300)
    page.session_state["desk"] = Desk(town=8_200, runs=5)
    page.session_state["tab"] = "The answer in full"  # the quickest to draw
    yield page
    page.session_state["worker"].cancel()
    assert not page.exception


@pytest.fixture
def no_runs(monkeypatch):
    """For tests of the controls alone."""
    monkeypatch.setattr(work.Worker, "_work", lambda *_: None)


def control(widgets, label):
    return next(each for each in widgets if each.label.startswith(label))


def open_paper(page):
    control(page.run().selectbox, "Country").select("paper").run()


def open_more(page, policy):
    page.session_state[f"more:{policy}"] = True
    return page


def stretches(scenario, policy):
    return scenario.strengths_of(scenario.policies[policy])


def text(page):
    assert not page.exception
    return "\n".join(each.proto.body for each in page.get("html"))


def order(page):
    assert not page.exception
    return page.session_state["worker"]._order


@pytest.mark.usefixtures("no_runs")
def test_it_opens_on_germany_as_it_is(page):
    page.session_state["desk"].town = 0
    assert "Nothing is changed yet in my-plan" in text(page.run())
    assert order(page).scenarios == [ct.load_scenario("germany", {"record.who_pays": True})]
    assert control(page.slider, "Close leisure").value[0] == dt.date(2020, 3, 16)


@pytest.mark.usefixtures("no_runs")
def test_open_schools_and_closed_restaurants_then_all_a_week_earlier(page):
    control(page.run().checkbox, "Close schools").uncheck().run()
    control(page.selectbox, "Add a policy").select("industry_closure").run()
    assert control(page.multiselect, "Industries").value == ["hospitality"]
    open_more(page, "industry_closure").run()
    control(page.date_input, "First day").set_value(dt.date(2020, 11, 2)).run()
    assert control(page.slider, "Close industries").value[0] == dt.date(2020, 11, 2)
    _, mine = order(page).scenarios
    assert not stretches(mine, "school_closure")
    assert stretches(mine, "industry_closure") == [(range(252, 312), 1)]
    assert mine.policies["industry_closure"].industries == ("hospitality",)
    control(page.number_input, "Move all").set_value(-7).run()
    assert control(page.slider, "Close leisure").value[0] == dt.date(2020, 3, 9)
    assert order(page).scenarios[1].shift_policies == -7
    assert order(page).scenarios[1].posterior == order(page).scenarios[0].posterior


@pytest.mark.usefixtures("no_runs")
def test_a_city_needs_its_people(page):
    control(page.run().text_input, "City").set_value("Köln")
    assert "how many live in Köln" in text(control(page.button, "Open this").click().run())
    control(page.number_input, "People").set_value(1_080_000)
    control(page.button, "Open this").click().run()
    (city,) = order(page).scenarios
    assert (city.name, city.town.represents) == ("köln", 1_080_000)


@pytest.mark.usefixtures("no_runs")
def test_a_trigger_stays_only_by_a_visible_choice(page):
    page.session_state["desk"].comparison = Comparison([Plan("a", "second-wave")])
    open_more(page, "leisure_closure").run()
    bar = control(page.slider, "Close leisure")
    bar.set_range(dt.date(2020, 11, 2), bar.value[1]).run()
    assert "leisure_closure keeps its trigger" in text(page)
    assert "under its bar" in text(page)
    control(open_more(page, "leisure_closure").run().number_input, "On at").set_value(80).run()
    control(page.radio, "Between these dates").set_value(False).run()
    assert order(page).scenarios[0].policies["leisure_closure"].trigger is None
    assert "keeps its trigger" not in text(page)
    control(page.radio, "Between these dates").set_value(True).run()
    assert order(page).scenarios[0].policies["leisure_closure"].trigger.on == 80


@pytest.mark.usefixtures("no_runs")
def test_every_preset_opens_as_it_is(page):
    open_paper(page)
    for preset in describe_presets():
        control(page.selectbox, "Start from").select(preset).run()
        changes = {"town.population": 8_200, "record.who_pays": True, "days": 100}
        expected = ct.load_scenario(preset, changes)
        opened = order(page).scenarios[-1]
        assert opened.model_dump(exclude=LABELS) == expected.model_dump(exclude=LABELS)
    assert "Made for a town of 82,000" in opened.notes[0]


@pytest.mark.usefixtures("no_runs")
def test_values_by_date_stay_whole(page):
    changes = {
        "policies.stay_at_home": {"start": 20, "strength": {"20": 1, "40": 0.5}},
        "hospital.icus_per_100k": {"30": 50},
        "disease.r0": 2.5,
        "shift_policies": -7,
    }
    source = ct.load_scenario("covid-2020", changes)
    page.session_state["desk"].comparison = Comparison([Plan("dated", source)])
    page.run()
    assert order(page).scenarios[0].policies == source.policies
    assert control(page.number_input, "Intensive care").value is None
    assert control(page.number_input, "Basic reproduction").value == 2.5
    bar = control(page.slider, "Order people")
    assert bar.value[0] == dt.date(2020, 3, 8)
    bar.set_range(dt.date(2020, 3, 10), bar.value[1]).run()
    open_more(page, "stay_at_home").run()
    control(page.number_input, "Strength from 28 Mar").set_value(30).run()
    open_more(page, "stay_at_home").run()
    control(page.number_input, "Move this policy").set_value(2).run()
    control(page.checkbox, "People react").uncheck().run()
    (edited,) = order(page).scenarios
    assert stretches(edited, "stay_at_home") == [(range(17, 35), 1), (range(35, 312), 0.3)]
    assert edited.hospital == source.hospital
    assert not edited.behaviour.enabled


@pytest.mark.usefixtures("no_runs")
def test_controls_change_their_own_keys_and_outlive_a_switch(page):
    open_paper(page)
    control(page.slider, "Close schools").set_range(dt.date(2020, 3, 20), dt.date(2020, 5, 3)).run()
    control(page.number_input, "Chance that a contact").set_value(7).run()
    control(page.checkbox, "Work from home").uncheck().run()
    control(page.radio, "When taxes").set_value("zero_deficit").run()
    for plan in page.session_state["desk"].comparison.plans:
        control(page.radio, "Scenario to edit").set_value(plan.id).run()
    reference, mine = order(page).scenarios
    assert mine.days_in_force(mine.policies["school_closure"]) == range(18, 63)
    assert not mine.policies["telework"].enabled
    assert (mine.disease.infection_probability, mine.economy.fiscal_policy) == (
        0.07,
        "zero_deficit",
    )
    assert reference.disease.infection_probability == 0.095
    assert control(page.number_input, "Chance that a contact").value == 7


@pytest.mark.usefixtures("no_runs")
def test_there_are_up_to_four_scenarios_and_any_can_be_the_reference(page):
    open_paper(page)
    for _ in range(2):
        control(page.button, "Add a copy").click().run()
    assert control(page.button, "Add a copy").disabled
    control(page.button, "Make reference").click().run()
    names = [each.name for each in order(page).scenarios]
    assert names == ["my-plan-3", "baseline"]
    assert "Nothing is changed yet in my-plan, my-plan-2." in text(page)
    control(page.button, "Remove").click().run()
    assert page.code[0].value.endswith(
        "baseline.toml my-plan.toml my-plan-2.toml --runs 5 --seed 0 --scale national"
    )


@pytest.mark.usefixtures("no_runs")
def test_a_bad_value_gets_a_message_in_place_and_text_stays_text(page):
    open_paper(page)
    control(page.text_input, "Name").set_value("<b>[x](y)").run()
    assert "&lt;b&gt;[x](y)" in text(page)
    assert control(page.text_input, "Name").value == "my-plan"
    control(page.selectbox, "Start from").select("second-wave").run()
    open_more(page, "leisure_closure").run()
    control(page.number_input, "Off at").set_value(90).run()
    assert "off (90) must be below on (70)" in text(page)
    assert order(page).cancelled.is_set()
    control(page.button, "Undo all").click().run()
    assert 'role="alert"' not in text(page)


@pytest.mark.usefixtures("no_runs")
def test_a_widget_acts_only_on_what_it_was_drawn_for(page):
    bar = control(page.run().slider, "Close leisure")
    bar.set_range(dt.date(2020, 4, 1), bar.value[1])
    control(page.number_input, "Length").set_value(400).run()  # both reach the server at once
    (only,) = order(page).scenarios
    assert (only.days, only.policies) == (400, ct.load_scenario("germany").policies)
    control(page.checkbox, "Close schools").uncheck()
    control(page.button, "Undo all").click()
    control(page.selectbox, "Country").select("SWE").run()
    assert [each.name for each in order(page).scenarios] == ["sweden"]


def test_the_reports_answer_is_on_top_and_every_tab_has_charts(page):
    control(page.run().number_input, "Move all").set_value(-7).run()
    assert order(page).ended.wait(300)
    for tab in view.TABS:
        page.session_state["tab"] = tab
        assert len(page.run().get("vega_lite_chart")) > 1, tab
        assert not re.search(r" --[a-z]|\bset [a-z_]+[.=]\w", text(page)), tab
    told = answer(study_of(order(page).results(5)))
    assert "€" in told.headline
    page.session_state["tab"] = "Health against cost"
    control(page.run().number_input, "Discount rate").set_value(0.015).run()
    assert "discounted by 1.5% a year" in text(page)
    assert page.code[0].value.endswith("--qaly discount_rate=0.015")
    page.session_state["tab"] = "The answer in full"
    shown = html.unescape(text(page.run()))
    assert (
        shown.index(told.headline) < shown.index("Who pays.") < shown.index(told.paragraphs[0].text)
    )


def test_stored_studies_and_searches_open(page, tmp_path):
    page.session_state["desk"].mode = "Open stored results"
    assert "There is no stored study" in text(page.run())
    for name in ("search_v1", "store_v1", "calibration_v1"):
        shutil.copytree(SAMPLES / name, tmp_path / name)
    shutil.copytree(SAMPLES / "store_v1", tmp_path / "torn")
    (tmp_path / "torn/manifest.json").write_text("{")
    page.run()
    assert page.selectbox("stored").options == [
        "search_v1 (search)",
        "store_v1 (study)",
        "torn (study)",
    ]
    assert "damaged" in text(page.selectbox("stored").select("torn (study)").run())
    assert "Not fitted." in text(page.selectbox("stored").select("store_v1 (study)").run())
    page.selectbox("stored").select("search_v1 (search)").run()
    control(page.button, "Edit this policy").click().run()
    found = ct.open_search(tmp_path / "search_v1")
    assert order(page).scenarios[1].policies == found.scenario("policy-1").policies
    assert order(page).runs == 5


@pytest.mark.usefixtures("no_runs")
def test_the_next_pandemic_is_a_second_way_to_start(page):
    control(page.run().selectbox, "Pathogen").select("sars-2003")
    control(page.number_input, "The vaccine's first day").set_value(100)
    control(page.button, "Compare these strategies").click().run()
    scenarios = order(page).scenarios
    assert [each.strategy for each in scenarios] == ["none", "mitigation", "suppression"]
    assert {(x.disease.r0, x.policies["vaccination"].start) for x in scenarios} == {(1.75, 100)}


def test_a_stored_study_can_have_another_reference(page, tmp_path):
    town = {"town.population": 1_000, "days": 5}
    ct.run(
        [ct.load_scenario(x, town) for x in ("baseline", "no-virus")], runs=1, out=tmp_path / "a"
    )
    page.session_state["desk"].mode = "Open stored results"
    assert "compared with baseline" in text(page.run())
    for name in ("no-virus", "baseline"):
        shown = text(control(page.selectbox, "Compare with").select(name).run())
        assert (
            re.search(r"lab-headline.*, compared with (.*?),", shown)[1]
            != {"no-virus": "baseline", "baseline": "no-virus"}[name]
        )
