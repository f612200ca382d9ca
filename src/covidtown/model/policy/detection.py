"""Which cases become known without a testing policy, and when (section 2.4.2).

In the paper's illness the more severe are known at their first symptom, as are all who will need a
bed. In the varied one nobody foresees a case's course: people with symptoms are found by lot, their
result takes some days, and patients are found when they ask for a bed.
"""

from typing import Self

import numpy as np

from covidtown.engine.arrays import Floats, Ints, Shorts
from covidtown.engine.compiler import inlined
from covidtown.engine.random import below, branch, purpose, stream, uniform
from covidtown.engine.sums import dot
from covidtown.model.calendar import on_day
from covidtown.model.clock import PHASES_A_DAY, Clock
from covidtown.model.codes import Stage
from covidtown.model.declare import Lookup, Register, array
from covidtown.model.disease.course import has_symptoms, is_varied, log_normal
from covidtown.model.disease.pathogen import illness_of
from covidtown.model.policy.quarantine import detect
from covidtown.model.world import World
from covidtown.scenario.parameters import Scenario

_DETECTION = purpose("detection")


class Detection(Lookup):
    rates: Floats  # by day
    threshold: Floats  # by day: the severity above which that share of cases lies
    is_by_lot: bool
    symptomatic: float  # of all infections
    waits: Ints  # equally likely phases from the first symptom

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        disease, town, days = scenario.disease, scenario.town, scenario.confirmation_days
        rates = np.array(scenario.detection_rates, float)
        has_rate = disease.detection_rate is not None
        exposed = np.multiply(town.age_shares, town.at_each_age(disease.susceptibility))
        symptomatic = dot(exposed, town.at_each_age(illness_of(scenario).symptomatic))
        waits = log_normal(days, days * scenario.reporting.delay_spread) if days else np.zeros(1)
        return cls(
            rates,
            1 - rates if has_rate else np.array([disease.detection_threshold]),
            has_rate and is_varied(scenario),
            symptomatic / (exposed.sum() or 1),
            np.rint(PHASES_A_DAY * waits).astype(np.int32),
        )


class Suspected(Register):
    confirmed_at: Shorts = array("cases", when=is_varied)  # the phase; 0 if no result is awaited


@inlined
def notice_onset(world: World, clock: Clock, case: int, is_serious: bool) -> None:
    """At the end of a case's incubation."""
    detection, cases, person = world.detection, world.cases, world.cases.person[case]
    key = stream(world.seed, _DETECTION, world.agents.times_infected[person])
    if detection.is_by_lot:
        is_found = uniform(key, person) < _chance(world, clock.day, has_symptoms(world, case))
    else:
        is_found = cases.severity[case] >= on_day(detection.threshold, clock.day)
    if is_found or (is_serious and not world.profile.is_varied):
        due = (
            cases.due[case] + detection.waits[below(branch(key, -1), person, len(detection.waits))]
        )
        if due > clock.phase:
            world.suspected.confirmed_at[case] = due
        else:
            detect(world, clock, case)


@inlined
def is_result_due(world: World, clock: Clock, case: int) -> bool:
    due = world.suspected.confirmed_at[case] if world.profile.is_varied else 0
    return (due > 0) & (due <= clock.phase)


@inlined
def confirm_if_due(world: World, clock: Clock, case: int) -> None:
    """A result that is still awaited when the illness ends comes then."""
    is_over = world.profile.is_varied and world.cases.stage[case] >= Stage.RECOVERED
    if is_result_due(world, clock, case) or (is_over and world.suspected.confirmed_at[case]):
        world.suspected.confirmed_at[case] = 0
        detect(world, clock, case)


@inlined
def _chance(world: World, day: int, has_symptoms: bool) -> float:
    """Cases without symptoms are found only at a rate that the others cannot make up."""
    rate, symptomatic = on_day(world.detection.rates, day), world.detection.symptomatic
    return rate / symptomatic if has_symptoms else (rate - symptomatic) / (1 - symptomatic)
