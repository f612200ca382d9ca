"""Short-time work: a worker stays on the firm's books without shifts, and can be recalled."""

from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.groups import members_of
from covidtown.engine.instructions import has
from covidtown.engine.random import Key, below, purpose, stream, uniform
from covidtown.model.codes import Status
from covidtown.model.economy.columns import ON_SHORT_TIME
from covidtown.model.economy.jobseekers import end_short_time
from covidtown.model.world import World

_SHORT_TIME = purpose(29)


@inlined
def takes_part(world: World, firm: int) -> bool:
    """Whether a firm uses short-time work. Below full strength, always the same firms do."""
    return uniform(stream(world.seed, _SHORT_TIME, 0), firm) < world.rules.short_time_work


@kernel
def put_on_short_time(world: World, key: Key, firm: int) -> None:
    """In place of a dismissal. The last worker stays on, so that the firm can see demand return."""
    staff, status = members_of(world.town.staff, firm), world.agents.status
    working = 0
    for worker in staff:
        working += not has(status[worker], Status.SHORT_TIME)
    if working == 0:  # the last one has died
        end_short_time(world, staff[0])
    if working < 2:
        return
    turn = below(key, firm, working)
    for worker in staff:
        turn -= not has(status[worker], Status.SHORT_TIME)
        if turn < 0:
            status[worker] |= Status.SHORT_TIME
            world.counts[ON_SHORT_TIME] += 1
            return


@kernel
def recall(world: World, firm: int) -> bool:
    """Bring all of a firm's workers back at once, and say whether there were any."""
    before = world.counts[ON_SHORT_TIME]
    if before > 0:
        for worker in members_of(world.town.staff, firm):
            end_short_time(world, worker)
    return world.counts[ON_SHORT_TIME] < before


@entry
def recall_without_support(world: World) -> None:
    """Firms that a change of the rules leaves without short-time work take their workers back."""
    for firm in range(world.town.places.firms):
        if not takes_part(world, firm):
            recall(world, firm)
