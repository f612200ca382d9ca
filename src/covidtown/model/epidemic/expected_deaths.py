"""Expected deaths: each case's chance of dying, spread over the days on which that may happen.

The chance is that at infection, given age, residence and protection, and that there will be a bed.
It is corrected for those who are then refused one.
"""

from typing import Self

import numpy as np

from covidtown.engine.arrays import Code, FloatTable, Longs
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.sums import convolve
from covidtown.model.calendar import on_day
from covidtown.model.clock import PHASES_A_DAY, Clock
from covidtown.model.columns import column_by_age, counter, derived_column, series_by_age
from covidtown.model.declare import Lookup, Register, built
from covidtown.model.disease.course import (
    Span,
    chances_of,
    fatality_with_bed,
    fatality_without_bed,
    stage_lengths,
)
from covidtown.model.world import CASE_COUNT, World
from covidtown.scenario.parameters import Scenario

EXPECTED_DEATHS = column_by_age("expected_deaths")
derived_column(
    "expected_deaths",
    "The sum of every case's chance of dying on this day",
    "agents, expected",
    "Expected deaths a day",
    "Expected deaths",
    by=lambda _, past: series_by_age("expected_deaths", past).sum(axis=1),
)
FORESEEN = counter("foreseen")  # cases whose chances are entered

# Sums of its multiples are exact, so a chance that is taken out again leaves no trace.
_GRAIN = 2.0**-36


class Route(Code):
    """Ways from infection, or from admission, to death."""

    OUTSIDE = 0
    WARD = 1
    ICU = 2
    AFTER_ICU = 3
    WARD_STAY = 4
    ICU_STAY = 5


_ADMISSION = (Span.INCUBATION, Span.UNTIL_ADMISSION)
_SPANS = {
    Route.OUTSIDE: (Span.INCUBATION, Span.UNTIL_DEATH_OUTSIDE),
    Route.WARD: (*_ADMISSION, Span.WARD_FATAL),
    Route.ICU: (*_ADMISSION, Span.ICU_FATAL),
    Route.AFTER_ICU: (*_ADMISSION, Span.ICU_SURVIVOR, Span.AFTER_ICU),
    Route.WARD_STAY: (Span.WARD_FATAL,),
    Route.ICU_STAY: (Span.ICU_FATAL,),
}


def _horizon(scenario: Scenario) -> int:
    longest = stage_lengths(scenario).max(axis=1)
    return max(int(longest[list(spans)].sum()) for spans in _SPANS.values()) // PHASES_A_DAY + 2


class DaysToDeath(Lookup):
    chance: FloatTable  # [route and part of the day in which it starts, days from then]

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        phases, horizon, rows = stage_lengths(scenario), _horizon(scenario), []
        for spans in _SPANS.values():
            chance = np.ones(1)
            for span in spans:
                chance = convolve(chance, np.bincount(phases[span]) / phases.shape[1])
            for part in range(PHASES_A_DAY):
                days = (np.arange(len(chance)) + part) // PHASES_A_DAY
                rows.append(np.bincount(days, chance, horizon))
        return cls(np.array(rows))


def _no_deaths(scenario: Scenario) -> FloatTable:
    return np.zeros((scenario.town.age_groups, _horizon(scenario)))


class Outlook(Register):
    """[age group, days from today]: the deaths to expect of the cases so far."""

    outside: FloatTable = built(_no_deaths)
    in_hospital: FloatTable = built(_no_deaths)  # before better treatment saves some


@entry
def expect_deaths(world: World, day: int) -> None:
    """At the end of a day: enter its new cases, and take today's deaths off the outlook."""
    outside, in_hospital = world.outlook.outside, world.outlook.in_hospital
    for case in range(world.counts[FORESEEN], world.counts[CASE_COUNT]):
        foresee(world, day, case, 1.0)
    world.counts[FORESEEN] = world.counts[CASE_COUNT]
    for age in range(len(outside)):
        due = outside[age, 0] + in_hospital[age, 0] * on_day(world.calendar.treatment, day)
        world.today[EXPECTED_DEATHS + age] = max(due, 0.0)
        for ahead in range(outside.shape[1] - 1):
            outside[age, ahead] = outside[age, ahead + 1]
            in_hospital[age, ahead] = in_hospital[age, ahead + 1]
        outside[age, -1] = in_hospital[age, -1] = 0.0
        outside[age, 0] += min(due, 0.0)  # a correction that today cannot bear


@kernel
def foresee(world: World, day: int, case: int, sign: float) -> None:
    """Enter a case's chances in the outlook that starts with `day`, or take them out."""
    course, outlook, phase = world.course, world.outlook, world.cases.infected_at[case]
    age = world.town.people.age[world.cases.person[case]]
    outside, severe, critical = chances_of(world, case)
    on_ward = (severe - critical) * course.ward_fatality[age]
    in_icu = critical * course.icu_fatality[age]
    after_icu = (critical - in_icu) * world.hospital.ward_rule_after_icu
    _spread(world, outlook.outside, age, Route.OUTSIDE, phase, day, sign * outside)
    _spread(world, outlook.in_hospital, age, Route.WARD, phase, day, sign * on_ward)
    _spread(world, outlook.in_hospital, age, Route.ICU, phase, day, sign * in_icu)
    _spread(world, outlook.in_hospital, age, Route.AFTER_ICU, phase, day, sign * after_icu)


@kernel
def foresee_refusal(world: World, clock: Clock, case: int, is_critical: bool) -> None:
    """A patient who finds no bed may die today, and will not die in hospital."""
    age, outlook = world.town.people.age[world.cases.person[case]], world.outlook
    route = Route.ICU_STAY if is_critical else Route.WARD_STAY
    outlook.outside[age, 0] += fatality_without_bed(world, age, is_critical)
    with_bed = fatality_with_bed(world, age, is_critical)
    _spread(world, outlook.in_hospital, age, route, clock.phase, clock.day, -with_bed)


@inlined
def _spread(
    world: World, outlook: FloatTable, age: int, route: int, phase: int, day: int, deaths: float
) -> None:
    """Add deaths along a route that starts in `phase`. What lies before `day` is past."""
    if deaths != 0:
        days_before, part = divmod(phase - 1, PHASES_A_DAY)
        chance = world.days_to_death.chance[route * PHASES_A_DAY + part][day - 1 - days_before :]
        row = outlook[age]
        for ahead in range(len(chance)):
            row[ahead] += np.rint(deaths * chance[ahead] / _GRAIN) * _GRAIN


@entry
def deaths_with_beds(world: World, cases: Longs) -> float:
    """The sum of these cases' chances of dying, before better treatment."""
    deaths = 0.0
    for case in cases:
        age = world.town.people.age[world.cases.person[case]]
        outside, severe, critical = chances_of(world, case)
        deaths += outside + critical * fatality_with_bed(world, age, True)
        deaths += (severe - critical) * fatality_with_bed(world, age, False)
    return deaths
