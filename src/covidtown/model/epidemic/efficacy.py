"""What a vaccine does against each variant, where its efficacy is given as studies measure it."""

import math
from typing import Self

import numpy as np

from covidtown.engine.arrays import Code, FloatTable
from covidtown.engine.compiler import inlined, kernel
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.declare import Lookup
from covidtown.model.world import World
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.programmes import Efficacy

_DOSES = 10


class Against(Code):
    INFECTION = 0
    SEVERE_ILLNESS = 1
    TRANSMISSION = 2


_OUTCOMES = len(Against)


class Efficacies(Lookup):
    is_measured: bool
    fresh: FloatTable  # [variant and outcome, doses less one]
    waned: FloatTable

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        if (usual := scenario.vaccine.efficacy) is None:
            return cls(False, np.zeros((0, 0)), np.zeros((0, 0)))
        variants = [
            (each.efficacy or usual, 0.0 if each.efficacy else each.immune_escape)
            for each in scenario.variants.values()
        ]
        fresh, waned = (
            np.concatenate([_table(*each, when) for each in [(usual, 0.0), *variants]])
            for when in ("", "waned_")
        )
        return cls(True, fresh, waned)


def _table(efficacy: Efficacy, escape: float, when: str) -> FloatTable:
    """A dose beyond the last that is listed restores the protection of that one."""
    rows = [getattr(efficacy, when + outcome.name.lower()) for outcome in Against]
    table = np.pad(rows, ((0, 0), (0, _DOSES - len(rows[0]))), "edge").astype(float)
    table[Against.INFECTION] *= 1 - escape
    return table


@kernel
def efficacy_of(
    world: World, phase: int, person: int, doses: int, variant: int, kind: int
) -> float:
    """For someone with an effective dose. It falls with the time since the last took effect."""
    at = variant * _OUTCOMES + kind, min(int(np.int64(doses)), _DOSES) - 1
    days = max(phase / PHASES_A_DAY - world.vaccinations.protected_on[person], 0.0)
    left = math.exp(-days / world.vaccine.waning_days)
    return left * world.efficacies.fresh[at] + (1 - left) * world.efficacies.waned[at]


@inlined
def risk_left(world: World, case: int, kind: int) -> float:
    """The share of a risk that a case's doses left at the time of its infection."""
    cases = world.cases
    if not world.efficacies.is_measured or cases.doses[case] == 0:
        return 1.0
    phase, person = cases.infected_at[case], cases.person[case]
    return 1 - efficacy_of(world, phase, person, cases.doses[case], cases.variant[case], kind)
