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

_UNAVAILABLE = 4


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
                if sacrifice < least:
                    carer, least = member, sacrifice
            if is_needed and carer != NOBODY:
                agents.activity[carer] = Activity.AT_HOME
                if least > 0:
                    can_telework = people.role[carer] == Role.WHITE_COLLAR
                    agents.duty[carer] = Duty.TELEWORK_CARING if can_telework else Duty.CARING


@inlined
def _sacrifice(world: World, person: int) -> int:
    """Rank carers: not working anyway, teleworking, able to telework, any other worker."""
    people, duty = world.town.people, world.agents.duty[person]
    is_away = world.agents.activity[person] == Activity.IN_HOSPITAL
    if (people.age[person] < FIRST_ADULT_AGE) | is_away:
        return _UNAVAILABLE
    on_site = 2 + (people.role[person] != Role.WHITE_COLLAR)
    return (duty == Duty.TELEWORK) + (duty == Duty.ON_SITE) * on_site


@kernel
def note_small_children(world: World, home: int) -> None:
    """Keep track of the homes that may need a carer or a chaperone."""
    children = 0
    for member in members_of(world.town.residents, home):
        children += world.town.people.age[member] < FIRST_LEISURE_AGE
    world.small_children[home] = children > 0
    world.counts[Count.MOST_SMALL_CHILDREN] = max(world.counts[Count.MOST_SMALL_CHILDREN], children)
