"""What the illness does at each age, and how long its stages last, as tables.

The paper's illness and the varied one differ only in what these tables hold.
"""

import functools
import math
from statistics import NormalDist
from typing import Self

import numpy as np

from covidtown.engine.arrays import Code, Floats, FloatTable, IntTable
from covidtown.engine.compiler import inlined
from covidtown.engine.random import below, branch, purpose, stream
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.declare import Lookup
from covidtown.model.disease.pathogen import illness_of
from covidtown.model.world import World
from covidtown.scenario.census import take_census
from covidtown.scenario.illness_keys import Duration
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import FIRST_PENSION_AGE

_DURATIONS = purpose("durations")

QUANTILES = 256  # equally likely values, which stand for a distribution
_HIGHEST_ICU_FATALITY = 0.8  # Karagiannidis et al. (2020): 72% of ventilated patients over 80


class Span(Code):
    """The stages whose length is drawn, named as under `[illness]`."""

    INCUBATION = 0
    MILD = 1
    UNTIL_ADMISSION = 2
    UNTIL_DEATH_OUTSIDE = 3
    WARD_SURVIVOR = 4
    WARD_FATAL = 5
    ICU_SURVIVOR = 6
    ICU_FATAL = 7
    AFTER_ICU = 8


class Course(Lookup):
    """By age group. Tables have a row for people at large, and one for care home residents."""

    residents: int  # of all care homes; they are the first people
    susceptibility: Floats
    life_expectancy: Floats
    symptomatic: Floats
    dying_outside: FloatTable  # of the infected, without coming to a hospital
    hospitalised: FloatTable  # of the infected
    critical: Floats  # of the hospitalised
    ward_fatality: Floats
    icu_fatality: Floats
    phases: IntTable  # [span, quantile]
    risk_without_bed: float  # 0 where the keys give the chances themselves

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        disease = scenario.disease
        severity = _varied if is_varied(scenario) else _as_in_the_paper
        return cls(
            residents=take_census(scenario).pensioners["retirement_home"],
            susceptibility=_by_age(scenario, disease.susceptibility),
            life_expectancy=_by_age(scenario, disease.life_expectancy),
            phases=stage_lengths(scenario),
            risk_without_bed=scenario.hospital.risk_without_bed or 0.0,
            **severity(scenario),
        )


def is_varied(scenario: Scenario) -> bool:
    return scenario.illness.model == "varied"


def stage_lengths(scenario: Scenario) -> IntTable:
    """[span, quantile], in phases."""
    if is_varied(scenario):
        spans: list[Duration] = [getattr(illness_of(scenario), span.name.lower()) for span in Span]
        days = np.array([log_normal(span.mean, span.sd) for span in spans])
        return np.maximum(1, np.rint(PHASES_A_DAY * days)).astype(np.int32)
    disease, hospital = scenario.disease, scenario.hospital
    fixed = [disease.incubation_phases, disease.mild_phases, disease.admission_phases, 1]
    fixed += [
        getattr(hospital, f"{Span(span).name.lower()}_phases") for span in range(4, len(Span))
    ]
    return np.repeat(np.array(fixed, np.int32)[:, np.newaxis], QUANTILES, axis=1)


@functools.lru_cache(256)
def log_normal(mean: float, sd: float) -> Floats:
    """Its quantiles."""
    normal = [NormalDist().inv_cdf((n + 0.5) / QUANTILES) for n in range(QUANTILES)]
    spread = math.sqrt(math.log1p(min(sd / mean, 1e100) ** 2))
    values = np.array([math.exp(each * spread) for each in normal])
    return values * (mean / values.mean())


@inlined
def phases_in(world: World, case: int, span: int) -> int:
    """How long a stage lasts for a case."""
    person = world.cases.person[case]
    key = branch(stream(world.seed, _DURATIONS, world.agents.times_infected[person]), span)
    return world.course.phases[span, below(key, person, QUANTILES)]


@inlined
def lives_in_care(world: World, person: int) -> bool:
    return person < world.course.residents


@inlined
def chances_of(world: World, case: int) -> tuple[float, float, float]:
    """That a case dies outside hospital, that it needs a bed, and that it needs intensive care."""
    course, person, danger = world.course, world.cases.person[case], world.cases.danger[case]
    age, residence = world.town.people.age[person], int(lives_in_care(world, person))
    outside = min(1.0, course.dying_outside[residence, age] * danger)
    severe = min(1.0 - outside, course.hospitalised[residence, age] * danger)
    return outside, severe, severe * course.critical[age]


@inlined
def has_symptoms(world: World, case: int) -> bool:
    """At some time. The mildest cases have none."""
    outside, severe, _ = chances_of(world, case)
    share = world.course.symptomatic[world.town.people.age[world.cases.person[case]]]
    return 1.0 - world.cases.severity[case] <= max(share, outside + severe)


@inlined
def fatality_with_bed(world: World, age: int, is_critical: bool) -> float:
    """Of a patient, before better treatment saves some."""
    if not is_critical:
        return world.course.ward_fatality[age]
    return 1.0 if world.hospital.ward_rule_after_icu else world.course.icu_fatality[age]


@inlined
def fatality_without_bed(world: World, age: int, is_critical: bool) -> float:
    """Being turned away saves nobody, however deadly the illness is."""
    keys = world.hospital
    if world.course.risk_without_bed > 0:
        return min(1.0, world.course.risk_without_bed * fatality_with_bed(world, age, is_critical))
    refused = keys.fatality_without_icu if is_critical else keys.fatality_without_bed
    return max(refused, fatality_with_bed(world, age, is_critical))


def _as_in_the_paper(scenario: Scenario) -> dict[str, np.ndarray]:
    disease, ages = scenario.disease, scenario.town.age_groups
    return {
        "symptomatic": np.ones(ages),
        "dying_outside": np.zeros((2, ages)),
        "hospitalised": np.tile(_by_age(scenario, disease.hospitalised), (2, 1)),
        "critical": _by_age(scenario, disease.critical),
        "ward_fatality": _by_age(scenario, disease.ward_fatality),
        "icu_fatality": np.full(ages, scenario.hospital.icu_fatality),
    }


def _varied(scenario: Scenario) -> dict[str, np.ndarray]:
    """Work back from the share who die to the shares who need a bed or intensive care."""
    illness = illness_of(scenario)
    fatality = _fatality_by_residence(scenario)
    outside = fatality * [[illness.deaths_outside], [illness.care_home_deaths_outside]]
    in_hospital = _by_age(scenario, illness.hospital_fatality)
    # Where admitting everyone would not reach the fatality, more patients die.
    in_hospital = np.maximum(
        in_hospital, ((fatality - outside) / (1 - outside + 1e-12)).max(axis=0)
    )
    critical, risk = _by_age(scenario, illness.intensive_care), illness.intensive_care_risk
    in_icu = risk * in_hospital / (1 + critical * (risk - 1))
    in_icu = np.minimum(in_icu, np.maximum(_HIGHEST_ICU_FATALITY, in_hospital))
    return {
        "symptomatic": _by_age(scenario, illness.symptomatic),
        "dying_outside": outside,
        "hospitalised": (fatality - outside) / in_hospital,
        "critical": critical,
        "ward_fatality": np.minimum((in_hospital - critical * in_icu) / (1 - critical + 1e-12), 1),
        "icu_fatality": in_icu,
    }


def _fatality_by_residence(scenario: Scenario) -> FloatTable:
    """Of people at large and of residents: in the given odds, and with the given mean."""
    mean, odds = _by_age(scenario, illness_of(scenario).fatality), scenario.illness.care_home_odds
    in_care = _by_age(scenario, scenario.town.care_home_shares)
    if not scenario.town.household_sizes:
        in_care[FIRST_PENSION_AGE:] = scenario.town.pensioner_residence.retirement_home
    at_large = mean
    for _ in range(10):  # Newton's method
        divisor = 1 + (odds - 1) * at_large
        miss = (1 - in_care) * at_large + in_care * odds * at_large / divisor - mean
        at_large = np.clip(at_large - miss / (1 - in_care + in_care * odds / divisor**2), 0, 1)
    return np.array([at_large, odds * at_large / (1 + (odds - 1) * at_large)])


def _by_age(scenario: Scenario, values: tuple[float, ...]) -> Floats:
    return np.array(scenario.town.at_each_age(values), float)
