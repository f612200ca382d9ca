"""Reads the stocks at the end of a day."""

from covidtown.engine.compiler import entry, kernel
from covidtown.engine.threads import Thread, leads
from covidtown.model.columns import column
from covidtown.model.epidemic.deaths import DEATHS
from covidtown.model.world import ACTIVE_CASES, IMMUNE, World, collect

SUSCEPTIBLE = column("susceptible", "Never infected, or no longer immune", "agents", "Susceptible")


@entry
def take_stock(world: World, thread: Thread) -> None:
    """Complete the day's row."""
    if leads(thread):
        counts = world.counts
        others = counts[ACTIVE_CASES] + counts[IMMUNE] + counts[DEATHS]
        world.today[SUSCEPTIBLE] = world.town.people.count - others
        _complete_columns(world)


@kernel
def _complete_columns(world: World) -> None:
    """Bring in what the blocks have added up, and the counters that columns read."""
    today, readings = world.today, world.readings
    for each in range(len(today)):
        added = collect(world, each)
        if added != 0:  # or a column's -0.0 would lose its sign
            today[each] += added
    for row in range(len(readings)):
        today[readings[row, 0]] = 0
    for row in range(len(readings)):
        today[readings[row, 0]] += world.counts[readings[row, 1]]
