"""The start of a case (section 2.4.2)."""

from ..engine.arrays import NOBODY
from ..engine.compiler import kernel
from ..engine.luck import Purpose, below, quick_uniform, stream
from .codes import Health, Setting, Stage
from .tally import Column, Count
from .world import World


@kernel
def infect(world: World, phase: int, person: int, source: int, setting: int) -> None:
    """Open a case, whose severity settles its whole course."""
    cases, counts = world.cases, world.counts
    case = counts[Count.CASES]
    cases.person[case] = person
    cases.source[case] = source
    cases.infected_at[case] = phase
    cases.setting[case] = setting
    cases.severity[case] = quick_uniform(stream(world.seed, Purpose.SEVERITY, 0), person)
    cases.stage[case] = Stage.INCUBATING
    cases.due[case] = phase + world.disease.incubation_phases
    cases.active[counts[Count.ACTIVE_CASES]] = case
    counts[Count.CASES] += 1
    counts[Count.ACTIVE_CASES] += 1
    world.agents.health[person] = Health.INFECTED
    world.today[Column.NEW_INFECTIONS] += 1
    world.today[Column.INFECTIONS_HOME + setting] += 1


@kernel
def seed_epidemic(world: World, count: int) -> None:
    """Infect the first cases, chosen at random."""
    key = stream(world.seed, Purpose.FIRST_CASES, 0)
    draw = 0
    while world.counts[Count.CASES] < count:
        person = below(key, draw, world.town.people.count)
        if world.agents.health[person] == Health.SUSCEPTIBLE:
            infect(world, -world.disease.initial_infection_age, person, NOBODY, Setting.IMPORTED)
        draw += 1
