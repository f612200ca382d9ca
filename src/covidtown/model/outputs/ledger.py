"""Adds up what each person gains and loses. It is kept only where `record.who_pays` is set."""

import numpy as np

from covidtown.engine.arrays import Bytes, Floats, Shorts, Singles, SingleTable
from covidtown.engine.compiler import entry
from covidtown.engine.instructions import has
from covidtown.engine.threads import Thread, Threads
from covidtown.model.codes import Duty, Status
from covidtown.model.declare import Register, array
from covidtown.model.sample import sampled
from covidtown.model.state import State
from covidtown.model.world import World
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role
from covidtown.town.rosters import WORKDAYS


def _is_kept(scenario: Scenario) -> bool:
    return scenario.record.who_pays


class Ledger(Register):
    """By person. What adds up is kept for the sample, as thwarted plans are in `Outings`."""

    # What the first job brings to each weekday's market.
    normal_income: SingleTable = array(WORKDAYS, "people", when=_is_kept)
    income: Floats = array("people", when=_is_kept)  # as counted at the markets so far
    expected_income: Floats = array("people", when=_is_kept)  # had these been normal weeks
    had_job: Bytes = array("people", when=_is_kept)  # at the start
    lost_job: Bytes = array("people", when=_is_kept)  # ever since
    school_days_lost: Shorts = array("people", when=_is_kept)
    care_days: Shorts = array("people", when=_is_kept)


def open_ledger(state: State, threads: Threads) -> None:
    world, role = state.world, state.world.town.people.role
    is_worker = (role > Role.CHILD) & (role < Role.PENSIONER)
    had_job = is_worker & (world.agents.status & Status.UNEMPLOYED == 0)
    world.ledger.had_job[:] = had_job
    world.ledger.normal_income[:] = state.economy.normal_week(state, had_job, threads)


def note_morning(state: State, threads: Threads) -> None:
    """After the morning's shift and market."""
    if state.weekday < WORKDAYS:
        incomes = state.economy.weekday_incomes(state, threads)
        threads.run(_note_morning, state.world, incomes, state.weekday)


@entry
def _note_morning(world: World, incomes: Singles, weekday: int, thread: Thread) -> None:
    ledger, normal = world.ledger, world.ledger.normal_income[weekday]
    for block in sampled(world, thread):
        for person in block:
            duty, is_pupil = world.agents.duty[person], world.town.people.role[person] == Role.CHILD
            ledger.income[person] += incomes[person]
            ledger.expected_income[person] += normal[person] * (duty != Duty.NONE)
            ledger.school_days_lost[person] += is_pupil & (duty > Duty.ON_SITE)
            ledger.care_days[person] += (duty == Duty.CARING) | (duty == Duty.TELEWORK_CARING)


@entry
def note_evening(world: World) -> None:
    """After the night, when firms have hired and fired."""
    lost_job, had_job, status = world.ledger.lost_job, world.ledger.had_job, world.agents.status
    for person in range(len(status)):
        lost_job[person] |= had_job[person] & np.uint8(has(status[person], Status.UNEMPLOYED))
