"""Adds up what each person gains and loses. It is kept only where `record.who_pays` is set."""

import numpy as np

from covidtown.engine.arrays import Bytes, Floats, Shorts, Singles, SingleTable
from covidtown.engine.threads import Threads
from covidtown.model.clock import FRIDAY, MONDAY
from covidtown.model.codes import Duty, Status
from covidtown.model.declare import Register, array
from covidtown.model.industries.accounts import Entry
from covidtown.model.industries.network import PAID_DAYS
from covidtown.model.industries.pay import add_incomes, list_weekday_incomes
from covidtown.model.state import State
from covidtown.model.world import World
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role
from covidtown.town.rosters import DAYS_A_WEEK, WORKDAYS, Part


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


def open_ledger(world: World, normal_income: Singles) -> None:
    role = world.town.people.role
    is_worker = (role > Role.CHILD) & (role < Role.PENSIONER)
    had_job = is_worker & (world.agents.status & Status.UNEMPLOYED == 0)
    world.ledger.had_job[:] = had_job
    if world.economy.model == "paper":
        normal_income = _normal_week(world, normal_income, had_job)
    world.ledger.normal_income[:] = normal_income


def add_weekday_incomes(world: World, incomes: Singles, threads: Threads) -> None:
    """Industries keep no wallets, so each person's part of their totals is worked out here."""
    table = np.zeros_like(world.roll.workers)
    list_weekday_incomes(world, world.books.latest[Entry.DIVIDENDS] / PAID_DAYS, table)
    threads.run(add_incomes, world, table, incomes)


def _normal_week(world: World, pay: Singles, had_job: np.ndarray) -> SingleTable:
    """Wages follow the roster, so a shift worker's normal week is uneven."""
    payments = np.tile((~had_job).astype(np.uint8), (WORKDAYS, 1))
    for part in Part:
        roster = world.town.people.roster[part] * had_job
        for weekday in range(DAYS_A_WEEK):
            market = weekday + (part != Part.MORNING)
            payments[market if market <= FRIDAY else MONDAY] += roster >> weekday & 1
    return payments * pay


def note_morning(state: State, threads: Threads) -> None:
    """After the morning's shift and market."""
    ledger, world = state.world.ledger, state.world
    if state.weekday >= WORKDAYS:
        return
    duty, income = world.agents.duty, world.wallets.income[state.weekday]
    if state.scenario.has_industries:
        add_weekday_incomes(world, income, threads)  # beside any relief
    ledger.income[:] += income
    if state.scenario.has_industries:
        income[:] = 0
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
