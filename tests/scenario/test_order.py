"""Nothing depends on the order in which keys, policies and variants are written."""

from itertools import permutations

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

import covidtown as ct
from covidtown.model.policy.rules import fold
from covidtown.scenario.dated import by_day
from tests.harness import daily, scenario
from tests.mixes import ALL_TYPES, TYPES, among, policies, viruses
from tests.model.test_invariants import HARSH
from tests.model.test_random_mixes import examples

pytestmark = pytest.mark.filterwarnings("ignore::covidtown.InputWarning")

# Each of these competes with another for the same people or the same money.
RIVALS = {
    "policies.poor": {"type": "testing", "sensitivity": 0.1, "tests_per_100k": 50_000},
    "policies.good": {"type": "testing", "tests_per_100k": 50_000},
    "policies.case_isolation": {},
    "policies.tracing": {"delay": 0},
    "policies.many": {"type": "vaccination", "doses_per_100k": 9_000, "days_between": 2},
    "policies.few": {"type": "vaccination", "priority": ["everyone"], "uptake": 0.3},
    "policies.booster": {"days_between": 1},
    "policies.more": {"type": "government_purchase", "factor": 1.5},
    "policies.less": {"type": "government_purchase", "factor": 0.5},
    "variants.x": {"arrival": 3, "cases_per_100k": 2_000, "immune_escape": 0.5},
    "variants.y": {"arrival": 3, "cases_per_100k": 2_000, "transmissibility": 2},
    "variants.z": {"arrival": 6, "cases_per_100k": 2_000, "immune_escape": 0.7},
    "virus.initially_immune": 0.3,
    "virus.imported_per_100k": 500,
}


def shuffled(value, random):
    if not isinstance(value, dict):
        return value
    return {key: shuffled(value[key], random) for key in random.sample(list(value), len(value))}


@pytest.mark.parametrize(("preset", "types"), [("no-virus", TYPES), ("covid-2020", ALL_TYPES)])
@examples(4)
@given(st.data(), st.randoms(use_true_random=True))
def test_any_order_gives_the_same_run(preset, types, data, random):
    keys = HARSH | RIVALS | data.draw(policies(types=types)) | {"days": 12}
    keys |= data.draw(among({}, {"variants": data.draw(viruses)["variants"]}))
    keys["variants"] = dict(list(keys.get("variants", {}).items())[:4])
    first, *others = (
        ct.Simulation(scenario(order, preset=preset)).run_until()
        for order in (keys, dict(reversed(keys.items())), shuffled(keys, random))
    )
    for other in others:
        assert other.daily.equals(first.daily)
        assert other.infections.equals(first.infections)


def test_the_surer_test_is_offered_first_whatever_its_name():
    good, poor = RIVALS["policies.good"], RIVALS["policies.poor"]
    keys = HARSH | {"days": 12}
    alone = daily(keys | {"policies.a": good}).positive_tests.sum()
    for a, b in ((good, poor), (poor, good)):
        assert daily(keys | {"policies.a": a, "policies.b": b}).positive_tests.sum() == alone > 0


@pytest.mark.parametrize(("rise", "cut"), [(1.5, 0.5), (1.2, 0.8), (1.13, 0.87)])
def test_of_equal_changes_to_the_purchase_the_rise_holds(rise, cut):
    both = scenario(RIVALS | {"policies.more.factor": rise, "policies.less.factor": cut})
    for order in permutations([both.policies["more"], both.policies["less"]]):
        assert fold(both, order).purchase_factor == pytest.approx(rise)


def test_a_stored_study_goes_on_in_another_order(tmp_path):
    keys = HARSH | RIVALS | {"days": 12}
    one, other = scenario(keys), scenario(dict(reversed(keys.items())))
    ct.run(one, runs=1, out=tmp_path)
    assert ct.run(other, runs=2, out=tmp_path).daily.equals(ct.run(one, runs=2).daily)


def test_dated_overrides_make_one_table_as_in_a_file(tmp_path):
    keys = {"hospital.treatment.2020-03-05": 0.2, "hospital.treatment.2": 0.4}
    keys |= {"hospital.treatment": 0.9, "start": "2020-03-01"}
    for order in permutations(keys.items()):
        loaded = ct.load_scenario("germany", dict(order))
        assert by_day(loaded.hospital.treatment, loaded.start) == [0.9, 0.9, 0.4, 0.4, 0.2]
    for lines in permutations(["hospital.treatment.100 = 0.5", "start = 2020-04-01"]):
        (file := tmp_path / "late.toml").write_text("\n".join(['extends = "covid-2020"', *lines]))
        treatment = ct.load_scenario(file).hospital.treatment
        assert treatment == {"initial": 1, "2020-06-16": 0.75, "100": 0.5}


@examples(5)
@given(st.randoms(use_true_random=True))
def test_any_order_gives_the_same_scenario(tmp_path_factory, random):
    tables = {
        "disease": {"r0": 2, "infection_probability": 0.1, "detection_threshold": 0.5},
        "abroad": {"exports": {"2020-06-01": 0.5, "2020-04-01": 0.6}},
        "policies": {"masks": {"start": 5, "strength": {"2020-04-10": 1}}},
        "virus": {"seasonality": 0.3},
        "uncertainty": {"virus.seasonality": [0.1, 0.2], "behaviour.distance": [0.1, 0.2]},
    }
    parts = {"abroad.exports.2020-05-01": 0.1, "disease.detection_rate.2020-07-01": 0.9}
    parts |= {"illness.symptomatic": [0.5] * 17, "illness.symptomatic.3": 0.1}
    overridden = ct.load_scenario("germany", shuffled(tables | parts, random))
    assert overridden == ct.load_scenario("germany", tables | parts)
    assert (overridden.disease.r0, overridden.illness.symptomatic[2:4]) == (2, (0.5, 0.1))
    file = tmp_path_factory.mktemp("order") / "germany.toml"
    file.write_text(tomli_w.dumps(shuffled(tables | {"extends": "germany"}, random)))
    assert ct.load_scenario(file).model_dump() == ct.load_scenario("germany", tables).model_dump()


def test_keys_that_overrule_each_other_are_pointed_out():
    with pytest.warns(ct.InputWarning, match="probability: has no effect, as disease.r0 is given"):
        scenario({"disease.r0": 2, "disease.infection_probability": 0.1})
    with pytest.raises(ct.InputError, match="are the same key"):
        scenario({"disease.critical.3": 0.1, "disease.critical[3]": 0.2})
    with pytest.raises(ct.InputError, match="are the same day"):
        scenario({"hospital.treatment.3": 0.1, "hospital.treatment.2020-03-05": 0.2})
