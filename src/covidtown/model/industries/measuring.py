"""GDP as a statistics office would count it. Nothing here has an effect on any industry."""

import math

from covidtown.engine.compiler import kernel
from covidtown.model.industries.demand import Forgone, share_unadapted, unadapted_alarm
from covidtown.model.world import World

_SMALL_LOSS = 0.02  # of GDP


@kernel
def output_not_counted(world: World, industry: int, alarm: float) -> float:
    """Schools and hospitals are staffed and paid for, but pupils are home and patients wait."""
    network, keys = world.network, world.industries
    taught_at_home = world.production.pupils_absent[0]
    taught_at_home *= share_unadapted(world, world.expectations.days_without[Forgone.SCHOOLS])
    lost = network.is_education[industry] * keys.school_output_lost * taught_at_home
    lost += network.is_health[industry] * keys.postponed_treatment * unadapted_alarm(world, alarm)
    return lost * world.trade.output[industry]


@kernel
def error_factor(world: World, counted: float) -> float:
    """On today's losses: a seed's draw of the error that no constant explains.

    Real errors grow about as the root of the loss, so the factor fades toward 1 in a deep slump.
    """
    loss = abs(1 - counted / world.network.gdp)
    return world.industries.loss_factor ** (1 / math.sqrt(1 + loss / _SMALL_LOSS))


@kernel
def with_error(amount: float, normal: float, factor: float) -> float:
    return max(0.0, amount + (factor - 1) * (amount - normal))
