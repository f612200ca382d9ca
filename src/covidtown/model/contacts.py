"""Whom an infectious person meets in a phase (section 2.4.1)."""

from ..engine.arrays import Ints
from ..engine.compiler import inlined, kernel
from ..engine.luck import Key, below, branch, uniform
from ..town.layout import Role
from .codes import Activity, Order
from .world import World


@inlined
def contact_limit(world: World, key: Key, person: int) -> int:
    """The most contacts in this phase. Distancing may leave a fraction, which chance rounds."""
    if not world.agents.orders[person] & Order.DISTANCING:
        return world.disease.max_contacts
    kept = 1 - world.rules.social_distancing * (1 - world.containment.distancing_contacts)
    return int(world.disease.max_contacts * kept + uniform(key, 0))


@kernel
def draw_contacts(
    world: World, key: Key, person: int, limit: int, present: Ints, spare: Ints
) -> Ints:
    """Up to `limit` different people among those present, in random order, listed in `spare`.

    A pupil at school meets classmates, and a few others from the whole school.
    """
    people = world.town.people
    count = 0
    if people.role[person] == Role.CHILD and world.agents.activity[person] == Activity.AT_WORK:
        for other in present:
            spare[count] = other
            count += (
                (people.role[other] == Role.CHILD)
                & (people.school_class[other] == people.school_class[person])
                & (other != person)
            )
        outside = min(limit, world.disease.contacts_outside_class)
        count = _shuffle_front(branch(key, 0), spare[:count], limit - outside)
        limit = count + outside
    limit = min(limit, len(present) - 1)
    draws, draw = branch(key, 1), 0
    while count < limit:
        other = present[below(draws, draw, len(present))]
        draw += 1
        is_new = other != person
        for earlier in spare[:count]:
            is_new &= earlier != other
        spare[count] = other
        count += is_new
    return spare[: _shuffle_front(branch(key, 2), spare[:count], count)]


@inlined
def _shuffle_front(key: Key, people: Ints, count: int) -> int:
    """Bring a random sample to the front, and return its size."""
    count = min(count, len(people))
    for slot in range(count):
        other = slot + below(key, slot, len(people) - slot)
        people[slot], people[other] = people[other], people[slot]
    return count
