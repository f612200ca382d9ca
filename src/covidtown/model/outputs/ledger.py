"""Adds up what each person gains and loses. It is kept only where `record.who_pays` is set."""

import numpy as np

from covidtown.engine.arrays import Bytes, Floats, Shorts, SingleTable
from covidtown.engine.threads import Threads
from covidtown.model.codes import Duty, Status
from covidtown.model.declare import Register, array
from covidtown.model.state import State
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role
from covidtown.town.rosters import WORKDAYS


def _is_kept(scenario: Scenario) -> bool:
    return scenario.record.who_pays


class Ledger(Register):
    """By person. Thwarted plans are counted by the kernels, in `Outings.thwarted`."""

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
    ledger, world = state.world.ledger, state.world
    if state.weekday >= WORKDAYS:
        return
    duty = world.agents.duty
    ledger.income[:] += state.economy.weekday_incomes(state, threads)
    ledger.expected_income[:] += ledger.normal_income[state.weekday] * (duty != np.uint8(Duty.NONE))
    is_pupil = world.town.people.role == np.uint8(Role.CHILD)
    ledger.school_days_lost[:] += is_pupil & (duty > np.uint8(Duty.ON_SITE))
    ledger.care_days[:] += (duty == np.uint8(Duty.CARING)) | (
        duty == np.uint8(Duty.TELEWORK_CARING)
    )


def note_evening(state: State) -> None:
    """After the night, when firms have hired and fired."""
    ledger = state.world.ledger
    is_unemployed = state.world.agents.status & np.uint8(Status.UNEMPLOYED) > 0
    ledger.lost_job[:] |= ledger.had_job & is_unemployed
