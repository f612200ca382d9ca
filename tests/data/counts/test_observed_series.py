"""All five series take one path, whatever their dates and flaws."""

import gzip

import pandas as pd
import pytest

import covidtown as ct
from covidtown import InputError, InputWarning, read_observed
from covidtown.countries.observed import read_for
from covidtown.data import read_all
from tests.data.counts.test_observed_layouts import days

pytestmark = pytest.mark.filterwarnings("error")

HOSPITAL = ("in_hospital", "in_icu", "new_admissions")
ICU = """datum,bundesland_name,behandlungsgruppe,faelle_covid_aktuell
2020-03-02,Deutschland,Erwachsene,700
2020-03-02,Deutschland,Kinder,7
2020-03-02,Norland,Erwachsene,40
2020-03-02,Norland,Kinder,1
2020-03-02,Sudland,Erwachsene,660
"""
CANADA = """pruid,prname,date,numdeaths,percentoday,numdeathstoday
35,Ontario,2020-04-13,33,10.00,3
1,Canada,2020-04-13,165,10.00,15
35,Ontario,2020-04-14,36,9.09,3.000
1,Canada,2020-04-14,180,9.09,15.000
"""
EUROSTAT = """freq,sex,unit,geo\\TIME_PERIOD\t2020-W10 \t2020-W11 \t2020-W12 \t2020-W99
W,F,NR,NX\t1 \t2 ep\t: \t1
W,M,NR,NX\t0 \t2 p\t: c\t:
W,T,NR,NX\t1 \t4 p\t: \t1
W,T,NR,SX\t10 \t12 \t14 \t:
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="counts.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.fixture
def read(saved):
    return lambda text, **options: read_observed(saved(text), **options)


def by_date(table, column):
    return {f"{x:%m-%d}": y for x, y in table.set_index("date")[column].dropna().items()}


@pytest.mark.parametrize(
    "titles",
    [
        "in_hospital,in_icu,new_admissions",
        "hosp_patients,icu_patients,hospital_admissions",
        "hospitalCases,covidOccupiedMVBeds,newAdmissions",
        "hospitalizedCurrently,inIcuCurrently,hospitalizedIncrease",
        "TOTAL_IN,TOTAL_IN_ICU,NEW_IN",
        "hosp,rea,incid_hosp",
        "current_hosp,current_icu,new_hosp",
        "totale_ospedalizzati,terapia_intensiva,admissions",
        "Patients in hospital,COVID-19 patients in intensive care,Daily hospital admissions",
    ],
)
def test_publishers_names_are_known_as_columns_and_as_indicators(read, titles):
    wide = read(days(f"date,{titles},new_cases", "300,40,30,9"))
    rows = zip(titles.split(","), (300, 40, 30), strict=True)
    long = read("date,indicator,value\n" + "".join(f"2020-03-01,{x},{y}\n" for x, y in rows))
    for table in (wide, long):
        assert table.loc[0, HOSPITAL].tolist() == [300, 40, 30]


def test_an_option_names_any_series_and_a_note_what_is_left_out(read):
    text = days("date,cases,beds,ventilated,sum_in", "300,1,40,0", "310,2,41,30")
    table = read(text, cases_are="daily")
    assert list(table) == ["date", "new_cases", "total_deaths"]
    assert "columns left out: beds, ventilated, sum_in. To take" in table.attrs["reading"][-1]
    table = read(text, patients_column="cases", icu_column="ventilated", admissions_column="5")
    assert table.loc[1, HOSPITAL].tolist() == [310, 41, 30]
    assert table["new_cases"].isna().all()
    assert read("place,2020-03-01,2020-03-02\nA,5,6", holds="icu")["in_icu"].tolist() == [5, 6]
    with pytest.raises(InputError, match="both the patients and the icu"):
        read(text, patients_column="beds", icu_column="beds")


def test_an_indicator_is_found_however_late_it_starts(read):
    rows = days("date,indicator,value", *["Daily hospital occupancy,300"] * 120)
    table = read(rows + "\n2020-03-01,Daily ICU occupancy,40\n2020-03-01,ICU per million,2")
    assert table.loc[0, HOSPITAL[:2]].tolist() == [300, 40]


@pytest.mark.parametrize(
    ("text", "region", "column", "expected"),
    [
        (ICU, "Norland", "in_icu", [41]),
        (ICU, "Germany", "in_icu", [707]),
        (CANADA, "Canada", "total_deaths", [165, 180]),
        (CANADA, "Ontario", "total_deaths", [33, 36]),
    ],
)
def test_the_scenarios_region_is_found_in_any_column(saved, text, region, column, expected):
    country = {"Germany": "DEU", "Norland": "DEU"}.get(region, "CAN")
    scenario = ct.load_scenario("baseline", {"town.region": region, "town.country": country})
    assert read_for([scenario], saved(text))[column].tolist() == expected


def test_a_column_of_deaths_that_does_not_rise_by_the_daily_ones_is_no_total(read):
    table = read(days("date,new_deaths,death_rate", "1,50", "2,51", "3,52"))
    assert table["total_deaths"].tolist() == [1, 3, 6]


def test_a_total_of_deaths_is_found_among_indicators_too(read):
    rows = [f"2020-03-0{x},new deaths,3\n2020-03-0{x},deaths,{100 + 3 * x}" for x in (1, 2)]
    assert read("\n".join(["date,metric,value", *rows]))["total_deaths"].tolist() == [103, 106]


def test_names_that_may_mean_two_things(read):
    table = read("date,hospital,admissions\n2020-03-01,1,5\n2020-03-01,2,2", duplicates="sum")
    assert table.dropna(axis="columns").to_dict("list")["new_admissions"] == [7]
    assert "in_hospital" not in table
    for given, new in {(7, 14, 10): [7, 14, 10], (0, 7, 21): [0, 7, 14]}.items():
        assert read(days("date,total_admissions", *given))["new_admissions"].tolist() == new


def test_a_flaw_among_patients_does_not_cost_the_cases(read):
    text = days("date,new_cases,in_icu", "5,1", "6,few")
    with pytest.warns(InputWarning, match="left out in_icu.*line 3, in_icu: 'few'"):
        assert read(text)["new_cases"].tolist() == [5, 6]
    with pytest.raises(InputError, match="'few' is not a number"):
        read(text, icu_column="in_icu")


def test_a_region_without_a_row_has_unknown_patients_and_not_none(read):
    text = "date,state,in_icu\n2020-03-01,A,5\n2020-03-01,B,9\n2020-03-02,A,6"
    with pytest.warns(InputWarning, match="sum is left empty"):
        assert by_date(read(text, region="all"), "in_icu") == {"03-01": 14}


@pytest.mark.parametrize(
    ("text", "first", "per_day"),
    [
        (days("date,admissions,in_icu", "70,5", "140,6", step=7), "02-24", [10] * 7 + [20] * 7),
        ("yearweek,indicator,value\n2020-W10,hospitaladmissions,70", "03-02", [10] * 7),
        (days("date,cumAdmissions", 5, 75, step=7), "03-02", [10] * 7),
        (days("date,weekly_hosp_admissions", 70, 77, 84), "02-27", [10, 11, 12]),
    ],
)
def test_admissions_are_by_day_and_patients_are_never_spread(read, text, first, per_day):
    table = read(text)
    series = read_all(table)
    assert series["new_admissions"].tolist() == per_day
    assert f"{series['new_admissions'].index[0]:%m-%d}" == first
    assert series.get("in_icu", pd.Series([5, 6])).tolist() == [5, 6]


def test_a_table_of_ones_own_is_weekly_by_its_dates():
    table = pd.DataFrame({"date": ["2020-03-08", "2020-03-15"], "new_admissions": [7, 14]})
    assert read_all(table)["new_admissions"].tolist() == [1] * 7 + [2] * 7


@pytest.mark.parametrize("title", ["total_deaths", "deaths"])
@pytest.mark.parametrize(
    ("totals", "wrong"),
    [
        ([0, 10, 30, 6000, 100, 150, 190, 220, 230, 235], [3]),
        ([0, 10, 30, 60, 100, 15, 190, 220, 230, 235], [5]),
        ([0, 10, 0, 60, 100, 150, 190, 220, 230, 235], [2]),
        ([900, 10, 30, 60, 100, 150, 190, 220, 230, 235], [0]),
        ([0, 10, 30, 60, 100, 150, 190, 220, 320, 235], [8]),
    ],
)
def test_a_mistyped_total_is_left_out_and_named(read, title, totals, wrong):
    with pytest.warns(InputWarning) as caught:
        found = read(days(f"date,{title}", *totals))["total_deaths"]
    assert f"{totals[wrong[0]]:,} on 2020-03-0{wrong[0] + 1}" in str(caught[-1].message)
    assert found.dropna().to_dict() == {i: x for i, x in enumerate(totals) if i not in wrong}


def test_other_slips_in_totals(read):
    with pytest.warns(InputWarning, match="600 on 2020-03-03, 605 on 2020-03-04"):
        table = read(days("date,total_cases", 0, 30, 600, 605, 70, 80))
    assert by_date(table, "new_cases") == {"03-01": 0, "03-02": 30, "03-06": 10}
    with pytest.warns(InputWarning, match="deaths of 2020-03-06 are many times"):
        read(days("date,total_deaths", 0, 10, 30, 60, 100, 15000))
    with pytest.warns(InputWarning, match="falls steeply on 2020-03-04"):
        read(days("date,total_deaths", 0, 100, 190, 22))
    revised = [9134, 9141, 9148, 9141, 9148, 9150]
    assert read(days("date,total_deaths", *revised))["total_deaths"].tolist() == revised


@pytest.mark.parametrize(
    ("titles", "rows", "options", "last_days"),
    [
        ("start_date,end_date", ["2020-03-05,2020-03-11", "2020-03-12,2020-03-18"], {}, (11, 18)),
        ("from,to", ["2020-03-05,2020-03-11"], {"date_column": "from"}, (11,)),
        ("week_start,week_end", ["2020-03-02,2020-03-08"], {}, (8,)),
        ("Period start", ["2020-03-05", "2020-03-12"], {}, (11, 18)),
        ("Period start", ["2020-03-05", "2020-03-06"], {}, (5, 6)),
        ("week_of", ["2020-03-01"], {}, (7,)),
        ("date", ["2020-03-02", "2020-03-09"], {"rows": "week-start"}, (8, 15)),
        ("week", ["2020-03-02", "2020-03-09"], {"rows": "weekly"}, (2, 9)),
        ("year,week", ["2020,10", "2020,11"], {}, (8, 15)),
        ("Woche,Jahr,Stand", ["KW 10,2020,2021-05-01", "KW 11,2020,2021-05-01"], {}, (8, 15)),
        ("år,veckonummer", ["2020.0,10.0"], {"date_column": "veckonummer"}, (8,)),
        ("MMWR Year,MMWR Week", ["2020,10", "2020,11"], {}, (7, 14)),
        ("day,month,year", ["4,3,2020", "5,3,2020"], {}, (4, 5)),
    ],
)
def test_a_row_is_dated_by_its_last_day(read, titles, rows, options, last_days):
    table = read("\n".join([f"new_cases,{titles}", *(f"7,{row}" for row in rows)]), **options)
    assert table["date"].tolist() == [pd.Timestamp(2020, 3, day) for day in last_days]


@pytest.mark.parametrize(("title", "taken", "day"), [("week", "first", 8), ("date", "last", 2)])
def test_mondays_a_week_apart_draw_a_warning(read, title, taken, day):
    with pytest.warns(InputWarning, match=f"taken as the {taken} day.*--rows"):
        assert read(f"{title},new_cases\n2020-03-02,7\n2020-03-09,7")["date"][0].day == day


def test_weeks_are_counted_across_the_new_year(read):
    text = "år,vecka,Antal_fall_vecka,Kum_antal_fall\n2020,53,250,350\n2021,1,400,750"
    assert by_date(read(text), "new_cases") == {"01-03": 250, "01-10": 400}
    with pytest.raises(InputError, match=r"line 3.*'2021-W53' is not a date"):
        read(text.replace("2021,1", "2021,53"))


def test_eurostats_bulk_file_is_read_as_it_was_downloaded(saved, read):
    options = {"region": "NX", "holds": "deaths", "deaths_are": "daily"}
    packed = saved("", "weeks.tsv.gz")
    packed.write_bytes(gzip.compress(EUROSTAT.encode()))
    long = "LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE\n13/05/24,NX,2020-W10,1\n13/05/24,NX,2020-W11,4"
    for table in (
        read(EUROSTAT, **options),
        read_observed(packed, **options),
        read(long, **options),
    ):
        assert by_date(table, "total_deaths") == {"03-08": 1, "03-15": 5}
    packed.write_bytes(packed.read_bytes()[:-20])
    with pytest.raises(InputError, match="damaged or cut off"):
        read_observed(packed, **options)
