import re
from typing import Annotated, Literal

import pytest
from pydantic import Field

from covidtown import InputError, load_scenario
from covidtown.data.countries.figures import countries
from covidtown.scenario.checking import check
from covidtown.scenario.draft import Draft
from covidtown.scenario.fields import Section, key
from covidtown.scenario.loading import load_stored
from covidtown.scenario.names import COUNTRY_CODES


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("town.populaton = 5000", "town.populaton: unknown key. Did you mean town.population?"),
        ("population = 5000", "population: unknown key. Did you mean town.population?"),
        ("[town]\ndays = 5", "Did you mean days? It stands before the first [table]."),
        ('extend = "rapid"', "Did you mean extends?"),
        ("[hospitl]", "Did you mean hospital?"),
        ("policies.telework.strenght = 1", "Did you mean policies.telework.strength?"),
        ("[policies.school_closur]", "Did you mean school_closure?"),
        ('policies.mine.type = "telwork"', "policies.mine.type: 'telwork' is not a type. Did you"),
        ('economy.fiscal_policy = "zero-deficit"', "Did you mean zero_deficit?"),
        ('extends = "basline"', "Did you mean baseline?"),
        ('extends = ["a", "b"]', "extends: expected one preset or file"),
        ("disease.hygiene = 1.5", "disease.hygiene: must be at most 1, not 1.5"),
        ("days = 3651", "days: must be at most 3,650, not 3651"),
        ("town.population = 100_000_001", "town.population: must be at most 100,000,000"),
        ("policies.telework.start = -1", "policies.telework.start: must be at least 0, not -1"),
        ("days = true", "days: expected a whole number, not true"),
        ("days = 1.5", "days: expected a whole number, not 1.5"),
        ("disease.hygiene = nan", "disease.hygiene: expected a number, not nan"),
        ("economy.pension = inf", "economy.pension: expected a number, not inf"),
        ("start = 0", "start: expected a date"),
        ('start = "2020-02-30"', "start: expected a date"),
        ("policies.telework.enabled = 0", "enabled: expected true or false, not 0"),
        ("town = 5", "town: expected a table of keys, not 5"),
        ("disease.critical = [0.1, 0.2]", "disease.critical: needs 17 values (to 80+) or 19"),
        ("leisure.preferences.home = [1, 0]", "leisure.preferences.home.1: must be at least"),
        ("town.roles.child = 0.5", "town.roles: the shares of the roles add up to 1.324"),
        ("policies.telework = {start = 9, end = 8}", "policies.telework.end (8) is before"),
        (
            "policies.industry_closure.start = 3",
            "policies.industry_closure: industry_closure needs",
        ),
        ("policies.transfers.group = 'age 85+'", "policies.transfers: 'age 85+' does not follow"),
        ("town.population = 3", "town.population"),
        ("format_version = 2", "format_version: the file is of version 2"),
        ('name = "other"', "name: a scenario is named after its file"),
        ("days = 5\ndisease.hygiene = 0,5", "line 2"),
        ("disease.hygiene = 0,5", "Write decimals with a point"),
    ],
)
def test_a_fault_is_named_with_the_file_that_holds_it(tmp_path, text, expected):
    (tmp_path / "faulty.toml").write_text(text)
    (tmp_path / "sound.toml").write_text('extends = "faulty.toml"\nhospital.beds_per_1k = 7')
    with pytest.raises(InputError, match=re.escape(expected)) as refusal:
        load_scenario(tmp_path / "sound.toml")
    assert str(refusal.value).startswith(f"{tmp_path / 'faulty.toml'}: ")


def test_a_cycle_is_spelt_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.toml").write_text('extends = "b.toml"')
    (tmp_path / "b.toml").write_text('extends = "./a.toml"')
    with pytest.raises(InputError, match=re.escape("cycle: a.toml -> b.toml -> a.toml")):
        load_scenario("a.toml")


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({"disease.critical.17": 0.1}, "numbered 0 to 16"),
        ({"days.first": 1}, "days is a single value"),
        ({"town..population": 1}, "is not a key"),
        ({"town.population": None}, "expected a whole number, not None"),
        ({"policies.telework.end": 3}, "policies.telework.end (3) is before"),
        ({"extends": "rapid"}, "only in a file"),
    ],
)
def test_a_faulty_override_is_named(overrides, expected):
    with pytest.raises(InputError, match=rf"^baseline \(override\): .*{re.escape(expected)}"):
        load_scenario("baseline", overrides)


class Masks(Section):
    type: Literal["masks"] = key("Kind")
    efficacy: float = key("Protection", default=0.5, le=1)


class Curfew(Section):
    type: Literal["curfew"] = key("Kind")
    hour: int = key("Start")


class Plan(Section):
    name: str
    rules: dict[str, Annotated[Masks | Curfew, Field(discriminator="type")]]
    fallback: Masks | None = None


def check_plan(rules):
    draft = Draft()
    draft.merge({"rules": rules}, "plan.toml")
    return check(draft, Plan, "plan")


def test_each_type_of_a_section_has_its_own_keys():
    assert check_plan({"masks": {}}).rules["masks"].efficacy == 0.5
    with pytest.raises(InputError, match=r"rules\.masks\.hour: unknown key"):
        check_plan({"masks": {"hour": 1}})
    with pytest.raises(InputError, match=r"rules\.masks\.efficacy: must be at most 1"):
        check_plan({"masks": {"efficacy": 2}})
    with pytest.raises(InputError, match=r"rules\.late: the key hour is missing"):
        check_plan({"late": {"type": "curfew"}})


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("strength", 1, "Did you mean policies.NAME.strength?"),
        ("town.country", "XXX", "town.country: 'XXX' is no country's ISO code"),
        ("variants.original.arrival", 9, "variants.original: the results give this name"),
        ("town.region", " ", "town.region: a name cannot be blank"),
        ("town.ages_file", "a\0b", "there is no such file"),
    ],
)
def test_a_name_that_would_mislead_is_refused(key, value, expected):
    with pytest.raises(InputError, match=re.escape(expected)):
        load_scenario("germany", {key: value})


def test_a_stored_scenario_keeps_a_name_that_is_now_refused():
    values = {"town": {"country": "XXX"}, "variants": {"original": {"arrival": 9}}}
    assert load_scenario(load_stored("old", values, "old"), {"days": 20}).town.country == "XXX"


def test_every_shipped_country_has_a_known_code():
    assert set(countries()) <= set(COUNTRY_CODES.split())
