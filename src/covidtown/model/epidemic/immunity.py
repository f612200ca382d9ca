"""Whether an exposure infects, and how dangerous the infection is."""

import numpy as np

from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import has, prefetch
from covidtown.engine.random import Key, branch, purpose, stream, uniform
from covidtown.model.codes import Health, Stage
from covidtown.model.epidemic.efficacy import Against, efficacy_of, risk_left
from covidtown.model.epidemic.expected_deaths import FORESEEN, foresee
from covidtown.model.world import World, active_cases

_IMMUNE_ESCAPE = purpose(21)
_RESPONSE = purpose("response to a vaccine")


@kernel
def is_protected(world: World, phase: int, key: Key, person: int, variant: int) -> bool:
    """A past infection protects wholly or, against some variants, not at all.

    Low susceptibility stops a share of all exposures. So does a vaccine, unless its efficacy is
    a measured one: that protects a share of people, who are always the same.
    """
    agents, escape = world.agents, world.variants.immune_escape[variant]
    health = agents.health[person]
    if health in (Health.INFECTED, Health.DEAD):
        return True
    if (
        uniform(branch(key, -1), person)
        >= world.course.susceptibility[world.town.people.age[person]]
    ):
        return True
    if health == Health.RECOVERED:
        if escape == 0 or has(agents.variants_had[person], 1 << variant):
            return True
        if (
            uniform(stream(world.seed, _IMMUNE_ESCAPE, world.variants.turn[variant]), person)
            >= escape
        ):
            return True
    doses = agents.effective_doses[person]
    if doses == 0:
        return False
    if world.efficacies.is_measured:
        efficacy = efficacy_of(world, phase, person, doses, variant, Against.INFECTION)
        return uniform(stream(world.seed, _RESPONSE, 0), person) < efficacy
    efficacy = _after_doses(world.vaccine.against_infection, doses)
    return uniform(key, person) < efficacy * (1 - escape)


@inlined
def fetch_immunity(world: World, person: int) -> None:
    """Start to fetch from memory what an exposure will read."""
    prefetch(world.town.people.age, person)
    prefetch(world.agents.health, person)
    prefetch(world.agents.effective_doses, person)
    prefetch(world.agents.times_infected, person)
    prefetch(world.agents.variants_had, person)


@inlined
def danger_of(world: World, case: int) -> float:
    """The factor on a new case's chance of needing a hospital."""
    danger = world.variants.severity[world.cases.variant[case]]
    if world.agents.times_infected[world.cases.person[case]] > 1:
        danger *= world.virus.reinfection_severity
    if world.efficacies.is_measured:
        infection = max(risk_left(world, case, Against.INFECTION), 1e-9)
        return danger * min(risk_left(world, case, Against.SEVERE_ILLNESS) / infection, 1.0)
    return danger * (
        1 - _after_doses(world.vaccine.against_severe_illness, world.cases.doses[case])
    )


@entry
def reassess_danger(world: World, tomorrow: int) -> None:
    """After a change of keys. A case that has symptoms keeps its course."""
    for case in active_cases(world):
        if world.cases.stage[case] == Stage.INCUBATING:
            is_entered = 1.0 if case < world.counts[FORESEEN] else 0.0
            foresee(world, tomorrow, case, -is_entered)
            world.cases.danger[case] = danger_of(world, case)
            foresee(world, tomorrow, case, is_entered)


@inlined
def _after_doses(efficacies: tuple[float, ...], doses: int) -> float:
    """A dose beyond the last that the vaccine lists restores the protection of that one."""
    return efficacies[min(int(np.int64(doses)), len(efficacies)) - 1] if doses > 0 else 0.0
