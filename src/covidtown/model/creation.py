"""Makes room for the state that the mechanisms declare."""

import dataclasses
import math
from typing import Any

import numpy as np

from covidtown.engine.arrays import untouched_zeros
from covidtown.engine.threads import BLOCK
from covidtown.model.columns import COUNTERS, READINGS, STORED, SUMS
from covidtown.model.declare import PARTS, Array, Lookup, Register, Size, arrays_of
from covidtown.model.sample import stride_of
from covidtown.model.world import CASE_COUNT, Account, World, key_tables
from covidtown.scenario.census import take_census
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Role, Town


def create_world(scenario: Scenario, town: Town, seed: int) -> World:
    """A world with no money, no virus and no rules yet."""
    sizes = count_sizes(scenario)
    registers = {
        name: _allocate(part, scenario, sizes)
        for name, part in PARTS.items()
        if issubclass(part, Register)
    }
    return World(
        seed=seed,
        town=town,
        closed=np.zeros(sizes["public_places"], np.uint8),
        accounts=np.zeros(len(Account)),
        counts=np.zeros(len(COUNTERS), np.int64),
        today=np.zeros(len(STORED)),
        sums=np.zeros((sizes["blocks"], len(STORED) + len(SUMS))),
        readings=np.array(READINGS, np.int32),
        **registers,
        **parts_from(scenario),
    )


def parts_from(scenario: Scenario) -> dict[str, Any]:
    """The parts of a world that follow from the scenario alone."""
    lookups = {name: part.of(scenario) for name, part in PARTS.items() if issubclass(part, Lookup)}
    return {name: getattr(scenario, name) for name in key_tables()} | lookups


def count_sizes(scenario: Scenario) -> dict[Size, int]:
    """The lengths that arrays are declared with. At first there is room for a case for each."""
    census, people = take_census(scenario), scenario.town.population
    public = sum(census.places.values())
    places = public + sum(census.households.values())
    return {
        "people": people,
        "listings": 3 * people + 1,  # all at their places, and two more lists of any length
        "cases": people,
        "places": places,
        "public_places": public,
        "firms": sum(census.places[kind] for kind in ("factory", "office", "venue")),
        "roles": len(Role),
        "blocks": max(people, places) // BLOCK + 1 if stride_of(scenario) == 1 else 1,
    }


def declared_bytes(scenario: Scenario) -> int:
    """What the declared arrays take once all are written to."""
    sizes = count_sizes(scenario)
    return sum(
        kind.itemsize * math.prod(_shape(declared, scenario, sizes))
        for part in PARTS.values()
        for _, kind, declared in arrays_of(part)
    )


def with_room_for_cases(world: World, room: int) -> World:
    """With reinfection there can be more cases than people, so their arrays may have to grow."""
    used, parts = world.counts[CASE_COUNT], {}
    for name, part in PARTS.items():
        register, grown = getattr(world, name), {}
        for field, kind, declared in arrays_of(part):
            if declared.shape == ("cases",) and len(old := getattr(register, field)):
                grown[field] = np.zeros(room, kind)
                grown[field][: len(old[:used])] = old[:used]
        if grown:
            parts[name] = dataclasses.replace(register, **grown)
    return world.replace(**parts)


def _allocate(part: type[Register], scenario: Scenario, sizes: dict[Size, int]) -> Register:
    fields: dict[str, Any] = {
        name: untouched_zeros(_shape(declared, scenario, sizes), kind)
        for name, kind, declared in arrays_of(part)
    }
    for field in dataclasses.fields(part):
        if make := field.metadata.get("make"):
            fields[field.name] = make(scenario)
    return part(**fields)


def _shape(declared: Array, scenario: Scenario, sizes: dict[Size, int]) -> list[int]:
    is_needed = bool(declared.when(scenario))
    return [each if isinstance(each, int) else sizes[each] * is_needed for each in declared.shape]
