"""Reads the stocks at the end of a day."""

from covidtown.engine.compiler import entry, kernel
from covidtown.engine.scans import count_matching
from covidtown.engine.threads import Thread, blocks, leads, within
from covidtown.model.codes import Health
from covidtown.model.columns import column
from covidtown.model.world import World, add_up, collect

SUSCEPTIBLE = column("susceptible", "Never infected, or no longer immune", "agents", "Susceptible")
RECOVERED = column("recovered", "Immune after an infection", "agents", "Recovered")


@entry
def take_stock(world: World, thread: Thread) -> None:
    """Count people by their health, and complete the day's row."""
    health, today = world.agents.health, world.today
    for block in blocks(thread, len(health)):
        own = within(block, health)
        add_up(world, block, SUSCEPTIBLE, count_matching(own, 255, Health.SUSCEPTIBLE))
        add_up(world, block, SUSCEPTIBLE, count_matching(own, 255, Health.WANED))
        add_up(world, block, RECOVERED, count_matching(own, 255, Health.RECOVERED))
    if leads(thread):
        today[SUSCEPTIBLE] = today[RECOVERED] = 0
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
