"""Consumption, the government, and the markets for goods and labour (sections 2.5.3 to 2.5.8)."""

import numpy as np
import pytest

from tests.harness import NOWHERE, THRIFTY, Kind, Role, Town, policy

CLOSED = policy("leisure_closure")  # so that leisure savings stay where they are


def private_wages(town):
    """Of factories and offices, for one day."""
    blue, white = (len(town.employed(role)) for role in (Role.BLUE_COLLAR, Role.WHITE_COLLAR))
    return 1.28 * blue + 1.77 * white


def test_the_set_up_day():
    town = Town()
    assert town.sim.daily.goods_price[0] == pytest.approx(1.4 * 1.28)
    assert town.government_funds == 0
    # A week's income, less the set-up day's budget.
    np.testing.assert_allclose(town.funds[town.employed(Role.BLUE_COLLAR)], 4 * 0.81, rtol=1e-6)
    venues = town.places(Kind.VENUE)
    on_monday = town.shifts()[:, 0, 0]
    paid = [(on_monday & (town.workplace == venue)).sum() for venue in venues]
    np.testing.assert_allclose(town.firm_funds[venues], 2.4 * town.staff[venues] - paid)


@pytest.mark.parametrize(
    ("funds", "budget"),
    [(99.19, 20.0), (1.0, 0.81), (-0.31, 0.5)],
    ids=["a fifth of funds", "a fifth of weekly income", "no more than the funds"],
)
def test_the_daily_budget(funds, budget):
    town = Town(CLOSED)
    worker = town.employed(Role.BLUE_COLLAR)[0]
    town.funds[worker] = funds
    assert town.pay()[worker] == pytest.approx(0.81 - budget, abs=1e-6)


def test_saving_for_leisure_pays_for_the_expected_visits():
    town = Town(population=10_000)
    price = town.price[town.places(Kind.VENUE)[0]]
    sums = np.repeat([1, 826, 922, 1_080.0, 1_185, 1_367], [2, 2, 2, 3, 4, 4])
    visits = 9 * 2.25 * np.repeat([0, 48, 76, 72, 60, 64], [2, 2, 2, 3, 4, 4]) / sums
    revenue = 5 * 1.4 * len(town.employed(Role.SERVICE))
    assert price == pytest.approx(revenue / visits[town.age].sum(), rel=2e-3)
    # The set-up day has brought a fifth of a week's saving.
    expected = (visits * price / 5)[town.age]
    for role, factor in (
        (Role.CHILD, 1),
        (Role.PENSIONER, 1),
        (Role.FIRM_OWNER, 2),
        (Role.BLUE_COLLAR, 1 / (1 - 0.107 * 0.4)),  # their mean income includes the unemployed
    ):
        people = (town.role == role) & ~town.unemployed
        np.testing.assert_allclose(town.savings[people], factor * expected[people], rtol=3e-3)


def test_saving_stops_when_savings_exceed_funds():
    town = Town(CLOSED)
    town.savings[:] = 1_000.0
    assert (town.step().savings == 1_000).all()


def test_the_goods_price_is_demand_over_supply():
    town, thrifty = Town(CLOSED), Town(CLOSED | THRIFTY)
    bid_on_day_0 = (thrifty.funds - town.funds - town.savings).sum()
    purchase = 1.4 * private_wages(town) - bid_on_day_0
    pay = thrifty.pay() * (town.role != Role.FIRM_OWNER)  # rents come after the market
    town.funds[:], town.savings[:] = 1_000.0, 0.0
    town.step()
    demand = 0.2 * (1_000 + pay).sum() - town.savings.sum() + purchase
    assert town.today("goods_price") == pytest.approx(demand / town.today("output"))


@pytest.mark.parametrize("funds", [-5_000.0, 0.0, 700.0])
@pytest.mark.parametrize("rule", ["fixed_purchase", "zero_deficit"])
def test_fiscal_rules(rule, funds):
    town = Town(THRIFTY | {"economy.fiscal_policy": rule})
    town.government_funds = funds
    pay, owners = town.pay(), town.role == Role.FIRM_OWNER
    service_wages = (town.at_work & (town.role == Role.SERVICE)).sum()
    savings = funds + private_wages(town) + service_wages - pay[~owners].sum()
    # With no private demand, the government alone has to keep the circular flow going.
    purchase = max(0, savings) if rule == "zero_deficit" else 1.4 * private_wages(town)
    assert town.today("goods_price") * town.today("output") == pytest.approx(purchase)
    tax_on_rents = pay[owners].sum() * 0.45 / 0.55
    assert town.government_funds == pytest.approx(savings - purchase + tax_on_rents)


def end_week(town, firms, profit_rate):
    """Run through the next Sunday night, with all other firms at the expected profit."""
    town.step_to(town.phase + (17 - town.phase) % 21)
    town.week_costs[:], town.week_revenue[:] = 100.0, 140.0
    town.week_revenue[firms] = 100 * (1 + profit_rate)
    town.step()


@pytest.mark.parametrize("kind", [Kind.FACTORY, Kind.OFFICE, Kind.VENUE])
@pytest.mark.parametrize(
    ("profit_rate", "change"), [(3.0, 1), (0.51, 1), (0.49, 0), (0.31, 0), (0.29, -1), (-1.0, -1)]
)
def test_a_firm_changes_one_job_a_week(kind, profit_rate, change):
    town = Town()
    firm, expected, jobless = town.places(kind)[0], town.staff.copy(), town.unemployed.sum()
    expected[firm] += change
    end_week(town, firm, profit_rate)
    assert (town.staff == expected).all()
    assert town.unemployed.sum() == jobless - change
    staff = town.workplace == firm
    assert len(set(town.role[staff])) == 1
    assert (town.shifts()[staff].sum(axis=(1, 2)) == 5).all()
    assert not town.shifts()[town.unemployed].any()


def test_hiring_stops_when_nobody_is_left():
    town = Town({"town.unemployment.blue_collar": 0.01})  # two people
    factories = town.places(Kind.FACTORY)
    before = town.staff[factories].sum()
    end_week(town, factories, 1.0)
    assert town.staff[factories].sum() == before + 2
    assert (town.workplace[town.role == Role.BLUE_COLLAR] != NOWHERE).all()


def test_the_last_worker_goes_only_when_funds_are_negative_and_the_firm_stays_closed():
    town = Town({"town.workers_per_leisure_facility": 1})
    solvent, broke = venues = town.places(Kind.VENUE)[:2]
    town.step_to(17).firm_funds[venues] = 0.01, -0.01
    end_week(town, venues, -0.5)
    assert list(town.staff[venues]) == [1, 0]
    end_week(town, venues, 1.0)
    assert list(town.staff[venues]) == [2, 0]
    town.savings[:] = 10.0
    guests = town.step(2).guests()
    assert guests[solvent] > 0
    assert guests[broke] == 0


@pytest.mark.parametrize("benefit", [1.0, 0.0])
def test_a_closed_venue_fires_a_worker_a_week_but_keeps_the_last(benefit):
    town = Town(CLOSED | {"economy.quarantine_benefit": benefit})
    venue = town.places(Kind.VENUE)[0]
    staff = town.staff[venue]
    for week in range(1, 6):
        assert town.step(21).staff[venue] == max(1, staff - week)
