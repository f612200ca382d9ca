"""Who stays home with a small child on a school morning (sections 2.5.1 and 4)."""

from collections.abc import Callable

import numpy as np

from covidtown.engine.arrays import NOBODY, Bytes
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.groups import members_of
from covidtown.engine.scans import select
from covidtown.engine.threads import Thread, within
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Duty
from covidtown.model.columns import column, counter
from covidtown.model.declare import Register, array
from covidtown.model.sample import per_child, sampled
from covidtown.model.world import World, add_up
from covidtown.scenario.town_keys import FIRST_ADULT_AGE, FIRST_LEISURE_AGE
from covidtown.town.layout import Role

SCHOOL_DAYS_LOST = column(
    "school_days_lost",
    "Pupils who missed school on this day",
    "person-days",
    "Pupils missing school",
    "School days lost",
)
CARE_DAYS = column(
    "care_days",
    "Workers who stayed home for a child, teleworking or not",
    "person-days",
    "Workers at home for a child",
    "Days at home for a child",
)
MOST_SMALL_CHILDREN = counter("most_small_children")  # that any home has held

Routine = Callable[[World, Clock, int], tuple[int, int]]  # gives a person's activity and duty

_HOME_ANYWAY, _FREE, _TELEWORKING, _COULD_TELEWORK, _ON_SITE, _UNAVAILABLE = range(6)

# [activity, duty, is a white-collar worker]. A table, since branches here cannot be predicted.
_SACRIFICE = np.full((Activity.CHAPERONED + 1, len(Duty), 2), _FREE, np.uint8)
_SACRIFICE[Activity.AT_HOME] = _HOME_ANYWAY
_SACRIFICE[Activity.AT_HOME, Duty.TELEWORK] = _TELEWORKING
_SACRIFICE[Activity.AT_WORK] = _ON_SITE, _COULD_TELEWORK
_SACRIFICE[Activity.IN_HOSPITAL] = _UNAVAILABLE


class Care(Register):
    small_children: Bytes = array("places")  # 1 where a child under 10 lives or has lived


@entry
def keep_carers_home(world: World, clock: Clock, thread: Thread) -> None:
    """One adult looks after all of a home's children under 10 who are not at school."""
    people, agents = world.town.people, world.agents
    for block in sampled(world, thread):
        age, activity = within(block, people.age), within(block, agents.activity)
        needs_care, carers = thread.amounts.view(np.uint8)[: len(age)], 0
        for n in range(len(age)):
            needs_care[n] = (age[n] < FIRST_LEISURE_AGE) & (activity[n] == Activity.AT_HOME)
        for n in select(needs_care, range(len(age)), 1, 1, thread.scratch):
            carers += _find_carer(world, clock, int(np.int64(block.start)) + n)
        add_up(world, block, CARE_DAYS, carers * per_child(world))


@inlined
def _find_carer(world: World, clock: Clock, child: int) -> bool:
    """For a home's last child in need. True if a worker stays home for it."""
    people, agents = world.town.people, world.agents
    last, carer, least = choose_carer(world, clock, people.home[child], _as_stored)
    if last != child or carer == NOBODY:
        return False
    agents.activity[carer] = Activity.AT_HOME
    if least >= _TELEWORKING:
        can_telework = people.role[carer] == Role.WHITE_COLLAR
        agents.duty[carer] = Duty.TELEWORK_CARING if can_telework else Duty.CARING
    return least >= _TELEWORKING


@inlined
def choose_carer(
    world: World, clock: Clock, home: int, routine_of: Routine
) -> tuple[int, int, int]:
    """A home's last child in need of care, the adult who would lose least by it, and that loss."""
    last, carer, least = NOBODY, NOBODY, _UNAVAILABLE
    for member in members_of(world.town.residents, home).view(np.uint32):
        activity, duty = routine_of(world, clock, member)
        is_small = world.town.people.age[member] < FIRST_LEISURE_AGE
        last = member if is_small & (activity == Activity.AT_HOME) else last
        sacrifice = _sacrifice(world, member, activity, duty)
        carer, least = member if sacrifice < least else carer, min(sacrifice, least)
    return last, carer, least


@inlined
def _as_stored(world: World, clock: Clock, person: int) -> tuple[int, int]:
    return world.agents.activity[person], world.agents.duty[person]


@entry
def count_absent_pupils(world: World, thread: Thread) -> None:
    """Pupils who miss this morning's school, for whatever reason."""
    role, duty = world.town.people.role, world.agents.duty
    for block in sampled(world, thread):
        absent = np.int32(0)
        for person in block:
            is_absent = (role[person] == Role.CHILD) & (duty[person] > Duty.ON_SITE)
            absent = np.int32(absent + is_absent)
        add_up(world, block, SCHOOL_DAYS_LOST, absent * per_child(world))


@inlined
def _sacrifice(world: World, person: int, activity: int, duty: int) -> int:
    """What caring would cost a person; the least is chosen."""
    people, away = world.town.people, min(activity, Activity.CHAPERONED)
    is_white_collar = people.role[person] == Role.WHITE_COLLAR
    sacrifice = _SACRIFICE[away, duty, np.uint8(is_white_collar)]
    return max(sacrifice, _UNAVAILABLE * (people.age[person] < FIRST_ADULT_AGE))


@kernel
def note_small_children(world: World, home: int) -> None:
    """Keep track of the homes that may need a carer or a chaperone."""
    children = 0
    for member in members_of(world.town.residents, home):
        children += world.town.people.age[member] < FIRST_LEISURE_AGE
    world.care.small_children[home] = children > 0
    world.counts[MOST_SMALL_CHILDREN] = max(world.counts[MOST_SMALL_CHILDREN], children)
