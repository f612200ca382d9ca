"""Doses, variants and holidays, from publishers' layouts and from the shipped record."""

import datetime as dt

import pytest

import covidtown as ct
from covidtown.data.countries.figures import countries
from covidtown.data.countries.history import History, Rollout, recorded
from covidtown.data.countries.passes import policies_with_passes
from covidtown.scenario.programmes import Vaccination
from tests.countries.test_policies import MEASURES, on, saved, tracker  # noqa: F401

pytestmark = pytest.mark.filterwarnings("ignore:No (dose|variant) is known")

FIRST = """Entity,Code,Day,people_vaccinated_per_hundred
Belgium,BEL,2021-01-03,0
Belgium,BEL,2021-01-10,7
Belgium,BEL,2021-01-17,
Belgium,BEL,2021-01-24,22.5
Belgium,BEL,2021-01-31,21
Belize,BLZ,2021-01-31,50
"""
SECOND = """Entity,Day,"People fully vaccinated (cumulative, per hundred)"
Belgium,2021-01-24,0
Belgium,2021-01-31,3.5
"""
BY_AGE = """location,date,age_group,people_vaccinated_per_hundred
Belgium,2021-01-31,18-59,10
Belgium,2021-01-31,60-79,50
Belgium,2021-01-31,80+,104
"""
CLADES = """country,week,"20I (Alpha, V1)",21I (Delta),21J (Delta),21K (Omicron)
Belgium,2021-01-04,1.22,0,0,0
Belgium,2021-01-18,50,0,0,0
Belgium,2021-05-10,95,2,3,0
Belgium,2021-05-24,90,4,6,0
Belgium,2021-12-06,0,1,97,2
"""


@pytest.fixture
def file(tmp_path):
    def write(text):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text(text)
        return path

    return write


def doses(*files, name="Belgium", **more):
    scenario = ct.country(name, vaccinations=files, end="2021-12-31", **more)
    return scenario.policies["vaccination"]


@pytest.mark.parametrize("marks", [{}, str.maketrans(",.", ";,")])
def test_running_totals_become_weeks_that_never_fall(file, marks):
    found = doses(file(FIRST.translate(marks)), file(SECOND), file(BY_AGE))
    assert found.start == dt.date(2021, 1, 4)
    assert found.rollout == [(0.07, 0.14, 0.21, 0.21), (0, 0, 0, 0.035)]
    assert found.uptake == (0, 0, 0, 0.04, *[0.1] * 8, *[0.5] * 4, 1)


def test_without_ages_europes_pattern_is_moved_to_the_total(file):
    uptake, ages = doses(file(FIRST)).uptake, countries()["BEL"].ages
    assert sum(x * y for x, y in zip(uptake, ages, strict=True)) == pytest.approx(0.21, abs=0.005)
    assert uptake[-1] > uptake[6] > uptake[1]


def test_daily_counts_by_age_add_up(file):
    rows = "2021-01-01,80,,0,0\n2021-01-04,80,,500,0\n2021-01-08,,,200,0\n"
    counts = file(f"date,age_band_min,age_band_max,first_dose,second_dose\n{rows}")
    with pytest.warns(ct.InputWarning):
        found = doses(counts, region="Ghent", population=100_000)
    assert (found.start, found.first_doses) == (dt.date(2021, 1, 2), (0.007,))
    assert found.uptake[-1] == round(500 / (1e5 * countries()["BEL"].ages[-1]), 2)


def test_the_rkis_file_is_germanys(file):
    header = "date,impf_quote_min1,impf_quote_min1_alter_60plus"
    rki = file(f"{header}\n2021-01-01,0,\n2021-01-08,2.5,9\n")
    assert (doses(rki, name="DEU").first_doses, doses(rki, name="DEU").uptake[12]) == (
        (0.025,),
        0.09,
    )
    with pytest.raises(ct.InputError, match="Germany's doses, not Belgium's"):
        doses(rki)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FIRST.replace(",7", ",many"), "line 3: people_vaccinated_per_hundred: 'many' is not a"),
        (FIRST.replace(",7", ",-7"), "line 3: .* expected 0 to 300, not -7"),
        (FIRST.replace("2021-01-10", ""), "line 3: Day: the date is missing"),
        (FIRST.replace("Belgium,BEL", "Spain,ESP"), "no first doses of Belgium.*Spain"),
        (SECOND, "no first doses of Belgium"),
        (BY_AGE.replace("80+", "old"), "line 4: age_group: expected ages"),
        (CLADES, "expected the people who had each dose"),
    ],
)
def test_bad_doses_are_refused(file, text, cause):
    with pytest.raises(ct.InputError, match=rf"0\.csv.*{cause}"):
        doses(file(text))


def test_a_variant_arrives_when_its_clades_make_a_tenth(file):
    variants = ct.country("BEL", variants=file(CLADES), end="2021-12-31").variants
    # Alpha's odds grow ninefold up to a tenth, and as much again by the next period's middle.
    arrivals = {name: str(each.arrival) for name, each in variants.items()}
    assert arrivals == {"alpha": "2021-01-18", "delta": "2021-05-31"}
    assert variants["delta"].efficacy.infection[0] == 0.57


def test_shares_may_have_a_row_for_each_variant(file):
    text = "location,date,variant,perc_sequences\nBelgium,2021-06-14,Delta,10\n"
    (delta,) = ct.country("BEL", variants=file(text), end="2021-12-31").variants.values()
    assert delta.arrival == dt.date(2021, 6, 7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLADES.replace(",50,", ",150,"), "line 3: .* expected 0 to 100"),
        (CLADES.replace("01-18", "01-04"), "line 3: 2021-01-04 stands twice"),
        (CLADES.replace("Belgium", "Spain"), "no rows for Belgium. It has Spain"),
        (FIRST, "expected shares of variants"),
    ],
)
def test_bad_shares_are_refused(file, text, cause):
    with pytest.raises(ct.InputError, match=rf"0\.csv.*{cause}"):
        ct.country("BEL", variants=file(text))


def test_a_holiday_lasts_while_it_is_the_nearest_report(file, saved):  # noqa: F811
    statuses = {"20/06": "Fully open", "29/06": "Academic break", "30/08": "Closed due to COVID-19"}
    rows = "".join(f"{day}/2020,BEL,Belgium,{status}\n" for day, status in statuses.items())
    scenario = ct.country("BEL", [saved(tracker()), file(f"Date,ISO,Country,Status\n{rows}")])
    assert scenario.contacts.school_holidays == {"initial": 0, "2020-06-25": 1, "2020-07-30": 0}


def test_the_tracker_holds_alone_once_the_ecdc_has_dropped_a_country(file, saved):  # noqa: F811
    measures = file(MEASURES + "France,ClosSec,2021-08-01,NA\n")
    scenario = ct.country("BEL", [saved(tracker()), measures], end="2021-01-10")
    assert [on(scenario, "leisure_closure", f"2020-10-{day}") for day in (19, 20)] == [0.45, 0]
    assert on(scenario, "school_closure", "2021-01-05") == 1


@pytest.mark.filterwarnings("error")
def test_the_record_needs_no_file():
    year, both = (ct.country("Belgium", "recorded", end=end) for end in (None, "2021-12-31"))
    assert (year.days, both.days) == (311, 676)
    assert list(both.variants) == ["alpha", "delta", "omicron"]
    assert 0.7 < both.policies["vaccination"].first_doses[52] < 0.85
    assert (
        on(year, "leisure_closure", "2020-11-15") == on(both, "leisure_closure", "2020-11-15") > 0.5
    )


def test_short_of_a_lockdown_the_rules_spare_the_vaccinated():
    day = [dt.date(2021, 1, 1) + dt.timedelta(7 * week) for week in range(5)]
    venues, masks = {day[0]: 0.5, day[3]: 0.75, day[4]: 0.0}, {day[0]: 1.0}
    history = History(
        policies={"leisure_closure": venues, "gathering_limit": {day[0]: 0.8}, "masks": masks},
        rollout=Rollout(day[0], [(0.04, 0.52)]),
    )
    assert policies_with_passes(history) == {
        "leisure_closure": {day[0]: 0.5, day[2]: 0.25, day[3]: 0.75, day[4]: 0},
        "gathering_limit": {day[0]: 0.8, day[2]: 0.4, day[3]: 0.8, day[4]: 0.4},
        "masks": masks,
    }


def test_a_second_year_without_doses_or_variants_is_warned_of():
    with pytest.warns(ct.InputWarning) as caught:
        ct.country("BEL", end="2021-06-30")
    assert [str(x.message).split()[1] for x in caught] == ["dose", "variant"]


def test_every_countrys_record_is_sound():
    for code in countries():
        history = recorded(code)
        assert all(0 <= x <= 1 for steps in history.policies.values() for x in steps.values())
        assert len(history.arrivals) == 3
        if history.rollout:
            keys = dict(zip(("first", "second", "third"), history.rollout.reached, strict=False))
            Vaccination(type="vaccination", **{f"{name}_doses": x for name, x in keys.items()})
