"""One run of one scenario, a day at a time."""

import copy
import datetime as dt
import functools
import numbers
import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from covidtown.engine.threads import Threads
from covidtown.errors import InputError
from covidtown.model.day import run_day
from covidtown.model.policy.decisions import Government
from covidtown.model.setup_day import resume_run, start_run
from covidtown.scenario import load_scenario
from covidtown.scenario.draws import drawn
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.values import with_agents
from covidtown.simulation import tables
from covidtown.simulation.forks import Changes, adopt, successor
from covidtown.simulation.limits import (
    MAX_SEED,
    MAX_WORKERS,
    agent_days,
    check_memory,
    check_whole_number,
)
from covidtown.simulation.record import (
    Record,
    by_age_columns,
    by_industry_columns,
    daily_columns,
    make_record,
    spell_columns,
)
from covidtown.simulation.saving.archive import as_path, open_archive, write_archive
from covidtown.simulation.saving.arrays import pour_in, take_apart
from covidtown.simulation.saving.header import Header
from covidtown.simulation.saving.soundness import check_state
from covidtown.simulation.solving import in_force
from covidtown.support.interrupts import uninterrupted
from covidtown.support.progress import LONG_RUN, progress_bar
from covidtown.town.rosters import DAYS_A_WEEK


class Simulation:
    """A town at the end of day `day`. It starts at the end of day 0, the set-up day.

    `threads` share the work of a large town, and do not change the result.
    """

    def __init__(
        self, scenario: Scenario | str | os.PathLike[str], seed: int = 0, *, threads: int = 1
    ) -> None:
        scenario = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
        self.seed = check_whole_number("seed", seed, 0, MAX_SEED)
        scenario = drawn(scenario, self.seed)
        self._threads = Threads(check_whole_number("threads", threads, 1, MAX_WORKERS))
        check_memory(scenario)
        self._state = start_run(in_force(scenario), self.seed, self._threads)
        self._state.scenario = scenario
        self._government = Government(scenario)

    @property
    def scenario(self) -> Scenario:
        """With this seed's values of the uncertain keys."""
        return self._state.scenario

    @property
    def day(self) -> int:
        return self._state.day

    def __repr__(self) -> str:
        return f"<Simulation of {self.scenario.name!r}, seed {self.seed}, day {self.day}>"

    def run_until(self, day: int | dt.date | str | None = None) -> "Simulation":
        """Simulate to the end of a day or date; without one, to the scenario's last day."""
        last = self._day_number(day)
        is_long = (last - self.day) / self.scenario.days * agent_days(self.scenario) > LONG_RUN
        with progress_bar(last, None if is_long else False, self.day, "Days") as show_day:
            while self.day < last:
                decision = self._government.decide(self._past)
                with uninterrupted():
                    run_day(self._state, decision, self._threads)
                show_day(self.day)
        return self

    @property
    def daily(self) -> pd.DataFrame:
        """A row for each day so far, day 0 included."""
        return tables.dated_table(self.scenario, self.seed, daily_columns(self._state))

    @property
    def by_age(self) -> pd.DataFrame:
        """A row for each day so far and each age group."""
        return tables.dated_table(self.scenario, self.seed, by_age_columns(self._state))

    @property
    def by_industry(self) -> pd.DataFrame:
        """A row for each day so far and each industry; none in the paper's economy."""
        return tables.dated_table(self.scenario, self.seed, by_industry_columns(self._state))

    @property
    def people(self) -> pd.DataFrame:
        """A row for each agent, as of now. The dead keep their last values."""
        return tables.people_table(self._state)

    @property
    def policies(self) -> pd.DataFrame:
        """A row for each spell of days in which a policy has held."""
        return pd.DataFrame(spell_columns(self._government.spells))

    @property
    def infections(self) -> pd.DataFrame:
        """A row for each infection so far: who, by whom, when and where."""
        return tables.infections_table(self._state)

    @property
    def who_pays(self) -> pd.DataFrame:
        """The outcomes so far for each group of people. It needs the key `record.who_pays`."""
        return tables.who_pays_table(self._state)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the run to one file. Only a saved simulation is ever overwritten."""
        header = Header.of(self._government, self.seed, self.day).model_dump()
        write_archive(as_path(path), header, take_apart(self._state, self._past))

    @classmethod
    def load(
        cls,
        path: str | os.PathLike[str],
        *,
        policy: Callable[[Any], Any] | None = None,
        threads: int = 1,
    ) -> "Simulation":
        """Resume a saved run. A file holds no code, so a `policy` function is given again."""
        with open_archive(path := as_path(path)) as archive:
            header = Header.read(archive)
            loaded = cls(header.load_scenario(path, policy), header.seed, threads=threads)
            loaded._state.day = header.day
            pour_in(archive, header.rows, loaded._state, loaded._past)
            check_state(loaded._state)
        resume_run(loaded._state)
        government = Government(loaded.scenario, header.spells, header.day, header.memory)
        return loaded._hand_to(government)

    def fork(
        self,
        scenario_or_overrides: Changes = None,
        *,
        name: str | None = None,
        policy: Callable[[Any], Any] | None = None,
    ) -> "Simulation":
        """A copy with the same past, in which the changes hold from tomorrow.

        Args:
            scenario_or_overrides: Values by dotted key, or a whole scenario, preset or file.
                A key that cannot change in mid-run, such as one of the town's, is refused.
            name: Labels the fork's results.
            policy: A policy function. It inherits a copy of the memory.
        """
        government = successor(
            self._government, self.seed, self.day, scenario_or_overrides, name, policy
        )
        twin = self._copy()._hand_to(government)
        adopt(twin._state, government.scenario)
        return twin

    def record(self) -> Record:
        """The days so far and their summary, as plain arrays and numbers."""
        return make_record(self._state, self._government.spells)

    @property
    def _past(self) -> np.ndarray:
        return self._state.past

    def _copy(self) -> "Simulation":
        """The copy shares the government, until it is given its own."""
        twin = copy.copy(self)
        unchanging = (self.scenario, self._state.world.town.habits, self._state.world.rules)
        twin._state = copy.deepcopy(self._state, {id(part): part for part in unchanging})
        twin._threads = Threads(self._threads.count)
        return twin

    def _hand_to(self, government: Government) -> "Simulation":
        """Go on under a government whose scenario differs in its policies and length at most."""
        if (missing := government.scenario.days + 1 - len(self._state.table)) > 0:
            self._state.table = np.pad(self._state.table, ((0, missing), (0, 0)))
        self._government, self._state.scenario = government, government.scenario
        return self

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


def compile_kernels(scenarios: Iterable[Scenario | str] = ("baseline",)) -> None:
    """Compile or load the kernels that these scenarios need, by running a tiny town."""
    for scenario in map(load_scenario, scenarios):
        _run_tiny_town("covid-2020" if scenario.has_diaries else "baseline")


@functools.cache
def _run_tiny_town(preset: str) -> None:
    Simulation(with_agents(load_scenario(preset), 1_000)).run_until(DAYS_A_WEEK)
