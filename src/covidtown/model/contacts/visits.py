"""Counts a phase's outings. A large town is sampled."""

import numpy as np

from covidtown.engine.arrays import Bytes
from covidtown.engine.compiler import entry, kernel
from covidtown.engine.instructions import has
from covidtown.engine.scans import count_matching
from covidtown.engine.threads import Thread, blocks, leads, within
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity
from covidtown.model.columns import column
from covidtown.model.contacts.going_out import (
    OUTING,
    Choice,
    activity_after,
    choice_of,
    odds_now,
    set_odds,
)
from covidtown.model.life.outings import PLANS_THWARTED
from covidtown.model.world import World

_ONLY = 'on this day; only where contacts.model is "diaries", and from a sample of a large town'
VENUE_VISITS = column("venue_visits", f"Visits to venues {_ONLY}", "choices", "Visits to venues")
ERRANDS = column("errands", f"Errands {_ONLY}", "choices", "Errands")
USUAL_VENUE_VISITS = column(
    "usual_venue_visits", "Those that a day without illness, fear or policy would have", "choices"
)
USUAL_ERRANDS = column("usual_errands", "The same for errands", "choices")

_SAMPLE = 12_000  # people, at least, and fewer than twice as many
_ALL = np.uint8(255)
_STRETCH = 512  # neighbours who are sampled together


@entry
def go_out(world: World, clock: Clock, thread: Thread) -> None:
    """Open a phase of leisure, and count the choices of stretches of people, evenly spaced."""
    if not leads(thread):
        return
    set_odds(world, clock)
    people, room, sampled = world.town.people.count, thread.scratch.view(np.uint8), 0
    stride = max(1, people // _SAMPLE)
    for start in range(clock.day % stride * _STRETCH, people, stride * _STRETCH):
        stop = min(start + _STRETCH, people)
        _choose(world, range(np.uint64(start), np.uint64(stop)), room[sampled:])
        sampled += stop - start
    choices, today, scale = room[:sampled], world.today, people / max(sampled, 1)
    for total, mask, value in (
        (VENUE_VISITS, _ALL, np.uint8(Choice.VENUE + Choice.GOES)),
        (ERRANDS, _ALL, np.uint8(Choice.ERRAND + Choice.GOES)),
        (USUAL_VENUE_VISITS, OUTING, Choice.VENUE),
        (USUAL_ERRANDS, OUTING, Choice.ERRAND),
        (PLANS_THWARTED, Choice.THWARTED, Choice.THWARTED),
    ):
        today[total] += np.rint(scale * count_matching(choices, mask, value))


@entry
def decide_for_all(world: World, thread: Thread) -> None:
    """For those who must know of everyone: venues that charge their guests, and the ledger."""
    for block in blocks(thread, world.town.people.count):
        choices, activity = thread.scratch.view(np.uint8), within(block, world.agents.activity)
        _choose(world, block, choices)
        for n in range(len(activity)):
            before, after = activity[n], activity_after(choices[n])
            activity[n] = after if before >= Activity.CHAPERONED else before
        thwarted = within(block, world.outings.thwarted)
        for n in range(len(thwarted)):
            thwarted[n] += has(choices[n], Choice.THWARTED)


@kernel
def _choose(world: World, people: range, choices: Bytes) -> None:
    odds, first = odds_now(world), np.uint64(people.start)
    for person in people:
        choices[person - first] = choice_of(world, odds, person)
