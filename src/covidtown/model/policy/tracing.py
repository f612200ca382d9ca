"""Tracing of the contacts that a detected case had while infectious.

Whom it met is for the model of contacts to say: `contacts/recall.py` or `paper/contact_log.py`.
"""

from typing import NamedTuple

from covidtown.engine.compiler import inlined
from covidtown.engine.random import purpose, stream, uniform
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.columns import column
from covidtown.model.policy.quarantine import NEW_DETECTED, quarantine_contacts
from covidtown.model.state import Held, State
from covidtown.model.world import World
from covidtown.scenario.programmes import Tracing

_TRACING = purpose(28)


CONTACTS_TRACED = column(
    "contacts_traced", "Contacts reached on this day", "agents", "Contacts traced a day"
)


class Inquiry(NamedTuple):
    """What the tracers ask for on one morning."""

    today: int
    detected_on: int
    days_back: int
    coverage: float


def trace(state: State, policy: Tracing, held: Held) -> None:
    """Quarantine a share of the contacts of those detected `delay` days before yesterday."""
    detected_on, coverage = state.day - 1 - policy.delay, policy.coverage * policy.level
    if policy.cases_per_100k is not None and detected_on >= 0:
        capacity = policy.cases_per_100k * state.scenario.town.population / 1e5
        coverage *= min(1.0, capacity / max(state.table[detected_on, NEW_DETECTED], 1e-9))
    found = state.contacts.name_contacts(
        state, Inquiry(state.day, detected_on, policy.days_back, coverage)
    )
    until = state.last_night + 1 + PHASES_A_DAY * policy.quarantine_days
    quarantine_contacts(state.world, found, until)
    state.count(CONTACTS_TRACED, len(found))


@inlined
def is_asked(world: World, inquiry: Inquiry, case: int) -> bool:
    detected_at = world.cases.detected_at[case]
    return (detected_at > 0) & ((detected_at + 2) // PHASES_A_DAY == inquiry.detected_on)


@inlined
def is_reached(world: World, inquiry: Inquiry, case: int, other: int) -> bool:
    """Meeting twice gives no second chance to be found."""
    pair = world.cases.person[case] * world.town.people.count + other
    return uniform(stream(world.seed, _TRACING, inquiry.today), pair) < inquiry.coverage
