"""What decides where a person is, packed into one word.

In a large town each array that is read for a random person costs a trip to memory.
"""

from typing import Any, NamedTuple

import numpy as np

from covidtown.engine.arrays import NOWHERE, Ints
from covidtown.engine.compiler import entry, inlined
from covidtown.model.clock import Clock, day_before
from covidtown.model.declare import Register, array
from covidtown.model.world import World
from covidtown.town.layout import Role
from covidtown.town.rosters import DAYS_A_WEEK, Part

_AGE, _ROLE, _INESSENTIAL, _FAMILY = 21, 26, 29, 30  # the lowest bits, above those of the roster


class Traits(NamedTuple):
    is_rostered: bool  # in this phase
    is_awake: bool  # and not asleep after a night shift
    age: Any
    role: Any
    is_inessential: bool  # and works on site
    lives_with_child: bool  # under 10


class Packed(Register):
    traits: Ints = array("people", when=lambda scenario: scenario.has_diaries, scratch=True)


@entry
def pack_traits(world: World) -> None:
    for person in range(world.town.people.count):
        pack_traits_of(world, np.uint32(person))


@inlined
def pack_traits_of(world: World, person: Any) -> None:
    people, word = world.town.people, 0
    for part in range(len(people.roster)):
        word |= people.roster[part, person] << DAYS_A_WEEK * part
    workplace, role = people.workplace[person], people.role[person]
    is_worker = (workplace != NOWHERE) & (role != Role.CHILD)
    word |= (world.workplaces.is_inessential[max(workplace, 0)] * is_worker) << _INESSENTIAL
    word |= world.care.small_children[people.home[person]] << _FAMILY
    world.packed.traits[person] = word | people.age[person] << _AGE | role << _ROLE


@inlined
def traits_of(world: World, clock: Clock, person: Any) -> Traits:
    word = world.packed.traits[np.uint32(person)]
    night = DAYS_A_WEEK * Part.NIGHT + day_before(clock.weekday)
    is_asleep = (clock.part == Part.MORNING) & (word >> night & 1 > 0)
    return Traits(
        word >> DAYS_A_WEEK * clock.part + clock.weekday & 1 > 0,
        clock.is_leisure_time & (not is_asleep),
        np.uint8(word >> _AGE & 31),
        np.uint8(word >> _ROLE & 7),
        word >> _INESSENTIAL & 1 > 0,
        word >> _FAMILY & 1 > 0,
    )
