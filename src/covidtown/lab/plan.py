"""A scenario as the page edits it: a preset, and the keys that were changed."""

import math
import re
import uuid
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property, reduce
from itertools import combinations
from typing import Any

from pydantic import TypeAdapter

from covidtown.errors import InputError
from covidtown.lab.bars import Bar, Changes
from covidtown.lab.text import collecting
from covidtown.scenario import Scenario, load_scenario
from covidtown.scenario.cautions import too_small
from covidtown.scenario.census import take_census
from covidtown.scenario.industries import industry_names
from covidtown.scenario.keys import dotted, models_by_type
from covidtown.scenario.policies import Policy
from covidtown.scenario.programmes import AnyPolicy
from covidtown.scenario.sources import KEYS_NAMING_FILES, describe_presets

Key = tuple[str, ...]

POLICY_TYPES = models_by_type(AnyPolicy)
MAX_NAME = 30
LABELS = {"name", "notes"}  # the keys that decide no run
_TIMING = ("start", "end", "strength")


@dataclass(eq=False)
class Plan:
    name: str
    source: str | Scenario  # a preset's name, a place, or a policy that a search found
    changes: dict[Key, Any] = field(default_factory=dict)
    added: dict[str, Policy] = field(default_factory=dict)
    moves: dict[str, int] = field(default_factory=dict)  # days so far, by the policy's name
    id: str = field(default_factory=lambda: uuid.uuid4().hex)

    @cached_property
    def base(self) -> Scenario:
        if isinstance(self.source, str) and self.source not in describe_presets():
            raise InputError(f"{self.source!r} is not a preset")
        return load_scenario(self.source)

    @property
    def policies(self) -> dict[str, Policy]:
        """As they were before any change."""
        return {**self.base.policies, **self.added}

    def value(self, key: Key) -> Any:
        return self.changes[key] if key in self.changes else self._original(key)

    def _original(self, key: Key) -> Any:
        if key[0] == "policies":
            return reduce(getattr, key[2:], self.policies[key[1]])
        return reduce(getattr, key, self.base)

    def bar(self, name: str) -> Bar:
        """A policy's dates and strength as they are now."""
        timing = {key: self.value(("policies", name, key)) for key in _TIMING}
        return Bar(self.policies[name].model_copy(update=timing), self.base.start)

    def change_policy(self, name: str, changes: Changes) -> None:
        self.changes |= {("policies", name, key): value for key, value in changes.items()}

    def add_policy(self, kind: str) -> None:
        keys: dict[str, Any] = {"type": kind}
        if kind == "industry_closure" and "hospitality" in industry_names(self.base):
            keys["industries"] = ["hospitality"]  # as its label says; the key's default closes all
        policy = TypeAdapter[Policy](AnyPolicy).validate_python(keys)
        self.added[unused(kind, self.policies, "_")] = policy

    def copy(self, name: str) -> "Plan":
        changes, added, moves = dict(self.changes), dict(self.added), dict(self.moves)
        return Plan(name, self.source, changes, added, moves)

    def strengths_of(self, policy: Policy) -> list[tuple[range, float]]:
        """On this plan's calendar, whether or not the policy is switched on."""
        timing = {key: self.value((key,)) for key in ("days", "shift_policies", "shift_onsets")}
        calendar = self.base.model_copy(update=timing)
        return calendar.strengths_of(policy.model_copy(update={"enabled": True}))

    def build(self, population: int | None, cautions: list[str]) -> Scenario:
        """The checked scenario, by default in its own town. Its warnings go to `cautions`."""
        check_name(self.name)
        if naming := [key for key in map(dotted, self.changes) if key in KEYS_NAMING_FILES]:
            raise InputError(f"{naming[0]}: the page cannot name a file")
        overrides = self._overrides() | {"record.who_pays": True}
        if population:
            overrides["town.population"] = population
        warned: list[str] = []
        with collecting(warned):
            named = self.base.model_copy(update={"name": self.name})  # for the messages
            scenario = load_scenario(named, overrides)
        in_answer = tuple(too_small(scenario, take_census(scenario)))
        cautions += [each for each in warned if not each.endswith(in_answer)]
        if population and (own := self.base.town.population) > population:
            note = (
                f"town.population: Made for a town of {own:,}, but run here in one of "
                f"{population:,}. Chance plays a larger part in a smaller town."
            )
            scenario = scenario.model_copy(update={"notes": (*scenario.notes, note)})
        return scenario

    def _overrides(self) -> dict[str, Any]:
        """Only what makes a difference, so that a control which is put back is no change."""
        changes = {
            key: value
            for key, value in self.changes.items()
            # The thresholds of a dropped trigger are kept for its return.
            if self.changes.get(key[:-1], True) is not None
            if not self._is_original(key, value)
        }
        added: dict[Key, Any] = {}
        for name in self.policies:
            at = ("policies", name)
            for key in self._needless_timing(name):
                changes.pop((*at, key), None)
            if changes.get((*at, "industries")) == []:
                del changes[(*at, "industries")]
                changes[(*at, "enabled")] = False
            if name in self.added and changes.get((*at, "enabled"), True):
                added[at] = self.added[name]
            elif name in self.added:
                changes = {key: value for key, value in changes.items() if key[:2] != at}
        return {dotted(key): value for key, value in (added | changes).items()}

    def _is_original(self, key: Key, value: Any) -> bool:
        old = self._original(key)
        if isinstance(old, tuple):
            return set(old) == set(value)
        if isinstance(old, float) and isinstance(value, float):
            return math.isclose(old, value, rel_tol=1e-6)  # as many digits as a field shows
        return bool(old == value)

    def _needless_timing(self, name: str) -> Collection[str]:
        """The most keys that can keep their old values while each day keeps its strength."""

        def by_day(policy: Policy) -> dict[int, float]:
            return {day: strength for days, strength in self.strengths_of(policy) for day in days}

        old, new, day = self.policies[name], self.bar(name).policy, self.base.day_of
        changed = [key for key in _TIMING if getattr(old, key) != getattr(new, key)]
        for count in range(len(changed), 0, -1):
            for keys in combinations(changed, count):
                each = new.model_copy(update={key: getattr(old, key) for key in keys})
                is_valid = each.end is None or day(each.start) <= day(each.end)
                if is_valid and by_day(each) == by_day(new):
                    return keys
        return ()


def check_name(name: str) -> None:
    if not re.fullmatch(rf"\w[\w -]{{0,{MAX_NAME - 1}}}", name):
        raise InputError(
            f"Name: {name!r} cannot name the scenario's file. Use up to {MAX_NAME} "
            "letters, digits, spaces and hyphens, and start with a letter or digit."
        )


def unused(name: str, taken: Collection[str], joint: str = "-") -> str:
    numbered = (f"{name}{joint}{number}" for number in range(2, len(taken) + 3))
    folded = {each.casefold() for each in taken}  # as some systems do with a file's name
    return next(each for each in (name, *numbered) if each.casefold() not in folded)


def build_all(plans: list[Plan], population: int | None, cautions: list[str]) -> list[Scenario]:
    """The reference, and the scenarios that differ from it."""
    first, *others = [plan.build(population, cautions) for plan in plans]
    same = first.model_dump(exclude=LABELS)
    return [first, *(each for each in others if each.model_dump(exclude=LABELS) != same)]
