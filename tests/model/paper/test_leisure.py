"""Leisure plans, visits and prices (sections 2.2.3, 2.5.4 and 2.5.5)."""

import numpy as np
import pytest

from tests.harness import NO_HIRING, Kind, Role, Town, policy

FROM_SUNDAY = NO_HIRING | {"start": "2020-03-01"}  # so that the first week is whole
NO_FRIENDS = {"leisure.preferences.friend": 0.0}
ROOMY = {"leisure.maximum_occupancy": 1_000.0}


def evening(overrides, savings=10.0, population=20_000):
    town = Town(overrides, population).step()
    town.savings[:] = savings
    return town.step()


def test_who_is_at_leisure_when():
    town = Town(NO_HIRING)
    shifts = town.shifts()
    for _ in range(21):
        town.step()
        works = shifts[:, town.weekday, town.part]
        sleeps = (town.part == 2) | (town.part == 0) & shifts[:, town.weekday - 1, 2]
        assert (town.at_work == works).all()
        assert (town.at_leisure == ~works & ~sleeps & (town.age >= 2)).all()
        assert (town.whereabouts() == town.home)[sleeps & ~works].all()


@pytest.mark.parametrize(("distancing", "home"), [(0.0, 810), (0.5, 1.5 * 810), (1.0, 2 * 810)])
def test_choices_follow_their_weights(distancing, home):
    overrides = NO_FRIENDS | ROOMY | policy("social_distancing", strength=distancing)
    town = evening(overrides, population=82_000)
    kinds = town.kind[town.whereabouts()[town.role == Role.PENSIONER]]
    park, venue = 3.5 * 68, 4.5 * 64
    assert (kinds == Kind.PARK).mean() == pytest.approx(park / (park + venue + home), abs=0.012)
    assert (kinds == Kind.VENUE).mean() == pytest.approx(venue / (park + venue + home), abs=0.012)


def test_people_meet_a_friend_in_pairs():
    town = evening({})
    place, met = town.whereabouts(), town.with_friend
    friends = town.friends[met]
    is_there = (friends >= 0) & (place[friends] == place[met, None]) & met[friends]
    assert met.sum() > 1_000
    assert met.sum() % 2 == 0
    assert is_there.any(axis=1).all()
    assert {Kind.PARK, Kind.VENUE, Kind.HOUSEHOLD} <= set(town.kind[place[met]])


def test_a_guest_pays_the_price_and_40_percent_of_what_is_left():
    town = Town(population=4_000).step()
    venues = town.places(Kind.VENUE)
    town.savings[:], town.price[venues], town.firm_funds[venues] = 3.0, 0.5, 0.0
    town.step()
    place = town.whereabouts()
    guests = town.out & (town.kind[place] == Kind.VENUE)
    assert guests.sum() > 100
    np.testing.assert_allclose(town.savings, np.where(guests, 1.5, 3.0))
    wages = np.bincount(place[town.at_work], minlength=len(town.kind))[venues]
    np.testing.assert_allclose(town.firm_funds[venues], 1.5 * town.guests()[venues] - wages)


def test_a_venue_takes_32_guests():
    town = evening({"leisure.commercial_multiplier": 50.0}, population=4_000)
    assert (town.guests()[town.places(Kind.VENUE)] == 32).all()


@pytest.mark.parametrize("choices", [1, 3])
@pytest.mark.parametrize(("overrides", "savings"), [({}, 0.0), (policy("leisure_closure"), 10.0)])
def test_each_failed_choice_counts_as_thwarted(overrides, savings, choices):
    town = Town(overrides | NO_FRIENDS | {"leisure.plan_length": choices}, 20_000).step()
    in_the_morning = town.today("plans_thwarted")
    town.savings[:] = savings
    town.step()
    assert not town.guests()[town.places(Kind.VENUE)].any()
    chance = town.outing_chances()[1, town.at_leisure]
    expected = sum((chance**choice).sum() for choice in range(1, choices + 1))
    assert town.today("plans_thwarted") - in_the_morning == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    ("guests_a_shift", "factor"),
    [(16.5, 1.05), (15.5, 1.02), (6.5, 1.02), (5.5, 1.0), (2.5, 1.0), (1.5, 0.98)],
)
def test_prices_follow_utilisation_on_sunday_night(guests_a_shift, factor):
    town = Town(FROM_SUNDAY)
    venue = town.places(Kind.VENUE)[0]
    price = town.price[venue]
    assert town.step(20).price[venue] == price
    town.week_guests[venue] = 14 * guests_a_shift
    assert town.step().price[venue] == pytest.approx(price * factor)


def test_venues_count_one_weeks_guests():
    town = Town(FROM_SUNDAY, 4_000)
    venues = town.places(Kind.VENUE)
    for _ in range(2):
        guests = sum(town.step().guests()[venues] for _ in range(20))
        assert guests.all()
        assert (town.week_guests[venues] == guests).all()
        town.step()


def test_prices_rest_while_venues_are_closed():
    town = Town(FROM_SUNDAY | policy("leisure_closure"))
    prices = town.price.copy()
    assert (town.step(42).price == prices).all()
