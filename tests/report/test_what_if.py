"""The answer says what a what-if was as it ran, and why it changed nothing."""

import pytest

import covidtown as ct
from covidtown.report.answer import answer
from covidtown.report.study import study_of
from covidtown.report.what_if import what_it_is

pytestmark = pytest.mark.filterwarnings("ignore::covidtown.InputWarning")

GERMANY = ct.load_scenario("germany")
SPRING = {
    "town.population": 1_000,
    "days": 20,
    "policies.masks": {"strength": {5: 0.5, 10: 0}},
    "policies.telework": {"start": 2},
    "policies.tracing": {"start": 50},
    "policies.contact_ban": {"enabled": False},
    "policies.stay_at_home": {"trigger": {"on": 90_000}},
    "hospital": {"beds_per_1k": 500, "usual_beds_per_1k": 600},
}


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        (
            {"abroad.exports.2020-04-01": 0.72},
            "abroad.exports stays at 0.72 from 1 April 2020 on, which drops 7 later steps of "
            "germany (0.81 to 0.99).",
        ),
        (
            {"abroad.exports": 1},
            "It differs from germany in abroad.exports = 1.0. abroad.exports stays at 1 "
            "throughout, which drops 9 later steps of germany (0.72 to 0.99).",
        ),
        (
            {"policies.masks.strength.2020-04-06": 0.9},
            "It differs from germany in policies.masks.strength.2020-04-06 = 0.9. "
            "policies.masks.strength stays at 0.9 from 6 April 2020 on, which drops 1 later step "
            "of germany (0.5).",
        ),
        (
            {"virus.seasonality": GERMANY.virus.seasonality},
            f"It fixes virus.seasonality at {GERMANY.virus.seasonality}, which germany draws anew "
            "for each run.",
        ),
        (
            {"disease.r0": 2},
            "It differs from germany in disease.r0 = 2.0. It fixes disease.infection_probability, "
            "which germany draws anew for each run.",
        ),
        (
            {"virus.imported_per_100k.2020-05-01": 0},
            "It differs from germany in virus.imported_per_100k.2020-05-01 = 0.0.",
        ),
        (
            {"policies.leisure_closure.start": "2020-03-08"},
            "It differs from germany in policies.leisure_closure.start = 2020-03-08, "
            "policies.leisure_closure.strength.2020-03-08 = 0.75.",
        ),
        (
            {"policies.stay_at_home.end": "2020-06-30"},
            "It differs from germany in policies.stay_at_home.end = 2020-06-30. Its strength "
            "falls to 0, so stay_at_home ends on 5 May 2020.",
        ),
        (
            {"policies.stay_at_home.start": "2020-06-30"},
            "It differs from germany in policies.stay_at_home.start = 2020-06-30. Its strength "
            "is 0 at first, so stay_at_home begins on 15 October 2020.",
        ),
        (
            {"policies.testing.strength": {"2020-04-22": 0.2, "2020-11-04": 0, "2021-03-13": 0.2}},
            "It differs from germany in policies.testing.strength (every step 7 days earlier).",
        ),
    ],
)
def test_what_was_really_changed_is_said(changes, text):
    assert what_it_is(ct.load_scenario(GERMANY, changes), GERMANY, is_named_so=False) == f" {text}"


def test_a_point_of_a_sweep_says_what_its_name_does_not():
    point = ct.load_scenario(GERMANY, {"disease.detection_rate.2020-06-01": 0.5})
    text = what_it_is(point, GERMANY, is_named_so=True)
    assert text.startswith(" disease.detection_rate stays at 0.5 from 1 June 2020 on, which drops")
    assert "It fixes disease.detection_rate.2020-06-01, " in text


def test_steps_after_the_last_day_are_not_missed():
    short = ct.load_scenario(GERMANY, {"days": 50})
    what_if = ct.load_scenario(short, {"abroad.exports.2020-04-01": 0.5})
    assert "drops" not in what_it_is(what_if, short, is_named_so=False)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"policies.telework.start": 2}, "has the value that a has already"),
        ({"policies.tracing.coverage": 1}, "tracing begins only after the last day"),
        ({"policies.contact_ban.start": 1}, "contact_ban is switched off"),
        ({"policies.masks.end": 15}, "To prolong it, set policies.masks.strength.10"),
        ({"policies.telework.end": 90}, "telework has the same strength as before on every day"),
        ({"policies.stay_at_home.strength": 0.5}, "the trigger of stay_at_home is not reached"),
        ({"policies.more": {"type": "telework", "start": 9}}, "only the stricter holds"),
        ({"policies.booster": {}}, "no policy gives first doses"),
        ({"vaccine.days_to_effect": 1}, "never in force: vaccination"),
        ({"disease.max_contacts": 3}, 'not used, as contacts.model is "diaries"'),
        ({"abroad.exports.2020-05-01": 0.5}, "abroad.exports differs only after the last day"),
        ({"variants.alpha.arrival": 60}, "alpha arrives only after the last day"),
        ({"hospital.beds_per_1k": 600}, "no run is ever short of these beds"),
        ({"virus.reinfection_severity": 0.1}, "nothing that happens within 20 days among 1,000"),
    ],
)
def test_a_what_if_that_changes_nothing_says_why(changes, cause):
    reference = ct.load_scenario("covid-2020", SPRING, name="a")
    results = ct.run([reference, ct.load_scenario(reference, changes, name="b")], runs=1)
    found = answer(study_of(results))
    assert "Germany would have the same deaths and GDP by" in found.headline
    assert cause in found.paragraphs[0].text
