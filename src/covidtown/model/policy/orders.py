"""Turns the rules in force into closed places and into orders for each person (section 4).

A policy below full strength binds the same people, and closes the same places, every time.
"""

import numpy as np

from covidtown.engine.arrays import NOWHERE, Floats
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.random import purpose, quick_uniform, stream
from covidtown.engine.threads import Thread, leads
from covidtown.model.codes import Closed, Order, Status
from covidtown.model.sample import sampled
from covidtown.model.world import World, active_cases
from covidtown.town.layout import Kind, Role

_RELUCTANCE = purpose(19)


@inlined
def is_bound(world: World, person: int, strength: float) -> bool:
    """Whether a policy of this strength reaches a person."""
    return float(quick_uniform(stream(world.seed, _RELUCTANCE, 0), person)) < strength


@inlined
def complies(world: World, person: int) -> bool:
    """Whether a person obeys the orders that they could defy."""
    return is_bound(world, person, world.containment.compliance)


@entry
def give_orders(world: World, thread: Thread) -> None:
    """Apply rules that have changed."""
    agents, rules, people = world.agents, world.rules, world.town.people
    if leads(thread):
        for age, strength in enumerate(rules.school_closure):
            _close(world, Kind.SCHOOL, 1 << age, strength)
        if len(rules.closed_venues):
            _close_industries(world, Kind.VENUE, rules.closed_venues)
            _close_industries(world, Kind.FACTORY, rules.closed_factories)
            _close_industries(world, Kind.OFFICE, rules.closed_offices)
        else:
            _close(world, Kind.VENUE, Closed.WHOLLY, rules.leisure_closure)
            _close(world, Kind.FACTORY, Closed.WHOLLY, rules.factory_closure)
        _close(world, Kind.RETIREMENT_HOME, Closed.TO_VISITORS, rules.visiting_ban)
        for case in active_cases(world):
            isolate_if_detected(world, case)
    for block in sampled(world, thread):
        for person in block:  # apart from the next loop, so that it vectorises
            agents.orders[person] = personal_orders(world, person, people.role[person])
        for person in block:
            agents.orders[person] |= Order.WORKPLACE_CLOSED * _is_kept_out(world, person)


@inlined
def orders_for(world: World, person: int) -> int:
    """The `Order` flags of one person."""
    own = personal_orders(world, person, world.town.people.role[person])
    return own | Order.WORKPLACE_CLOSED * _is_kept_out(world, person)


@inlined
def personal_orders(world: World, person: int, role: int) -> int:
    rules, can_telework = world.rules, role == Role.WHITE_COLLAR
    return (
        Order.TELEWORK * (can_telework & is_bound(world, person, rules.telework))
        | Order.CONTACT_BAN * is_bound(world, person, rules.contact_ban)
        | Order.STAY_AT_HOME * is_bound(world, person, rules.stay_at_home)
        | Order.DISTANCING * ((rules.social_distancing > 0) & complies(world, person))
    )


@inlined
def _is_kept_out(world: World, person: int) -> bool:
    people = world.town.people
    return is_closed_to(world, people.workplace[person], people.role[person], people.age[person])


@inlined
def is_closed_to(world: World, workplace: int, role: int, age: int) -> bool:
    is_pupil = role == Role.CHILD
    own = is_pupil << age | Closed.WHOLLY * (not is_pupil)
    return (workplace != NOWHERE) & (world.closed[np.uint32(max(workplace, 0))] & own == own)


@inlined
def isolate_if_detected(world: World, case: int) -> None:
    """Case isolation: from detection until the infection or the policy ends."""
    person = world.cases.person[case]
    world.agents.status[person] &= ~Status.ISOLATED
    if world.cases.detected_at[case] and is_bound(world, person, world.rules.case_isolation):
        world.agents.status[person] |= Status.ISOLATED


@inlined
def _close(world: World, kind: int, flags: int, strength: float) -> None:
    first = world.town.places.first
    _close_share(world, first[kind], first[kind + 1], flags, strength)


@kernel
def _close_industries(world: World, kind: int, shares: Floats) -> None:
    first = world.workplaces.first[kind]
    for industry in range(len(shares)):
        _close_share(world, first[industry], first[industry + 1], Closed.WHOLLY, shares[industry])


@inlined
def _close_share(world: World, first: int, stop: int, flags: int, strength: float) -> None:
    for place in range(first, stop):
        # Places are alike but for chance, so the first so many are a random share.
        is_closed = place - first + 0.5 < strength * (stop - first)
        world.closed[place] = world.closed[place] & ~flags | flags * is_closed
