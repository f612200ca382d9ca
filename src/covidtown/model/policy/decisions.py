"""Which policies hold on a day: by their dates, their triggers and the user's function."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from covidtown.model.policy.custom import observe, read_answer
from covidtown.model.policy.programmes import PROGRAMMES
from covidtown.model.policy.rules import Rules, fold
from covidtown.model.policy.triggers import Switch
from covidtown.model.state import Held
from covidtown.scenario.dated import by_day
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.policies import Policy

_UNDATED = {"start": 0, "end": None, "trigger": None}


class Decision(NamedTuple):
    """All that a day depends on. Scenarios with equal decisions have the same day."""

    rules: Rules
    programmes: tuple[tuple[Policy, Held], ...]


class Spell(NamedTuple):
    """Days on which a policy held without a break."""

    policy: str
    type: str
    start: int
    end: int


class Government:
    """Takes one decision a day for one run, and keeps a record of them."""

    def __init__(
        self, scenario: Scenario, spells: Iterable[Spell] = (), day: int = 0, memory: Any = None
    ) -> None:
        """A government that takes over at the end of `day` is given the spells until then."""
        self.scenario = scenario
        self.memory: dict[str, Any] = {} if memory is None else memory
        self._day = day
        spells = list(spells)
        self._ended = [spell for spell in spells if spell.end < day]
        self._since = {(s.policy, s.type): s.start for s in spells if s.end >= day}
        self._dated = [
            (name, policy.model_copy(update=_UNDATED | {"strength": strength}), days)
            for name, policy in scenario.policies.items()
            for days, strength in scenario.strengths_of(policy)
        ]
        self._switches = {
            name: Switch(scenario, policy.trigger, scenario.days_in_force(policy))
            for name, policy in scenario.policies.items()
            if policy.trigger
        }
        holidays = scenario.contacts.school_holidays if scenario.has_diaries else 0.0
        self._holidays = by_day(holidays, scenario.start, 0.0)
        self._in_force: list[tuple[str, Policy]] | None = None
        self._decision = Decision(Rules(), ())

    def decide(self, past: np.ndarray) -> Decision:
        """For the day after the daily table `past`. Asking twice gives the same decision."""
        day = len(past)
        if day == self._day:
            return self._decision
        in_force = [
            (name, policy)
            for name, policy, days in self._dated
            if day in days and (name not in self._switches or self._switches[name].is_on(past))
        ] + self._ask_function(past)
        rules = self._decision.rules
        holidays = self._holidays[min(day, len(self._holidays) - 1)]
        if in_force != self._in_force or holidays != rules.school_holidays:
            rules = fold(self.scenario, (policy for _, policy in in_force), holidays)
            self._note(day, in_force)
        programmes = [
            (policy, self._held(name, policy.type, day))
            for name, policy in in_force
            if policy.type in PROGRAMMES
        ]
        self._day, self._in_force = day, in_force
        self._decision = Decision(rules, tuple(sorted(programmes, key=_turn)))
        return self._decision

    @property
    def spells(self) -> list[Spell]:
        """When each policy held, from day 1 to the latest decision."""
        lasting = [Spell(*policy, start, self._day) for policy, start in self._since.items()]
        return sorted(self._ended + lasting, key=lambda spell: (spell.start, spell.policy))

    def _held(self, name: str, kind: str, day: int) -> Held:
        earlier = [range(s.start, s.end + 1) for s in self._ended if s[:2] == (name, kind)]
        return Held((*earlier, range(self._since[name, kind], day + 1)))

    def _ask_function(self, past: np.ndarray) -> list[tuple[str, Policy]]:
        if (function := self.scenario.policy_function) is None:
            return []
        held = {name: len(past) - start for (name, _), start in sorted(self._since.items())}
        answer = function(observe(self.scenario, past, held, self.memory))
        label = f"{self.scenario.name}: the policy function's answer on day {len(past)}"
        asked = read_answer(answer, label).items()
        return [(name, policy) for name, policy in asked if policy.enabled and policy.level > 0]

    def _note(self, day: int, in_force: list[tuple[str, Policy]]) -> None:
        since = {(name, p.type): self._since.get((name, p.type), day) for name, p in in_force}
        for policy, start in self._since.items():
            if policy not in since:
                self._ended.append(Spell(*policy, start, day - 1))
        self._since = since


def _turn(programme: tuple[Policy, Held]) -> tuple[Any, ...]:
    """Programmes compete for people, so their order must not depend on how they were written.

    Types go as in `PROGRAMMES`. A case is tested once, so the surer and then the faster test is
    offered first. The rest only breaks ties.
    """
    policy, held = programme
    quality = -getattr(policy, "sensitivity", 0), getattr(policy, "delay", 0)
    return list(PROGRAMMES).index(policy.type), quality, policy.model_dump_json(), repr(held)
