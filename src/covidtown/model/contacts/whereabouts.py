"""Where one person is, worked out when they are met. The phase's odds must have been set.

These are the rules of `life/` and `going_out.py`, which the order of events applies to the sample.
"""

from typing import Any

import numpy as np

from covidtown.engine.arrays import NOBODY
from covidtown.engine.compiler import inlined, kernel
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Duty, Order
from covidtown.model.contacts.going_out import activity_after, choice_of, habits_of, odds_now
from covidtown.model.life.behaviour import duty_when_afraid
from covidtown.model.life.care import choose_carer
from covidtown.model.life.movement import activity_for, duty_of
from covidtown.model.life.traits import Traits, traits_of
from covidtown.model.policy.orders import is_closed_to, personal_orders
from covidtown.model.world import World
from covidtown.scenario.town_keys import FIRST_ADULT_AGE


@inlined
def activity_of(world: World, clock: Clock, person: int) -> Any:
    return activity_with(world, clock, np.int64(person), world.agents.status[person])


@kernel
def activity_with(world: World, clock: Clock, person: Any, status: Any) -> Any:
    """Where a person with this status would be."""
    traits = traits_of(world, clock, person)
    activity, _, orders = _by_timetable(world, clock, person, traits, status)
    if Activity.CHAPERONED <= activity <= Activity.UNDECIDED:
        habits, odds = habits_of(world, person, traits), odds_now(world)
        choice = choice_of(odds, person, habits, traits.is_rostered, activity, status, orders)
        activity = activity_after(choice)
    is_out = activity == Activity.AT_WORK or activity >= Activity.AT_VENUE
    may_care = clock.is_market_morning & traits.lives_with_child & (traits.age >= FIRST_ADULT_AGE)
    if may_care and is_out and _carer_in(world, clock, world.town.people.home[person]) == person:
        return Activity.AT_HOME
    return np.uint8(activity)


@inlined
def _by_timetable(
    world: World, clock: Clock, person: int, traits: Traits, status: int
) -> tuple[Any, Any, Any]:
    """Activity, duty and orders, before anyone stays home for a child or goes out."""
    orders = personal_orders(world, person, traits.role)
    duty = duty_of(traits.is_rostered, traits.role, status, orders)
    if duty == Duty.ON_SITE:
        if is_closed_to(world, world.town.people.workplace[person], traits.role, traits.age):
            duty = duty_of(True, traits.role, status, Order.WORKPLACE_CLOSED)
        elif clock.is_market_morning:
            duty = duty_when_afraid(world, person, traits, duty)
    return activity_for(duty, traits.is_awake, traits.age, status), duty, orders


@kernel
def _carer_in(world: World, clock: Clock, home: int) -> int:
    child, carer, _ = choose_carer(world, clock, home, _routine_of)
    return NOBODY if child == NOBODY else carer


@inlined
def _routine_of(world: World, clock: Clock, person: int) -> tuple[int, int]:
    traits, status = traits_of(world, clock, person), world.agents.status[person]
    return _by_timetable(world, clock, person, traits, status)[:2]
