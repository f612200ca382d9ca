"""The order of events (section 2.3).

Mechanisms that take the crew share their work among threads; the others are the leader's.
"""

from ..engine.compiler import entry
from ..engine.crew import Crew, leads
from .care import count_absent_pupils, keep_carers_home
from .clock import clock_at
from .illness import advance_illness
from .incomes import pay_incomes, pay_rents, produce
from .labour import hire_and_fire
from .leisure import spend_leisure
from .market import clear_goods_market, consume
from .movement import move_to_work_or_home
from .presence import send_guests_home
from .quarantine import end_quarantines
from .stocks import take_stock
from .transmission import transmit
from .venues import adjust_leisure_prices
from .world import World


@entry
def run_phases(world: World, day: int, weekday: int, first: int, stop: int, crew: Crew) -> None:
    """Simulate some or all of a day's three phases."""
    for part in range(first, stop):
        clock = clock_at(day, weekday, part)
        if leads(crew):
            send_guests_home(world)
            advance_illness(world, clock)
            end_quarantines(world, clock)
        move_to_work_or_home(world, clock, crew)
        if clock.is_market_morning:
            keep_carers_home(world, crew)
            count_absent_pupils(world, crew)
        produce(world, clock, crew)
        pay_incomes(world, clock, crew)
        if clock.is_market_morning:
            consume(world, clock, crew)
            if leads(crew):
                clear_goods_market(world)
                pay_rents(world, clock)
        if clock.is_leisure_time:
            spend_leisure(world, clock, crew)
        if leads(crew):
            transmit(world, clock)
            if clock.is_sunday_night:
                adjust_leisure_prices(world)
                hire_and_fire(world, clock)
    take_stock(world, crew)
