"""What stands in travels with a scenario, and a report carries what it was given."""

import html

import pandas as pd
import pytest

import covidtown as ct
from covidtown.report.caveats import notes_on
from covidtown.report.page import write_report
from covidtown.report.presentation import as_in_report
from covidtown.report.study import study_of
from covidtown.scenario.showing import as_toml

pytestmark = pytest.mark.filterwarnings("ignore:.*stands? in")

TINY = {"town.population": 2_000, "days": 10}


def test_stand_ins_and_a_small_town_reach_the_file_and_the_report(tmp_path):
    file = tmp_path / "nairobi.toml"
    city = ct.country("Kenya", region="Nairobi", population=4_400_000)
    file.write_text(as_toml(ct.load_scenario(city, TINY)), "utf-8")
    report = write_report(ct.run(file, runs=1), tmp_path / "report.html")
    for text in (file.read_text("utf-8"), html.unescape(report.read_text("utf-8"))):
        assert "Those of Spain stand in" in text
        assert "industries of Kenya stand in for those of Nairobi" in text
        assert "2,000 agents are too few" in text


def test_a_note_goes_once_its_key_is_set(tmp_path):
    kenya = ct.country("Kenya")
    (tmp_path / "kenya.toml").write_text(as_toml(kenya), "utf-8")
    (tmp_path / "own.toml").write_text('extends = "kenya.toml"\nindustries.table = "FRA"')
    assert ct.load_scenario(tmp_path / "kenya.toml").notes == kenya.notes
    own = ct.load_scenario(tmp_path / "own.toml")
    assert [note.partition(":")[0] for note in own.notes] == ["hospital.icus_per_100k"]
    assert ct.load_scenario(own, {"hospital.icus_per_100k": 1}).notes == ()
    leads = [each.lead for each in notes_on([kenya, own])]
    assert leads == ["", "Kenya:"]


def test_a_study_resumes_under_other_notes(tmp_path):
    ct.run(ct.load_scenario("baseline", TINY), runs=1, out=tmp_path)
    noted = ct.load_scenario("baseline", TINY | {"notes": ["A guess."]})
    assert len(ct.run(noted, runs=2, out=tmp_path).summary) == 2


def test_other_deaths_are_not_credited_to_the_presets_source():
    source = ct.load_scenario("germany").observed.source_of_gdp
    assert source == "GDP against the last quarter of 2019: OECD."


def test_a_report_carries_its_scale_its_data_and_its_value_of_a_life_year(tmp_path):
    results, file = ct.run(ct.load_scenario("baseline", TINY), runs=1), tmp_path / "<b>.csv"
    file.write_text("date,new_cases,total_deaths\n2020-03-02,7,0\n2020-03-09,15,3\n")
    report = write_report(results, tmp_path / "report.html", file, "national", 2.5)
    found, given = as_in_report(results, report), study_of(results, "national", file, 2.5)
    assert (found.scale, found.life_year_value) == ("national", 2.5)
    assert found.observed.keys() == given.observed.keys() == {"new_cases", "total_deaths"}
    for name, series in given.observed.items():
        expected = series.rename(file.name)
        pd.testing.assert_series_equal(
            found.observed[name], expected, check_index_type=False, check_freq=False
        )
    assert str(tmp_path) not in report.read_text("utf-8")
    report.write_text("<html>")
    with pytest.raises(ct.InputError, match="damaged or by another version"):
        as_in_report(results, report)
