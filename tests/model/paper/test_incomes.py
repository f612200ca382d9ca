"""Production, wages, benefits and rents (sections 2.5.1 and 2.5.2, tables 5 and 8)."""

import numpy as np
import pytest

from tests.harness import DETECTED, NO_HIRING, THRIFTY, TOO_ILL, Kind, Role, Town, policy

NET_WAGE = {
    Role.BLUE_COLLAR: 0.81,
    Role.WHITE_COLLAR: 1.05,
    Role.SERVICE: 0.66,
    Role.TEACHER: 0.86,
    Role.HEALTH_CARE: 0.91,
}
# The paper pays both in full, which would hide a mix-up.
BENEFITS = THRIFTY | {"economy.sick_pay": 0.9, "economy.quarantine_benefit": 0.8}


def normal_pay(town):
    """One of each person's five payments a week, without rents."""
    rates = NET_WAGE | {Role.CHILD: 0.08, Role.PENSIONER: 0.32, Role.FIRM_OWNER: 0.0}
    return np.array([rates[role] for role in Role])[town.role] * np.where(town.unemployed, 0.6, 1)


def pay_due(town):
    """What the last phase should have brought each person, without rents."""
    is_market_morning = town.weekday < 5 and town.part == 0
    has_shift = town.shifts()[:, town.weekday, town.part]
    return normal_pay(town) * np.where(town.workplace >= 0, has_shift, is_market_morning)


def on_duty(town, role):
    """A worker with a shift on Tuesday morning."""
    return next(person for person in town.employed(role) if town.shifts()[person, 1, 0])


def test_a_week_of_wages_pensions_and_benefits():
    town = Town(THRIFTY | NO_HIRING)
    earners = town.role != Role.FIRM_OWNER
    for _ in range(21):
        pay = town.pay()
        np.testing.assert_allclose(pay[earners], pay_due(town)[earners], atol=1e-12)


@pytest.mark.parametrize("role", NET_WAGE)
@pytest.mark.parametrize("severity", [TOO_ILL, DETECTED])
def test_sick_pay_and_quarantine_benefit(role, severity):
    town = Town(BENEFITS | policy("case_isolation"))
    worker = on_duty(town, role)
    town.fall_ill(worker, severity)
    share = 0.9 if severity == TOO_ILL else 1.0 if role == Role.WHITE_COLLAR else 0.8
    assert town.pay()[worker] == pytest.approx(share * NET_WAGE[role])
    assert town.whereabouts()[worker] == town.home[worker]


@pytest.mark.parametrize(
    ("closure", "role"), [("school_closure", Role.TEACHER), ("leisure_closure", Role.SERVICE)]
)
def test_workers_at_a_closed_workplace_get_the_quarantine_benefit(closure, role):
    town = Town(BENEFITS | policy(closure))
    pay, workers = town.pay(), town.employed(role)
    np.testing.assert_allclose(pay[workers], 0.8 * pay_due(town)[workers])


def test_sick_pay_passes_through_the_firms_books():
    town = Town(BENEFITS)
    worker = town.employed(Role.BLUE_COLLAR)[0]
    firm = town.workplace[worker]
    town.fall_ill(worker, TOO_ILL)
    present = town.step().staff[firm] - 1
    assert town.week_costs[firm] == pytest.approx(1.28 * present + 0.9 * 0.81)
    sales = present * town.today("goods_price")
    assert town.week_revenue[firm] == pytest.approx(sales + 0.9 * 0.81)


@pytest.mark.parametrize("efficiency", [1.0, 0.5])
def test_output_under_telework(efficiency):
    town = Town(policy("telework") | {"economy.telework_efficiency": efficiency}).step()
    blue, white = (len(town.employed(role)) for role in (Role.BLUE_COLLAR, Role.WHITE_COLLAR))
    assert town.today("output") == pytest.approx(blue + white * 1.77 / 1.28 * efficiency)


def test_owners_keep_55_percent_of_the_rents():
    town = Town(THRIFTY)
    kind = town.kind[: len(town.owner)]
    wages = town.staff[: len(kind)] * np.select([kind == 0, kind == 1], [1.28, 1.77])
    pay = town.pay()
    # In the circular flow a firm sells for 1.4 times its wages, and ends the day as it began.
    np.testing.assert_allclose(town.firm_funds[wages > 0], wages[wages > 0])
    rents = np.bincount(town.owner, 0.4 * wages, len(pay))
    np.testing.assert_allclose(pay[town.owner], 0.55 * rents[town.owner])


def test_rents_are_never_negative():
    town = Town(THRIFTY)
    town.firm_funds[:] = -1_000
    assert not town.pay()[town.owner].any()


@pytest.mark.parametrize(("rule", "paydays"), [("weekly", [4]), ("daily", [0, 1, 2, 3, 4])])
def test_when_venues_pay_rent(rule, paydays):
    town = Town(THRIFTY | policy("leisure_closure") | {"economy.leisure_rents": rule})
    venue = town.places(Kind.VENUE)[0]
    for _ in range(21):
        town.firm_funds[venue] = 14.0
        town.step()
        pays = town.part == 0 and town.weekday in paydays
        assert town.firm_funds[venue] == pytest.approx(10.0 if pays else 14.0)


@pytest.mark.parametrize("start", range(2, 9))
def test_weekly_income_always_holds_one_whole_week(start):
    """Someone who holds less than a week's income spends a fifth of that income."""
    town = Town(NO_HIRING | {"start": f"2020-03-0{start}"})
    earners = town.role != Role.FIRM_OWNER
    for _ in range(45):
        town.funds[earners] = 2 * normal_pay(town)[earners]
        change = town.pay()
        budget = normal_pay(town) * (town.weekday < 5 and town.part == 0)
        np.testing.assert_allclose((pay_due(town) - change)[earners], budget[earners], atol=1e-6)


def test_an_owners_weekly_income_is_the_last_five_rents():
    town = Town(NO_HIRING | policy("leisure_closure"))
    owner = town.owner[town.places(Kind.VENUE)[0]]
    firms, rents = np.flatnonzero(town.owner == owner), []
    while len(rents) < 12:
        town.funds[owner] = 0.5 * sum(rents[-5:])
        change = town.pay()[owner]
        if town.weekday < 5 and town.part == 0:
            paying = firms[(town.kind[firms] != Kind.VENUE) | (town.weekday == 4)]
            rents.append(0.55 * 0.4 * town.firm_funds[paying].sum())
            if len(rents) > 5:
                assert rents[-1] - change == pytest.approx(0.2 * sum(rents[-6:-1]), rel=1e-5)
