"""The arrival of variants. They are numbered from 1 in the scenario's order; 0 is the original."""

from typing import Self

import numpy as np

from covidtown.engine.arrays import Floats, Ints
from covidtown.engine.random import purpose
from covidtown.model.declare import Lookup
from covidtown.model.epidemic.infection import expose_outside
from covidtown.model.state import State
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.virus_keys import Variant

_ARRIVAL = purpose("arrival of a variant")
_TRIES_A_CASE = 100  # then nearly everyone is immune, and the variant arrives with fewer cases


class Variants(Lookup):
    """By variant, the original first."""

    transmissibility: Floats
    severity: Floats
    immune_escape: Floats
    turn: Ints  # in the order of arrival, to key random numbers by

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        def listed(key: str, original: float) -> Floats:
            return np.array(
                [original, *(getattr(v, key) for v in scenario.variants.values())], float
            )

        turn = np.argsort([0, *(number for _, number, _ in _arrivals(scenario))]).astype(np.int32)
        escape = listed("immune_escape", 0)
        return cls(listed("transmissibility", 1), listed("severity", 1), escape, turn)


def let_variants_arrive(state: State) -> None:
    for turn, (day, number, variant) in enumerate(_arrivals(state.scenario), 1):
        if day == state.day and variant.share is not None:
            _turn_cases(state, number, variant.share)
        elif day == state.day:
            cases = max(1, round(variant.cases_per_100k * state.scenario.town.population / 1e5))
            expose_outside(
                state.world, state.last_night, turn, number, _TRIES_A_CASE * cases, cases
            )


def _turn_cases(state: State, number: int, share: float) -> None:
    """They keep the course that they have begun, and pass the variant on."""
    world, active = state.world, state.active_cases
    turned = active[state.draw(_ARRIVAL, world.cases.person[active]) < share]
    world.cases.variant[turned] = number
    world.agents.variants_had[world.cases.person[turned]] |= np.uint8(1 << number)


def latest_variant(state: State) -> int:
    return [0, *(number for day, number, _ in _arrivals(state.scenario) if day <= state.day)][-1]


def _arrivals(scenario: Scenario) -> list[tuple[int, int, Variant]]:
    """Each variant's day and number, in an order that does not depend on how they were written.

    Of those that arrive on one day, the most transmissible comes last.
    """
    arrivals = sorted(
        (
            max(1, scenario.day_of(each.arrival)),
            (each.transmissibility, each.immune_escape, each.severity, each.cases_per_100k, name),
            number,
            each,
        )
        for number, (name, each) in enumerate(scenario.variants.items(), 1)
    )
    return [(day, number, variant) for day, _, number, variant in arrivals]
