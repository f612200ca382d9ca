"""The labour that agents supply to each industry."""

import numpy as np

from covidtown.engine.arrays import Bytes, Code, FloatTable, IntTable
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import has
from covidtown.engine.scans import select
from covidtown.engine.threads import Thread, leads, within
from covidtown.model.codes import Duty, Order, Status
from covidtown.model.columns import column
from covidtown.model.declare import Register, array, built
from covidtown.model.industries.network import MOST_INDUSTRIES
from covidtown.model.industries.workplaces import has_industries
from covidtown.model.sample import all_sampled
from covidtown.model.world import World
from covidtown.scenario.industries import industry_names
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role

# An industry with few agents also follows the town's average, as if it had so many more. Otherwise
# one agent's illness would halt a small town's mines, and all who need them.
_AVERAGE_WORKERS = 50


class Standing(Code):
    """Where a worker stands on a weekday, whenever their shift is."""

    AT_WORK = 0
    TELEWORK = 1
    TELEWORK_CARING = 2
    CARING = 3
    QUARANTINED = 4  # or away from fear
    SICK = 5
    CLOSED_OUT = 6  # and still paid by the firm
    SHORT_TIME = 7
    LAID_OFF = 8
    DEAD = 9


ATTENDANCE = column(
    "attendance",
    "Workers who were at their workplace on the last weekday, against normal",
    "share",
    "Workers at their workplace",
    when=has_industries,
)


def _no_roll(scenario: Scenario) -> FloatTable:
    return np.zeros((len(industry_names(scenario)) + 1, len(Standing)))


class Roll(Register):
    """[industry, standing]; the last row is spare."""

    workers: FloatTable = built(_no_roll)  # as of the last weekday morning
    away: IntTable = array(MOST_INDUSTRIES, len(Standing), scratch=True)  # now, from short time on


@entry
def call_roll(world: World, thread: Thread) -> None:
    """Count each industry's workers by their standing; those in their jobs from the sample."""
    if not leads(thread):
        return
    roll, jobs = world.roll.workers, world.jobs
    for industry in range(len(roll)):
        for standing in range(roll.shape[1]):
            roll[industry, standing] = 0
    for block in all_sampled(world):
        standings, industries = standings_in(world, block, thread), within(block, jobs.industry)
        for n in select(standings, range(len(standings)), 1, 255, thread.scratch).view(np.uint32):
            roll[industries[n], standings[n]] += 1
    for industry in range(len(roll) - 1):
        in_job, seen = jobs.first[industry + 1] - jobs.first[industry], jobs.sampled[industry]
        for standing in range(Standing.SHORT_TIME, roll.shape[1]):
            seen -= int(roll[industry, standing])
            roll[industry, standing] = world.roll.away[industry, standing]
            in_job -= world.roll.away[industry, standing]
        roll[industry, Standing.AT_WORK] = in_job
        for standing in range(1, Standing.SHORT_TIME):
            roll[industry, standing] *= in_job / max(seen, 1)
            roll[industry, Standing.AT_WORK] -= roll[industry, standing]


def count_away(world: World) -> None:
    """After a run is loaded."""
    status, away = world.agents.status, world.roll.away
    away[:] = 0
    people = np.flatnonzero(status & np.uint8(Status.DEAD | Status.UNEMPLOYED | Status.SHORT_TIME))
    flags = [status[people] & np.uint8(each) > 0 for each in (Status.DEAD, Status.UNEMPLOYED)]
    standing = np.select(flags, [Standing.DEAD, Standing.LAID_OFF], Standing.SHORT_TIME)
    np.add.at(away, (world.jobs.industry[people], standing), 1)


@inlined
def note_death_at_work(world: World, person: int) -> None:
    """Before the person's status changes."""
    if len(world.jobs.industry):
        away, status = world.roll.away[world.jobs.industry[person]], world.agents.status[person]
        away[Standing.SHORT_TIME] -= has(status, Status.SHORT_TIME)
        away[Standing.LAID_OFF] -= has(status, Status.UNEMPLOYED)
        away[Standing.DEAD] += 1


@kernel
def standings_in(world: World, block: range, thread: Thread) -> Bytes:
    """Of a block's people. Those without an industry count as at work."""
    agents, none = world.agents, np.uint8(len(world.jobs.idle))
    role, industry = within(block, world.town.people.role), within(block, world.jobs.industry)
    duty, status = within(block, agents.duty), within(block, agents.status)
    orders, standings = within(block, agents.orders), thread.amounts.view(np.uint8)[: len(role)]
    for n in range(len(role)):
        standing = _standing(role[n], duty[n], status[n], orders[n])
        standings[n] = standing if industry[n] != none else Standing.AT_WORK
    return standings


@inlined
def _standing(role: int, duty: int, status: int, orders: int) -> int:
    """Later lines overrule earlier ones. Those with no shift this morning have no duty to go by."""
    is_confined = has(status, Status.ISOLATED | Status.QUARANTINED) | (duty == Duty.QUARANTINED)
    is_closed, is_teacher = has(orders, Order.WORKPLACE_CLOSED), role == Role.TEACHER
    standing = Standing.QUARANTINED if is_confined else Standing.AT_WORK
    standing = Standing.TELEWORK if duty == Duty.TELEWORK else standing
    standing = Standing.TELEWORK_CARING if duty == Duty.TELEWORK_CARING else standing
    standing = Standing.CARING if duty == Duty.CARING else standing
    standing = Standing.TELEWORK if is_closed & is_teacher else standing
    standing = Standing.SICK if has(status, Status.TOO_ILL | Status.IN_HOSPITAL) else standing
    standing = Standing.CLOSED_OUT if is_closed & (not is_teacher) else standing
    standing = Standing.SHORT_TIME if has(status, Status.SHORT_TIME) else standing
    standing = Standing.LAID_OFF if has(status, Status.UNEMPLOYED) else standing
    return Standing.DEAD if has(status, Status.DEAD) else standing


@kernel
def closed_staff(world: World, industry: int) -> float:
    """The share of an industry's workers whose workplace the rules close."""
    rules, shares = world.rules, world.workplaces.role_shares[industry]
    closed = (
        shares[0] * rules.closed_factories[industry] + shares[1] * rules.closed_offices[industry]
    )
    return closed + shares[2] * rules.closed_venues[industry]


@kernel
def _work_and_hands(world: World, industry: int) -> tuple[float, float]:
    """The work that an industry gets, and the number of those who are to do it."""
    economy, roll = world.economy, world.roll.workers[industry]
    at_home = (
        roll[Standing.TELEWORK] + roll[Standing.TELEWORK_CARING] * economy.caregiving_efficiency
    )
    absent = roll[Standing.CARING] + roll[Standing.QUARANTINED] + roll[Standing.SICK]
    work = roll[Standing.AT_WORK] + at_home * economy.telework_efficiency
    work += absent * (1 - world.industries.absence_cost)  # colleagues make up for the rest
    present = roll[Standing.AT_WORK] + roll[Standing.TELEWORK] + roll[Standing.TELEWORK_CARING]
    return work, present + absent


@kernel
def average_presence(world: World) -> float:
    all_work = all_hands = 0.0
    for industry in range(len(world.jobs.idle)):
        work, hands = _work_and_hands(world, industry)
        all_work, all_hands = all_work + work, all_hands + hands
    return all_work / max(all_hands, 1.0)


@inlined
def presence_in(world: World, industry: int, average: float) -> float:
    """The work of those who are to work, against normal."""
    work, hands = _work_and_hands(world, industry)
    others = _AVERAGE_WORKERS * world.sample.stride
    return (work + others * average) / (hands + others)


@inlined
def staff_kept(world: World, industry: int) -> float:
    """The share of an industry's staff that is alive, and neither sent home nor shut out."""
    staff = world.jobs.first[industry + 1] - world.jobs.first[industry]
    living = 1 - world.roll.workers[industry, Standing.DEAD] / (staff + _AVERAGE_WORKERS)
    # Agents are shut out by whole workplaces. The exact share keeps GDP smooth in a closure's size.
    return living * (1 - max(world.jobs.idle[industry], closed_staff(world, industry)))
