"""One run of one scenario, a day at a time."""

import copy
import dataclasses
import datetime as dt
import numbers
import os
import sys
import threading

import numpy as np
import pandas as pd

from .engine.compiler import is_cached
from .engine.crew import Threads
from .errors import InputError
from .interrupts import uninterrupted
from .limits import MAX_SEED, MAX_WORKERS, check_memory, check_whole_number
from .model.clock import PHASES_A_DAY
from .model.creation import create_world
from .model.orders import give_orders
from .model.rules import fold, policies_on
from .model.setup_day import set_up
from .model.step import run_phases
from .model.tally import Column
from .progress import LONG_RUN, progress_bar
from .record import Record, make_record
from .scenario import load_scenario
from .scenario.parameters import Scenario
from .tables import daily_table, people_table
from .town.build import build_town
from .town.census import take_census
from .town.rosters import DAYS_A_WEEK


class Simulation:
    """A town at the end of day `day`. It starts at the end of day 0, the set-up day.

    `threads` share the work of a large town, and do not change the result.
    """

    def __init__(
        self, scenario: Scenario | str | os.PathLike[str], seed: int = 0, *, threads: int = 1
    ) -> None:
        self.scenario = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
        self.seed = check_whole_number("seed", seed, 0, MAX_SEED)
        check_memory(self.scenario)
        self.day = 0
        _announce_compiling()
        self._threads = Threads(check_whole_number("threads", threads, 1, MAX_WORKERS))
        census = take_census(self.scenario)
        town = build_town(self.scenario, self.seed, self._threads)
        self._world = create_world(self.scenario, census, town, self.seed)
        self._table = np.zeros((self.scenario.days + 1, len(Column)))
        set_up(self._world, self.scenario, census, self._threads)
        self._close_day()

    def __repr__(self) -> str:
        return f"<Simulation of {self.scenario.name!r}, seed {self.seed}, day {self.day}>"

    def run_until(self, day: int | dt.date | str | None = None) -> "Simulation":
        """Simulate to the end of a day or date; without one, to the scenario's last day."""
        last = self._day_number(day)
        is_long = (last - self.day) * self.scenario.town.population > LONG_RUN
        with progress_bar(last, None if is_long else False, self.day, "Days") as show_day:
            while self.day < last:
                with uninterrupted():
                    self._run_day()
                show_day(self.day)
        return self

    @property
    def daily(self) -> pd.DataFrame:
        """A row for each day so far, day 0 included."""
        return daily_table(self.scenario, self.record())

    @property
    def people(self) -> pd.DataFrame:
        """A row for each agent, as of now. The dead keep their last values."""
        return people_table(self._world)

    def record(self) -> Record:
        """The days so far and their summary, as plain arrays and numbers."""
        return make_record(self.scenario, self.seed, self._table[: self.day + 1])

    def _copy(self) -> "Simulation":
        twin = copy.copy(self)
        habits = self._world.town.habits  # a third of the memory, and never changed
        twin._world = copy.deepcopy(self._world, {id(habits): habits})
        twin._table = self._table.copy()
        twin._threads = Threads(len(self._threads.crews))
        return twin

    def _become(self, scenario: Scenario) -> "Simulation":
        """Go on as a scenario that would have had the same past."""
        if (missing := scenario.days + 1 - len(self._table)) > 0:
            self._table = np.pad(self._table, ((0, missing), (0, 0)))
        self.scenario = scenario
        return self

    def _run_day(self) -> None:
        day = self.day + 1
        rules = fold(self.scenario, policies_on(self.scenario, day))
        if rules != self._world.rules:
            self._world = dataclasses.replace(self._world, rules=rules)
            self._threads.run(give_orders, self._world)
        weekday = (self.scenario.start.weekday() + day) % DAYS_A_WEEK
        self._threads.run(run_phases, self._world, day, weekday, 0, PHASES_A_DAY)
        self.day = day
        self._close_day()

    def _close_day(self) -> None:
        self._table[self.day] = self._world.today
        self._world.today[:] = 0

    def _day_number(self, day: int | dt.date | str | None) -> int:
        if day is None:
            return self.scenario.days
        if isinstance(day, numbers.Integral) and not isinstance(day, bool):
            number = int(day)
        else:
            try:
                number = self.scenario.day_of(dt.datetime.fromisoformat(str(day)).date())
            except ValueError:
                raise InputError(f"run_until: {day!r} is neither a day nor a date.") from None
        if not self.day <= number <= self.scenario.days:
            raise InputError(
                f"run_until: day {number} is not between today, day {self.day}, and the "
                f"scenario's last day, {self.scenario.days} (the key days)."
            )
        return number


def compile_kernels() -> None:
    """Compile or load the kernels now, by running a tiny town."""
    if not run_phases.signatures:  # type: ignore[attr-defined]
        Simulation(load_scenario("baseline", {"town.population": 1_000})).run_until(1)


_announced = threading.Event()


def _announce_compiling() -> None:
    if not _announced.is_set():
        _announced.set()
        if not is_cached(run_phases):
            print("Compiling the model once; this takes under a minute.", file=sys.stderr)
