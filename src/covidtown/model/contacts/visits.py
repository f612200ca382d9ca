"""Counts a phase's outings. A large town is sampled."""

import numpy as np

from covidtown.engine.arrays import Bytes
from covidtown.engine.compiler import entry, kernel
from covidtown.engine.instructions import has
from covidtown.engine.scans import count_matching
from covidtown.engine.threads import BLOCK, Thread, leads, within
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity
from covidtown.model.columns import column
from covidtown.model.contacts.going_out import (
    OUTING,
    Choice,
    activity_after,
    choice_of,
    habits_of,
    odds_now,
    set_odds,
)
from covidtown.model.life.outings import PLANS_THWARTED
from covidtown.model.life.traits import traits_of
from covidtown.model.sample import STRETCH, sampled
from covidtown.model.world import World

_ONLY = 'on this day; only where contacts.model is "diaries", and from a sample of a large town'
VENUE_VISITS = column("venue_visits", f"Visits to venues {_ONLY}", "choices", "Visits to venues")
ERRANDS = column("errands", f"Errands {_ONLY}", "choices", "Errands")
USUAL_VENUE_VISITS = column(
    "usual_venue_visits", "Those that a day without illness, fear or policy would have", "choices"
)
USUAL_ERRANDS = column("usual_errands", "The same for errands", "choices")

_COUNTED = 12_000  # of the sample's people, at least, and fewer than twice as many
_ALL = np.uint8(255)


@entry
def go_out(world: World, clock: Clock, thread: Thread) -> None:
    """Open a phase of leisure, and count the choices of stretches of people, evenly spaced."""
    if not leads(thread):
        return
    set_odds(world, clock)
    stretches, room, counted = world.sample.stretches, thread.scratch.view(np.uint8), 0
    stride = max(1, len(stretches) * STRETCH // _COUNTED)
    for n in range(clock.day % stride, len(stretches), stride):
        start, stop = stretches[n, 0], stretches[n, 1]
        _choose(world, clock, range(np.uint64(start), np.uint64(stop)), room[counted:], thread)
        counted += stop - start
    choices, today, scale = room[:counted], world.today, world.town.people.count / max(counted, 1)
    for total, mask, value in (
        (VENUE_VISITS, _ALL, np.uint8(Choice.VENUE + Choice.GOES)),
        (ERRANDS, _ALL, np.uint8(Choice.ERRAND + Choice.GOES)),
        (USUAL_VENUE_VISITS, OUTING, Choice.VENUE),
        (USUAL_ERRANDS, OUTING, Choice.ERRAND),
        (PLANS_THWARTED, Choice.THWARTED, Choice.THWARTED),
    ):
        today[total] += np.rint(scale * count_matching(choices, mask, value))


@entry
def decide_for_all(world: World, clock: Clock, thread: Thread) -> None:
    """For those who must know of each person: venues that charge their guests, and the ledger."""
    for block in sampled(world, thread):
        choices, activity = thread.scratch.view(np.uint8), within(block, world.agents.activity)
        _choose(world, clock, block, choices, thread)
        for n in range(len(activity)):
            before, after = activity[n], activity_after(choices[n])
            activity[n] = after if before >= Activity.CHAPERONED else before
        thwarted = within(block, world.outings.thwarted)
        for n in range(len(thwarted)):
            thwarted[n] += has(choices[n], Choice.THWARTED)


@kernel
def _choose(world: World, clock: Clock, people: range, choices: Bytes, thread: Thread) -> None:
    odds, agents, habits = odds_now(world), world.agents, thread.amounts.view(np.float32)
    going_out, caution, first = habits[:BLOCK], habits[BLOCK:], np.uint64(people.start)
    for person in people:  # apart from the next loop, so that it vectorises
        traits = traits_of(world, clock, person)
        going_out[person - first], caution[person - first] = habits_of(world, person, traits)
    shifts, today = world.town.people.roster[clock.part], 1 << clock.weekday
    for person in people:
        choices[person - first] = choice_of(
            odds,
            person,
            (going_out[person - first], caution[person - first]),
            has(shifts[person], today),
            agents.activity[person],
            agents.status[person],
            agents.orders[person],
        )
