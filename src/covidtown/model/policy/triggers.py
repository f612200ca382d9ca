"""Starts and ends a policy by what a government can see."""

import numpy as np

from covidtown.model.policy.reports import latest_signal
from covidtown.model.policy.vaccination import NEWLY_VACCINATED
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import Trigger


class Switch:
    """One trigger. It follows from the daily table alone, so it needs no saving."""

    def __init__(self, scenario: Scenario, trigger: Trigger, allowed: range) -> None:
        self._scenario, self._trigger, self._allowed = scenario, trigger, allowed
        self._day = 0
        self._on_since: int | None = None

    def is_on(self, past: np.ndarray) -> bool:
        """Whether the policy holds on the day after `past`."""
        while self._day < len(past):
            self._day += 1
            seen = past[: max(0, self._day - self._trigger.delay)]
            if self._day not in self._allowed or not len(seen) or self._is_over(past):
                self._on_since = None
            else:
                self._react(latest_signal(self._trigger.signal, self._scenario, seen))
        return self._on_since is not None

    def _is_over(self, past: np.ndarray) -> bool:
        if (enough := self._trigger.until_vaccinated) is None:
            return False
        dosed = past[: max(0, self._day - self._scenario.vaccine.days_to_effect), NEWLY_VACCINATED]
        return bool(np.nansum(dosed) >= enough * self._scenario.town.population)

    def _react(self, level: float) -> None:
        trigger = self._trigger
        if self._on_since is None:
            self._on_since = self._day if level >= trigger.on else None
        elif self._day - self._on_since >= trigger.least_days:
            has_eased = level < trigger.on if trigger.off is None else level <= trigger.off
            self._on_since = None if has_eased else self._on_since
