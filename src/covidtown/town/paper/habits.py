"""How much each person likes their friends, their facilities and their home (table 10)."""

from dataclasses import dataclass

import numpy as np

from covidtown.engine.arrays import NOBODY, NOWHERE, Floats, IntTable, Shorts, Singles
from covidtown.engine.bundle import Bundle
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.random import Key, purpose, quick_below, quick_normal, stream
from covidtown.engine.scans import searchable_table
from covidtown.engine.threads import Thread, Threads, share_of
from covidtown.scenario.town_keys import ALL_AGE_GROUPS, FIRST_LEISURE_AGE, YEARS_PER_GROUP, Leisure
from covidtown.town.layout import CERTAIN, Edges, Habits, Kind, Outing, People, Places
from covidtown.town.paper.friendships import FRIENDS

_PARKS = purpose(4)
_VENUES = purpose(5)
_ATTRACTIVENESS = purpose(6)


@dataclass(frozen=True, eq=False)
class _Facilities(Bundle):
    """What is on offer of one kind."""

    first: int
    appeal: Singles  # attractiveness, relative to the reference
    fewest: int
    most: int
    weight: Floats  # the mean of an edge, by age group
    purpose: int


@dataclass(frozen=True, eq=False)
class _Tastes(Bundle):
    seed: int
    leisure: Leisure
    home: Floats  # by age group
    parks: _Facilities
    venues: _Facilities


def weights_by_age(leisure: Leisure, activity: str) -> Floats:
    """A column of table 10 for each age group; zero for those too young to choose."""
    preferences = leisure.preferences
    ages = np.arange(ALL_AGE_GROUPS) * YEARS_PER_GROUP
    band = np.searchsorted(preferences.from_age, ages, side="right")
    return np.array([0.0, *getattr(preferences, activity)])[band]


def form_habits(
    people: People, places: Places, friends: IntTable, leisure: Leisure, seed: int, threads: Threads
) -> Habits:
    """Link everyone to facilities, and weigh these and their friends."""

    def on_offer(kind: Kind, name: str, multiplier: float, draws: int) -> _Facilities:
        numbers = places.of_kind(kind)
        deviations = np.empty(len(numbers), np.float32)
        _draw_deviations(seed, int(kind), deviations)
        appeal = np.maximum(0, leisure.attractiveness + leisure.attractiveness_spread * deviations)
        return _Facilities(
            first=numbers.start,
            appeal=(appeal / leisure.reference_attractiveness).astype(np.float32),
            fewest=min(getattr(leisure, f"{name}_min"), len(numbers)),
            most=min(getattr(leisure, f"{name}_max"), len(numbers)),
            weight=weights_by_age(leisure, name) * multiplier,
            purpose=draws,
        )

    def edges(targets: IntTable) -> Edges:
        return Edges(targets, searchable_table(*targets.shape))

    tastes = _Tastes(
        seed=seed,
        leisure=leisure,
        home=weights_by_age(leisure, "home"),
        parks=on_offer(Kind.PARK, "non_commercial", 1.0, _PARKS),
        venues=on_offer(Kind.VENUE, "commercial", leisure.commercial_multiplier, _VENUES),
    )
    habits = Habits(
        parks=edges(np.empty((people.count, tastes.parks.most), np.int32)),
        venues=edges(np.empty((people.count, tastes.venues.most), np.int32)),
        friends=edges(friends),
        cumulative=np.zeros((len(Outing), people.count), np.uint16),
    )
    threads.run(_weigh, people, tastes, habits)
    return habits


@entry
def _draw_deviations(seed: int, kind: int, deviations: Singles) -> None:
    key = stream(seed, _ATTRACTIVENESS, kind)
    for facility in range(len(deviations)):
        deviations[facility] = quick_normal(key, facility)


@entry
def _weigh(people: People, tastes: _Tastes, habits: Habits, thread: Thread) -> None:
    weights = thread.scratch.view(np.float32)
    for person in share_of(thread, people.count):
        age = people.age[person]
        parks = _link(tastes, tastes.parks, habits.parks, person, age, weights)
        venues = _link(tastes, tastes.venues, habits.venues, person, age, weights)
        friends = _weigh_friends(tastes, habits.friends, person, weights)
        if age >= FIRST_LEISURE_AGE:
            scale = CERTAIN / (parks + venues + friends + tastes.home[age])
            habits.cumulative[Outing.PARK, person] = parks * scale + 0.5
            habits.cumulative[Outing.VENUE, person] = (parks + venues) * scale + 0.5
            habits.cumulative[Outing.FRIEND, person] = (parks + venues + friends) * scale + 0.5


@inlined
def _link(
    tastes: _Tastes, offer: _Facilities, edges: Edges, person: int, age: int, weights: Singles
) -> float:
    """Choose a person's facilities of one kind, and return their summed weight."""
    targets = edges.target[person]
    count = offer.fewest + quick_below(
        stream(tastes.seed, offer.purpose, 0), person, offer.most - offer.fewest + 1
    )
    choices = stream(tastes.seed, offer.purpose, 1)
    likings = stream(tastes.seed, offer.purpose, 2)
    for slot in range(len(targets)):
        edge = person * len(targets) + slot
        facility = quick_below(choices, edge, len(offer.appeal))
        earlier = 0
        while earlier < slot:
            if targets[earlier] == offer.first + facility:
                facility, earlier = (facility + 1) % len(offer.appeal), 0
            else:
                earlier += 1
        exists = (slot < count) & (age >= FIRST_LEISURE_AGE)
        targets[slot] = offer.first + facility if exists else NOWHERE
        weights[slot] = exists * _liking(tastes, likings, edge) * offer.appeal[facility]
    return _accumulate(weights, edges.cumulative[person]) * offer.weight[age]


@inlined
def _weigh_friends(tastes: _Tastes, edges: Edges, person: int, weights: Singles) -> float:
    friends = edges.target[person]
    likings = stream(tastes.seed, FRIENDS, 2)
    for slot in range(len(friends)):
        friend = friends[slot]
        # Both ends of a friendship give it the same weight.
        edge = min(person, friend) * 0x9E3779B1 + max(person, friend)
        weights[slot] = (friend != NOBODY) * _liking(tastes, likings, edge)
    return _accumulate(weights, edges.cumulative[person]) * tastes.leisure.preferences.friend


@inlined
def _liking(tastes: _Tastes, key: Key, edge: int) -> float:
    return max(0.0, 1.0 + tastes.leisure.preferences.spread * float(quick_normal(key, edge)))


@kernel
def _accumulate(weights: Singles, cumulative: Shorts) -> float:
    """Turn weights into cumulative chances, and return their sum."""
    whole = 0.0
    for slot in range(len(cumulative)):
        whole += weights[slot]
    scale = CERTAIN / whole if whole > 0 else 0.0
    running = 0.0
    for slot in range(len(cumulative)):
        running += weights[slot]
        cumulative[slot] = running * scale + 0.5
    return whole
