"""People who are exposed outside the town. Those who are protected stay well."""

import math

from covidtown.engine.compiler import entry, kernel
from covidtown.engine.random import purpose, stream, uniform
from covidtown.model.epidemic.infection import expose_outside
from covidtown.model.epidemic.variants import latest_variant
from covidtown.model.state import State
from covidtown.model.world import World

_TRAVEL = purpose("travel")


def import_cases(state: State) -> None:
    last = state.scenario.virus.imports_until
    is_open = last is None or state.day <= state.scenario.day_of(last)
    if is_open and (exposures := _count_exposures(state.world, state.day)):
        expose_outside(
            state.world, state.last_night, 0, latest_variant(state), exposures, exposures
        )


@entry
def _count_exposures(world: World, day: int) -> int:
    """Fractions of a person add up over the days. Travel restrictions prevent a share."""
    due = _exposed_until(world, day) - _exposed_until(world, day - 1)
    prevented = world.rules.travel_restrictions * world.containment.travel_effect
    key, exposures = stream(world.seed, _TRAVEL, day), 0
    for traveller in range(due):
        exposures += uniform(key, traveller) >= prevented
    return exposures


@kernel
def _exposed_until(world: World, day: int) -> int:
    rates, people = world.calendar.imports, world.town.people.count
    listed, exposed = min(day, len(rates) - 1), 0.0
    for rate in rates[1 : listed + 1]:
        exposed += rate * people / 1e5
    return math.floor(exposed + (day - listed) * (rates[-1] * people / 1e5) + 1e-9)
