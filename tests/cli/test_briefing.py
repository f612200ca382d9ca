"""From a stored study to a brief, figures and tables in real units."""

import zipfile

import docx
import openpyxl
import pandas as pd
import pytest

import covidtown as ct
from covidtown.ensemble.units import described_table
from covidtown.report import figures
from covidtown.report.blocks import Charts, Page
from covidtown.report.overview import overview_chart
from covidtown.report.study import study_of
from tests.cli.test_cli import command  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore::covidtown.InputWarning")

# An agent is 1,000 people, and a day's GDP is a billion euros.
PLACE = {
    "town.population": 2_000,
    "town.represents": 2_000_000,
    "industries.gdp": 365e9,
    "days": 14,
    "disease.initially_infected": 0.05,
}
NAME = "=1+1 <b>&\x07"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    first = ct.load_scenario("covid-2020", PLACE | {"record.who_pays": True}, name="a")
    three = {f"policies.{name}": {} for name in ("leisure_closure", "masks", "transfers")}
    out = tmp_path_factory.mktemp("study")
    ct.run([first, ct.load_scenario(first, three, name=NAME)], runs=2, out=out)
    return out


def test_effects_are_exported_as_python_gives_them(command, folder):  # noqa: F811
    options = "--table", "effects", "--reference", NAME, "--until", "7", "--qaly", "illness=1"
    assert command("export", str(folder), "e.parquet", *options)[0] == 0
    expected = ct.open_results(folder).effects(NAME, until=7, qaly={"illness": 1})
    pd.testing.assert_frame_equal(pd.read_parquet("e.parquet"), expected)


def test_a_table_comes_in_people_and_currency_with_its_units(command, folder):  # noqa: F811
    assert command("export", str(folder), "d.xlsx", "--scale", "national")[0] == 0
    town, sheets = ct.open_results(folder).daily, pd.read_excel("d.xlsx", None)
    real, units = sheets["Sheet1"], sheets["Units"].set_index("column")["unit"]
    assert list(real["new_infections"]) == list(1_000 * town["new_infections"])
    assert real["output"][0] == pytest.approx(1e9)
    for same in ("gdp", "deficit", "day", "incidence"):
        assert list(real[same]) == pytest.approx(list(town[same]))
    assert list(units[["new_infections", "government_funds", "deficit"]]) == [
        "people",
        "EUR",
        "EUR",
    ]
    assert not units.str.contains("agents").any()
    assert openpyxl.load_workbook("d.xlsx").active["A31"].data_type == "s"


@pytest.mark.parametrize(
    ("table", "column", "kept"),
    [
        ("by_age", "new_infections", "age_group"),
        ("who_pays", "life_years_lost", "income_change_pct"),
    ],
)
def test_sums_are_scaled_and_labels_are_not(folder, table, column, kept):
    town = getattr(results := ct.open_results(folder), table)
    real = described_table(results, table, "national").rows
    pd.testing.assert_series_equal(real[column], 1_000.0 * town[column])
    pd.testing.assert_series_equal(real[kept], town[kept])


def test_two_currencies_get_a_column_each():
    keys = [PLACE | {"days": 1, "industries.currency": each} for each in ("EUR", "SEK")]
    both = [ct.load_scenario("covid-2020", x, name=x["industries.currency"]) for x in keys]
    rows = described_table(ct.run(both, runs=1), "summary", "national").rows
    assert rows[["gdp_lost (EUR)", "gdp_lost (SEK)"]].notna().to_numpy().tolist() == [
        [True, False],
        [False, True],
    ]


def test_the_brief_has_its_parts_and_keeps_text_as_text(command, folder):  # noqa: F811
    status, out, _ = command("report", str(folder), "--brief", "b.docx", "--reference", NAME)
    assert (status, out.splitlines()[-1]) == (0, "Brief: b.docx")
    brief = docx.Document("b.docx")
    titles = [each.text for each in brief.paragraphs if each.style.name == "Heading 1"]
    assert titles == [
        "Question",
        "Answer",
        "Before you quote this",
        "Assumptions",
        "Limits",
        "How this was made",
    ]
    text = "\n".join(each.text for each in brief.paragraphs)
    assert "compared with =1+1 <b>&\ufffd" in text
    assert f"covidtown {ct.__version__}" in text
    assert "--brief b.docx" in text
    assert "Deaths" in [row.cells[0].text for row in brief.tables[0].rows]
    assert "word/media/image1.png" in zipfile.ZipFile("b.docx").namelist()


def test_each_chart_comes_with_its_numbers(folder, tmp_path, monkeypatch):
    study = study_of(ct.open_results(folder))
    twice = [Charts([overview_chart(study)] * 2)]
    page = Page(title="", kind="", headline="", opening=twice, sections=[])
    monkeypatch.setattr(figures, "page_of", lambda _: page)  # all of them take ten seconds
    assert figures.write_figures(study, tmp_path) == 2
    assert "=1+1 &lt;b&gt;&amp;" in (tmp_path / "deaths-and-gdp.svg").read_text("utf-8")
    assert (tmp_path / "deaths-and-gdp-2.png").read_bytes().startswith(b"\x89PNG")
    rows = pd.read_csv(tmp_path / "deaths-and-gdp.csv")
    assert set(rows["scenario"]) == {"a", f"'{NAME}"}
    assert set(rows["unit"]) == {"Deaths a week"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["report", "--brief", "b.pdf"], "must end in .docx"),
        (["report", "--reference", "b"], "'b' is not one of these scenarios"),
        (["report", "--qaly", "discount_rate=3"], "--qaly: discount_rate"),
        (["export", "d.csv", "--until", "3"], "need --table effects"),
    ],
)
def test_a_bad_option_is_refused(command, folder, words, message):  # noqa: F811
    status, _, error = command(words[0], str(folder), *words[1:])
    assert status == 2
    assert message in error


def test_a_country_records_who_pays_unless_its_study_began_without(command):  # noqa: F811
    small = ["covid-2020", "--set", "town.population=2000", "--set", "days=3", "--runs", "1"]
    for out, more in (("new", []), ("old", ["--set", "record.who_pays=false"]), ("old", [])):
        assert command("run", *small, *more, "--out", out)[0] == 0
        assert ct.open_results(out).who_pays.empty == (out == "old")
