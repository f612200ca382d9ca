"""Who goes to a venue, to a gathering or on an errand.

A person's choice follows from a hash, so it is worked out only when someone might meet them.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from covidtown.engine.arrays import Bytes, Code, Longs, Singles
from covidtown.engine.compiler import inlined, kernel
from covidtown.engine.instructions import has
from covidtown.engine.random import Key, bits, purpose, stream
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Order, Status
from covidtown.model.declare import Register, array
from covidtown.model.life.behaviour import FEAR
from covidtown.model.world import World
from covidtown.scenario.parameters import Scenario

_OUTINGS = purpose("outings")

WAKING_PHASES = 2

_AWAY = Status.ISOLATED | Status.QUARANTINED | Status.TOO_ILL | Status.IN_HOSPITAL
_ONE = np.float32(1)
_STEPS = 255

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


class Propensities(Register):
    """By person, in steps up to the highest of any age. Bytes, since a lookup by age is slow."""

    going_out: Bytes = array("people", when=follows_diaries, scratch=True)
    caution: Bytes = array("people", when=follows_diaries, scratch=True)
    step: Singles = array(2, scratch=True)  # of each


def note_propensities(world: World, scenario: Scenario) -> None:
    own, by_age = world.propensities, (scenario.contacts.going_out, scenario.behaviour.caution)
    for row, each in enumerate((own.going_out, own.caution)):
        values = np.array(scenario.town.at_each_age(by_age[row]))
        step = own.step[row] = (values.max() / _STEPS) or 1 / _STEPS
        each[:] = np.rint(values / step).astype(np.uint8).take(world.town.people.age)
    own.going_out[: world.circles.residents] = 0  # of care homes


class Odds(NamedTuple):
    """What choices depend on in one phase."""

    key: Key
    part: int
    weekday: np.uint8  # its bit in a roster
    wished: ByOuting  # running sums, for each step of a person's habit
    avoided: ByOuting  # for each step of their caution
    open_to_all: ByOuting
    when_ordered_home: ByOuting
    when_distancing: np.float32
    when_banned: np.float32


class Phase(Register):
    """The `Odds` of the present phase."""

    numbers: Longs = array(3, scratch=True)
    shares: Singles = array(14, scratch=True)


@kernel
def set_odds(world: World, clock: Clock) -> None:
    rates, behaviour, rules = world.contacts, world.behaviour, world.rules
    leisure, containment, phase = world.leisure, world.containment, world.phase
    hours = (rates.weekday_morning if clock.is_market_morning else 1) / WAKING_PHASES
    habit, fear = world.propensities.step[0] * hours, world.propensities.step[1] * world.today[FEAR]
    venues = _admitted(world, rules.venue_capacity / leisure.commercial_capacity)
    homeliness = 1 + rules.social_distancing * (containment.distancing_home_preference - 1)
    defied = np.float64(world.precautions.defiance[0])
    shares = (
        habit * rates.venue_visits,
        habit * (rates.venue_visits + rates.gatherings),
        habit * (rates.venue_visits + rates.gatherings + rates.errands),
        fear * behaviour.avoid_venues,
        fear * behaviour.avoid_gatherings,
        fear * behaviour.avoid_errands,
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
    phase.numbers[0] = stream(world.seed, _OUTINGS, clock.phase)
    phase.numbers[1], phase.numbers[2] = clock.part, 1 << clock.weekday


@inlined
def odds_now(world: World) -> Odds:
    numbers, x = world.phase.numbers, world.phase.shares
    return Odds(
        np.uint64(numbers[0]),
        numbers[1],
        np.uint8(numbers[2]),
        (x[0], x[1], x[2]),
        (x[3], x[4], x[5]),
        (x[6], x[7], x[8]),
        (x[9], x[10], x[11]),
        x[12],
        x[13],
    )


@inlined
def choice_of(world: World, odds: Odds, person: Any) -> Any:
    """A person draws their usual wish. Then fear may keep them in, or a policy thwart them.

    The ill and the isolated keep only their wish. The laid-off stay in at working hours.
    """
    wish, resolve = _two_uniforms(bits(odds.key, np.int32(person)))
    habit, order = np.float32(world.propensities.going_out[person]), world.agents.orders[person]
    to_venue, to_meet = wish < odds.wished[0] * habit, wish < odds.wished[1] * habit
    outing = _pick(to_venue, Choice.VENUE, _pick(to_meet, Choice.GATHERING, Choice.ERRAND))

    dared = _ONE - np.float32(world.propensities.caution[person]) * _of(
        odds.avoided, to_venue, to_meet
    )
    dared *= _pick(has(order, Order.DISTANCING), odds.when_distancing, _ONE)
    is_banned = has(order, Order.CONTACT_BAN) & to_meet & (not to_venue)
    allowed = _of(odds.open_to_all, to_venue, to_meet) * _pick(is_banned, odds.when_banned, _ONE)
    when_home = _of(odds.when_ordered_home, to_venue, to_meet)
    allowed *= _pick(has(order, Order.STAY_AT_HOME), when_home, _ONE)

    is_free = world.agents.activity[person] >= Activity.CHAPERONED
    fate = _pick(is_free & (resolve < dared), Choice.THWARTED, Choice.NONE)
    fate = _pick(is_free & (resolve < dared * allowed), Choice.GOES, fate)
    has_time = not has(world.town.people.roster[odds.part][person], odds.weekday)
    has_time &= is_free | has(world.agents.status[person], _AWAY)
    return _pick(has_time & (wish < odds.wished[2] * habit), np.uint8(outing + fate), Choice.NONE)


@inlined
def activity_of(world: World, person: int) -> Any:
    """Where a person is in this phase."""
    activity = world.agents.activity[person]
    return (
        _decided(world, person)
        if Activity.CHAPERONED <= activity <= Activity.UNDECIDED
        else activity
    )


@kernel
def _decided(world: World, person: int) -> Any:
    return activity_after(choice_of(world, odds_now(world), np.uint64(person)))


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
