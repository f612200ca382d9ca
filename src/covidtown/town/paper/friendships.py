"""Who is friends with whom (section 3)."""

import numpy as np

from covidtown.engine.arrays import NOBODY, Bytes, Ints, IntTable
from covidtown.engine.compiler import entry, inlined
from covidtown.engine.instructions import prefetch
from covidtown.engine.random import below, purpose, shuffle, stream
from covidtown.scenario.town_keys import FIRST_LEISURE_AGE, Leisure
from covidtown.town.layout import People

FRIENDS = purpose(3)


_TRIES = 8  # a wish that finds no new friend in as many others is dropped
_AHEAD = 32


def make_friends(people: People, leisure: Leisure, seed: int) -> IntTable:
    """Draw how many friends each person wants, and pair those wishes at random."""
    wanted = np.zeros(people.count, np.uint8)
    _draw_wanted(people, leisure.friends_min, leisure.friends_max, seed, wanted)
    wishes = np.repeat(np.arange(people.count, dtype=np.int32), wanted)
    shuffle(wishes, seed, FRIENDS)
    friends = np.full((people.count, leisure.friends_max), NOBODY, np.int32)
    _pair(wishes, friends)
    return friends


@entry
def _draw_wanted(people: People, fewest: int, most: int, seed: int, wanted: Bytes) -> None:
    key = stream(seed, FRIENDS, 1)
    for person in range(people.count):
        if people.age[person] >= FIRST_LEISURE_AGE:
            wanted[person] = fewest + below(key, person, most - fewest + 1)


@entry
def _pair(wishes: Ints, friends: IntTable) -> None:
    for first in range(0, len(wishes) - 1, 2):
        for upcoming in wishes[first + _AHEAD : first + _AHEAD + 2]:
            prefetch(friends, upcoming * friends.shape[1])
            prefetch(friends, (upcoming + 1) * friends.shape[1] - 1)
        person = wishes[first]
        for second in range(first + 1, min(first + 1 + _TRIES, len(wishes))):
            other = wishes[second]
            if other != person and _count(friends[person], other) == 0:
                wishes[second] = wishes[first + 1]
                friends[person, friends.shape[1] - _count(friends[person], NOBODY)] = other
                friends[other, friends.shape[1] - _count(friends[other], NOBODY)] = person
                break


@inlined
def _count(row: Ints, value: int) -> int:
    found = 0
    for index in range(len(row)):
        found += row[index] == value
    return found
