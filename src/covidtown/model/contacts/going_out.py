"""Who goes to a venue, to a gathering or on an errand.

A person's choice follows from a hash, so it is worked out only when someone might meet them.
"""

import math
from typing import Any, NamedTuple, Self

import numpy as np

from covidtown.engine.arrays import Code, Longs, Singles
from covidtown.engine.compiler import inlined, kernel
from covidtown.engine.instructions import has
from covidtown.engine.random import Key, bits, purpose, stream
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Order, Status
from covidtown.model.declare import Lookup, Register, array
from covidtown.model.disease.course import lives_in_care
from covidtown.model.life.behaviour import FEAR
from covidtown.model.life.traits import Traits
from covidtown.model.world import World
from covidtown.scenario.parameters import Scenario

_OUTINGS = purpose("outings")

WAKING_PHASES = 2

_AWAY = Status.ISOLATED | Status.QUARANTINED | Status.TOO_ILL | Status.IN_HOSPITAL
_ONE = np.float32(1)

ByOuting = tuple[np.float32, np.float32, np.float32]


class Choice(Code):
    """An outing that a person wished for, plus what came of it."""

    NONE = 0
    VENUE = 1
    GATHERING = 2
    ERRAND = 3
    GOES = 4
    THWARTED = 8


OUTING = np.uint8(3)  # its bits in a choice


def follows_diaries(scenario: Scenario) -> bool:
    return scenario.has_diaries


class Propensities(Lookup):
    """By age group."""

    going_out: Singles

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        return cls(np.array(scenario.town.at_each_age(scenario.contacts.going_out), np.float32))


class Odds(NamedTuple):
    """What choices depend on in one phase."""

    key: Key
    wished: ByOuting  # running sums, for each unit of a person's habit
    avoided: ByOuting  # for each unit of their caution
    open_to_all: ByOuting
    when_ordered_home: ByOuting
    when_distancing: np.float32
    when_banned: np.float32


class Phase(Register):
    """The `Odds` of the present phase."""

    key: Longs = array(1, scratch=True)
    shares: Singles = array(14, scratch=True)


@kernel
def set_odds(world: World, clock: Clock) -> None:
    rates, behaviour, rules = world.contacts, world.behaviour, world.rules
    leisure, containment, phase = world.leisure, world.containment, world.phase
    habit = (rates.weekday_morning if clock.is_market_morning else 1) / WAKING_PHASES
    fear = world.today[FEAR]
    venues = _admitted(world, rules.venue_capacity / leisure.commercial_capacity)
    homeliness = 1 + rules.social_distancing * (containment.distancing_home_preference - 1)
    defied = np.float64(world.precautions.defiance[0])
    shares = (
        habit * rates.venue_visits,
        habit * (rates.venue_visits + rates.gatherings),
        habit * (rates.venue_visits + rates.gatherings + rates.errands),
        _either(fear * behaviour.avoid_venues, world.routines.lapsed[0]),
        fear * behaviour.avoid_gatherings,
        _either(fear * behaviour.avoid_errands, world.routines.lapsed[1]),
        venues * (1 - rules.leisure_closure),
        _admitted(world, rules.park_capacity / leisure.non_commercial_capacity),
        1 - rules.shop_closure,
        defied,
        1.0,  # an order to stay at home comes with a ban on meeting
        defied + (1 - defied) * containment.essential_errands,
        1 / homeliness,
        defied,
    )
    for place in range(len(shares)):
        phase.shares[place] = shares[place]
    phase.key[0] = stream(world.seed, _OUTINGS, clock.phase)


@inlined
def odds_now(world: World) -> Odds:
    x = world.phase.shares
    return Odds(
        np.uint64(world.phase.key[0]),
        (x[0], x[1], x[2]),
        (x[3], x[4], x[5]),
        (x[6], x[7], x[8]),
        (x[9], x[10], x[11]),
        x[12],
        x[13],
    )


@inlined
def habits_of(world: World, person: Any, traits: Traits) -> tuple[np.float32, np.float32]:
    """How often a person goes out, and how strongly fear moves them."""
    going_out = world.propensities.going_out[traits.age] * np.float32(
        not lives_in_care(world, person)
    )
    return going_out, world.caution.by_age[traits.age]


@inlined
def wish_of(odds: Odds, person: Any, habit: np.float32) -> Any:
    """The outing that a person would make in normal times, if they had the time."""
    wish, _ = _two_uniforms(bits(odds.key, np.int32(person)))
    outing = _pick(wish < odds.wished[2] * habit, Choice.ERRAND, Choice.NONE)
    outing = _pick(wish < odds.wished[1] * habit, Choice.GATHERING, outing)
    return _pick(wish < odds.wished[0] * habit, Choice.VENUE, outing)


@inlined
def choice_of(
    odds: Odds,
    person: Any,
    habits: tuple[np.float32, np.float32],
    is_rostered: bool,
    activity: int,
    status: int,
    order: int,
) -> Any:
    """A person draws their usual wish. Then fear may keep them in, or a policy thwart them.

    The ill and the isolated keep only their wish. The laid-off stay in at working hours.
    """
    outing = wish_of(odds, person, habits[0])
    _, resolve = _two_uniforms(bits(odds.key, np.int32(person)))
    to_venue, to_meet = outing == Choice.VENUE, outing <= Choice.GATHERING

    dared = _ONE - habits[1] * _of(odds.avoided, to_venue, to_meet)
    dared *= _pick(has(order, Order.DISTANCING), odds.when_distancing, _ONE)
    is_banned = has(order, Order.CONTACT_BAN) & to_meet & (not to_venue)
    allowed = _of(odds.open_to_all, to_venue, to_meet) * _pick(is_banned, odds.when_banned, _ONE)
    when_home = _of(odds.when_ordered_home, to_venue, to_meet)
    allowed *= _pick(has(order, Order.STAY_AT_HOME), when_home, _ONE)

    is_free = activity >= Activity.CHAPERONED
    fate = _pick(is_free & (resolve < dared), Choice.THWARTED, Choice.NONE)
    fate = _pick(is_free & (resolve < dared * allowed), Choice.GOES, fate)
    has_time = (not is_rostered) & (is_free | has(status, _AWAY))
    return _pick(has_time & (outing != Choice.NONE), np.uint8(outing + fate), Choice.NONE)


@inlined
def activity_after(choice: Any) -> Any:
    """Of someone who was free."""
    outing = np.uint8(Activity.AT_VENUE - Choice.VENUE + (choice & OUTING))
    return _pick(has(choice, Choice.GOES), outing, Activity.STAYS_IN)


@inlined
def _admitted(world: World, cap: float) -> float:
    """Guests who get in, if crowds are exponential. The unit is the standard capacity."""
    return math.expm1(-cap) / math.expm1(-world.leisure.maximum_occupancy)


@inlined
def _either(share: float, other: float) -> float:
    return share + other * (1 - share)


@inlined
def _of(values: ByOuting, to_venue: np.bool_, to_meet: np.bool_) -> np.float32:
    return _pick(to_venue, values[0], _pick(to_meet, values[1], values[2]))


@inlined
def _pick(condition: bool | np.bool_, value: Any, otherwise: Any) -> Any:
    """Both are worked out first, which spares a branch."""
    return value if condition else otherwise


@inlined
def _two_uniforms(drawn: np.uint32) -> tuple[np.float32, np.float32]:
    scale = np.float32(2.0**-16)
    high, low = np.int32(drawn >> np.uint32(16)), np.int32(drawn & np.uint32(65_535))
    return np.float32(high) * scale, np.float32(low) * scale
