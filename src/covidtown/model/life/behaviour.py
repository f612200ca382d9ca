"""What people do of their own accord, as reported deaths and cases rise.

Alarm rises with the reports of the last week, and saturates. People grow used to it, so that it
takes worse reports to raise the same fear, and they tire of the rules on meeting; but some care
becomes a habit. The vaccinated heed the hospitals rather than the cases. The frightened go out less
(`contacts/going_out.py`), keep their distance and work from home.
"""

import functools
import math
from typing import Self

import numpy as np

from covidtown.engine.arrays import Singles
from covidtown.engine.compiler import entry, inlined
from covidtown.engine.random import purpose, quick_uniform, stream
from covidtown.engine.sums import dot
from covidtown.engine.threads import Thread
from covidtown.model.clock import Clock
from covidtown.model.codes import Duty
from covidtown.model.columns import column
from covidtown.model.declare import Lookup, Register, array
from covidtown.model.disease.pathogen import gravity_of
from covidtown.model.industries.demand import unadapted_alarm
from covidtown.model.life.routines import follow_routines
from covidtown.model.life.traits import Traits, traits_of
from covidtown.model.policy.reports import deaths_last_week, latest_signal
from covidtown.model.policy.vaccination import NEWLY_VACCINATED
from covidtown.model.sample import sampled
from covidtown.model.state import State
from covidtown.model.world import World
from covidtown.scenario.fields import MAX_DAYS
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import ALL_AGE_GROUPS
from covidtown.town.layout import Role
from covidtown.town.rosters import DAYS_A_WEEK

_TELEWORK = purpose("voluntary telework")

ALARM = column("alarm", "What the last week's reports stir, from 0 to 1", "share", "Alarm")
FEAR = column("fear", "The same, of those reports that people still heed", "share", "Fear")


class Caution(Lookup):
    """How strongly fear moves people."""

    by_age: Singles
    gravity: float

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        by_age = np.array(scenario.town.at_each_age(scenario.behaviour.caution), np.float32)
        return cls(by_age, gravity_of(scenario))


class Precautions(Register):
    """Today's, by age group."""

    closeness: Singles = array(ALL_AGE_GROUPS, scratch=True)  # each side's factor on a contact
    absence: Singles = array(1, scratch=True)  # of inessential workers, at any age
    telework: Singles = array(1, scratch=True)  # of office workers
    defiance: Singles = array(1, scratch=True)  # occasions on which rules on meeting are broken


def react_to_reports(state: State) -> None:
    if state.scenario.behaviour.enabled:
        past = state.table[: state.day]
        given = state.danger
        gravity = state.world.caution.gravity
        danger = (
            reported_danger(state.scenario, past, gravity) if given is None else given[state.day]
        )
        _react(state.world, danger, _days_of_alarm(state.scenario, past))
        if days := state.scenario.behaviour.return_days:
            follow_routines(state.world, days)
    else:
        state.world.precautions.closeness[:] = 1


def _days_of_alarm(scenario: Scenario, past: np.ndarray) -> float:
    if (days := scenario.behaviour.recovery_days) is None:
        return past[:, ALARM].sum()
    return dot(past[::-1, ALARM], _fading(days)[: len(past)])


@functools.lru_cache(16)
def _fading(days: float) -> np.ndarray:
    return np.array([math.exp(-day / days) for day in range(MAX_DAYS + 1)])


@entry
def _react(world: World, danger: float, days_of_alarm: float) -> None:
    behaviour, precautions, today = world.behaviour, world.precautions, world.today
    weariness = -math.expm1(-days_of_alarm / behaviour.fatigue_days)
    heeded = danger * (1 - behaviour.fatigue * weariness)
    today[ALARM], today[FEAR] = danger / (1 + danger), heeded / (1 + heeded)
    precautions.defiance[0] = behaviour.defiance * weariness
    precautions.absence[0] = behaviour.absence * unadapted_alarm(world, today[ALARM])
    precautions.telework[0] = behaviour.telework * today[FEAR]
    for age, caution in enumerate(world.caution.by_age):
        kept = max(0.0, 1 - behaviour.distance * today[FEAR] * caution)
        precautions.closeness[age] = math.sqrt(kept * (1 - behaviour.habit * weariness))


def reported_danger(scenario: Scenario, past: np.ndarray, gravity: float) -> float:
    """The last week's reports, as multiples of those that raise half the greatest alarm."""
    behaviour, millions = scenario.behaviour, scenario.town.population / 1e6
    deaths = deaths_last_week(scenario, past) / DAYS_A_WEEK
    illness = latest_signal("incidence", scenario, past) / behaviour.alarming_incidence * gravity
    if behaviour.alarming_patients and (vaccinated := np.nansum(past[:, NEWLY_VACCINATED])):
        patients = latest_signal("patients", scenario, past[-1:]) * min(gravity, 1.0)
        share = vaccinated / scenario.town.population
        illness += share * (patients / behaviour.alarming_patients - illness)
    return deaths / millions / behaviour.alarming_deaths * min(gravity, 1.0) + illness


@entry
def stay_away_from_work(world: World, clock: Clock, thread: Thread) -> None:
    agents = world.agents
    for block in sampled(world, thread):
        for person in block:
            before = agents.duty[person]
            traits = traits_of(world, clock, person)
            after = agents.duty[person] = duty_when_afraid(world, person, traits, before)
            agents.activity[person] -= np.uint8(after != before)  # from at work to at home


@inlined
def duty_when_afraid(world: World, person: int, traits: Traits, duty: int) -> int:
    """Some work from home, and some who cannot stay away. The same people are always the first."""
    drawn, is_due = quick_uniform(stream(world.seed, _TELEWORK, 0), person), duty == Duty.ON_SITE
    teleworking, absent = world.precautions.telework[0], world.precautions.absence[0]
    teleworks = (traits.role == Role.WHITE_COLLAR) & (drawn < teleworking)
    stays_away = traits.is_inessential & (drawn < absent)
    duty = Duty.TELEWORK if is_due & teleworks else duty
    return Duty.QUARANTINED if is_due & stays_away else duty
