"""The order of events (section 2.3).

Mechanisms that take the thread share their work among all threads. The first does the others.
Each is compiled when a scenario first needs it.
"""

from covidtown.engine.threads import Thread
from covidtown.model.clock import clock_at
from covidtown.model.epidemic.illness import advance_illness
from covidtown.model.life.care import count_absent_pupils, keep_carers_home
from covidtown.model.life.movement import move_to_work_or_home
from covidtown.model.outputs.stocks import take_stock
from covidtown.model.policy.quarantine import end_quarantines
from covidtown.model.state import State


def run_phases(state: State, first: int, stop: int, thread: Thread) -> None:
    """Simulate some or all of a day's three phases."""
    world, economy, contacts = state.world, state.economy, state.contacts
    for part in range(first, stop):
        clock = clock_at(state.day, state.weekday, part)
        if thread.leads():
            contacts.send_guests_home(world)
            advance_illness(world, clock)
            end_quarantines(world, clock)
        move_to_work_or_home(world, clock, thread)
        if clock.is_market_morning:
            contacts.stay_away_from_work(world, clock, thread)
            keep_carers_home(world, clock, thread)
            count_absent_pupils(world, thread)
        economy.work(world, clock, thread)
        if clock.is_leisure_time:
            contacts.spend_leisure(world, clock, thread)
        if thread.leads():
            contacts.transmit(world, clock)
            if clock.is_sunday_night:
                economy.close_week(world, clock)
    take_stock(world, thread)
