"""Each publisher's layout, and each way of saving one table."""

import datetime as dt

import pytest
import xlsxwriter

from covidtown import InputError, InputWarning, read_observed
from covidtown.data import read_all

OWID = """iso_code,continent,location,date,total_cases,new_cases,total_deaths,new_deaths
DEU,Europe,Germany,2020-03-15,10.0,10.0,,
DEU,Europe,Germany,2020-03-16,40.0,30.0,2.0,2.0
OWID_EUR,,Europe,2020-03-15,70.0,70.0,4.0,4.0
Source: a footer
"""
JHU = """Province/State,Country/Region,Lat,Long,3/1/20,3/2/20,3/3/20
,France,46.2,2.2,0,10,30
Reunion,France,-21.1,55.5,0,1,3
,"Korea, South",35.9,127.8,5,6,9
"""
ECDC = """dateRep,day,month,year,cases,deaths,countriesAndTerritories,geoId
02/04/2020,2,4,2020,20,3,United_Kingdom,UK
01/04/2020,1,4,2020,10,2,United_Kingdom,UK
01/04/2020,1,4,2020,7,0,Peru,PE
"""
WHO = """Date_reported,Country_code,Country,New_cases,Cumulative_cases,New_deaths,Cumulative_deaths
2020-03-08,NA,Namibia,14,14,,0
2020-03-15,NA,Namibia,70,84,1,1
2020-03-15,,Other,1,1,,0
"""
RKI_2020 = """Datum;Schätzer_Neuerkrankungen;Schätzer_Reproduktionszahl_R
15.03.2020;4.702;.
16.03.2020;6.016;1,53
;;
Erläuterung;;
Schätzer_Neuerkrankungen;Punktschätzer, ohne Glättung;
"""
COVASIM = "date,new_diagnoses,new_tests,new_deaths\n2020-03-15,1,9,1\n2020-03-16,2,9,1\n"
CLEAN = [("03-15", 1200, 2), ("03-16", 30, 5)]


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, name="counts.csv", saved_as="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(saved_as))
        return read_observed(tmp_path / name, **options)

    return save_and_read


def rows(table):
    cells = table.astype(object).where(table.notna(), None).itertuples(index=False)
    assert (table["date"].dt.year == 2020).all()
    return [(f"{date:%m-%d}", cases, deaths) for date, cases, deaths in cells]


def days(header, *values, step=1):
    dates = [dt.date(2020, 3, 1) + dt.timedelta(step * i) for i in range(len(values))]
    return "\n".join([header, *(f"{d},{value}" for d, value in zip(dates, values, strict=True))])


@pytest.mark.parametrize(
    ("text", "region", "expected"),
    [
        (OWID, "deu", [("03-15", 10, None), ("03-16", 30, 2)]),
        (OWID, "Europe", [("03-15", 70, 4)]),
        (JHU, "France", [("03-01", 0, None), ("03-02", 11, None), ("03-03", 22, None)]),
        (JHU, "Réunion", [("03-01", 0, None), ("03-02", 1, None), ("03-03", 2, None)]),
        (JHU, "Korea, South", [("03-01", None, None), ("03-02", 1, None), ("03-03", 3, None)]),
        (ECDC, "united kingdom", [("04-01", 10, 2), ("04-02", 20, 5)]),
        (WHO, "NA", [("03-08", 14, 0), ("03-15", 70, 1)]),
        (RKI_2020, None, [("03-15", 4702, None), ("03-16", 6016, None)]),
        (COVASIM, None, [("03-15", 1, 1), ("03-16", 2, 2)]),
    ],
)
def test_publishers_layouts(read, text, region, expected):
    table = read(text, "confirmed.csv", "cp1252", region=region)
    assert rows(table) == expected
    assert table.attrs["weekly"] == (text == WHO)
    for series in read_all(table).values():
        assert series.attrs["cases_by"] == ("onset" if text == RKI_2020 else "report")


@pytest.mark.parametrize(
    "text",
    [
        'Cases\n\nDATE, New Cases,total deaths\n3/16/20,30,5\n3/15/20,"1,200",2\nTotal cases,1230,',
        "sep=;\nDatum;Neue Fälle;Todesfälle gesamt\nSo, 15. März 2020;1.200;2\n16.3.20;30;5",
        "day\tnew_cases\ttotal_deaths\n15-Mar-20\t1 200,0\t2\nMarch 16th, 2020\t30\t5",
        "date,new_cases,total_deaths\n43905,1.2e3,2\n2020-03-16T00:00:00Z,30,5\n20200316.0,30,5",
    ],
)
def test_a_table_reads_the_same_however_it_is_saved(read, text):
    assert rows(read(text)) == CLEAN


@pytest.mark.parametrize(
    ("text", "option", "value", "first"),
    [
        (OWID, "region", "Germany", ("03-15", 10, None)),
        (JHU[: JHU.index("Reunion")], "holds", "deaths", ("03-01", None, 0)),
        ("date,new_cases\n03/04/2020,5\n04/04/2020,6", "date_order", "mdy", ("03-04", 5, None)),
        ("date,cases\n2020-03-15,5\n2020-03-15,6", "duplicates", "sum", ("03-15", 11, None)),
        ("date,cases\n2020-03-15,1.234", "decimal", "comma", ("03-15", 1234, None)),
        ("date,ill\n2020-03-15,5", "cases_column", "ill", ("03-15", 5, None)),
        ("date,cases,cases\n2020-03-15,5,6", "cases_column", "3", ("03-15", 6, None)),
        ("a,b,cases\n2020-03-15,2020-03-18,5", "date_column", "b", ("03-18", 5, None)),
        (days("date,weekly_cases", 5, 6), "rows", "daily", ("03-01", 5, None)),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(read, text, option, value, first):
    with pytest.raises(InputError, match="--" + option.replace("_", "-")):
        read(text)
    assert rows(read(text, **{option: value}))[0] == first


def test_an_option_for_another_layout_is_not_ignored(read):
    with pytest.raises(InputError, match="no column of dates"):
        read(JHU, "deaths.csv", cases_column="Lat")
    with pytest.raises(InputError, match="--holds is for"):
        read(COVASIM, holds="deaths")


def test_regions_of_one_name_are_told_apart(read):
    text = "date,state,county,new_cases\n2020-03-15,Ohio,Lake,1\n2020-03-15,Utah,Lake,2\n"
    text += "2020-03-15,Utah,Ohio,4\n2020-03-15,Utah,Total,7\n"
    with pytest.raises(InputError, match="Ohio/Lake, Utah/Lake"):
        read(text, region="Lake")
    with pytest.raises(InputError, match="Did you mean Utah"):
        read(text, region="Uta")
    for region, cases in {"Utah/Lake": 2, "Ohio": 1, "Utah": 7}.items():
        assert rows(read(text, region=region)) == [("03-15", cases, None)]


def test_plain_columns_are_daily_unless_they_only_rise(read):
    assert list(read(days("date,deaths", 4, 1, 3))["total_deaths"]) == [4, 5, 8]
    rising = days("date,deaths", *range(9))
    with pytest.warns(InputWarning, match="--deaths-are daily"):
        assert read(rising)["total_deaths"].max() == 8
    assert read(rising, deaths_are="daily")["total_deaths"].max() == 36


def test_a_gap_or_a_fall_in_totals_gives_no_daily_count(read):
    with pytest.warns(InputWarning, match="cases falls on 2020-03-05"):
        table = read(
            days("date,total_cases,total_deaths", "0,0", "5,3", ",", "20,2", "18,2", "19,4")
        )
    assert [row[1] for row in rows(table)] == [0, 5, None, None, None, 1]
    assert [row[2] for row in rows(table)] == [0, 3, None, 2, 2, 4]
    assert "the total of deaths falls on 2020-03-04: kept, as a revision" in table.attrs["reading"]
    with pytest.warns(InputWarning, match="may be too low"):
        assert rows(read(days("date,new_deaths", 1, "", 2)))[1] == ("03-02", None, None)


@pytest.mark.parametrize(
    ("text", "per_day"),
    [
        (days("date,new_cases", 7, 14, step=7), [1] * 7 + [2] * 7),
        (days("date,total_cases", 7, 21, 42, step=7), [2] * 7 + [3] * 7),
        (days("date,new_cases", *[0, 0, 0, 0, 0, 0, 14] * 4), [2] * 28),
        (days("date,new_cases", 5, 3, *["", "", "", "", "", "", 14] * 2), [5, 3] + [2] * 14),
        ("week,new_cases\n2020-W10,7\n2020-W12,14", [1] * 7 + [2] * 7),
    ],
)
def test_weekly_sums_are_spread_over_their_days(read, text, per_day):
    assert list(read_all(read(text))["new_cases"]) == per_day


def test_dates_that_a_spreadsheet_turned_round_are_refused(read):
    with pytest.raises(InputError, match="swapped day and month"):
        read("date,new_cases\n2020-11-03,1\n2020-12-03,2\n13/03/2020,3")


def test_a_workbook_with_several_sheets(tmp_path):
    path = tmp_path / "counts.xlsx"
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yy"}) as book:
        book.add_worksheet("Notes").write("A1", "Reported cases")
        for name, cases in (("North", 1.234), ("South", 7)):
            sheet = book.add_worksheet(name)
            sheet.write_row("B3", ["date", "new_cases"])
            sheet.write_row("B4", [dt.date(2020, 3, 4), cases])
            sheet.write_row("B5", [dt.date(2020, 3, 5), 2])
    with pytest.raises(InputError, match=r"\(North, South\).*--sheet"):
        read_observed(path)
    assert rows(read_observed(path, sheet="north")) == [("03-04", 1.234, None), ("03-05", 2, None)]
