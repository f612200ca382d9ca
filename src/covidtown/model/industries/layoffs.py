"""Who is dismissed or put on short time when an industry needs less, and who comes back.

An industry's list of staff begins with the dismissed, and goes on with those on short time.
"""

from collections.abc import Iterator

import numpy as np

from covidtown.engine.arrays import Ints
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import has, prefetch
from covidtown.engine.scans import ahead
from covidtown.model.codes import Closed, Status
from covidtown.model.economy.columns import ON_SHORT_TIME
from covidtown.model.economy.jobseekers import end_short_time
from covidtown.model.industries.staff import Standing, closed_staff
from covidtown.model.world import World


@inlined
def adjust_staff(world: World, industry: int, needed: float) -> None:
    """Move toward the share of its staff that an industry needs.

    Short time takes only those who would else be dismissed, and they are the first to return.
    It brings back nobody who was dismissed before it began.
    """
    keys, jobs = world.industries, world.jobs
    covered = world.rules.short_time_work * keys.short_time_coverage
    jobless, short = jobs.jobless[industry], jobs.idle[industry] - jobs.jobless[industry]
    unneeded = (1 - keys.labour_hoarding) * max(0.0, 1 - needed)
    change = min(covered * unneeded, max(0.0, unneeded - jobless)) - short
    short += change / (keys.firing_days if change > 0 else keys.short_time_days)
    jobless += max(0.0, (1 - covered) * unneeded - jobless) / keys.firing_days
    jobless -= max(0.0, jobless - unneeded) / keys.hiring_days
    jobs.jobless[industry], jobs.idle[industry] = jobless, min(1.0, jobless + short)


@entry
def send_home(world: World) -> None:
    """Bring the agents in line with the shares of each industry's staff that are to be idle."""
    jobs = world.jobs
    for industry in range(len(jobs.idle)):
        if world.rules.short_time_work == 0:
            jobs.jobless[industry] = jobs.idle[industry]
        staff = jobs.first[industry + 1] - jobs.first[industry]
        shares = jobs.jobless[industry], jobs.idle[industry]
        _move_edges(world, industry, int(shares[0] * staff + 0.5), int(shares[1] * staff + 0.5))


@entry
def reconsider_staff(world: World) -> None:
    """After a change of the rules: staff of closed workplaces are the first to be sent home."""
    jobs = world.jobs
    for industry in range(len(jobs.idle)):
        closed = closed_staff(world, industry)
        if closed != jobs.closed[industry] and closed > 0:
            dismissed = jobs.dismissed[industry]
            _move_edges(world, industry, dismissed, dismissed)
            _closed_out_first(world, _staff_of(world, industry)[dismissed:])
        jobs.closed[industry] = closed


def order_the_idle(world: World) -> None:
    """In a run that an earlier release saved, the dismissed are mixed with those on short time."""
    jobs = world.jobs
    for industry in np.flatnonzero(jobs.dismissed[: len(jobs.idle)] == 0):
        idle = jobs.seniority[jobs.first[industry] :][: jobs.sent_home[industry]]
        is_jobless = world.agents.status[idle] & np.uint8(Status.UNEMPLOYED) > 0
        if is_jobless.any():
            idle[:] = idle[np.argsort(~is_jobless, kind="stable")]
            jobs.dismissed[industry] = is_jobless.sum()
            jobs.jobless[industry] = jobs.idle[industry] * is_jobless.mean()


@inlined
def _staff_of(world: World, industry: int) -> Ints:
    return world.jobs.seniority[world.jobs.first[industry] : world.jobs.first[industry + 1]]


@kernel
def _move_edges(world: World, industry: int, dismissed: int, sent_home: int) -> None:
    jobs, staff = world.jobs, _staff_of(world, industry)
    for old, new in ((jobs.dismissed[industry], dismissed), (jobs.sent_home[industry], sent_home)):
        place = min(old, new)
        for worker in _in_turn(world, staff[place : max(old, new)]):
            _take_back(world, industry, worker)
            if place < sent_home and not has(world.agents.status[worker], Status.DEAD):
                _send_away(world, industry, worker, place < dismissed)
            place += 1
    jobs.dismissed[industry], jobs.sent_home[industry] = dismissed, sent_home


@inlined
def _closed_out_first(world: World, staff: Ints) -> None:
    """Both parts keep their order."""
    others, workplace, closed, count = world.scratch.people, world.town.people.workplace, 0, 0
    for turn in range(len(staff)):
        prefetch(workplace, ahead(staff, turn))
        worker = staff[turn]
        is_closed = (
            workplace[worker] >= 0
            and world.closed[workplace[worker]] & Closed.WHOLLY == Closed.WHOLLY
        )
        staff[closed] = others[count] = worker
        closed, count = closed + is_closed, count + (not is_closed)
    for turn in range(count):
        staff[closed + turn] = others[turn]


@inlined
def _in_turn(world: World, workers: Ints) -> Iterator[int]:
    for turn in range(len(workers)):
        prefetch(world.agents.status, ahead(workers, turn))
        prefetch(world.town.people.role, ahead(workers, turn))
        yield workers[turn]


@inlined
def _send_away(world: World, industry: int, worker: int, is_dismissed: bool) -> None:
    if is_dismissed:
        world.agents.status[worker] |= Status.UNEMPLOYED
        world.labour.jobless[world.town.people.role[worker]] += 1
        world.roll.away[industry, Standing.LAID_OFF] += 1
    else:
        world.agents.status[worker] |= Status.SHORT_TIME
        world.counts[ON_SHORT_TIME] += 1
        world.roll.away[industry, Standing.SHORT_TIME] += 1


@inlined
def _take_back(world: World, industry: int, worker: int) -> None:
    is_on_short_time = has(world.agents.status[worker], Status.SHORT_TIME)
    world.roll.away[industry, Standing.SHORT_TIME] -= is_on_short_time
    end_short_time(world, worker)
    if world.agents.status[worker] & (Status.UNEMPLOYED | Status.DEAD) == Status.UNEMPLOYED:
        world.agents.status[worker] &= ~Status.UNEMPLOYED
        world.labour.jobless[world.town.people.role[worker]] -= 1
        world.roll.away[industry, Standing.LAID_OFF] -= 1
