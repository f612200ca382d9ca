"""Outings that the rules have stopped are taken up again only slowly once they are allowed."""

import numpy as np

from covidtown.engine.arrays import Floats
from covidtown.model.declare import Register, array
from covidtown.model.world import World


class Routines(Register):
    """Shares of visits to venues, and of errands."""

    broken: Floats = array(2)  # of all, by the rules now or lately
    lapsed: Floats = array(2, scratch=True)  # of those that today's rules allow


def follow_routines(world: World, return_days: float) -> None:
    rules, routines = world.rules, world.routines
    kept_in = rules.stay_at_home * (1 - float(world.precautions.defiance[0]))
    allowed = np.array(
        [
            (1 - rules.leisure_closure) * (1 - kept_in),
            (1 - rules.shop_closure) * (1 - kept_in * (1 - world.containment.essential_errands)),
        ]
    )
    barred = 1 - allowed
    still = np.maximum(routines.broken - barred, 0) * (1 - 1 / return_days)
    routines.broken[:], routines.lapsed[:] = barred + still, still / np.maximum(allowed, 1e-9)
