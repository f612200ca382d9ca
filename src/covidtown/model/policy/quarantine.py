"""Detection, and the isolation of a case's household and colleagues (section 4)."""

import numpy as np

from covidtown.engine.arrays import NOWHERE, Ints, Shorts
from covidtown.engine.compiler import entry, kernel
from covidtown.engine.groups import members_of
from covidtown.model.clock import Clock, clock_at
from covidtown.model.codes import Stage, Status
from covidtown.model.columns import column, counter
from covidtown.model.declare import Register, array
from covidtown.model.policy.orders import complies, is_bound, isolate_if_detected
from covidtown.model.world import World
from covidtown.town.rosters import Part

NEW_DETECTED = column(
    "new_detected", "Cases detected on this day", "agents", "Newly detected cases a day"
)
QUARANTINED = counter("quarantined")
column(
    "quarantined",
    "Contacts in quarantine",
    "agents",
    "Contacts in quarantine",
    reads=(QUARANTINED,),
)


class Quarantines(Register):
    people: Ints = array("people", used=QUARANTINED)
    look_again: Ints = array("people", scratch=True)  # by place in that list: not before this phase
    until: Ints = array("people")  # by person: the first free phase, as a traced contact
    since: Shorts = array("people")  # the phase in which a housemate or colleague was detected


@kernel
def detect(world: World, clock: Clock, case: int) -> None:
    """A case becomes known, and the isolation policies take effect."""
    if world.cases.detected_at[case]:
        return
    town, rules = world.town, world.rules
    person = world.cases.person[case]
    world.cases.detected_at[case] = max(clock.phase, 1)
    world.today[NEW_DETECTED] += 1
    if world.cases.stage[case] < Stage.RECOVERED:
        isolate_if_detected(world, case)
    if rules.household_isolation > 0:
        household = members_of(town.residents, town.people.home[person])
        _quarantine_others(world, clock, household, person, rules.household_isolation)
    workplace = town.people.workplace[person]
    # Schools and hospitals stay at work.
    if rules.workplace_isolation > 0 and NOWHERE < workplace < town.places.firms:
        colleagues = members_of(town.staff, workplace)
        _quarantine_others(world, clock, colleagues, person, rules.workplace_isolation)


@entry
def detect_cases(world: World, day: int, weekday: int, cases: Ints) -> None:
    """Positive tests arrive in the morning."""
    for case in cases:
        detect(world, clock_at(day, weekday, Part.MORNING), case)


@entry
def quarantine_contacts(world: World, contacts: Ints, until: int) -> None:
    """Send traced contacts home."""
    for person in contacts:
        if complies(world, person) and not world.agents.status[person] & Status.DEAD:
            world.quarantines.until[person] = max(world.quarantines.until[person], until)
            _quarantine(world, person)


@kernel
def _quarantine_others(world: World, clock: Clock, group: Ints, case: int, strength: float) -> None:
    for person in group:
        if person != case and is_bound(world, person, strength):
            world.quarantines.since[person] = clock.phase
            _quarantine(world, person)


@kernel
def _quarantine(world: World, person: int) -> None:
    agents, quarantines = world.agents, world.quarantines
    if not agents.status[person] & Status.QUARANTINED:
        agents.status[person] |= Status.QUARANTINED
        quarantines.people[world.counts[QUARANTINED]] = person
        quarantines.look_again[world.counts[QUARANTINED]] = 0
        world.counts[QUARANTINED] += 1


@entry
def end_quarantines(world: World, clock: Clock) -> None:
    """Release those whose time is up. A quarantine runs its course even if the policy ends."""
    quarantines, remaining = world.quarantines, np.uint64(0)
    for turn in range(np.uint64(world.counts[QUARANTINED])):
        person, end = quarantines.people[turn], quarantines.look_again[turn]
        if end <= clock.phase:
            since = quarantines.since[person]
            end = since + world.containment.quarantine_phases if since else 0
            end = max(end, quarantines.until[person])  # of two, the later end counts
            if end <= clock.phase:
                world.agents.status[person] &= ~Status.QUARANTINED
        quarantines.people[remaining], quarantines.look_again[remaining] = person, end
        remaining += np.uint64(end > clock.phase)
    world.counts[QUARANTINED] = remaining


@kernel
def cut_quarantine_short(world: World, person: int) -> None:
    quarantines = world.quarantines
    if world.agents.status[person] & Status.QUARANTINED:
        quarantines.until[person] = quarantines.since[person] = 0
        for turn in range(np.uint64(world.counts[QUARANTINED])):
            quarantines.look_again[turn] *= quarantines.people[turn] != person
