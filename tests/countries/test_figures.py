"""Places by name, and the towns that they build."""

import tomllib
import warnings

import numpy as np
import pytest

import covidtown as ct
from covidtown.countries.place import find_place
from covidtown.countries.writing import write
from covidtown.data.countries.figures import countries, find_country

pytestmark = pytest.mark.filterwarnings("ignore:No .* are known")

AGES = "age,people\n0-19,60000\n20-39,90000\n40-64,70000\n65-79,30000\n80+,10000\n"


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("CZE", ["Czechia", "czech republic", "CZ", "Česko"]),
        ("GBR", ["UK", "U.K.", "United_Kingdom", "gb"]),
        ("KOR", ["Korea, South", "Korea, Rep.", "Republic of Korea"]),
        ("COD", ["Congo, Dem. Rep.", "Congo (Kinshasa)", "Democratic Republic of Congo"]),
        ("CIV", ["Côte d'Ivoire", "Cote_dIvoire", "Ivory Coast"]),
        ("LCA", ["St. Lucia"]),
        ("NAM", ["NA"]),
        ("XKX", ["RKS"]),
    ],
)
def test_publishers_spellings_are_known(code, names):
    assert {find_country(name).code for name in names} == {code}


def test_no_spelling_names_two_countries():
    assert all(each.is_called(name) for each in countries().values() for name in each.spellings)


@pytest.mark.parametrize(
    ("name", "hint"),
    [("Belgum", "mean Belgium"), ("Korea", "South Korea, North Korea"), ("Paris", "--region")],
)
def test_a_near_miss_gets_a_suggestion(name, hint):
    with pytest.raises(ct.InputError, match=hint):
        ct.country(name)


def test_every_country_loads_and_warns_only_of_stand_ins():
    assert sum("ages" not in each.stand_ins for each in countries().values()) == 201
    for code, country in countries().items():
        with warnings.catch_warnings(record=True) as given:
            warnings.simplefilter("always")
            assert ct.country(code).town.represents == country.people
        others = [str(each.message) for each in given if "are known" not in str(each.message)]
        assert not others or country.people < 100_000, code


@pytest.mark.parametrize(
    ("name", "children", "old", "size"),
    [("Niger", 0.61, 0.026, 5.9), ("Japan", 0.17, 0.28, 2.3), ("Malta", 0.19, 0.21, 2.5)],
)
def test_the_town_has_the_countrys_people(name, children, old, size):
    people = ct.Simulation(ct.load_scenario(ct.country(name), {"town.population": 5000})).people
    assert (people.role == "child").mean() == pytest.approx(children, abs=0.005)
    assert (people.role == "pensioner").mean() == pytest.approx(old, abs=0.005)
    assert people.groupby("home").size().mean() == pytest.approx(size, abs=0.1)
    assert (people.role != "child").groupby(people.home).any().all()


def test_care_homes_follow_the_old_and_their_households():
    niger, germany, japan = (ct.country(name).town for name in ("Niger", "Germany", "Japan"))
    assert niger.care_home_shares == pytest.approx(np.divide(germany.care_home_shares, 10))
    assert japan.care_home_shares == germany.care_home_shares
    assert niger.retirement_homes_per_100k == 1
    assert japan.retirement_homes_per_100k > germany.retirement_homes_per_100k


def test_the_use_of_intensive_care_follows_its_supply():
    germany, italy = (ct.country(name).hospital for name in ("Germany", "Italy"))
    assert germany.icu_use == {"initial": 1, "2020-06-16": 0.5}
    supply = (italy.icus_per_100k / germany.icus_per_100k) ** 0.5
    assert list(italy.icu_use.values()) == pytest.approx([supply, supply / 2], abs=0.001)


def test_seasons_follow_the_latitude():
    sweden, uganda, chile = (ct.country(name).virus for name in ("Sweden", "Uganda", "Chile"))
    assert uganda.seasonality < 0.01 < chile.seasonality < sweden.seasonality
    assert sweden.seasonal_peak == ct.load_scenario("covid-2020").virus.seasonal_peak
    assert abs(sweden.seasonal_peak - chile.seasonal_peak) == pytest.approx(183, abs=1)


def test_a_stand_in_is_named_in_the_file_and_in_a_warning():
    with pytest.warns(ct.InputWarning, match="No hospital beds are known for Taiwan.*South Korea"):
        text, _ = write(find_place("Taiwan"))
    assert '\n    "hospital.beds_per_1k: No hospital beds are known for Taiwan' in text


def test_a_city_takes_its_countrys_other_figures(tmp_path):
    (tmp_path / "ages.csv").write_text(AGES)
    belgium = ct.country("Belgium").town
    ghent = ct.country("BE", region="Ghent", ages=tmp_path / "ages.csv").town
    assert (ghent.region, ghent.country, ghent.represents) == ("Ghent", "BEL", 260_000)
    assert sum(ghent.age_weights[:4]) == pytest.approx(60 / 260, abs=1e-4)
    assert ghent.household_sizes == belgium.household_sizes
    spa = ct.country("BE", region="Spa", population=10_000).town
    assert (spa.population, spa.age_weights) == (10_000, belgium.age_weights)


def test_a_table_of_several_regions_gives_the_places_own(tmp_path):
    rows = [f"{row},{9000 - 1000 * at}" for at, row in enumerate(AGES.splitlines()[1:])]
    (tmp_path / "ages.csv").write_text("\n".join(["age,Ghent,Spa", *rows]))
    assert ct.country("BE", region="Spa", ages=tmp_path / "ages.csv").town.represents == 35_000


def test_a_later_table_of_ages_overrules_inherited_ones(tmp_path):
    (tmp_path / "ages.csv").write_text(AGES)
    for source in ("covid-2020", ct.country("Belgium")):
        town = ct.load_scenario(source, {"town.ages_file": tmp_path / "ages.csv"}).town
        assert town.represents == 260_000
        assert sum(town.age_weights[:4]) == pytest.approx(60 / 260, abs=1e-4)


def test_a_regions_name_stays_text():
    name = 'St. "Jo" \\ #1 [town]'
    text, _ = write(find_place("Malta", region=name, population=200_000))
    assert tomllib.loads(text)["town"]["region"] == name


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"region": "Ghent"}, "population of Ghent is not known"),
        ({"region": "a\nb", "population": 1000}, "--region: expected a name"),
        ({"population": 2.5}, "--population: expected a whole number"),
        ({"population": "many"}, "--population: expected a whole number"),
        ({"policies": True}, "--policies: expected a path"),
        ({"ages_column": 2020}, "add --ages"),
    ],
)
def test_bad_arguments_are_refused(arguments, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.country("Belgium", **arguments)
