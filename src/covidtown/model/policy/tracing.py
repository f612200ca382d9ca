"""Tracing of the contacts that a detected case really had while infectious.

Contacts are on file only from days on which tracing was in force.
"""

from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from covidtown.engine.arrays import Ints, IntTable
from covidtown.engine.compiler import entry, inlined
from covidtown.engine.random import purpose, stream, uniform
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.columns import column, counter
from covidtown.model.declare import Register, Rows, array, rows
from covidtown.model.policy.quarantine import quarantine_contacts
from covidtown.model.state import Held, State
from covidtown.model.world import World
from covidtown.scenario.policies import Policy
from covidtown.scenario.programmes import Tracing

_TRACING = purpose(28)


CONTACTS_TRACED = column(
    "contacts_traced", "Contacts reached on this day", "agents", "Contacts traced a day"
)
CONTACTS = counter("contacts")  # in today's log


class ContactLog(Register):
    today: IntTable = array(0, 2, scratch=True)  # the case, the person met
    filed: Rows = rows(day=None, case="cases", person="people")


def trace(state: State, policy: Tracing, held: Held) -> None:
    """Quarantine a share of the contacts of those detected `delay` days before yesterday."""
    world, detected_on = state.world, state.day - 1 - policy.delay
    filed, coverage = world.contact_log.filed.table, policy.coverage * policy.level
    found = np.empty(len(filed), np.int32)
    count = _find(world, filed, state.day, detected_on, policy.days_back, coverage, found)
    found = np.unique(found[:count])
    until = state.last_night + 1 + PHASES_A_DAY * policy.quarantine_days
    quarantine_contacts(world, found, until)
    state.count(CONTACTS_TRACED, len(found))


@entry
def _find(
    world: World,
    filed: IntTable,
    today: int,
    detected_on: int,
    days_back: int,
    coverage: float,
    found: Ints,
) -> int:
    """List and count the contacts whom tracers reach."""
    cases, key, count = world.cases, stream(world.seed, _TRACING, today), 0
    for row in range(len(filed)):
        day, case, other = filed[row, 0], filed[row, 1], filed[row, 2]
        detected_at = cases.detected_at[case]
        if detected_at and (detected_at + 2) // PHASES_A_DAY == detected_on:
            # Meeting twice gives no second chance to be found.
            pair = cases.person[case] * world.town.people.count + other
            found[count] = other
            count += day >= detected_on - days_back and uniform(key, pair) < coverage
    return count


def open_contact_log(state: State) -> None:
    """Make room for all the contacts that today can bring."""
    world = state.world
    if not world.rules.tracing:
        return
    infectious = len(state.active_cases)
    if world.profile.latent_phases < PHASES_A_DAY:  # today's new cases can be infectious today
        infectious += PHASES_A_DAY * world.town.people.count
    needed = PHASES_A_DAY * state.contacts.most_contacts(world, infectious)
    if len(world.contact_log.today) < needed:
        state.change_world(
            contact_log=ContactLog(np.zeros((2 * needed, 2), np.int32), world.contact_log.filed)
        )


@inlined
def note_contact(world: World, case: int, other: int) -> None:
    """Write a contact into the log, for tracing."""
    if world.counts[CONTACTS] < len(world.contact_log.today):
        row = world.contact_log.today[world.counts[CONTACTS]]
        row[0], row[1] = case, other
        world.counts[CONTACTS] += 1


def file_contacts(state: State, in_force: Iterable[Policy]) -> None:
    """File today's contacts, and forget those that no tracer will ask for."""
    counts, log = state.world.counts, state.world.contact_log
    reach = [each.delay + each.days_back for each in in_force if isinstance(each, Tracing)]
    if len(filed := log.filed.table):  # in the order of days
        oldest = state.day - max(reach, default=0)
        log.filed.table = filed[bisect_left(filed[:, 0], oldest) :]
    if reach:
        log.filed.add(state.day, *log.today[: counts[CONTACTS]].T)
        counts[CONTACTS] = 0
