"""All that changes in a run, as the mechanisms between days see it."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from covidtown.engine.arrays import Floats, Ints
from covidtown.engine.random import fill_uniform
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.world import ACTIVE_CASES, World
from covidtown.scenario.parameters import Scenario
from covidtown.town.rosters import DAYS_A_WEEK

if TYPE_CHECKING:
    from covidtown.model.submodels import ContactModel, EconomyModel


class Held(NamedTuple):
    """The spells in which a policy has held, up to and including today."""

    spells: tuple[range, ...]

    @property
    def days_before(self) -> int:
        return sum(map(len, self.spells)) - 1

    def is_due(self, every_days: int) -> bool:
        """True on its first day, and then on the first day in force after each such wait."""
        due = 0
        for spell in self.spells:
            days = range(max(due, spell.start), spell.stop, every_days)
            due = days[-1] + every_days if days else due
        return spell[-1] in days


@dataclass
class State:
    """`day` is the day that is being simulated, or else the last that was."""

    scenario: Scenario
    world: World
    table: np.ndarray  # [day, column], with room for the days to come
    economy: "EconomyModel"
    contacts: "ContactModel"
    day: int = 0
    danger: Floats | None = None  # by day: what a replay's people react to, in place of reports

    @property
    def past(self) -> np.ndarray:
        """The table up to `day`, whose row is filled in when that day ends."""
        return self.table[: self.day + 1]

    @property
    def weekday(self) -> int:
        return (self.scenario.start.weekday() + self.day) % DAYS_A_WEEK

    @property
    def last_night(self) -> int:
        """The phase before this morning."""
        return PHASES_A_DAY * (self.day - 1)

    @property
    def active_cases(self) -> Ints:
        return self.world.cases.active[: self.world.counts[ACTIVE_CASES]]

    def change_world(self, **fields: Any) -> None:
        self.world = self.world.replace(**fields)

    def count(self, column: int, amount: float) -> None:
        self.world.today[column] += amount

    def draw(self, purpose: int, indices: np.ndarray, *, lasting: bool = False) -> Floats:
        """A number from 0 to 1 for each index: today's, or one that is the same every day."""
        drawn = np.empty(len(indices))
        moment = 0 if lasting else self.day
        fill_uniform(self.world.seed, purpose, moment, indices.astype(np.int64), drawn)
        return drawn

    def choose(self, purpose: int, candidates: np.ndarray, places: int) -> np.ndarray:
        """As many candidates as there are places, at random and in their own order."""
        return candidates[self.is_chosen(purpose, candidates, places)]

    def is_chosen(self, purpose: int, candidates: np.ndarray, places: int) -> np.ndarray:
        if len(candidates) <= places:
            return np.ones(len(candidates), bool)
        drawn = self.draw(purpose, candidates)
        return drawn < np.partition(drawn, places)[places]

    def supply(self, per_100k: float, days_before: int) -> range:
        """The running numbers of today's items, so that fractions of one add up over the days."""
        daily = per_100k * self.scenario.town.population / 1e5
        first, stop = (math.floor(days * daily + 1e-9) for days in (days_before, days_before + 1))
        return range(first, stop)
