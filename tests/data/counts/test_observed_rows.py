"""Which rows are taken, and which are added up. Every piece of advice is followed here."""

import re
import shlex

import pytest

from covidtown import InputError, InputWarning, read_observed

BY_STATE = """Datum;Nr;Name;Todesfaelle_gesamt
2021-01-04;1;Oberland;7
2021-01-04;2;Unterland;20
2021-01-04;10;Republik;27
2021-01-05;1;Oberland;9
2021-01-05;2;Unterland;24
2021-01-05;10;Republik;33
"""
BY_AGE = """Datum,Altersgruppe,Todesfaelle,Todesfaelle_gesamt
2020-W20,00-59,1,1
2020-W20,00+,7,7
2020-W20,60+,6,6
2020-W21,00-59,2,3
2020-W21,00+,11,18
2020-W21,60+,9,15
"""
SCIENSANO = """DATE,REGION,AGEGROUP,SEX,DEATHS
2020-04-01,Coast,65-74,F,2
2020-04-01,Coast,85+,M,4
2020-04-01,Hills,NA,NA,1
2020-04-02,Coast,85+,F,3
2020-04-02,Hills,85+,F,5
"""
ECDC = """country,indicator,weekly_count,year_week,rate_14_day,cumulative_count
Coast,cases,30,2020-20,1.5,30
Coast,cases,50,2020-21,2.5,80
Coast,deaths,2,2020-20,0.1,2
Coast,deaths,3,2020-21,0.2,5
Hills,cases,4,2020-20,1.1,4
Hills,cases,1,2020-21,1.2,5
Hills,deaths,0,2020-20,0,0
Hills,deaths,1,2020-21,0.3,1
Europe (total),cases,34,2020-20,1.4,34
Europe (total),cases,51,2020-21,2.2,85
Europe (total),deaths,2,2020-20,0.1,2
Europe (total),deaths,4,2020-21,0.2,6
"""
AGES = """Time;Bundesland;BundeslandID;AnzahlFaelle;AnzahlFaelleSum;AnzahlTotTaeglich;AnzahlTotSum
01.04.2020 00:00:00;Oberland;1;12;12;1;1
01.04.2020 00:00:00;Unterland;2;20;20;2;2
01.04.2020 00:00:00;Österreich;10;32;32;3;3
02.04.2020 00:00:00;Oberland;1;15;27;0;1
02.04.2020 00:00:00;Unterland;2;26;46;4;6
02.04.2020 00:00:00;Österreich;10;41;73;4;7
"""
RIVM = """Date_of_report;Date_of_publication;Municipality_name;Province;Total_reported;Deceased
2022-01-01 10:00:00;2020-04-01;Utrecht;Utrecht;19;3
2022-01-01 10:00:00;2020-04-01;Dorp;Utrecht;9;1
2022-01-01 10:00:00;2020-04-01;;Utrecht;1;0
2022-01-01 10:00:00;2020-04-02;Utrecht;Utrecht;5;1
2022-01-01 10:00:00;2020-04-02;Dorp;Utrecht;2;0
2022-01-01 10:00:00;2020-04-02;;Utrecht;0;1
"""
ITALY = """data,stato,denominazione_regione,totale_positivi,nuovi_positivi,deceduti,totale_casi
2020-04-01T17:00:00,ITA,Monte,90,10,4,100
2020-04-01T17:00:00,ITA,Mare,20,3,1,25
2020-04-02T17:00:00,ITA,Monte,95,12,6,112
2020-04-02T17:00:00,ITA,Mare,21,2,1,27
"""
UK = """areaName,areaType,date,newCasesBySpecimenDate,cumDeaths28DaysByDeathDate
Isle,nation,2020-04-01,90,9
North,region,2020-04-01,40,3
South,region,2020-04-01,20,2
"""
NYT = """date,county,state,fips,cases,deaths
2020-04-01,Lake,Ohio,39085,0,0
2020-04-02,Lake,Ohio,39085,4,1
2020-04-03,Lake,Ohio,39085,4,1
2020-04-03,Unknown,Ohio,,2,1
"""
OWID = """Entity,Code,Day,Daily new confirmed deaths due to COVID-19
Coast,COA,2020-04-01,3
Europe,,2020-04-01,3
Hills,HIL,2020-04-01,2
World,OWID_WRL,2020-04-01,5
"""


def table(header, *rows):
    """Each row starts with its day of March."""
    return "\n".join([header, *(f"2020-03-0{row}" for row in rows)])


def counts(read):
    return [read[column].dropna().tolist() for column in ("new_cases", "total_deaths")]


@pytest.fixture
def read(tmp_path):
    def save_and_read(text, flags=""):
        (tmp_path / "counts.csv").write_text(text, encoding="utf-8")
        words, options = shlex.split(flags), {"where": []}
        for flag, value in zip(words[::2], words[1::2], strict=True):
            name = flag.removeprefix("--").replace("-", "_")
            options[name] = [*options["where"], value] if name == "where" else value
        return read_observed(tmp_path / "counts.csv", **options)

    return save_and_read


@pytest.mark.filterwarnings("ignore:.*hardly fall")
@pytest.mark.parametrize(
    ("text", "flags", "cases", "deaths"),
    [
        (BY_STATE, "--region Oberland", [], [7, 9]),
        (BY_STATE, "--region 2", [], [20, 24]),
        (BY_STATE, "--region all", [], [27, 33]),
        (BY_STATE, "--duplicates sum", [], [27, 33]),
        (BY_AGE, "", [], [7, 18]),
        (BY_AGE, "--duplicates sum", [], [7, 18]),
        (BY_AGE, "--where Altersgruppe=60+", [], [6, 15]),
        (BY_AGE, "--region 60+", [], [6, 15]),
        (SCIENSANO, "--region all --duplicates sum", [], [7, 15]),
        (SCIENSANO, "--region Coast --duplicates sum", [], [6, 9]),
        (ECDC, "--region Coast", [30, 50], [2, 5]),
        (ECDC, "--region Coast --duplicates sum", [30, 50], [2, 5]),
        (ECDC, "--region Coast --cases-column none", [], [2, 5]),
        (ECDC, "--region all", [34, 51], [2, 6]),
        (ECDC, "--where country=Coast --where country=Hills", [34, 51], [2, 6]),
        (AGES, "--region Oberland", [12, 15], [1, 1]),
        (AGES, "--region all", [32, 41], [3, 7]),
        (RIVM, "--region Utrecht", [29, 7], [4, 6]),
        (ITALY, "--region Monte", [10, 12], [4, 6]),
        (ITALY, "--region all", [13, 14], [5, 7]),
        (UK, "--region North", [40], [3]),
        (NYT, "--region Ohio", [0, 4, 2], [0, 1, 2]),
        (OWID, "--region all", [], [5]),
        (table("date,kind,cases", "1,infected,9", "1,died,1"), "--duplicates sum", [9], [1]),
        (table("date,type,new_cases", "1,PCR,9", "1,antigen,2"), "--duplicates sum", [11], []),
        (table("date,sex,new_deaths", "1,F,2", "1,M,1", "1,T,3"), "--duplicates sum", [], [3]),
        (table("date,source,new_cases", "1,web,3", "1,press,3", "2,web,5"), "", [3, 5], []),
        (
            table("date,state,sex,new_cases", "1,A,F,1", "1,A,M,2", "1,B,F,3"),
            "--region all --duplicates sum",
            [6],
            [],
        ),
        (table("date,seat,new_cases", "1,DC,5", "1,NY,2"), "--region all", [7], []),
        (table("date,new_cases,event", "1,5,", "2,2,Death"), "", [5, 2], []),
        (table("date,new_infections,new_diagnoses", "1,50,5"), "", [5], []),
        (
            "Land,metric,2020-03-01,2020-03-02\nA,new cases,3,4\nA,new deaths,1,2",
            "",
            [3, 4],
            [1, 3],
        ),
    ],
)
def test_the_right_rows_are_taken(read, text, flags, cases, deaths):
    assert counts(read(text, flags)) == [cases, deaths]


THREE = table("date,region,new_cases", "1,A,1", "1,B,2", "1,C,3")
OUTCOMES = table("date,group,new_cases", "1,positive,9", "1,recovered,2")
SOURCES = table("date,source,new_cases", "1,web,90", "1,press,91", "2,web,70", "2,press,70")
CONTINENTS = table("date,region,new_cases", "1,Europe,10", "1,Americas,27", "1,Africa,3")
CODED = table("date,age,new_deaths", "1,0,5", "1,49,2", "1,99,3")
CROSSED = table("date,age,new_deaths", "1,0-17,1", "1,15-24,7", "1,25+,17")
FLAT = table("date,deaths", "1,1", "2,1", "3,1", "4,2")
LONG = table("date,indicator,value", "1,A,9", "1,B,1")


@pytest.mark.filterwarnings("ignore:.*hardly fall")
@pytest.mark.parametrize(
    ("text", "flags", "cause", "advice", "cases", "deaths"),
    [
        (BY_STATE, "", "differ in Name", "--region Oberland", [], [7, 9]),
        (BY_STATE, "", "differ in Name", "--duplicates sum", [], [27, 33]),
        (SCIENSANO, "--region all", "differ in (SEX|AGEGROUP)", "--duplicates sum", [], [7, 15]),
        (BY_STATE.replace("Nr", "LandID"), "", "Oberland, Unterland", "--region all", [], [27, 33]),
        (ECDC, "", "several regions", "--region all", [34, 51], [2, 6]),
        (UK, "--region all", "differ in areaType", "--where areaType=nation", [90], [9]),
        (THREE, "--region all", "C is the sum of A, B", "--region C", [3], []),
        (THREE, "--region all", "C is the sum of A, B", "--where 'region=*'", [6], []),
        (OUTCOMES, "--duplicates sum", "differ in group", "--where group=positive", [9], []),
        (SOURCES, "--duplicates sum", "in source", "--where source=press", [91, 70], []),
        (CONTINENTS, "--region all", "Europe, Africa may", "--where 'region=*'", [40], []),
        (CODED, "--duplicates sum", "in age, 0 is the sum", "--where age=0", [], [5]),
        (CROSSED, "--duplicates sum", "15-24 may count", "--where age=15-24", [], [7]),
        (FLAT, "", "nothing else tells", "--deaths-are totals", [], [1, 1, 1, 2]),
        (FLAT, "", "nothing else tells", "--deaths-are daily", [], [1, 2, 3, 5]),
    ],
)
def test_advice_leads_to_the_right_answer(read, text, flags, cause, advice, cases, deaths):
    with pytest.raises(InputError, match=f"{cause}.*{re.escape(advice)}"):
        read(text, flags)
    assert counts(read(text, f"{flags} {advice}")) == [cases, deaths]


def test_an_unknown_indicator_is_named_like_a_column(read):
    with pytest.raises(InputError, match=r"indicator has A, B.*--cases-column"):
        read(LONG)
    assert counts(read(LONG, "--cases-column A --deaths-column B")) == [[9], [1]]
    with pytest.raises(InputError, match="differ in indicator"):
        read(LONG, "--cases-column value --duplicates sum")


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        (BY_STATE, "", "Oberland, Unterland, Republik"),
        (BY_STATE, "--duplicates first", "Oberland, Unterland, Republik"),
        (table("date,gkz,new_cases", "1,101,9", "1,102,2"), "--duplicates sum", "101, 102"),
        (table("date,name,new_cases", "1,Coast,9", "2,Hills,2"), "", "Coast, Hills"),
        ("name,2020-03-01,2020-03-02\nCoast,3,1", "--holds cases", "Coast"),
        (table("date,new_cases,cases_Midway", "1,9,2"), "", "columns of its own .cases_Midway"),
    ],
)
def test_a_region_that_has_no_rows_is_refused(read, text, flags, expected):
    with pytest.raises(InputError, match=expected):
        read(text, f"--region Midway {flags}")


@pytest.mark.parametrize(
    ("text", "flags", "told", "deaths"),
    [
        (BY_STATE, "--duplicates first", "differ in Name.*all but one", [7, 9]),
        (AGES, "--duplicates sum", "takes all regions", [3, 7]),
        (table("date,name,new_deaths", "1,Coast,9"), "--region Hills", "has Coast and no", [9]),
        (
            table("date,age,new_deaths", "1,00_04,1", "1,05_59,2", "1,00_59,3", "1,60+,4"),
            "--duplicates sum",
            "left out.*05_59, 00_04",
            [7],
        ),
        (
            table("date,age,new_deaths", "1,Total,5", "1,0-79,2", "1,80+,3", "2,80+,1"),
            "--duplicates sum",
            "Total lacks some dates",
            [5],
        ),
        (
            table("date,state,total_deaths", "1,A,1", "1,B,5", "2,A,2", "3,A,3", "3,B,7"),
            "--region all",
            r"\(B\) have no value on 2020-03-02",
            [6, 10],
        ),
    ],
)
def test_what_is_doubtful_draws_a_warning(read, text, flags, told, deaths):
    with pytest.warns(InputWarning, match=told):
        assert counts(read(text, flags))[1] == deaths


def test_rows_that_are_left_out_or_added_up_are_listed(read):
    assert "parts are left out: 00-59, 60+" in "".join(read(BY_AGE).attrs["reading"])
    text = table("date,state,metric,value", "1,A,new_cases,4", "1,A,tests,9", "1,B,new_cases,2")
    told = read(text, "--region all").attrs["reading"]
    assert {"metric: rows left out: tests", "state: the sum of A, B"} <= set(told)


def test_age_groups_may_change_over_time(read):
    text = table("date,age,new_deaths", "1,0-39,1", "1,40-79,2", "2,0-49,4", "2,50-79,9")
    assert counts(read(text, "--duplicates sum")) == [[], [3, 16]]


def test_a_sum_of_some_regions_is_not_added_to_them(read):
    north, south, isle = [31, 52, 47, 18], [12, 40, 9, 77], [3, 1, 8, 2]
    regions = {"N": north, "S": south, "I": isle, "Main": map(sum, zip(north, south, strict=True))}
    rows = [f"{day},{name},{n}" for name in regions for day, n in enumerate(regions[name], 1)]
    with pytest.warns(InputWarning, match="left out.*: Main"):
        whole = read(table("date,region,new_cases", *rows), "--region all")
    assert counts(whole) == [[46, 93, 64, 97], []]


def two_states(other):
    rows = [f"{day},A,{n}" for day, n in enumerate([1, 1, 1, 1, 1, 1, 2, 2, 2], 1)]
    return table("date,state,deaths", *rows, *(f"{day},B,{n}" for day, n in enumerate(other, 1)))


@pytest.mark.filterwarnings("ignore:.*hardly fall")
@pytest.mark.parametrize(
    ("text", "deaths"),
    [
        (two_states([1, 3, 4, 8, 9, 12, 15, 21, 22]), 2),
        (two_states([9, 3, 14, 2, 0, 12, 5, 1, 7]), 12),
        (table("date,cases,deaths", *(f"{day},{day * 7},{day // 4}" for day in range(1, 10))), 2),
        (table("date,cases,deaths", "1,10,1", "2,20,1", "3,15,2"), 4),
        (table("date,fips,deaths", "1,69,1", "2,69,1", "3,69,2"), 2),
        (table("date,Confirmed,Deaths", "1,5,1", "2,8,1", "3,9,2"), 2),
        (table("date,new_deaths,deaths_sum", "1,1,1", "2,0,1", "3,1,2"), 2),
    ],
)
def test_other_regions_and_columns_tell_totals_that_seldom_rise(read, text, deaths):
    assert counts(read(text, "--region A" * (",A," in text)))[1][-1] == deaths


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    "ends", [["\t"] * 3, ["{}\t"] * 3, ["{}\t", "", ""], ["", "\t", ""], ["{}", "{}", "{}revised"]]
)
def test_what_trails_a_line_is_no_column(read, separator, ends):
    lines = ["date{0}new_cases", "2020-03-01{0}9", "2020-03-02{0}4"]
    text = "\n".join(
        x.format(separator) + y.format(separator) for x, y in zip(lines, ends, strict=True)
    )
    assert counts(read(text)) == [[9, 4], []]


def test_a_thousands_mark_does_not_slip_into_a_trailing_column(read):
    with pytest.raises(InputError, match="line 2: 4 cells"):
        read(table("date,new_cases,", "1,1,234,"))
