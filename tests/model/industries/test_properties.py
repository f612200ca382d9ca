"""What must hold in every country's economy, at any draw of the shared constants."""

import warnings

import numpy as np
import pytest

import covidtown as ct
from covidtown.data.industries import SHIPPED, shipped_industries
from covidtown.scenario.draws import drawn
from covidtown.scenario.industries import PUBLIC
from covidtown.scenario.values import with_values
from covidtown.simulation.replay import replay
from tests.harness import policy
from tests.model.industries.economies import NO_VIRUS, close, last_day

CLOSURES = ("school_closure", "leisure_closure", "shop_closure", "factory_closure", "stay_at_home")
# Agents are sent home one by one, and outings are counted among them.
GRAIN = 2e-4


def country(code, seed, keys, days=60, agents=2_000):
    own = {"industries.table": code, "town.population": agents, "days": days}
    with warnings.catch_warnings(action="ignore", category=ct.InputWarning):
        scenario = drawn(ct.load_scenario("any-country", NO_VIRUS | own | keys), seed)
    return with_values(scenario, {"industries.loss_factor": 1.0})


def crisis(seed):
    """A country, and some of everything."""
    random = np.random.default_rng(seed)
    keys = {"abroad.exports": random.uniform(0.6, 0.9)}
    for kind in CLOSURES:
        start, end = sorted(random.choice(60, 2, replace=False) + 1)
        keys |= policy(kind, start=start, end=end, strength=random.uniform(0.1, 0.6))
    return str(random.choice(SHIPPED)), keys, np.full(61, random.uniform(0, 2))


@pytest.mark.parametrize("seed", range(8))
def test_more_closure_more_alarm_or_less_trade_never_raises_gdp(seed):
    code, keys, danger = crisis(seed)

    def gdp(changes, danger=danger):
        return replay(country(code, seed, keys | changes), danger).daily.gdp.mean()

    before = gdp({})
    assert gdp({}, danger + 2) < before
    assert gdp({"abroad.exports": keys["abroad.exports"] - 0.1}) < before
    for kind in CLOSURES:
        assert gdp({f"policies.{kind}.strength": 0.9}) < before + GRAIN, kind


@pytest.mark.parametrize("seed", range(4))
def test_relief_harms_no_quintile(seed):
    code, keys, _ = crisis(seed)

    def incomes(relief):
        scenario = country(code, seed, keys | relief | {"record.who_pays": True}, agents=10_000)
        table = ct.Simulation(scenario, seed).run_until().who_pays
        return table.query("dimension == 'income_fifth'").income.to_numpy()

    without = incomes({})
    for kind in (
        "short_time_work",
        "firm_grants",
        "transfers",
        "higher_benefits",
        "relief_package",
    ):
        assert (incomes(policy(kind)) / without > 1 - GRAIN).all(), kind


@pytest.mark.parametrize("seed", range(4))
def test_jobs_do_not_jump_when_short_time_begins_or_weakens(seed):
    code, keys, danger = crisis(seed)
    keys |= close("all") | policy("short_time_work", strength={20: 1, 35: 0.5, 43: 1})
    run = replay(country(code, seed, keys), danger)
    change = run.daily.unemployment.diff()
    assert change[20:].abs().max() < 0.01
    assert change[20:23].min() > -0.002


@pytest.mark.parametrize("code", SHIPPED)
def test_closed_schools_cost_the_teaching_and_the_carers_and_little_more(code):
    keys = policy("school_closure") | {"industries.school_output_lost": 0.5}
    scenario = country(code, 0, keys, days=80)
    no_buyer_reacts = dict.fromkeys(
        ("industries.accelerator", "industries.propensity_to_consume"), 0
    )
    run, direct = replay(scenario), replay(with_values(scenario, no_buyer_reacts))
    loss = 1 - run.daily.gdp[80]
    assert 0 < loss < 1.5 * (1 - direct.daily.gdp[80])
    normal = run.by_industry.query("day == 0").set_index("industry").value_added
    assert (last_day(run).value_added / normal).drop("education").min() > 0.9


@pytest.mark.parametrize("seed", range(3))
def test_a_shock_to_one_industry_spreads_only_as_far_as_it_could(seed):
    """Its own output and its suppliers' are at stake. Only goods and networks halt their buyers."""
    table = shipped_industries(code := crisis(seed)[0])
    for name, sector, output in zip(table.names, table.sector, table.output, strict=True):
        if sector not in PUBLIC and output > 0.002:
            run = replay(country(code, seed, close(name, strength=0.2, keep_essential=False), 80))
            lost = 1 - run.daily.gdp[1:].mean()
            assert lost < (2 * 0.2 * output if sector in "FGILMNR" else 0.2), name
