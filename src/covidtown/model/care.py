"""Who stays home with a small child on a school morning (sections 2.5.1 and 4)."""

from ..engine.arrays import NOBODY
from ..engine.compiler import inlined, kernel
from ..engine.crew import Crew, blocks
from ..engine.groups import members_of
from ..engine.scans import select
from ..town.census import FIRST_ADULT_AGE, FIRST_LEISURE_AGE
from ..town.layout import Role
from .codes import Activity, Duty
from .tally import Count
from .world import World

_HOME_ANYWAY, _FREE, _TELEWORKING, _COULD_TELEWORK, _ON_SITE, _UNAVAILABLE = range(6)


@kernel
def keep_carers_home(world: World, crew: Crew) -> None:
    """One adult looks after all of a home's children under 10 who are not at school."""
    people, agents = world.town.people, world.agents
    for start in blocks(crew, len(world.small_children)):
        for home in select(world.small_children, start, 1, 1, crew.scratch):
            is_needed, carer, least = False, NOBODY, _UNAVAILABLE
            for member in members_of(world.town.residents, home):
                is_small = people.age[member] < FIRST_LEISURE_AGE
                is_needed |= is_small & (agents.activity[member] == Activity.AT_HOME)
                sacrifice = _sacrifice(world, member)
                carer, least = member if sacrifice < least else carer, min(sacrifice, least)
            if is_needed and carer != NOBODY:
                agents.activity[carer] = Activity.AT_HOME
                if least >= _TELEWORKING:
                    can_telework = people.role[carer] == Role.WHITE_COLLAR
                    agents.duty[carer] = Duty.TELEWORK_CARING if can_telework else Duty.CARING


@inlined
def _sacrifice(world: World, person: int) -> int:
    """What caring would cost a person; the least is chosen."""
    people, duty = world.town.people, world.agents.duty[person]
    activity = world.agents.activity[person]
    sacrifice = _HOME_ANYWAY if activity == Activity.AT_HOME else _FREE
    sacrifice = _TELEWORKING if duty == Duty.TELEWORK else sacrifice
    leaving_work = _COULD_TELEWORK if people.role[person] == Role.WHITE_COLLAR else _ON_SITE
    sacrifice = leaving_work if duty == Duty.ON_SITE else sacrifice
    cannot = (people.age[person] < FIRST_ADULT_AGE) | (activity == Activity.IN_HOSPITAL)
    return _UNAVAILABLE if cannot else sacrifice


@kernel
def note_small_children(world: World, home: int) -> None:
    """Keep track of the homes that may need a carer or a chaperone."""
    children = 0
    for member in members_of(world.town.residents, home):
        children += world.town.people.age[member] < FIRST_LEISURE_AGE
    world.small_children[home] = children > 0
    world.counts[Count.MOST_SMALL_CHILDREN] = max(world.counts[Count.MOST_SMALL_CHILDREN], children)
