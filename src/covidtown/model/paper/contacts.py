"""Whom an infectious person meets in a phase (section 2.4.1)."""

from covidtown.engine.arrays import Ints
from covidtown.engine.compiler import inlined, kernel
from covidtown.engine.random import Key, below, branch, uniform
from covidtown.model.codes import Activity, Order
from covidtown.model.world import World
from covidtown.town.layout import Role


@inlined
def contact_limit(world: World, key: Key, person: int) -> int:
    """The most contacts in this phase. Distancing may leave a fraction, which chance rounds."""
    if not world.agents.orders[person] & Order.DISTANCING:
        return world.disease.max_contacts
    kept = 1 - world.rules.social_distancing * (1 - world.containment.distancing_contacts)
    return int(world.disease.max_contacts * kept + uniform(key, 0))


@inlined
def is_in_class(world: World, person: int) -> bool:
    """Whether a person is a pupil at school."""
    is_child = world.town.people.role[person] == Role.CHILD
    return is_child & (world.agents.activity[person] == Activity.AT_WORK)


@kernel
def draw_contacts(key: Key, person: int, wanted: int, present: Ints, spare: Ints) -> Ints:
    """Different people among those present, listed in `spare`. Fewer are the start of more."""
    return spare[: _add_strangers(key, person, 0, wanted, present, spare)]


@kernel
def draw_school_contacts(
    world: World, key: Key, pupil: int, limit: int, present: Ints, spare: Ints
) -> Ints:
    """A pupil meets classmates, and a few others from the whole school, in random order."""
    people = world.town.people
    count = 0
    for other in present:
        spare[count] = other
        count += (
            (people.role[other] == Role.CHILD)
            & (people.school_class[other] == people.school_class[pupil])
            & (other != pupil)
        )
    outside = min(limit, world.disease.contacts_outside_class)
    count = _shuffle_front(branch(key, -1), spare[:count], limit - outside)
    count = _add_strangers(key, pupil, count, count + outside, present, spare)
    return spare[: _shuffle_front(branch(key, -2), spare[:count], count)]


@inlined
def _add_strangers(key: Key, person: int, count: int, wanted: int, present: Ints, met: Ints) -> int:
    draw = 0
    while count < min(wanted, len(present) - 1):
        other = present[below(key, draw, len(present))]
        draw += 1
        is_new = other != person
        for earlier in met[:count]:
            is_new &= earlier != other
        met[count] = other
        count += is_new
    return count


@inlined
def _shuffle_front(key: Key, people: Ints, count: int) -> int:
    """Bring a random sample to the front, and return its size."""
    count = min(count, len(people))
    for slot in range(count):
        other = slot + below(key, slot, len(people) - slot)
        people[slot], people[other] = people[other], people[slot]
    return count
