"""Values that change by date. Day 0 is 2020-03-02."""

import datetime as dt
import re

import pytest

from covidtown import InputError, InputWarning, load_scenario
from covidtown.scenario.dated import by_day
from covidtown.scenario.draws import drawn
from covidtown.scenario.showing import as_toml
from tests.harness import HARMLESS, about, daily, policy, scenario, simulate

START = dt.date(2020, 3, 2)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (7, [7]),
        ({"initial": 1, "2": 5, "2020-03-06": 3}, [1, 1, 5, 5, 3]),
        ({"3": 2, "1": 4}, [4, 4, 4, 2]),
        ({"initial": 1, "2019-12-01": 2, "2020-01-01": 3, "1": 4}, [3, 4]),
        ({"initial": 1, "2199-01-01": 2}, [1]),
    ],
)
def test_each_value_holds_until_the_next(value, expected):
    assert by_day(value, START) == expected


@pytest.mark.parametrize(
    "change",
    [
        {"hospital.beds_per_1k": {3: 9}},
        {"hospital.beds_per_1k": {dt.date(2020, 3, 5): 9}},
        {"hospital.beds_per_1k.2020-03-05": 9},
        {"hospital": {"beds_per_1k": {"3": 9}}},
    ],
)
def test_a_table_keeps_the_past_and_replaces_the_future(change):
    earlier = scenario({"hospital.beds_per_1k": {2: 4, 5: 6}})
    assert by_day(load_scenario(earlier, change).hospital.beds_per_1k, START) == [8, 8, 4, 9]


def test_what_show_prints_loads_to_the_same_tables(tmp_path):
    dated = policy("masks", strength={"2020-03-09": 0.5, 20: 1.0})
    original = scenario(dated | {"disease.r0": 2.0}, preset="covid-2020")
    (file := tmp_path / "covid-2020.toml").write_text(as_toml(original), encoding="utf-8")
    assert load_scenario(file).model_dump() == original.model_dump()


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ({}, "the table is empty"),
        ({"soon": 0.5}, "'soon' is not a date"),
        ({"2020-02-30": 0.5}, "'2020-02-30' is not a date"),
        ({-3: 0.5}, "'-3' is not a date"),
        ({"2020-03-16": 1.5}, "must be at most 1, not 1.5"),
        ({"2020-03-16": "half"}, "expected a number"),
        ({"2020-03-16": {"x": 1}}, "expected a number"),
        ({"2020-03-16": 0.5, 14: 0.2}, "2020-03-16 and 14 are the same day"),
        ([0.5, 0.2], "a table by date"),
    ],
)
@pytest.mark.parametrize(
    "key", ["hospital.treatment", "disease.detection_rate", "policies.masks.strength"]
)
def test_a_faulty_table_is_named(key, table, expected):
    with pytest.raises(InputError, match=f"{key}.*{re.escape(expected)}"):
        scenario({key: table})


@pytest.mark.parametrize("name", ["treatment", "strength"])
def test_a_policy_or_variant_may_be_named_like_a_dated_key(name):
    named = scenario(policy(name, type="masks", start=3) | {f"variants.{name}.arrival": 5})
    changed = load_scenario(named, {f"policies.{name}.end": 9, f"variants.{name}": {"severity": 2}})
    masks, variant = changed.policies[name], changed.variants[name]
    assert (masks.type, masks.start, masks.end, variant.arrival) == ("masks", 3, 9, 5)


def test_of_two_ways_to_say_one_thing_the_later_holds():
    by_r0 = scenario({"disease.r0": 2.0, "disease.detection_rate": 0.5})
    plain = {"disease.infection_probability": 0.1, "disease.detection_threshold": 0.75}
    assert load_scenario(by_r0, {"days": 5}).disease == by_r0.disease
    assert load_scenario(by_r0, plain).disease.r0 is None
    assert load_scenario(by_r0, plain).detection_rates == [0.25]


@pytest.mark.parametrize(
    ("shift", "doses"),
    [
        (0, [0, 0, 10, 10, 0, 5, 5, 0]),
        (1, [0, 0, 0, 10, 10, 0, 5, 5]),
        (-2, [0, 10, 0, 5, 5, 0, 0, 0]),
    ],
)
def test_a_new_policy_is_off_until_its_first_date_and_can_be_shifted(shift, doses):
    strength = {2: 1.0, 4: 0.0, "2020-03-07": 0.5}
    campaign = policy("vaccination", doses_per_100k=1_000.0, strength=strength, end=6)
    assert list(daily(campaign | {"days": 7, "shift_policies": shift}).vaccine_doses) == doses


def test_an_inherited_policy_has_its_full_strength_until_the_first_date():
    full = scenario(policy("masks", start=2) | {"days": 9})
    eased = load_scenario(full, {"policies.masks.strength": {5: 0.5}})
    assert eased.strengths_of(eased.policies["masks"]) == [(range(2, 5), 1), (range(5, 10), 0.5)]


@pytest.mark.parametrize("start", ["2020-03-08", "2020-3-8", dt.date(2020, 3, 8), 13])
def test_an_earlier_start_brings_the_first_strength_forward(start, tmp_path):
    germany, key = load_scenario("germany"), "policies.leisure_closure.start"
    (file := tmp_path / "early.toml").write_text(f'extends = "germany"\n{key} = 13')
    ranged = load_scenario(germany, {f"uncertainty.{key}": [12, 13]})
    draws = [drawn(ranged, seed) for seed in range(9)]
    (usual, _), *later = germany.strengths_of(germany.policies["leisure_closure"])
    assert usual == range(21, 57)
    for early in (
        load_scenario("germany", {key: start}),
        load_scenario(germany, {key: start}),
        load_scenario(file),
        next(each for each in draws if each.policies["leisure_closure"].start == 13),
    ):
        found = early.strengths_of(early.policies["leisure_closure"])
        assert found == [(range(13, 57), 0.75), *later]


@pytest.mark.parametrize(
    ("changes", "stretches"),
    [
        ({"start": 6}, [(range(6, 8), 0.5), (range(8, 10), 1)]),
        ({"start": 2, "strength.7": 0.9}, [(range(2, 7), 0.5), (range(7, 10), 0.9)]),
        ({"start": 2, "strength.4": 0.9}, [(range(4, 10), 0.9)]),
    ],
)
def test_a_start_leaves_alone_what_is_given_beside_it(changes, stretches):
    base = scenario(policy("masks", strength={5: 0.5, 8: 1}) | {"days": 9})
    changed = load_scenario(base, {f"policies.masks.{key}": x for key, x in changes.items()})
    assert changed.strengths_of(changed.policies["masks"]) == stretches


def test_a_start_or_an_end_that_the_strengths_overrule_is_pointed_out(tmp_path):
    with pytest.warns(
        InputWarning, match="end: .* set policies.factory_closure.strength.2020-05-29$"
    ):
        load_scenario("united-kingdom", {"policies.factory_closure.end": "2020-12-01"})
    (file := tmp_path / "own.toml").write_text("policies.masks = { start = 3, strength.9 = 1 }")
    with pytest.warns(InputWarning, match="masks.start: the strength is 0 until 9"):
        load_scenario(file)


def test_imports():
    rates = {"virus.imported_per_100k": {2: 50.0, 6: 200.0, 8: 0.0}, "days": 9}
    assert list(daily(HARMLESS | rates).infections_imported) == [0, 0, 0, 1, 0, 1, 2, 2, 0, 0]


@pytest.mark.parametrize(("beds", "critical"), [("beds_per_1k", 0), ("icus_per_100k", 1)])
def test_beds(beds, critical):
    """Each day's ten imported cases need a bed eight days later."""
    keys = {"disease.hospitalised": [1] * 17, "disease.critical": [critical] * 17, "days": 12}
    keys |= {"virus.imported_per_100k": 100.0, f"hospital.{beds}": {0: 0, 11: 1_000}}
    days = daily(HARMLESS | keys, 10_000)[9:]
    assert list(days.new_admissions) == [0, 0, 10, 10]
    assert list(days.refused_bed + days.refused_icu) == [10, 10, 0, 0]


def test_the_share_detected():
    """Symptoms start four days after an import."""
    keys = {"disease.hospitalised": [0] * 17, "disease.detection_rate": {0: 0.1, 6: 0.7}}
    keys |= {"virus.imported_per_100k": 20_000.0, "virus.imports_until": 2, "days": 7}
    detected = simulate(HARMLESS | keys, 10_000).infections.groupby("day").detected.mean()
    assert list(detected) == [about(0.1, 1_800), about(0.7, 1_400)]
