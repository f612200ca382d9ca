"""`end`, `shift_onsets` and `policies_of`."""

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import covidtown as ct
from covidtown.scenario.policies import SUPPORT

NO_POLICY = ct.load_scenario("no-policy", {"days": 40})


def by_day(scenario, name):
    found = [0.0] * (scenario.days + 1)
    for days, strength in scenario.strengths_of(scenario.policies[name]):
        found[days.start : days.stop] = [strength] * len(days)
    return found


def test_of_end_and_days_the_later_holds(tmp_path):
    (file := tmp_path / "mine.toml").write_text('extends = "baseline"\nend = 2020-03-12')
    assert ct.load_scenario(file).days == 10
    assert ct.load_scenario(file, {"start": "2020-03-07"}).days == 5
    assert ct.load_scenario(file, {"days": 30}).end == dt.date(2020, 4, 1)
    assert ct.load_scenario(file, {"days": 30, "end": "2020-03-22"}).days == 20
    assert ct.load_scenario(file, {"end": "2020-03-22", "days": 30}).days == 30
    assert ct.load_scenario(file, {"end": "none"}).days == ct.load_scenario("baseline").days


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"end": "soon"}, "end: expected a date"),
        ({"end": 400}, "end: expected a date"),
        ({"end": "2019-01-01"}, "end: must be 1 to 3,650 days after 2020-02-24"),
        ({"policies_of": "Swedn"}, "policies_of: .*Did you mean Sweden"),
        ({"policies_of": 3}, "policies_of: expected a country"),
        ({"policies_of": "Vatican City"}, "policies_of: no policies of .* are recorded"),
        ({"policy_of": "Sweden"}, "Did you mean policies_of"),
    ],
)
def test_bad_values_are_refused(keys, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.load_scenario("germany", keys)


@pytest.mark.parametrize(
    ("shift", "expected"),
    [(-2, [0, 1, 1, 2, 2, 2, 2, 2, 1, 1, 0, 0]), (2, [0, 0, 0, 0, 0, 1, 1, 2, 1, 1, 0, 0])],
)
def test_onsets_move_and_easings_stay(shift, expected):
    masks = {"strength": {"3": 0.5, "5": 1, "8": 0.5}, "end": 9}
    keys = {"days": 11, "policies": {"masks": masks, "transfers": masks}, "shift_onsets": shift}
    scenario = ct.load_scenario("no-policy", keys)
    assert by_day(scenario, "masks") == [each / 2 for each in expected]
    assert by_day(scenario, "transfers") == [0, 0, 0, 0.5, 0.5, 1, 1, 1, 0.5, 0.5, 0, 0]


@pytest.mark.filterwarnings("ignore")
@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.dictionaries(st.integers(1, 30).map(str), st.sampled_from([0, 0.3, 1]), min_size=1),
    st.integers(-8, -1),
    st.integers(0, 10),
)
def test_each_day_has_the_highest_strength_of_the_days_ahead(steps, shift, start):
    usual = ct.load_scenario(NO_POLICY, {"policies.masks": {"strength": steps, "start": start}})
    before, after = (
        by_day(usual.model_copy(update={"shift_onsets": x}), "masks") for x in (0, shift)
    )
    assert after == [max(before[day : day + 1 - shift]) for day in range(41)]


def test_another_countrys_measures_replace_all_and_support_stays():
    own, sweden = (ct.load_scenario(name) for name in ("united-kingdom", "sweden"))
    mixed = ct.load_scenario("united-kingdom", {"policies_of": "Sweden"})
    for name in {*own.policies, *sweden.policies, *mixed.policies}:
        lender = own if name in SUPPORT else sweden
        assert (name in mixed.policies) == (name in lender.policies)
        assert name not in mixed.policies or by_day(mixed, name) == by_day(lender, name)
    assert (mixed.variants, mixed.posterior) == (own.variants, own.posterior)
    assert ct.load_scenario(own, {"policies_of": "SWE"}) == mixed


def test_a_change_beside_policies_of_applies_to_the_borrowed_policy():
    keys = {"policies.school_closure.strength.2020-05-01": 1, "policies_of": "Sweden"}
    days = by_day(ct.load_scenario("germany", keys), "school_closure")
    assert days[:67] == by_day(ct.load_scenario("sweden"), "school_closure")[:67]
    assert set(days[67:]) == {1}


def test_a_daily_supply_replaces_the_real_rollout_whole():
    own = {"policies.vaccination.doses_per_100k": 300}
    policies = (ct.load_scenario(name, own).policies for name in ("germany", "covid-2020"))
    assert next(policies)["vaccination"] == next(policies)["vaccination"]


def test_a_run_beyond_the_record_is_warned_of():
    with pytest.warns(ct.InputWarning, match="the real policies end on 2021-12-31"):
        ct.load_scenario("germany", {"end": "2022-02-01"})


def test_a_country_keeps_its_length_when_its_start_is_moved():
    assert ct.load_scenario("germany", {"start": "2020-02-17"}).days == 311
