"""Shocks and policies in the tiny economy, whose GDP is 100."""

import numpy as np
import pytest

import covidtown as ct
from covidtown.simulation.replay import replay
from tests.harness import Town, policy
from tests.model.industries.economies import (
    NO_VIRUS,
    TINY_TABLE,
    close,
    economy,
    germany,
    last_day,
    tiny,
    tiny_keys,
    yearly,
)

HALF_THE_EXPORTS = {"abroad.exports": 0.5}  # 10 less for the farms, a sixth of their sales


def value_added(run):
    """Of farms, hospitality, education and health, at a yearly rate."""
    return pytest.approx(list(365 * last_day(run).value_added), abs=0.01)


def test_a_table_is_read_from_a_file_beside_the_scenario(tmp_path):
    (tmp_path / "table.csv").write_text(TINY_TABLE)
    (tmp_path / "own.toml").write_text('extends = "covid-2020"\n[industries]\nfile = "table.csv"')
    own = ct.load_scenario(tmp_path / "own.toml", NO_VIRUS | {"town.population": 2_000, "days": 2})
    (tmp_path / "table.csv").unlink()  # the scenario holds it
    run = ct.Simulation(own).run_until()
    assert value_added(run) == [60, 10, 10, 20]
    workers = last_day(run).workers
    assert list(workers / workers.sum()) == pytest.approx([0.6, 0.1, 0.1, 0.2], abs=0.002)
    assert run.people.industry.value_counts().to_dict() == workers.to_dict()


@pytest.mark.parametrize(
    ("shock", "expected"),
    [
        (HALF_THE_EXPORTS, [50, 10, 10, 20]),
        ({"abroad.visitors": 0}, [57.5, 7.5, 10, 20]),
        (policy("travel_restrictions") | {"containment.travel_effect": 1}, [57.5, 7.5, 10, 20]),
        (policy("leisure_closure"), [50, 0, 10, 20]),
        (close("hospitality"), [50, 0, 10, 20]),
        # Without food, hospitality stops once its stocks are used up.
        (close("farms", keep_essential=False), [0, 0, 10, 20]),
        (policy("government_purchase", factor=0.5), [60, 10, 5, 10]),
    ],
)
def test_a_shock_reaches_suppliers_and_customers(shock, expected):
    run = tiny(shock)
    assert value_added(run) == expected
    assert 100 * run.daily.gdp.iloc[-1] == pytest.approx(sum(expected), abs=0.02)


def test_essential_work_and_work_from_home_go_on():
    """A fifth work in offices, and half of the others are essential."""
    assert 365 * last_day(tiny(close("farms"))).value_added["farms"] == pytest.approx(36)


def test_stocks_delay_a_shortage():
    days = tiny(close("farms", keep_essential=False)).by_industry.query("industry == 'hospitality'")
    assert list(365 * days.value_added[:7]) == pytest.approx([10] * 5 + [0] * 2, abs=0.01)


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["vehicle"], "'vehicle' is not an industry. Did you mean vehicles"),
        (["zzz"], "They are agriculture, mining"),
        (["education"], "education cannot close"),
        ([], "industries"),
    ],
)
def test_a_bad_name_is_refused(names, message):
    with pytest.raises(ct.InputError, match=message):
        economy(close(*names))


def test_the_papers_economy_has_no_industry_to_close():
    with pytest.raises(ct.InputError, match=r'needs economy\.model = "industries"'):
        ct.load_scenario("baseline", close("all"))


def test_closed_schools_are_public_output_lost_that_is_still_paid_for():
    run = tiny(policy("school_closure"), school_output_lost=0.3, absence_cost=0, adaptation=0)
    assert 365 * last_day(run).value_added["education"] == pytest.approx(7, abs=0.1)
    assert not last_day(run).laid_off["education"]


def test_lost_income_multiplies_a_shock():
    """Nobody is dismissed. Firms invest 10 of their profit of 50, and pay out the other 80%."""
    run = tiny(HALF_THE_EXPORTS, labour_hoarding=1, profit_tax=0, propensity_to_consume=0.5)
    assert 100 - yearly(run, "output") == pytest.approx(10 / (1 - 0.8 * 0.5), abs=0.02)


def test_investment_follows_gdp():
    run = tiny(HALF_THE_EXPORTS, accelerator=2)
    assert 100 - yearly(run, "output") == pytest.approx(10 / (1 - 2 * 0.1), abs=0.02)


def test_savings_from_a_closure_are_spent_later():
    """The closure saves more than it costs in income. The world's slump leaves room to spend it."""
    keys = HALF_THE_EXPORTS | {"abroad.visitors": 0} | policy("short_time_work", benefit=1)
    with_closure, without = (
        tiny(keys | more, profit_tax=0, savings_days=300).daily
        for more in (policy("leisure_closure", end=20), {})
    )
    saved = (with_closure.household_funds - without.household_funds)[39]
    assert saved > 0
    assert (with_closure.output - without.output)[40] == pytest.approx(saved / 300, 0.1)


def test_trips_abroad_that_are_forgone_are_not_imported():
    """Households buy 35 at home and import 10. A tenth of it all is spent on trips."""
    table = TINY_TABLE + "imports,0,0,0,0,10\n"
    without, with_trips = (
        tiny({"abroad.visitors": 0}, table=table, spending_abroad=share).daily for share in (0, 0.1)
    )
    kept = (without.foreign_funds - with_trips.foreign_funds).diff().iloc[-1]
    assert 100 * kept / without.output[0] == pytest.approx(4.5, abs=0.01)


def test_transfers_fill_a_gap_in_demand():
    keys = HALF_THE_EXPORTS | policy("transfers", amount=0.05, every_days=1)
    run = tiny(keys, labour_hoarding=1, profit_tax=0, propensity_to_consume=0.5)
    assert run.daily.spending_transfers.iloc[-1] == pytest.approx(0.05 * 2_000)
    gap = 10 - 0.5 * yearly(run, "spending_transfers")
    assert 100 - yearly(run, "output") == pytest.approx(gap / (1 - 0.8 * 0.5), abs=0.02)


@pytest.mark.parametrize(
    ("relief", "benefit"),
    [
        ({}, 0.5),
        (policy("short_time_work", benefit=0.8), 0.8),
        (policy("higher_benefits", unemployment=0.2), 0.6),
    ],
)
def test_the_deficit_is_lost_taxes_and_benefits(relief, benefit):
    """Wages and profits each fall by 5. The last week is counted, as top-ups come on weekdays."""
    days = tiny(HALF_THE_EXPORTS | relief, 6_000).daily
    expected = 0.4 * 5 + 0.2 * 5 + benefit * 0.6 * 5
    if "policies.higher_benefits.start" in relief:  # also for those who never had a job
        expected += 0.1 * 0.6 * 50 * days.unemployment[0] / (1 - days.unemployment[0])
    assert 365 * days.deficit[-7:].mean() == pytest.approx(expected, rel=0.005)


def test_grants_replace_a_share_of_closed_firms_profit():
    run = tiny(policy("leisure_closure") | policy("firm_grants", share=0.6))
    assert yearly(run, "spending_grants") == pytest.approx(0.6 * 5)


def test_only_purchases_that_are_delivered_count_as_spending():
    assert not tiny(policy("government_purchase", factor=2)).daily.spending_purchase.any()
    for factor in (0, 0.5):
        run = tiny(policy("government_purchase", factor=factor))
        assert yearly(run, "spending_purchase") == pytest.approx(30 * (factor - 1))


def test_a_balanced_budget_deepens_a_slump():
    """The government cuts x, and so loses 0.2 (10 + x) in taxes on profits: x is 2.5."""
    keys = HALF_THE_EXPORTS | {"economy.fiscal_policy": "zero_deficit"}
    run = tiny(keys, labour_hoarding=1)
    assert yearly(run, "output") == pytest.approx(87.5, abs=0.02)
    assert 365 * run.daily.deficit.iloc[-1] == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("coverage", [0, 0.5, 1])
def test_particular_workers_are_sent_home_and_stay_there(coverage):
    keys = NO_VIRUS | tiny_keys(short_time_coverage=coverage) | HALF_THE_EXPORTS
    town = Town(keys | policy("short_time_work"), 6_000, "covid-2020").step_to(3 * 21)
    people, industries = town.sim.people, last_day(town.sim)
    is_farmer = (people.industry == "farms").to_numpy()
    laid_off = town.unemployed & people.industry.notna().to_numpy()
    idle = laid_off | town.on_short_time
    assert not idle[~is_farmer].any()
    assert idle.sum() == pytest.approx(is_farmer.sum() / 6, abs=1)
    assert town.on_short_time.sum() / idle.sum() == pytest.approx(coverage, abs=0.12)
    assert industries.laid_off["farms"] == laid_off.sum()
    assert industries.on_short_time["farms"] == town.on_short_time.sum()
    assert industries.workers["farms"] == is_farmer.sum() - laid_off.sum()
    worked = sum(town.step().at_work for _ in range(21)) > 0
    assert (worked[is_farmer] == ~idle[is_farmer]).all()


def test_short_time_keeps_jobs_and_speeds_the_return():
    shock = policy("leisure_closure", end=20) | {"days": 30}
    dismissed, kept = (
        tiny(shock | more, hiring_days=30).daily for more in ({}, policy("short_time_work"))
    )
    assert kept.unemployment.nunique() == 1
    assert dismissed.unemployment[20] > kept.unemployment[20] + 0.15
    assert dismissed.gdp[30] < 0.9 < 0.99 < kept.gdp[30]


@pytest.mark.parametrize("relief", [{}, policy("short_time_work")])
def test_firms_hoard_as_many_with_short_time_as_without(relief):
    run = tiny(policy("leisure_closure") | relief, labour_hoarding=0.3)
    staff = last_day(run).loc["hospitality"]
    idle = staff.laid_off + staff.on_short_time
    assert idle == pytest.approx(0.7 * (staff.workers + staff.laid_off), abs=1)


def test_short_time_takes_back_nobody_who_was_dismissed_before():
    days = tiny(policy("leisure_closure") | policy("short_time_work", start=20)).daily
    assert days.unemployment[40] == days.unemployment[19] > days.unemployment[0] + 0.15
    assert not days.on_short_time.any()


def test_lost_teaching_halts_nobody_who_buys_it():
    table = TINY_TABLE.replace("education,0,0,0,0,0,10", "education,2,0,0,0,0,8")
    table = table.replace("value_added,60", "value_added,58")
    table = table.replace("criticality_education,0", "criticality_education,1")
    keys = {"table": table, "school_output_lost": 1, "absence_cost": 0, "adaptation": 0}
    assert value_added(
        tiny(policy("school_closure") | {"economy.caregiving_efficiency": 1}, **keys)
    ) == [58, 10, 0, 20]


def test_a_loss_is_unlearnt_by_its_own_days_and_not_by_alarm():
    keys = {"school_output_lost": 0.5, "absence_cost": 0, "adaptation": 0.4, "adaptation_days": 39}
    scenario = economy(tiny_keys(postponed_treatment=0, **keys) | policy("school_closure"))
    for danger in (0.0, 9.0):
        education = 365 * last_day(replay(scenario, np.full(41, danger))).value_added["education"]
        assert education == pytest.approx(10 - 5 * (1 - 0.4 * (1 - 1 / np.e)), abs=0.01)


@pytest.mark.parametrize(("beds", "extra"), [(136.6, 100), ({10: 86.6}, 50), (10, 0)])
def test_beds_beyond_the_places_own_cost_money(beds, extra):
    run = tiny({"hospital.icus_per_100k": beds}, icu_day_cost=10, extra_bed_cost=0.5)
    cost = 0.5 * 10 * extra * 2_000 / 100_000
    days = run.daily
    assert 365 * days.health_costs[40] == pytest.approx(100 * cost / days.output[0])
    assert days.deficit[40] == pytest.approx(days.health_costs[40], abs=1e-9)


def test_a_places_own_beds_cost_nothing(tmp_path):
    (file := tmp_path / "own.toml").write_text(
        'extends = "covid-2020"\ntown.region = "Utopia"\nhospital.icus_per_100k = 90'
    )
    assert ct.load_scenario(file, {"hospital.icus_per_100k": 99}).hospital.usual_icus_per_100k == 90


def test_a_package_costs_its_size_and_reaches_everyone():
    keys = policy("relief_package", size=0.1, to_firms=0.4) | {"record.who_pays": True}
    run = tiny(keys, profit_tax=0)
    assert yearly(run, "spending_package") == pytest.approx(10)
    assert 365 * run.daily.deficit[40] == pytest.approx(10)
    farmers = run.who_pays.query("group == 'farms'").iloc[0]
    a_weekday = 0.06 * run.daily.output[0] * 7 / 5 / 2_000
    weekdays = (run.daily.date[1:].dt.weekday < 5).sum()
    gained = (farmers.income - farmers.normal_income) / farmers.people
    assert gained == pytest.approx(weekdays * a_weekday, rel=1e-4)


def test_help_for_the_poor_is_spent_more_than_help_for_the_rich():
    def gain_for_each_unit(group, factors):
        keys = HALF_THE_EXPORTS | policy("transfers", amount=0.01, every_days=1, group=group)
        constants = {"propensity_to_consume": 0.5, "propensity_by_quintile": factors}
        helped, left = (
            tiny(each, labour_hoarding=1, **constants) for each in (keys, HALF_THE_EXPORTS)
        )
        return (helped.daily.output[40] - left.daily.output[40]) / helped.daily.spending_transfers[
            40
        ]

    alike, apart = (
        gain_for_each_unit("firm_owner", factors) / gain_for_each_unit("everyone", factors)
        for factors in ([1] * 5, [1.6, 1.3, 1, 0.7, 0.4])
    )
    assert (alike, apart) == pytest.approx((1, 0.4), abs=0.03)


def test_overtime_serves_only_demand_beyond_the_usual():
    assert value_added(tiny({"abroad.exports": 1.1}, overtime=0.05)) == [62, 10, 10, 20]
    assert last_day(tiny({"abroad.exports": 2}, overtime=0.05)).value_added[
        "farms"
    ] * 365 == pytest.approx(63)
    assert value_added(tiny(policy("leisure_closure"), overtime=0.05)) == [50, 0, 10, 20]


def test_durable_exports_fall_the_most():
    table = TINY_TABLE.replace("farms", "vehicles").replace("sector,A", "sector,C")
    run = tiny(HALF_THE_EXPORTS, table=table, durables=4 / 3)  # twice as far, on a log scale
    assert value_added(run) == [60 - 15, 10, 10, 20]


def test_the_error_scales_what_is_measured_and_moves_no_money():
    """At a loss of 10%, the factor's exponent is 1 over the root of 6."""
    plain, erring = (tiny(HALF_THE_EXPORTS, loss_factor=x) for x in (1, 1.5 ** (6**0.5)))
    assert value_added(erring) == [45, 10, 10, 20]
    assert erring.daily.gdp[40] == pytest.approx(0.85, abs=1e-4)
    assert erring.daily.deficit.equals(plain.daily.deficit)


@pytest.mark.parametrize("share", [0, 0.02, 0.3])
def test_a_table_takes_a_countrys_own_tourism(share):
    run = tiny({"abroad.visitors": {20: 0}}, tourism=share, labour_hoarding=1)
    assert list(run.daily.gdp[[19, 40]]) == pytest.approx([1, 1 - share], abs=1e-4)


def test_outings_resume_slowly_after_a_closure():
    keys = policy("leisure_closure", end=10) | {"behaviour.return_days": 10}
    days = tiny(keys | {"behaviour.caution": [1] * 17}, 20_000).daily
    made = days.venue_visits / days.usual_venue_visits
    assert list(made[[11, 20, 40]]) == pytest.approx([0.1, 1 - 0.9**10, 1 - 0.9**30], abs=0.02)


def test_the_ill_and_the_dead_do_not_work():
    keys = {"disease.initially_infected": 0.5, "illness.fatality": [0.3] * 17, "days": 90}
    keys |= {"behaviour.enabled": False, "disease.infection_probability": 0}
    run = tiny(keys, 6_000, absence_cost=1)
    nurses = run.people.query("industry == 'health'")
    health = 365 * run.by_industry.query("industry == 'health'").value_added
    assert health.iloc[-1] == pytest.approx(20 * (1 - nurses.dead.sum() / (len(nurses) + 50)), 0.01)
    assert health.min() < health.iloc[-1] - 1


def test_alarm_postpones_treatment():
    keys = {"disease.initially_infected": 0.02, "days": 14}
    run = tiny(keys, absence_cost=0, postponed_treatment=0.5, adaptation=0)
    assert (alarm := run.daily.alarm.iloc[-1]) > 0.5
    assert 365 * last_day(run).value_added["health"] == pytest.approx(20 - 10 * alarm, abs=0.1)


def test_sales_on_site_follow_the_visits_that_agents_make():
    """Households buy 15 of hospitality's 20."""
    run = tiny(policy("social_distancing"), labour_hoarding=1)
    made = (run.daily.venue_visits / run.daily.usual_venue_visits)[1:]
    assert made.max() < 0.9
    sales = 2 * 365 * run.by_industry.query("industry == 'hospitality' and day > 0").value_added
    assert list(sales) == pytest.approx(list(5 + 15 * made), abs=0.02)


def test_the_government_pays_for_tests_doses_and_hospital_days():
    keys = policy("testing") | policy("vaccination") | {"disease.initially_infected": 0.2}
    costs = {"test_cost": 1, "dose_cost": 10, "ward_day_cost": 100, "icu_day_cost": 1_000}
    days = tiny(keys | {"illness.fatality": [0.05] * 17}, **costs).daily[1:]
    assert days[["tests", "vaccine_doses", "in_hospital", "in_icu"]].any().all()
    bill = days.tests + 10 * days.vaccine_doses + 100 * days.in_hospital + 900 * days.in_icu
    normal_gdp = days.output / days.gdp
    assert list(365 * days.health_costs) == pytest.approx(list(100 * bill / normal_gdp))


def test_who_pays_is_known_by_industry():
    keys = {"record.who_pays": True}
    assert germany(keys).who_pays.income_change_pct.abs().max() < 1e-4
    closed = keys | policy("leisure_closure") | policy("short_time_work", benefit=0.7)
    table = tiny(closed, firing_days=1).who_pays
    by_industry = table.query("dimension == 'industry'").set_index("group")
    assert by_industry.people.sum() == 2_000
    change = by_industry.income_change_pct
    assert change["hospitality"] == pytest.approx(-30, abs=1.5)  # the first day is still paid
    assert change["farms"] == pytest.approx(-30 / 6, abs=0.75)
    assert list(change[["education", "health"]]) == pytest.approx([0, 0], abs=1e-4)
    assert table.groupby("dimension").income.sum().std() < 1e-6
