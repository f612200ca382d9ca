"""The real `covidtown lab` in real Chromium. With 200 runs to make, the page keeps redrawing."""

import datetime as dt
import html
import re
import shlex
import shutil

import pandas as pd
import pytest
import typer
from playwright.sync_api import expect

import covidtown as ct
from covidtown.cli import app
from covidtown.ensemble.units import described_table
from tests import SAMPLES

pytestmark = pytest.mark.filterwarnings("ignore::covidtown.InputWarning")

DEATHS = "land;date;total_deaths\nB;2020-03-01;0\n" + "".join(
    f"A;{dt.date(2020, 2, 24) + dt.timedelta(day)};{day * 100}\n" for day in range(60)
)


@pytest.fixture(autouse=True)
def _no_traceback(tab):
    yield
    assert not tab.get_by_test_id("stException").count()


def covidtown(*words):
    typer.main.get_command(app).main(list(map(str, words)), standalone_mode=False)


def choose(page, label, option):
    box = page.get_by_role("combobox", name=label)
    if box.input_value() != option:
        box.click()
        box.fill(option)
        page.get_by_role("option", name=option, exact=True).click()


def enter(page, role, label, text):
    field = page.get_by_role(role, name=label)
    field.fill(str(text))
    field.press("Enter")


def click(page, label):
    page.get_by_role("button", name=label).click()


def shows(page, text):
    expect(page.get_by_test_id("stMain").get_by_text(text).first).to_be_visible()


def unfold(page, label):
    fold = page.locator("details", has_text=label)
    if fold.get_attribute("open") is None:
        fold.get_by_text(label).click()


def small_town(page, runs):
    """Germany afresh, whatever an earlier test has left."""
    page.get_by_text("Try policies").click()
    unfold(page, "Town size, runs and scale")
    choose(page, "Agents in the town", "8,200")
    choose(page, "Country", "The paper's town")
    choose(page, "Runs of each scenario", str(runs))
    runs_only(page, "baseline", "my-plan")
    choose(page, "Country", "Germany")
    expect(command(page)).to_contain_text(f"run germany.toml --runs {runs} ")
    unfold(page, "Name, preset and more scenarios")


def command(page):
    return page.get_by_test_id("stCode")


def runs_only(page, *names):
    """Scenarios that change nothing are not run."""
    files = " ".join(f"{name}.toml" for name in names)
    expect(command(page)).to_contain_text(f"run {files} --runs")


def download(page, label, folder):
    with page.expect_download() as started:
        click(page, label)
    file = folder / started.value.suggested_filename
    started.value.save_as(file)
    return file


def upload(page, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    page.locator(".st-key-uploads input[type=file]").set_input_files(file)


def answer_in(report):
    """The headline and the paragraphs on each scenario."""
    text = report.read_text("utf-8")
    headline = re.search(r"<h1>(.*?)</h1>", text)[1]
    return list(map(html.unescape, [headline, *re.findall(r"</\w+> (has \d.*?)</p>", text)]))


def test_the_command_repeats_the_page_with_its_upload_and_its_value_of_a_life_year(
    tab, tmp_path, monkeypatch
):
    small_town(tab, 5)
    enter(tab, "spinbutton", "Length", 100)
    expect(tab.get_by_role("button", name="Deploy")).to_have_count(0)
    start = tab.locator(".st-key-policy-leisure_closure").get_by_role("slider").first
    expect(tab.locator(".st-key-policy-school_closure")).to_contain_text("3 Jun")
    start.press("ArrowRight")
    shows(tab, "With closures of venues from 17 March 2020, Germany would")
    expect(start).to_be_focused()

    tab.get_by_role("tab", name="Health against cost").click()
    slider = tab.get_by_role("slider", name="A life-year is worth")
    slider.press("ArrowRight")
    upload(tab, "my deaths.csv", DEATHS)
    expect(tab.locator(".lab-error")).to_contain_text("my_deaths.csv")
    expect(tab.locator(".lab-error")).not_to_contain_text("--")
    enter(tab, "textbox", "Region, if", "A")
    expect(command(tab)).to_contain_text("2500 --observed 'my deaths.csv' --region A")
    click(tab, "Reading options")
    enter(tab, "textbox", "Separator", ";")
    tab.keyboard.press("Escape")
    tab.get_by_role("tab", name="Assumptions and limits").click()
    shows(tab, "Deaths are from my_deaths.csv. GDP against")
    expect(tab.locator(".role-legend-label").get_by_text("observed").first).to_be_visible()
    tab.get_by_role("tab", name="Health against cost").click()
    expect(tab.get_by_test_id("stMain").get_by_test_id("stSlider")).to_contain_text("2,500")
    shows(tab, "All 5 runs of each scenario")

    for label in ("germany.toml", "as-read.csv"):
        download(tab, label, tmp_path)
    scenario = ct.load_scenario(download(tab, "my-plan.toml", tmp_path))
    assert scenario.strengths_of(scenario.policies["leisure_closure"])[0] == (range(22, 57), 0.75)
    table = pd.read_excel(download(tab, "Table of runs", tmp_path))
    assert download(tab, "Brief", tmp_path).read_bytes().startswith(b"PK")
    report = download(tab, "Report", tmp_path)
    assert "Johns Hopkins" not in report.read_text("utf-8")

    monkeypatch.chdir(tmp_path)
    covidtown(*shlex.split(command(tab).inner_text())[1:], "--out", "again")
    again = described_table(ct.open_results("again"), "summary", "national").rows
    pd.testing.assert_frame_equal(table, again[table.columns], check_dtype=False, rtol=1e-12)
    headline, reference = answer_in(tmp_path / "again/report.html")
    assert answer_in(report) == [headline, reference]
    tab.get_by_role("tab", name="The answer in full").click()
    for text in (headline, reference):
        shows(tab, text)

    choose(tab, "Country", "Sweden")
    expect(command(tab)).to_have_text("covidtown run sweden.toml --runs 5 --seed 0")
    shows(tab, "sweden has")
    expect(tab.get_by_test_id("stMain")).not_to_contain_text("deaths.csv")


def test_another_place_replaces_all_and_says_what_stands_in(tab, tmp_path):
    small_town(tab, 200)
    expect(tab.get_by_role("progressbar")).to_be_visible()
    choose(tab, "Country", "United Kingdom")
    runs_only(tab, "united-kingdom")
    unfold(tab, "A city or region, or the Oxford tracker")
    enter(tab, "spinbutton", "People", 550_000)
    shows(tab, "name the place where these 550,000 people live")
    enter(tab, "textbox", "City or region", "Manchester")
    shows(tab, "The policies of United Kingdom stand in for those of Manchester")
    runs_only(tab, "manchester")
    assert ct.load_scenario(download(tab, "manchester.toml", tmp_path)).town.represents == 550_000
    choose(tab, "Country", "United Kingdom")
    runs_only(tab, "united-kingdom")

    choose(tab, "Country", "Kenya (not fitted)")
    runs_only(tab, "kenya")
    enter(tab, "spinbutton", "Length", 40)
    choose(tab, "Runs of each scenario", "5")
    shows(tab, "All 5 runs")
    shows(tab, "Nothing is changed yet in my-plan")
    files = [download(tab, label, tmp_path) for label in ("kenya.toml", "Report")]
    for note in ("Those of Spain stand in", "agents are too few"):
        shows(tab, note)
        assert all(note in file.read_text("utf-8") for file in files)
    assert all("Made for a town of" in file.read_text("utf-8") for file in files)


def test_each_control_changes_what_it_shows_and_nothing_else(tab, tmp_path):
    small_town(tab, 200)
    picker = tab.get_by_role("radiogroup", name="Scenario to edit")
    tab.get_by_role("button", name="Add a copy").dblclick()
    shows(tab, "Nothing is changed yet in my-plan, my-plan-2.")
    picker.get_by_text("my-plan", exact=True).click()
    expect(tab.get_by_role("textbox", name="Name")).to_have_value("my-plan")
    enter(tab, "textbox", "Name", "my-plan-2")
    shows(tab, "another scenario is called 'my-plan-2'")
    tab.get_by_role("button", name="Remove").dblclick(delay=200)
    shows(tab, "Nothing is changed yet in my-plan-2.")
    click(tab, "Bring back")
    shows(tab, "Nothing is changed yet in my-plan-2, my-plan.")

    start = tab.locator(".st-key-policy-leisure_closure").get_by_role("slider").first
    start.press("ArrowLeft")
    runs_only(tab, "germany", "my-plan")
    start.press("ArrowRight")
    runs_only(tab, "germany")

    choose(tab, "Add a policy", "Close industries, such as restaurants")
    runs_only(tab, "germany", "my-plan")
    policy = tab.locator(".st-key-policy-industry_closure")
    for label, keys, key, shown in [
        ("Last day", "0601", "Enter", "1 Jun"),
        ("First day", "0701", "Enter", None),
        ("First day", "0405", "Escape", "5 Apr"),
    ]:
        if label == "Last day":
            policy.get_by_role("button", name="More").click()
        (month := tab.get_by_role("spinbutton", name=re.compile(f"month.*{label}"))).click()
        expect(month).to_be_focused()
        tab.keyboard.type(keys, delay=150)  # as a person does: the calendar opens meanwhile
        tab.keyboard.press(key)
        if shown:
            expect(policy).to_contain_text(shown)
        else:
            shows(tab, "the first day (2020-07-01) cannot be after the last (2020-06-01)")
    enter(tab, "spinbutton", "Length", 400)
    expect(tab.locator(".st-key-policy-school_closure")).to_contain_text("30 Mar 2021")
    runs_only(tab, "germany", "my-plan")
    mine, germany = (
        ct.load_scenario(download(tab, f"{name}.toml", tmp_path)) for name in ("my-plan", "germany")
    )
    added = mine.policies.pop("industry_closure")
    assert (added.start, added.end) == (dt.date(2020, 4, 5), dt.date(2020, 6, 1))
    assert mine.policies == germany.policies == ct.load_scenario("germany").policies
    assert mine.days == germany.days == 400
    policy.get_by_role("combobox").press("Backspace")
    runs_only(tab, "germany")


def test_a_stored_study_gives_the_answer_of_its_report(tab, results_folder, tmp_path):
    (deaths := tmp_path / "deaths.csv").write_text(DEATHS)
    covidtown(
        *("run", "no-policy", "rapid", "--runs", 2, "--set", "town.population=2000"),
        *("--observed", deaths, "--region", "A", "--life-year-value", 3.7),
        *("--out", results_folder / "mine"),
    )
    shutil.copytree(SAMPLES / "store_v1", results_folder / "older")
    tab.get_by_text("Open stored results").click()
    headline, reference = answer_in(results_folder / "mine/report.html")
    assert "were reported in fact" in reference
    for text in (headline, reference, "if a life-year is worth 3.7"):
        shows(tab, text)
    assert answer_in(download(tab, "Report", tmp_path)) == [headline, reference]
    covidtown("report", results_folder / "older")
    choose(tab, "Stored study", "older (study)")
    shows(tab, answer_in(results_folder / "older/report.html")[0])
