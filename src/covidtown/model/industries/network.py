"""The input-output table in the town's own money, for one day of a normal year."""

from typing import Any, Self

import numpy as np

from covidtown.engine.arrays import Code, Floats, FloatTable
from covidtown.model.declare import Lookup
from covidtown.model.disease.pathogen import gravity_of
from covidtown.scenario.census import take_census
from covidtown.scenario.dated import Dated, by_day
from covidtown.scenario.industries import PUBLIC, VENUES, scale_of, table_of
from covidtown.scenario.parameters import Scenario
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS

DAYS_A_YEAR = 365
MOST_INDUSTRIES = 256
PAID_DAYS = WORKDAYS / DAYS_A_WEEK  # wages and benefits are stated for a weekday

_MEAN_WAGE = 1.5  # as in the paper, which counts money in the wages of a service worker
_HIGHEST_PAY = 3.0  # times the mean; beyond that a table's wages are rents, as where oil is mined
_LEAST_STOCK_DAYS = 2.0
_LARGE_PURCHASE = 0.02  # of the buyer's output; a smaller one is the easier to replace
# NACE sections without which a buyer could not go on: goods, utilities, transport, communication
# and payments. Firms get by without teaching, advice, meals, middlemen or public offices.
_CAN_HALT = "ABCDEHJK"
# Assumed: how easily a purchase can wait. Engel and Wang (2011), J Int Econ 83, find that trade in
# durable goods swings the most. The mean is about that of Europe's exports.
_DURABLE = {"vehicles": 1.0} | dict.fromkeys(
    ("light_manufacturing", "metals", "machinery", "other_manufacturing"), 0.5
)
_MEAN_DURABLE = 0.25


class Buyer(Code):
    """Of final demand. The first three also import and pay taxes on products."""

    HOUSEHOLDS = 0
    GOVERNMENT = 1
    INVESTMENT = 2
    EXPORTS = 3
    VISITORS = 4


BUYERS = len(Buyer)


class Network(Lookup):
    """By industry, unless a comment says otherwise."""

    gdp: float
    in_currency: float  # what a unit of the town's money stands for in the region
    output: Floats
    final_demand: FloatTable  # [buyer, industry]
    final_imports: Floats  # by buyer, for each unit bought at home; as the next
    final_taxes: Floats
    trips_abroad: float  # the part of households' imports that is bought there
    wages: Floats
    wage: Floats  # one worker's on a weekday, before tax
    mean_wage: float
    # For each unit of output:
    recipe: FloatTable  # [input, user], as the next three
    stocks: FloatTable  # those that firms aim for, in all
    output_per_stock: FloatTable  # what a unit in stock adds to what can be made
    output_without: FloatTable  # what can be made with none in stock
    imported_inputs: Floats
    input_taxes: Floats
    value_added: Floats
    # Shares of households' demand:
    at_venues: Floats
    on_errands: Floats
    flexible: Floats  # follows income: not rent, and not public services
    swing: Floats  # how strongly exports and precaution move demand; 1 on average
    # 1 or 0:
    is_public: Floats
    is_education: Floats
    is_health: Floats
    is_rent: Floats
    is_air_travel: Floats
    # By day, up to the last change:
    exports: Floats
    visitors: Floats
    cost_of_extra_beds: Floats

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        if not scenario.has_industries:
            empty = {Floats: np.zeros(0), FloatTable: np.zeros((0, 0))}
            nothing: dict[str, Any] = {x: empty.get(t, 0.0) for x, t in cls.field_types().items()}
            return cls(**nothing)
        from covidtown.data.industries.nace import shipped_like
        from covidtown.data.industries.table import ratio
        from covidtown.data.industries.tourism import is_air_travel

        table, workers = table_of(scenario), sum(take_census(scenario).employed.values())
        pay = np.minimum(ratio(table.wages, table.workers), _HIGHEST_PAY * table.wages.sum())
        gdp = workers * _MEAN_WAGE * PAID_DAYS / (pay * table.workers).sum()
        sector, output = np.array(table.sector), table.output
        is_public, is_rent, has_venues = (
            np.isin(sector, PUBLIC),
            sector == "L",
            np.isin(sector, VENUES),
        )
        final = np.array([getattr(table, buyer.name.lower()) for buyer in Buyer])
        at_home = final[: Buyer.EXPORTS].sum(axis=1)
        consumption = (at_home + table.final_imports + table.final_taxes)[Buyer.HOUSEHOLDS]
        trips = scenario.industries.spending_abroad * consumption
        recipe = ratio(table.inputs, output)
        # The ratings ignore a purchase's size, so closed canteens would halt the making of cars.
        criticality = table.criticality * np.minimum(1, recipe / _LARGE_PURCHASE)
        criticality *= np.outer(np.isin(sector, list(_CAN_HALT)), ~is_rent)
        like = map(shipped_like, table.names, table.sector)
        durable = np.array([np.mean([_DURABLE.get(name, 0.0) for name in each]) for each in like])
        return cls(
            gdp=gdp,
            in_currency=scale_of(scenario).gdp / DAYS_A_YEAR / gdp,
            output=gdp * output,
            final_demand=gdp * final,
            final_imports=ratio(table.final_imports, at_home),
            final_taxes=ratio(table.final_taxes, at_home),
            trips_abroad=gdp * min(trips, table.final_imports[Buyer.HOUSEHOLDS]),
            wages=gdp * pay * table.workers,
            wage=gdp * pay / workers / PAID_DAYS,
            mean_wage=_MEAN_WAGE,
            recipe=recipe,
            stocks=gdp * table.inputs * np.maximum(table.stock_days, _LEAST_STOCK_DAYS),
            output_per_stock=ratio(criticality, recipe),
            output_without=gdp * (1 - criticality) * output,
            imported_inputs=ratio(table.imported_inputs, output),
            input_taxes=ratio(table.input_taxes, output),
            value_added=ratio(table.value_added, output),
            at_venues=table.on_site * has_venues * (1 - table.essential),
            on_errands=table.on_site * ~(has_venues | is_public),
            flexible=1.0 - (is_public | is_rent),
            swing=1 + scenario.industries.durables * (durable - _MEAN_DURABLE),
            is_public=is_public.astype(float),
            is_education=1.0 * (sector == "P"),
            is_health=1.0 * (sector == "Q"),
            is_rent=1.0 * is_rent,
            is_air_travel=is_air_travel(table).astype(float),
            exports=_from_abroad(scenario, scenario.abroad.exports),
            visitors=_from_abroad(scenario, scenario.abroad.visitors),
            cost_of_extra_beds=_cost_of_extra_beds(scenario),
        )


def _cost_of_extra_beds(scenario: Scenario) -> Floats:
    hospital, keys = scenario.hospital, scenario.industries
    kinds = (
        (hospital.beds_per_1k, hospital.usual_beds_per_1k, keys.ward_day_cost / 1e3),
        (hospital.icus_per_100k, hospital.usual_icus_per_100k, keys.icu_day_cost / 1e5),
    )
    costs = []
    for dated, usual, cost in kinds:
        beds = np.array(by_day(dated, scenario.start), float)
        costs.append(cost * np.maximum(beds - (beds[0] if usual is None else usual), 0))
    days = max(map(len, costs))
    each = np.sum([np.pad(cost, (0, days - len(cost)), "edge") for cost in costs], axis=0)
    return keys.extra_bed_cost * scenario.town.population * each


def _from_abroad(scenario: Scenario, demand: Dated[float]) -> Floats:
    """By day. A milder illness does less harm there."""
    levels, gravity = np.array(by_day(demand, scenario.start, 1.0), float), gravity_of(scenario)
    return levels if gravity >= 1 else 1 - (1 - levels) * gravity
