"""The Oxford tracker's editions, the rule, and what-ifs on a country's file."""

import datetime as dt
import re
from pathlib import Path

import pandas as pd
import pytest

import covidtown as ct
from covidtown.cli.country import country
from covidtown.countries.rule import IN_SOME_REGIONS, INDICATORS, STRENGTHS
from covidtown.data.policies.oxford import WITH_REGIONAL_FLAG

DATES = pd.date_range("2020-01-01", "2021-01-10")
# Each indicator's level and flag from a date on.
HISTORY = {
    "C1": {"2020-03-10": (3, 0), "2020-03-16": (3, 1), "2020-05-18": (1, 1), "2021-01-04": (3, 1)},
    "C3": {"2020-03-01": (2, 1)},
    "C4": {"2020-03-18": (4, 1), "2020-06-01": (1, 1)},
    "H2": {"2020-01-20": (1, None)},
    "E1": {"2020-04-01": (2, 0)},
}
SCHOOLS = STRENGTHS["school_closure"]["C1"]
EVENTS, GATHERINGS = (STRENGTHS["gathering_limit"][code] for code in ("C3", "C4"))
SCHOOLS_IN_PART = round(SCHOOLS[1] + IN_SOME_REGIONS * (SCHOOLS[2] - SCHOOLS[1]), 3)
EXPECTED = {
    "school_closure": {"2020-03-10": SCHOOLS_IN_PART, "2020-03-16": 1, "2020-05-18": SCHOOLS[0]},
    "gathering_limit": {
        "2020-03-01": EVENTS[1],
        "2020-03-18": GATHERINGS[3],
        "2020-06-01": EVENTS[1],
    },
    "case_isolation": {"2020-01-20": 1},
    "household_isolation": {"2020-01-20": 1},
    "hospital_hygiene": {"2020-01-20": 1},
    "short_time_work": {"2020-03-18": 1},
    "relief_package": {"2020-04-01": 1},
}


def tracker(name="Belgium", code="BEL", region=None, history=HISTORY):
    table = pd.DataFrame({"CountryName": name, "CountryCode": code, "RegionName": region}, DATES)
    table["Jurisdiction"] = "STATE_TOTAL" if region else "NAT_TOTAL"
    table["Date"] = DATES.strftime("%Y%m%d")
    for indicator in INDICATORS:
        columns = [f"{indicator}_Level", f"{indicator}_Flag"]
        table[columns] = 0.0, float("nan")
        for date, (level, flag) in history.get(indicator, {}).items():
            table.loc[date:, columns] = level, float("nan") if flag is None else flag
    return table


def final(table):
    """The majority's columns, beside those of the unvaccinated and notes."""
    table = table.rename(columns=lambda title: title.replace("C1_", "C1M_").replace("8_", "8EV_"))
    table.insert(5, "C1NV_Level", 2)
    table.insert(5, "C1_Notes", 'Closed, "for now".\nSee the decree.')
    return table


def legacy(table):
    return table.drop(columns=["RegionName", "Jurisdiction"])


def combined(table):
    for code in INDICATORS:
        level, flag = table.pop(f"{code}_Level"), table.pop(f"{code}_Flag")
        letters = {0: "T", 1: "G"} if code in WITH_REGIONAL_FLAG else {0: "F", 1: "A"}
        table[f"{code}_combined_numeric"] = level - 0.5 * (flag == 0)
        table[f"{code}_combined"] = [
            f"{each:.0f}{letters.get(mark, '')}" for each, mark in zip(level, flag, strict=True)
        ]
    return table


@pytest.fixture
def saved(tmp_path):
    def save(*tables):
        pd.concat(tables).to_csv(tmp_path / "OxCGRT.csv", index=False)
        return tmp_path / "OxCGRT.csv"

    return save


def strengths(scenario):
    return {name: policy.strength for name, policy in scenario.policies.items()}


def on(scenario, name, date):
    day = scenario.day_of(dt.date.fromisoformat(date))
    return sum(x for days, x in scenario.strengths_of(scenario.policies[name]) if day in days)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("edition", [final, legacy, combined])
def test_each_edition_of_the_long_file_gives_the_same_policies(saved, edition):
    file = saved(edition(tracker("Belize", "BLZ", history={})), edition(tracker()))
    assert strengths(ct.country("Belgium", file)) == EXPECTED


@pytest.mark.filterwarnings("error")
def test_the_folder_gives_them_too(tmp_path):
    for title, values in tracker().iloc[:, 5:].items():
        row = pd.DataFrame([values.set_axis(DATES.strftime("%d%b%Y"))], ["1"])
        row.insert(0, "country_code", "BEL")
        row.to_csv(tmp_path / f"{title.lower()}.csv")
    assert strengths(ct.country("Belgium", tmp_path)) == EXPECTED
    with pytest.raises(ct.InputError, match="holds one indicator"):
        ct.country("Belgium", tmp_path / "c1_level.csv")


def test_a_region_takes_its_own_rows_if_there_are_any(saved):
    own = tracker(region="Flanders", history={"H6": {"2020-07-01": (4, 1)}})
    file = saved(own, tracker(), own.assign(Jurisdiction="STATE_GOV", H6_Level=1))
    with pytest.warns(ct.InputWarning) as caught:
        flanders, ghent = (ct.country("BEL", file, name, 300_000) for name in ("flanders", "Ghent"))
    told = [str(each.message) for each in caught if "policies" in str(each.message)]
    assert told == [
        "No policies of Ghent are known from OxCGRT.csv. Those of Belgium stand in. "
        "It has rows for Flanders."
    ]
    assert strengths(flanders) == {"masks": {"2020-07-01": 1}}
    assert strengths(ghent) == strengths(ct.country("BEL", file)) == EXPECTED


@pytest.mark.parametrize(
    ("region", "day"), [("BE_LG", 1), ("Liege", 1), ("be_62063", 2), ("Liège/Liège", 2)]
)
@pytest.mark.filterwarnings("ignore:.*a state and a city")
def test_a_state_or_city_is_found_by_its_name_or_code(saved, region, day):
    state, city = (
        tracker(region="Liège", history={"H6": {f"2020-07-0{x}": (4, 1)}}).assign(
            RegionCode="BE_LG"
        )
        for x in (1, 2)
    )
    city = city.assign(CityName="Liège", CityCode="BE_62063", Jurisdiction="CITY_TOTAL")
    scenario = ct.country("BEL", saved(tracker(), city, state), region, 200_000)
    assert scenario.town.region in ("Liège", "Liege")
    assert ("--region BE_62063" in "".join(scenario.notes)) == (region == "Liege")
    assert strengths(scenario) == {"masks": {f"2020-07-0{day}": 1}}


def test_a_nations_table_of_ages_does_not_pass_for_a_citys(tmp_path):
    ages = {"0-19": 2000, "20-64": 6000, "65-79": 1500, "80+": 500}
    (file := tmp_path / "ages.csv").write_text(
        "region,age,people\n" + "".join(f"Belgium,{x},{y}\n" for x, y in ages.items())
    )
    with pytest.raises(ct.InputError, match="population of Ghent is not known"):
        ct.country("BEL", region="Ghent", ages=file)
    with pytest.warns(ct.InputWarning) as caught:
        ct.country("BEL", region="Ghent", population=1000, ages=file)
    assert "no ages of Ghent. Those of Belgium stand in" in "".join(str(x.message) for x in caught)


def test_the_workbook_has_a_sheet_for_each_indicator(tmp_path):
    place = {"country_code": ["BEL"], "country_name": ["Belgium"], "15Mar2020": [0]}
    with pd.ExcelWriter(tmp_path / "all.xlsx") as book:
        for sheet, value in {
            "stringency_index": 45.5,
            "c1_school_closing": 3,
            "c1_flag": 0,
        }.items():
            pd.DataFrame(place | {"16Mar2020": [value]}).to_excel(book, sheet_name=sheet)
    with pytest.warns(ct.InputWarning, match="has no value"):
        scenario = ct.country("BEL", tmp_path / "all.xlsx")
    assert strengths(scenario) == {"school_closure": {"2020-03-16": SCHOOLS_IN_PART}}


def test_missing_days_keep_the_last_level_and_are_named(saved):
    table = tracker()
    with pytest.warns(ct.InputWarning, match="no value from 2020-05-10 to 2020-05-19 for any"):
        scenario = ct.country("BEL", saved(table[:"2020-05-09"], table["2020-05-20":]))
    assert [on(scenario, "school_closure", f"2020-05-{day}") for day in (19, 20)] == [1, SCHOOLS[0]]


@pytest.mark.parametrize(
    ("column", "caution"),
    [("C1_Flag", "no flag from 2020-03-10"), ("H6_Level", "2020-12-31 for H6")],
)
def test_a_missing_column_is_named(saved, column, caution):
    with pytest.warns(ct.InputWarning, match=caution):
        ct.country("BEL", saved(tracker().drop(columns=column)))


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ([tracker("Belize", "BLZ")], "no rows for Belgium. It has Belize"),
        ([tracker(region="Flanders")], "Of its regions, it has Flanders"),
        ([tracker().assign(C2_Level=4)], "line 2: C2_Level: expected a level from 0 to 3, not '4'"),
        ([tracker().assign(C1_Flag="yes")], "line 2: C1_Flag: expected a flag"),
        ([tracker(), tracker(history={})], "another value for 2020-03-10"),
        ([tracker().assign(Date="soon")], "line 2: 'soon' is not a date"),
        ([tracker().iloc[:, :5].assign(**{"S1_School closing": 1})], "of early 2020"),
        ([tracker().iloc[:, 4:]], "not a table of the Oxford tracker"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused(saved, tables, cause):
    with pytest.raises(ct.InputError, match=rf"OxCGRT\.csv.*{cause}"):
        ct.country("Belgium", saved(*tables))


def test_level_two_of_workplace_closing_closes_more_the_stricter_the_other_rules(saved):
    history = {"C2": {"2020-03-01": (2, 1), "2020-06-01": (3, 1)}}
    history |= {"C1": {"2020-04-01": (3, 1), "2020-06-01": (0, 1)}}
    history |= {code: {"2020-05-01": (top, 1)} for code, top in (("C4", 4), ("C6", 3))}
    closure = strengths(ct.country("BEL", saved(tracker(history=history))))["leisure_closure"]
    assert list(closure.values()) == [0.1, round(0.1 + 0.6 / 2.7**2, 2), 0.7, 1]


def test_factories_close_only_in_the_first_months_of_closures(saved):
    history = {"C2": {"2020-03-01": (2, 1), "2020-06-01": (3, 1)}}
    found = strengths(ct.country("BEL", saved(tracker(history=history))))
    assert found["factory_closure"] == {"2020-06-01": 0.6, "2020-06-09": 0}
    assert found["shop_closure"] == {"2020-06-01": 1}


def test_income_support_is_benefits_where_no_scheme_kept_jobs(saved):
    found = strengths(ct.country("USA", saved(tracker("United States", "USA"))))
    assert "short_time_work" not in found
    assert found["higher_benefits"] == found["relief_package"] == {"2020-04-01": 1}


MEASURES = """Country,Response_measure,date_start,date_end
Belgium,ClosSec,2020-03-16,2020-05-17
Belgium,ClosPrimPartial,2020-03-16,2020-05-17
Belgium,StayHomeOrder,2020-03-18,2020-03-31
Belgium,RestaurantsCafes,2020-10-19,NA
France,RestaurantsCafes,2020-03-15,2020-06-01
"""


@pytest.mark.parametrize(
    "text",
    [MEASURES, re.sub(r"(\d{4})-(\d\d)-(\d\d)", r"\3.\2.\1", MEASURES).replace(",", ";")],
)
def test_the_ecdcs_measures_say_what_was_closed(saved, tmp_path, text):
    (file := tmp_path / "ecdc.csv").write_text(text)
    history = HISTORY | {"C2": {"2020-03-18": (3, 1), "2020-04-10": (0, 1)}}
    scenario = ct.country("BEL", [file, saved(tracker(history=history))])
    assert on(scenario, "school_closure", "2020-04-01") == 0.25 + 0.55 / 2
    assert on(scenario, "school_closure", "2020-06-01") == SCHOOLS[0] / 2  # the tracker's, halved
    found = strengths(scenario)
    assert found["factory_closure"] == {"2020-03-18": 1, "2020-04-01": 0}
    assert list(found["leisure_closure"].values()) == [0.75, 0.5, 0, 0.45]
    assert found["gathering_limit"] == EXPECTED["gathering_limit"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("2020-03-31", "2020-03-01", "line 4: StayHomeOrder ends on 2020-03-01, before"),
        ("2020-10-19", "", "line 5: date_start: the date is missing"),
        ("2020-03-18", "soon", "line 4: date_start: 'soon' is not a date"),
        ("date_end", "until", "expected a column date_end"),
    ],
)
def test_bad_measures_are_refused(saved, tmp_path, old, new, cause):
    (file := tmp_path / "ecdc.csv").write_text(MEASURES.replace(old, new))
    with pytest.raises(ct.InputError, match=rf"ecdc\.csv.*{cause}"):
        ct.country("BEL", [saved(tracker()), file])


def test_the_measures_need_the_tracker_and_their_country(saved, tmp_path):
    (file := tmp_path / "ecdc.csv").write_text(MEASURES.replace("Belgium", "Spain"))
    with pytest.raises(ct.InputError, match="only refine the Oxford tracker"):
        ct.country("BEL", file)
    with pytest.warns(ct.InputWarning, match="no measures of Belgium.*It has Spain"):
        assert strengths(ct.country("BEL", [saved(tracker()), file])) == EXPECTED


def test_the_docs_show_the_rule():
    page = (Path(__file__).parents[2] / "docs" / "your-region.md").read_text(encoding="utf-8")
    for policy, scales in STRENGTHS.items():
        for code, scale in scales.items():
            levels = " | ".join(f"{each:g}" for each in scale)
            assert f"| `{policy}` | {code}, {INDICATORS[code]} | {levels} |" in page


@pytest.fixture
def belgium(saved, tmp_path):
    country("Belgium", [str(saved(tracker()))], out=str(tmp_path / "belgium.toml"))
    return tmp_path / "belgium.toml"


def test_the_file_is_the_scenario_that_python_gives(belgium, tmp_path):
    scenario = ct.load_scenario(belgium, name="Belgium")
    assert scenario == ct.country("Belgium", tmp_path / "OxCGRT.csv")
    assert scenario.start + dt.timedelta(scenario.days) == dt.date(2020, 12, 31)


@pytest.mark.parametrize("shift", [-7, 0, 7])
def test_a_shift_moves_every_date_and_earlier_policies_hold_on_day_1(belgium, shift):
    changes = {"shift_policies": shift, "town.population": 1000, "days": 30}
    scenario = ct.load_scenario(belgium, changes)
    spells = ct.run(scenario, runs=1).policies.set_index("policy").start
    assert (spells["case_isolation"], spells["school_closure"]) == (1, 15 + shift)


def test_a_policy_is_switched_off_in_one_line(belgium):
    scenario = ct.load_scenario(belgium, {"policies.school_closure.enabled": False})
    assert not scenario.strengths_of(scenario.policies["school_closure"])


def test_a_policy_is_replaced_from_a_date_on_and_keeps_its_past(belgium):
    key = "policies.school_closure.strength"
    child = belgium.with_name("open.toml")
    child.write_text(f'extends = "belgium.toml"\n{key}.2020-04-20 = 0\n')
    expected = {"2020-03-10": SCHOOLS_IN_PART, "2020-03-16": 1, "2020-04-20": 0}
    for scenario in (
        ct.load_scenario(child),
        ct.load_scenario(belgium, {f"{key}.2020-04-20": 0}),
        ct.load_scenario(ct.load_scenario(belgium), {key: {dt.date(2020, 4, 20): 0}}),
    ):
        assert strengths(scenario) == EXPECTED | {"school_closure": expected}
