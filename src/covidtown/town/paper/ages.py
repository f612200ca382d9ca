"""Ages, drawn within each role's span (tables 1 and 2)."""

import numpy as np

from covidtown.engine.arrays import FloatTable
from covidtown.engine.compiler import entry
from covidtown.engine.random import purpose, stream, uniform
from covidtown.engine.threads import Thread, Threads, share_of
from covidtown.scenario.census import AGE_SPANS
from covidtown.scenario.town_keys import AGE_GROUPS
from covidtown.town.layout import People, Role

_AGES = purpose(1)


def draw_ages(people: People, weights: tuple[float, ...], seed: int, threads: Threads) -> None:
    """Give everyone an age group."""
    chances = np.zeros((len(Role), AGE_GROUPS))
    for role in Role:
        span = AGE_SPANS[role.name.lower()]
        chances[role, span] = np.take(weights, span)
    cumulative = chances.cumsum(axis=1)
    cumulative /= np.maximum(cumulative[:, -1:], np.finfo(float).tiny)
    threads.run(_draw, people, cumulative, seed)


@entry
def _draw(people: People, cumulative: FloatTable, seed: int, thread: Thread) -> None:
    key = stream(seed, _AGES, 0)
    for person in share_of(thread, people.count):
        drawn = uniform(key, person)
        thresholds = cumulative[people.role[person]]
        age = 0
        for group in range(AGE_GROUPS - 1):
            age += drawn >= thresholds[group]
        people.age[person] = age
