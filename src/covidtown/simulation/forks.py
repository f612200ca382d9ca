"""What may change in mid-run, and how the state follows."""

import copy
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from covidtown.errors import InputError
from covidtown.model.creation import parts_from
from covidtown.model.epidemic.immunity import reassess_danger
from covidtown.model.policy.decisions import Government
from covidtown.model.policy.quarantine import QUARANTINED
from covidtown.model.state import State
from covidtown.scenario import load_scenario
from covidtown.scenario.draws import drawn
from covidtown.scenario.keys import POSTERIOR, UNCERTAINTY, KeyPath, dotted
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.saving.arrays import make_room_for_cases
from covidtown.simulation.saving.header import spells_until
from covidtown.simulation.solving import in_force

Changes = Scenario | str | os.PathLike[str] | Mapping[str, Any] | None

# Neither the town nor the length of any state depends on these.
FREE_KEYS = (
    "days",
    "policies",
    "shift_policies",
    "shift_onsets",
    "strategy",
    "containment",
    "abroad",
    "observed",
    "notes",
    "vaccine",
    "variants",
    "virus.imported_per_100k",
    "virus.imports_until",
    "virus.immunity_days",
    "virus.reinfection_severity",
    "virus.seasonality",
    "virus.seasonal_peak",
    "disease.infection_probability",
    "disease.r0",
    "disease.hygiene",
    "disease.detection_threshold",
    "disease.detection_rate",
    "economy.fiscal_policy",
    "economy.unemployment_benefit",
    "economy.sick_pay",
    "economy.quarantine_benefit",
    "economy.caregiving_pay",
)


def successor(
    government: Government,
    seed: int,
    day: int,
    changes: Changes,
    name: str | None,
    policy: Callable[[Any], Any] | None,
) -> Government:
    """The government of a fork at the end of `day`."""
    old = government.scenario
    if changes is None or isinstance(changes, Mapping):
        new = load_scenario(old, changes, name=name, policy=policy)
    else:
        new = load_scenario(changes, name=name, policy=policy)
    new = drawn(new, seed)
    if fixed := list(_fixed_keys(old.model_dump(), new.model_dump(), ())):
        raise InputError(
            f"fork: {', '.join(fixed)}: cannot change once a run has begun. Start a new "
            f"Simulation for that. A fork may change {', '.join(FREE_KEYS)}."
        )
    if new.days < day:
        raise InputError(f"fork: days: {new.days} is before today, day {day}.")
    _check_variants(old, new, day)
    try:
        memory = copy.deepcopy(government.memory)
    except (TypeError, copy.Error) as error:
        raise InputError(f"fork: the policy function's memory cannot be copied: {error}") from None
    return Government(new, spells_until(government, day), day, memory)


def adopt(state: State, scenario: Scenario) -> None:
    """Let a fork's scenario hold, also for doses and infections that have not shown yet."""
    old = state.world
    state.change_world(**parts_from(in_force(scenario)))
    waiting = state.world.vaccinations.maturing.table
    waiting[:, 0] += scenario.vaccine.days_to_effect - old.vaccine.days_to_effect
    np.maximum(waiting[:, 0], state.day + 1, out=waiting[:, 0])
    if (old.vaccine, old.virus) != (scenario.vaccine, scenario.virus):
        reassess_danger(state.world, state.day + 1)
    state.world.quarantines.look_again[: state.world.counts[QUARANTINED]] = 0
    make_room_for_cases(state)


def _fixed_keys(old: Any, new: Any, path: KeyPath) -> Iterator[str]:
    if old == new or (path and dotted(path) in ("name", UNCERTAINTY, POSTERIOR, *FREE_KEYS)):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _fixed_keys(old.get(key), new.get(key), (*path, key))
    else:
        yield dotted(path)


def _check_variants(old: Scenario, new: Scenario, day: int) -> None:
    """Cases know their variant by its place in the list."""
    before, after = _arrived(old, day), _arrived(new, day)
    for name in before | after:
        key = dotted(("variants", name))
        if name not in before:
            raise InputError(f"fork: {key}.arrival: must be after today, day {day}.")
        if before[name] != after.get(name):
            raise InputError(
                f"fork: {key}: the variant has arrived, so its keys and its place among the "
                "variants cannot change."
            )


def _arrived(scenario: Scenario, day: int) -> dict[str, tuple[int, int, dict[str, Any]]]:
    return {
        name: (number, arrival, variant.model_dump(exclude={"arrival"}))
        for number, (name, variant) in enumerate(scenario.variants.items())
        if (arrival := max(1, scenario.day_of(variant.arrival))) <= day
    }
