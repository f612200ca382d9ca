"""A day of the industries: orders, production, rationing, stocks and staff."""

import math

import numpy as np

from covidtown.engine.arrays import Floats, FloatTable
from covidtown.engine.compiler import inlined, kernel
from covidtown.model.declare import Register, array, built
from covidtown.model.industries.demand import Observed, form_demand
from covidtown.model.industries.layoffs import adjust_staff
from covidtown.model.industries.network import BUYERS, MOST_INDUSTRIES
from covidtown.model.industries.staff import (
    average_presence,
    closed_staff,
    presence_in,
    staff_kept,
)
from covidtown.model.industries.workplaces import by_industry
from covidtown.model.world import World
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role

_TINY = 1e-300  # for industries that make nothing


def _by_pair(scenario: Scenario) -> FloatTable:
    return np.zeros((len(by_industry(scenario)),) * 2)


class Production(Register):
    stocks: FloatTable = built(_by_pair)  # [input, user]
    demand: Floats = built(by_industry)  # yesterday's
    pupils_absent: Floats = built(lambda _: np.zeros(1))  # the share, on the last school day


class Trade(Register):
    """Today's, by industry."""

    wished: FloatTable = array(BUYERS, MOST_INDUSTRIES, scratch=True)  # by buyer, as the next
    sold: FloatTable = array(BUYERS, MOST_INDUSTRIES, scratch=True)
    output: Floats = array(MOST_INDUSTRIES, scratch=True)
    demand: Floats = array(MOST_INDUSTRIES, scratch=True)
    served: Floats = array(MOST_INDUSTRIES, scratch=True)  # the share of the orders


@kernel
def produce_and_sell(world: World, day: int, is_workday: bool, seen: Observed) -> None:
    if is_workday:
        pupils = max(world.labour.force[Role.CHILD], 1)
        world.production.pupils_absent[0] = seen.school_days_lost / pupils
    form_demand(world, day, seen, world.trade.wished)
    average = average_presence(world)
    for industry in range(len(world.network.output)):
        _produce(world, industry, presence_in(world, industry, average))


@kernel
def _produce(world: World, industry: int, presence: float) -> None:
    """Make the least of what is asked for, what staff can make and what stocks allow.

    Rent needs no workers. Overtime is worked only for demand beyond the usual.
    """
    network, trade, stocks = world.network, world.trade, world.production.stocks
    demand, extra, by_inputs = 0.0, 0.0, math.inf
    for other in range(len(stocks)):
        demand += _order(world, industry, other)
        from_stock = network.output_per_stock[other, industry] * stocks[other, industry]
        by_inputs = min(by_inputs, network.output_without[other, industry] + from_stock)
    # What buyers wish for beyond the usual is served last, or it would crowd out inputs.
    for buyer in range(BUYERS):
        usual = min(trade.wished[buyer, industry], network.final_demand[buyer, industry])
        demand += usual
        extra += trade.wished[buyer, industry] - usual

    normal = network.output[industry]
    overtime = min(max(0.0, (demand + extra) / (normal + _TINY) - 1), world.industries.overtime)
    labour = max(presence * staff_kept(world, industry), network.is_rent[industry])
    capacity = (1 + overtime) * min(normal * labour, by_inputs)
    served = min(1.0, capacity / (demand + _TINY))  # all buyers are cut alike
    extra_output = min(max(0.0, capacity - demand), extra)
    for buyer in range(BUYERS):
        usual = min(trade.wished[buyer, industry], network.final_demand[buyer, industry])
        beyond = (trade.wished[buyer, industry] - usual) * extra_output / (extra + _TINY)
        trade.sold[buyer, industry] = served * usual + beyond
    trade.served[industry], trade.output[industry] = served, served * demand + extra_output
    trade.demand[industry] = demand + extra_output

    needed = min(demand + extra, by_inputs) / (normal * presence + _TINY)
    adjust_staff(world, industry, min(needed, 1 - closed_staff(world, industry)))


@kernel
def restock(world: World) -> tuple[float, float]:
    """Stocks rise by deliveries and fall by use. What is out of stock is bought abroad.

    Returns the rise in stocks, and those purchases.
    """
    trade, stocks = world.trade, world.production.stocks
    stockbuilding = replaced = 0.0
    for user in range(len(stocks)):
        for good in range(len(stocks)):
            delivered = _order(world, good, user) * trade.served[good]
            used = world.network.recipe[good, user] * trade.output[user]
            left = stocks[good, user] + delivered - used
            stockbuilding += max(0.0, left) - stocks[good, user]
            replaced += max(0.0, -left)
            stocks[good, user] = max(0.0, left)
        world.production.demand[user] = trade.demand[user]
    return stockbuilding, replaced


@inlined
def _order(world: World, good: int, user: int) -> float:
    """What yesterday's demand needs, and a part of what stocks lack."""
    network, production = world.network, world.production
    lacking = network.stocks[good, user] - production.stocks[good, user]
    needed = network.recipe[good, user] * production.demand[user]
    return max(0.0, needed + lacking / world.industries.restocking_days)
