"""Households from a table of sizes, with siblings, partners of like age and older parents.

Ages and sizes are given, so only who lives with whom is open. Each seat in a household asks for an
age, and seats and people are matched in the order of age.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from covidtown.engine.arrays import Bytes, Ints
from covidtown.engine.random import purpose, uniforms
from covidtown.scenario.census import Census, count_ages
from covidtown.scenario.town_keys import (
    FIRST_ADULT_AGE,
    FIRST_PENSION_AGE,
    YEARS_PER_GROUP,
    Town,
)
from covidtown.town.layout import Kind, Places

_FAMILIES = purpose("families")

# In years, as is usual in Europe.
_GENERATION, _GENERATION_SPREAD, _SIBLING_GAP, _PARTNER_SPREAD = 30, 4.5, 2.7, 3
_LEAVING_HOME = 5  # in this time, two in three of the grown-up children move out
_WIDOWED_FROM = 75
_GRANDPARENTS = 0.25  # of the grown-ups who are neither a household's head nor its partner
_PART = 100_000  # people

Draw = Callable[[int], np.ndarray]


def number_homes(census: Census, places: Places) -> Ints:
    """Each person's home. People are numbered home by home, from the care homes on."""
    residents, care_homes = (
        census.pensioners["retirement_home"],
        places.of_kind(Kind.RETIREMENT_HOME),
    )
    in_care = np.diff(np.arange(len(care_homes) + 1) * residents // len(care_homes))
    homes = np.arange(care_homes.start, places.first[-1], dtype=np.int32)
    return np.repeat(homes, np.concatenate([in_care, _sizes(census)]))


def form_families(town: Town, census: Census, seed: int) -> Bytes:
    """Each person's age group."""
    moments = itertools.count()

    def draw(count: int) -> np.ndarray:
        return uniforms(seed, _FAMILIES, next(moments), count).astype(np.float32)

    everyone, in_care = map(np.array, count_ages(town))
    residents = np.repeat(np.arange(len(in_care)), in_care)
    ages, homes = everyone - in_care, np.array(list(census.households.values()))
    sizes = np.array([int(size) for size in census.households])

    def form(ages: np.ndarray, homes: np.ndarray) -> list[np.ndarray]:
        """The age groups in the households of each size."""
        years = _seat_people(_exact_ages(ages), np.repeat(sizes, homes), town.single_parents, draw)
        return np.split((years // YEARS_PER_GROUP).astype(np.uint8), np.cumsum(sizes * homes)[:-1])

    # A large town repeats the families of one part, and another part makes up the totals.
    copies = max(0, town.population // _PART - 1)
    part = homes // (copies + 1)
    its_ages = np.diff(np.cumsum([0, *ages]) * (sizes * part).sum() // ages.sum())
    if (copies * its_ages > ages).any():
        its_ages, part, copies = ages, homes, 0
    rest = form(ages - copies * its_ages, homes - copies * part)
    repeated = form(its_ages, part) if copies else [each[:0] for each in rest]
    groups = [
        each
        for pair in zip(repeated, rest, strict=True)
        for each in (np.tile(pair[0], copies), pair[1])
    ]
    return np.concatenate(
        [residents[_order(draw(len(residents)))], *groups], dtype=np.uint8, casting="unsafe"
    )


def _seat_people(
    ages: np.ndarray, size: np.ndarray, single_parents: float, draw: Draw
) -> np.ndarray:
    """The age in each seat. A household's first seat is its head's, and the next the partner's."""
    head = np.cumsum(size) - size
    seated = np.empty(len(ages), np.float32)
    children, adults = np.split(ages, [np.searchsorted(ages, FIRST_ADULT_AGE * YEARS_PER_GROUP)])

    # Where the children need more seats, fewer heads have a partner.
    shared = np.flatnonzero(size > 1)
    couples = min(round(len(shared) * (1 - single_parents)), len(adults) - len(size))
    has_partner = np.zeros(len(size), bool)
    has_partner[shared[_order(draw(len(shared)))[:couples]]] = True
    others = size - 1 - has_partner

    spare = others.sum() - len(children)
    is_old = adults >= FIRST_PENSION_AGE * YEARS_PER_GROUP
    has_room = np.flatnonzero(others > 1)
    count = min(round(spare * _GRANDPARENTS), len(has_room), is_old.sum() // 2)
    grandparents, adults = _pick(adults, count, ~is_old + draw(len(adults)))
    hosts = has_room[_order(draw(len(has_room)))[:count]]
    seated[head[hosts] + size[hosts] - 1] = grandparents
    others[hosts] -= 1

    # In single precision, the logarithm differs between processors by enough to reorder people.
    staying = adults + _LEAVING_HOME * np.log(draw(len(adults)) + 1e-7, dtype=float).astype("f4")
    grown_up, adults = _pick(adults, spare - count, staying)
    families = np.flatnonzero(others)
    first_child = (head + 1 + has_partner)[families]
    offspring = np.concatenate([children, grown_up])
    mean_age = _seat_siblings(seated, first_child, others[families], offspring, draw)

    asked = mean_age + _GENERATION + _GENERATION_SPREAD * _noise(draw, len(families))
    is_couple = has_partner[families]
    partner_asked = asked[is_couple] + _PARTNER_SPREAD * _noise(draw, is_couple.sum())
    parents = np.concatenate([head[families], head[families[is_couple]] + 1])
    seated[parents], adults = _nearest(adults, np.concatenate([asked, partner_asked]))

    alone = head[(others == 0) & ~has_partner]
    weight = np.where(adults >= _WIDOWED_FROM, 0.6, 1)
    singles, adults = _pick(adults, len(alone), draw(len(adults)) * weight)
    seated[alone] = singles[_order(draw(len(singles)))]
    pairs = adults[_order(adults + _PARTNER_SPREAD * _noise(draw, len(adults)))].reshape(-1, 2)
    childless = head[(others == 0) & has_partner]
    seated[childless], seated[childless + 1] = pairs[_order(draw(len(pairs)))].T
    return seated


def _seat_siblings(
    seated: np.ndarray, first: np.ndarray, count: np.ndarray, ages: np.ndarray, draw: Draw
) -> np.ndarray:
    """Give each family children a few years apart, and return their mean age."""
    family = np.repeat(np.arange(len(count)), count)
    birth_order = np.arange(len(family)) - (np.cumsum(count) - count)[family]
    typical = ages[(draw(len(count)) * (len(ages) - 1)).astype(np.intp)]
    gaps = birth_order - (count[family] - 1) / 2 + 0.3 * _noise(draw, len(family))
    seats = first[family] + birth_order
    seated[seats[_order(typical[family] + _SIBLING_GAP * gaps)]] = ages
    return np.bincount(family, seated[seats], len(count)) / count


def _nearest(ages: np.ndarray, asked: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each seat a person of about the age asked, and the people who are left."""
    order, turn = _order(asked), np.arange(len(asked))
    # Where an age has run out, the next older people step in.
    passed = np.maximum.accumulate(np.searchsorted(ages, asked[order]) - turn)
    chosen = np.empty(len(asked), np.intp)
    chosen[order] = np.minimum(passed, len(ages) - len(asked)) + turn
    return ages[chosen], np.delete(ages, chosen)


def _pick(ages: np.ndarray, count: int, rank: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Those of the lowest rank, and the rest. Both stay in the order of age."""
    is_picked = np.zeros(len(ages), bool)
    is_picked[_order(rank)[:count]] = True
    return ages[is_picked], ages[~is_picked]


def _order(values: np.ndarray) -> np.ndarray:
    """As `argsort`, to 16 bits: that takes linear time, and is the same on every processor."""
    low, high = values.min(initial=0), values.max(initial=1)
    return np.argsort(((values - low) * (65_535 / (high - low))).astype(np.uint16), kind="stable")


def _noise(draw: Draw, count: int) -> np.ndarray:
    """Bell-shaped, with mean 0 and standard deviation 1."""
    return (draw(count) - draw(count)) * math.sqrt(6)


def _exact_ages(people: np.ndarray) -> np.ndarray:
    """In years and in order, spread evenly within each age group."""
    spans = (np.linspace(age, age + 0.999, count) for age, count in enumerate(people))
    return np.concatenate([span * YEARS_PER_GROUP for span in spans], dtype=np.float32)


def _sizes(census: Census) -> np.ndarray:
    return np.repeat([int(size) for size in census.households], list(census.households.values()))
