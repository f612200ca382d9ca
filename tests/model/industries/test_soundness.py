"""What the economy of industries promises with the constants that are shipped."""

import numpy as np
import pytest

from covidtown.data.industries import GDP_2019, SHIPPED
from tests.harness import policy
from tests.model.industries.economies import LOCKDOWN, close, germany, last_day

RELIEF = ("short_time_work", "firm_grants", "transfers", "higher_benefits", "government_purchase")
RELIEF += ("relief_package",)
ACCOUNTS = ["household_funds", "firm_funds", "government_funds", "foreign_funds"]


def check_accounts(days):
    for money in (days[ACCOUNTS].sum(axis=1), days.total_money):
        assert list(money) == pytest.approx([days.total_money[0]] * len(days), rel=1e-9)
    for other in (days.gdp_by_spending, days.gdp_by_income):
        assert list(other) == pytest.approx(list(days.gdp), abs=1e-12)


@pytest.mark.parametrize("rule", ["fixed_purchase", "zero_deficit"])
def test_it_is_at_rest_for_two_years(rule):
    run = germany({"days": 730, "economy.fiscal_policy": rule})
    check_accounts(days := run.daily)
    assert list(days.gdp) == pytest.approx([1] * 731, abs=1e-9)
    assert days.unemployment.nunique() == 1
    assert abs(days.government_funds).max() < 1e-6 * days.output[0]
    assert not run.by_industry[["laid_off", "on_short_time"]].any(axis=None)


@pytest.mark.parametrize("country", SHIPPED)
def test_each_table_rests_falls_and_recovers_in_a_town_of_1000(country):
    keys = {"industries.table": country, "town.country": country, "shift_policies": 10}
    keys |= {"industries": {"accelerator": 0.8, "propensity_to_consume": 0.4, "hiring_days": 30}}
    run = germany(keys | LOCKDOWN | {"town.represents": GDP_2019[country][2], "days": 120}, 1_000)
    check_accounts(days := run.daily)
    assert list(days.gdp[:11]) == pytest.approx([1] * 11, abs=1e-9)
    assert 0.55 < days.gdp[50] < 0.85
    assert 1 - days.gdp[120] < (1 - days.gdp[50]) / 4
    value_added = 365 * run.by_industry.query("day == 0").value_added.sum()
    gdp = 365 * run.record().summary["gdp_lost"] / (1 - days.gdp).sum()
    assert gdp == pytest.approx(GDP_2019[country][0])
    assert (
        0.8 < value_added / gdp < 1.001
    )  # the rest is taxes on products; the USA's table has none


@pytest.mark.parametrize("rule", ["fixed_purchase", "zero_deficit"])
def test_the_accounts_hold_in_an_epidemic_with_every_kind_of_relief(rule):
    keys = LOCKDOWN | {f"policies.{kind}.start": 5 for kind in (*RELIEF, "testing", "vaccination")}
    keys |= {"disease.initially_infected": 0.1, "illness.fatality": [0.1] * 17, "days": 60}
    days = germany(keys | {"abroad.exports": {9: 0.7}, "economy.fiscal_policy": rule}).daily
    check_accounts(days)
    assert days.filter(regex="^spending_(?!purchase)|health_costs|total_deaths").any().all()
    debt_in_currency = days.deficit.cumsum()[1:] / -days.government_funds[1:]
    assert np.ptp(debt_in_currency) < 1e-9 * debt_in_currency.mean()


@pytest.mark.parametrize("kind", ["leisure_closure", "factory_closure", "stay_at_home"])
def test_the_loss_is_smooth_in_a_policys_strength(kind):
    runs = (germany(policy(kind, strength=x) | {"days": 20}) for x in np.linspace(0, 1, 11))
    steps = np.diff([1 - run.daily.gdp.mean() for run in runs])
    assert steps.min() > 0
    assert np.abs(np.log(steps[1:] / steps[:-1])).max() < np.log(1.5)


def test_closing_leisure_costs_its_value_added_and_some_of_its_suppliers():
    run = germany(policy("leisure_closure") | {"days": 100}, 10_000)
    assert (1 - run.daily.gdp[1:]).between(0.015, 0.06).all()
    normal = run.by_industry.query("day == 0").set_index("industry").value_added
    lost = normal - last_day(run).value_added
    leisure = lost[["hospitality", "arts_and_other_services"]].sum()
    assert lost["hospitality"] > 0.9 * normal["hospitality"]
    assert 1.05 * leisure < lost.sum() < 2 * leisure


@pytest.mark.parametrize(
    "shock",
    [
        LOCKDOWN,
        LOCKDOWN | policy("short_time_work"),
        close("all", end=40, keep_essential=False),
        {"abroad.exports": {1: 0.5, 41: 1}},
    ],
)
def test_it_recovers_without_swinging(shock):
    days = germany(shock | {"days": 400}).daily
    after = days.gdp[41:]
    assert after.min() < 0.95
    assert (after.cummax() - after).max() < 0.001
    assert after.max() < 1.001
    assert after.iloc[-1] > 0.998
    assert days.unemployment.iloc[-1] == days.unemployment[0]


@pytest.mark.parametrize(
    "gift",
    [
        policy("transfers", amount=3),
        policy("transfers", amount=1e6, every_days=1),
        policy("government_purchase", factor=100),
        {"abroad.exports": 10},
    ],
)
def test_demand_cannot_push_gdp_past_what_the_workers_can_make(gift):
    assert germany(gift).daily.gdp.max() < 1 + 1e-9
    assert germany(gift | policy("leisure_closure")).daily.gdp[1:].max() < 0.985
