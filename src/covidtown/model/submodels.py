"""What the order of events asks of an economy and of a model of contacts.

`choice.py` picks one of each for a run. They hold no state, which is all in the `World`. A step
that a submodel leaves out does nothing.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable

import numpy as np

from covidtown.engine.arrays import Ints
from covidtown.engine.threads import Thread, Threads
from covidtown.model.clock import Clock
from covidtown.model.policy.tracing import Inquiry
from covidtown.model.state import State
from covidtown.model.world import World
from covidtown.scenario.policies import Policy
from covidtown.scenario.programmes import FirmGrants, ShortTimeWork


class EconomyModel(ABC):
    @abstractmethod
    def open(self, state: State, threads: Threads) -> None:
        """Run the set-up day's morning, when everyone has gone to work."""

    def reopen(self, world: World) -> None:
        """Work out again what a saved run does not hold."""

    @abstractmethod
    def follow_rules(self, world: World) -> None:
        """The rules have changed, and the orders are given."""

    def begin_day(self, world: World) -> None:
        """Before the first shift."""

    @abstractmethod
    def work(self, world: World, clock: Clock, thread: Thread) -> None:
        """In every phase, once it is known who is at work."""

    def close_week(self, world: World, clock: Clock) -> None:
        """On Sunday night."""

    def settle(self, state: State) -> None:
        """After the night."""

    @abstractmethod
    def count_money(self, state: State, threads: Threads) -> None:
        """Fill in the day's columns of funds and unemployment."""

    # Relief

    @abstractmethod
    def credit(self, world: World, people: np.ndarray, amounts: np.ndarray) -> None:
        """Book what the government has paid these people."""

    @abstractmethod
    def unemployment_benefits(self, world: World, people: np.ndarray) -> np.ndarray:
        """What a weekday without work would bring each."""

    def pay_short_time(self, state: State, policy: ShortTimeWork) -> None:
        """Each morning while the policy is in force, as the next."""

    def pay_grants(self, state: State, policy: FirmGrants) -> None:
        """To closed firms."""

    # Who pays

    @abstractmethod
    def normal_week(self, state: State, had_job: np.ndarray, threads: Threads) -> np.ndarray:
        """Each person's normal income, for all weekdays alike or for each."""

    @abstractmethod
    def weekday_incomes(self, state: State, threads: Threads) -> np.ndarray:
        """By person in the sample, since the last weekday morning. It is asked for once on each."""


class ContactModel(ABC):
    def open(self, state: State) -> None:
        """Once the town is built or loaded."""

    def begin_day(self, state: State) -> None:
        """Before the first shift."""

    def send_guests_home(self, world: World) -> None:
        """At the start of every phase."""

    def stay_away_from_work(self, world: World, clock: Clock, thread: Thread) -> None:
        """On a weekday morning, of people's own accord."""

    @abstractmethod
    def spend_leisure(self, world: World, clock: Clock, thread: Thread) -> None:
        """In a morning or an evening."""

    @abstractmethod
    def transmit(self, world: World, clock: Clock) -> None:
        """In every phase."""

    def end_day(self, state: State, in_force: Iterable[Policy]) -> None:
        """After the night."""

    @abstractmethod
    def name_contacts(self, state: State, inquiry: Inquiry) -> Ints:
        """The people whom the tracers reach this morning, each once."""
