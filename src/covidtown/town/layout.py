"""The town as arrays. A person is an index into those of `People`; a place is an index too.

A venue is the paper's commercial leisure facility, and a park its non-commercial one.
"""

from dataclasses import dataclass

import numpy as np

from covidtown.engine.arrays import Bytes, ByteTable, Code, Ints, IntTable, Shorts, ShortTable
from covidtown.engine.bundle import Bundle
from covidtown.engine.groups import Groups
from covidtown.scenario.census import Census

CERTAIN = 65_535  # a probability of one, in the 16 bits that preferences are stored in


class Role(Code):
    """Table 1."""

    CHILD = 0
    BLUE_COLLAR = 1
    WHITE_COLLAR = 2
    SERVICE = 3
    TEACHER = 4
    HEALTH_CARE = 5
    PENSIONER = 6
    FIRM_OWNER = 7


# Stands for any adult until jobs are dealt.
ADULT = Role.FIRM_OWNER


class Kind(Code):
    """Kinds of place, in the order in which places are numbered. Firms come first."""

    FACTORY = 0
    OFFICE = 1
    VENUE = 2
    PARK = 3
    HOSPITAL = 4
    SCHOOL = 5
    RETIREMENT_HOME = 6
    HOUSEHOLD = 7


class Outing(Code):
    """The ways to spend leisure away from home."""

    PARK = 0
    VENUE = 1
    FRIEND = 2


@dataclass(frozen=True, eq=False)
class Places(Bundle):
    """Places of one kind have consecutive numbers."""

    kind: Bytes
    first: Ints  # by kind, and then the number of all places
    firms: int  # factories, offices and venues are the places below this number

    def of_kind(self, kind: Kind) -> range:
        """The numbers of all places of one kind."""
        return range(self.first[kind], self.first[kind + 1])


@dataclass(frozen=True, eq=False)
class People(Bundle):
    """Who each person is, and their timetable."""

    count: int
    age: Bytes  # the age group
    role: Bytes
    home: Ints
    workplace: Ints  # a child's is its school
    school_class: Shorts  # numbered within the school
    roster: ByteTable  # [part of the day, person]: one bit for each weekday with a shift


@dataclass(frozen=True, eq=False)
class Edges(Bundle):
    """Each person's friends or facilities of one kind, a row for each person."""

    target: IntTable
    cumulative: ShortTable  # the chance of this edge or an earlier one


@dataclass(frozen=True, eq=False)
class Habits(Bundle):
    """How people like to spend their leisure."""

    parks: Edges
    venues: Edges
    friends: Edges
    # [outing, person]: the share of all weights on this outing or an earlier one.
    # What remains is the mean weight of staying at home.
    cumulative: ShortTable


@dataclass(frozen=True, eq=False)
class Town(Bundle):
    """All that is built before day 0."""

    places: Places
    people: People
    habits: Habits
    residents: Groups  # by place
    staff: Groups  # by place; pupils too
    owner: Ints  # by firm
    service_rota: ByteTable  # [line, part of the day]: the rosters that a venue hands out in turn


def number_places(census: Census) -> Places:
    """Give every place its number."""
    counts = {**census.places, "household": sum(census.households.values())}
    sizes = [counts[kind.name.lower()] for kind in Kind]
    first = np.cumsum([0, *sizes], dtype=np.int32)
    kinds = np.repeat(np.arange(len(Kind), dtype=np.uint8), sizes)
    return Places(kinds, first, int(first[Kind.PARK]))


def no_habits() -> Habits:
    """Only the paper's contacts need them."""
    edges = Edges(np.empty((0, 0), np.int32), np.empty((0, 0), np.uint16))
    return Habits(edges, edges, edges, np.empty((len(Outing), 0), np.uint16))
