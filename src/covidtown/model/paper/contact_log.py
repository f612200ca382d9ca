"""The tracers' log of whom each case met, from the days on which tracing was in force."""

from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from covidtown.engine.arrays import Ints, IntTable
from covidtown.engine.compiler import entry, inlined
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.columns import counter
from covidtown.model.declare import Register, Rows, array, rows
from covidtown.model.policy.tracing import Inquiry, is_asked, is_reached
from covidtown.model.state import State
from covidtown.model.world import World
from covidtown.scenario.policies import Policy
from covidtown.scenario.programmes import Tracing

CONTACTS = counter("contacts")  # in today's log


class ContactLog(Register):
    today: IntTable = array(0, 2, scratch=True)  # the case, the person met
    filed: Rows = rows(day=None, case="cases", person="people")


def look_up_contacts(state: State, inquiry: Inquiry) -> Ints:
    filed = state.world.contact_log.filed.table
    found = np.empty(len(filed), np.int32)
    return np.unique(found[: _find(state.world, filed, inquiry, found)])


@entry
def _find(world: World, filed: IntTable, inquiry: Inquiry, found: Ints) -> int:
    count = 0
    for row in range(len(filed)):
        day, case, other = filed[row, 0], filed[row, 1], filed[row, 2]
        if is_asked(world, inquiry, case) and day >= inquiry.detected_on - inquiry.days_back:
            found[count] = other
            count += is_reached(world, inquiry, case, other)
    return count


def open_contact_log(state: State) -> None:
    """Make room for all the contacts that today can bring."""
    world = state.world
    if not world.rules.tracing:
        return
    infectious = len(state.active_cases)
    if world.profile.latent_phases < PHASES_A_DAY:  # today's new cases can be infectious today
        infectious += PHASES_A_DAY * world.town.people.count
    needed = PHASES_A_DAY * world.disease.max_contacts * infectious
    if len(world.contact_log.today) < needed:
        state.change_world(
            contact_log=ContactLog(np.zeros((2 * needed, 2), np.int32), world.contact_log.filed)
        )


@inlined
def note_contact(world: World, case: int, other: int) -> None:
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
