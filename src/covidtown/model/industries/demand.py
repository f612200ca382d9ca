"""What households, the government, investors and the world outside wish to buy."""

import functools
import math
from typing import NamedTuple

from covidtown.engine.arrays import Code, Floats, FloatTable
from covidtown.engine.compiler import entry, kernel
from covidtown.model.calendar import on_day
from covidtown.model.columns import STORED
from covidtown.model.declare import Register, array
from covidtown.model.industries.network import Buyer
from covidtown.model.world import Account, World


class Observed(NamedTuple):
    """Today's columns that the agents' doings have filled."""

    alarm: float
    venue_visits: float
    usual_venue_visits: float
    errands: float
    usual_errands: float
    school_days_lost: float
    tests: float
    vaccine_doses: float
    in_hospital: float
    in_icu: float


def observe(world: World) -> Observed:
    return Observed(*world.today.take(_observed_columns()).tolist())


@functools.cache
def _observed_columns() -> list[int]:
    """By name, since the layers above this one declare them."""
    return [STORED.index(name) for name in Observed._fields]


class Recollection(Code):
    """What buyers remember. All but the alarm are differences from normal, in money."""

    INCOME = 0  # households', lately, weighted by their propensity to spend it
    GDP = 1  # lately
    SAVINGS = 2
    DAYS_OF_ALARM = 3


class Forgone(Code):
    ERRANDS = 0
    SCHOOLS = 1


class Expectations(Register):
    recalled: Floats = array(len(Recollection))
    days_without: Floats = array(len(Forgone))


@entry
def share_unadapted(world: World, days: float) -> float:
    """The share of a loss that is not yet avoided, after so many days at its cause's worst.

    Each cause teaches only its own lesson, so more of it never lowers the total that it costs.
    """
    keys = world.industries
    return 1 + keys.adaptation * math.expm1(-days / keys.adaptation_days)


@entry
def unadapted_alarm(world: World, alarm: float) -> float:
    return alarm * share_unadapted(world, world.expectations.recalled[Recollection.DAYS_OF_ALARM])


@kernel
def form_demand(world: World, day: int, seen: Observed, wished: FloatTable) -> None:
    """Fill in the final demand, by buyer and industry."""
    network, usual = world.network, world.network.final_demand
    _form_household_demand(world, day, seen, wished[Buyer.HOUSEHOLDS])
    purchases = world.rules.purchase_factor * fiscal_room(world)
    investment = (
        1
        + world.industries.accelerator * world.expectations.recalled[Recollection.GDP] / network.gdp
    )
    travel = _travel(world, day)
    for i in range(len(network.output)):
        exports = on_day(network.exports, day) ** network.swing[i]
        exports = travel if network.is_air_travel[i] else exports
        wished[Buyer.GOVERNMENT, i] = usual[Buyer.GOVERNMENT, i] * purchases
        wished[Buyer.INVESTMENT, i] = usual[Buyer.INVESTMENT, i] * max(0.0, investment)
        wished[Buyer.EXPORTS, i] = usual[Buyer.EXPORTS, i] * exports
        wished[Buyer.VISITORS, i] = usual[Buyer.VISITORS, i] * travel


@kernel
def _travel(world: World, day: int) -> float:
    """Across the border, against normal: the less of what the world and the rules allow."""
    barred = world.rules.travel_restrictions * world.containment.travel_effect
    return min(on_day(world.network.visitors, day), 1 - barred if barred else math.inf)


@kernel
def trips_forgone(world: World, day: int) -> float:
    """What households do not spend abroad."""
    return world.network.trips_abroad * max(0.0, 1 - _travel(world, day))


@kernel
def fiscal_room(world: World) -> float:
    """The share of its usual purchases that the fiscal rule leaves the government."""
    usual = 0.0
    for purchase in world.network.final_demand[Buyer.GOVERNMENT]:
        usual += purchase
    funds = world.accounts[Account.GOVERNMENT_FUNDS] / world.industries.expectation_days
    return max(0.0, 1 + funds / usual) if world.rules.zero_deficit and usual else 1.0


@kernel
def _form_household_demand(world: World, day: int, seen: Observed, wished: Floats) -> None:
    """It follows income, and on site the visits that agents made. Some of the rest is saved."""
    network, keys, rules, recalled = (
        world.network,
        world.industries,
        world.rules,
        world.expectations.recalled,
    )
    usual = network.final_demand[Buyer.HOUSEHOLDS]
    visits = seen.venue_visits / seen.usual_venue_visits if seen.usual_venue_visits else 1.0
    # Closed venues are visited by nobody, and the open ones share the visits that were made.
    guests = visits / max(1 - rules.leisure_closure, 1e-9)
    errands_lost = keys.errand_sales * _errands_lost(seen)
    errands_lost *= share_unadapted(world, world.expectations.days_without[Forgone.ERRANDS])
    prices = 1 + network.final_imports[Buyer.HOUSEHOLDS] + network.final_taxes[Buyer.HOUSEHOLDS]

    forgone, flexible = trips_forgone(world, day), 0.0
    for i in range(len(usual)):
        venues_lost = 1 - min(1.0, guests * (1 - rules.closed_venues[i]))
        possible = 1 - network.at_venues[i] * venues_lost - network.on_errands[i] * errands_lost
        possible *= min(_travel(world, day), 1.0) if network.is_air_travel[i] else 1.0
        wished[i] = usual[i] * possible
        forgone += prices * (usual[i] - wished[i])
        flexible += prices * wished[i] * network.flexible[i]

    means = (
        keys.propensity_to_consume * recalled[Recollection.INCOME]
        + recalled[Recollection.SAVINGS] / keys.savings_days
    )
    means += keys.redirected_spending * forgone
    put_off = keys.precaution * unadapted_alarm(world, seen.alarm)
    for i in range(len(usual)):
        change = means / (flexible or 1.0) - put_off * network.swing[i]
        wished[i] *= 1 + network.flexible[i] * max(change, -1.0)


@kernel
def _errands_lost(seen: Observed) -> float:
    return 1 - seen.errands / seen.usual_errands if seen.usual_errands else 0.0


@entry
def remember(world: World, income: float, gdp: float, saved: float, seen: Observed) -> None:
    """Take in the day's differences from normal."""
    recalled, days = world.expectations.recalled, world.industries.expectation_days
    recalled[Recollection.INCOME] += (income - recalled[Recollection.INCOME]) / days
    recalled[Recollection.GDP] += (gdp - recalled[Recollection.GDP]) / days
    recalled[Recollection.SAVINGS] += saved
    recalled[Recollection.DAYS_OF_ALARM] += seen.alarm
    world.expectations.days_without[Forgone.ERRANDS] += _errands_lost(seen)
    world.expectations.days_without[Forgone.SCHOOLS] += world.production.pupils_absent[0]
