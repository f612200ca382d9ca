"""The paper's economy and contacts, as the order of events calls them (section 2.3)."""

import numpy as np

from covidtown.engine.threads import Thread, Threads
from covidtown.model.clock import Clock
from covidtown.model.codes import Duty
from covidtown.model.paper.contact_log import file_contacts, look_up_contacts, open_contact_log
from covidtown.model.paper.incomes import pay_incomes, pay_rents, produce
from covidtown.model.paper.labour import hire_and_fire
from covidtown.model.paper.leisure import spend_leisure
from covidtown.model.paper.market import clear_goods_market, consume
from covidtown.model.paper.money import count_money
from covidtown.model.paper.opening import normal_week, open_accounts
from covidtown.model.paper.presence import send_guests_home
from covidtown.model.paper.relief import pay_grants, pay_short_time
from covidtown.model.paper.short_time import recall_without_support
from covidtown.model.paper.transmission import transmit
from covidtown.model.paper.venues import adjust_leisure_prices
from covidtown.model.state import State
from covidtown.model.submodels import ContactModel, EconomyModel
from covidtown.model.world import World


class Markets(EconomyModel):
    open = staticmethod(open_accounts)
    follow_rules = staticmethod(recall_without_support)
    pay_short_time = staticmethod(pay_short_time)
    pay_grants = staticmethod(pay_grants)

    def work(self, world: World, clock: Clock, thread: Thread) -> None:
        produce(world, clock, thread)
        pay_incomes(world, clock, thread)
        if clock.is_market_morning:
            consume(world, clock, thread)
            if thread.leads():
                clear_goods_market(world)
                pay_rents(world, clock)

    def close_week(self, world: World, clock: Clock) -> None:
        adjust_leisure_prices(world)
        hire_and_fire(world, clock)

    def count_money(self, state: State, threads: Threads) -> None:
        threads.run(count_money, state.world)

    def credit(self, world: World, people: np.ndarray, amounts: np.ndarray) -> None:
        world.wallets.funds[people] += amounts

    def unemployment_benefits(self, world: World, people: np.ndarray) -> np.ndarray:
        return world.payroll.income[:, Duty.UNEMPLOYED][world.town.people.role[people]]

    def normal_week(self, state: State, had_job: np.ndarray, threads: Threads) -> np.ndarray:
        return normal_week(state, had_job)

    def weekday_incomes(self, state: State, threads: Threads) -> np.ndarray:
        return state.world.wallets.income[state.weekday]


class PlaceContacts(ContactModel):
    """Everyone is at one place, and meets some of those who are there."""

    send_guests_home = staticmethod(send_guests_home)
    spend_leisure = staticmethod(spend_leisure)
    transmit = staticmethod(transmit)
    begin_day = staticmethod(open_contact_log)
    end_day = staticmethod(file_contacts)
    name_contacts = staticmethod(look_up_contacts)
