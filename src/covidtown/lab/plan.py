"""A scenario as the page edits it: a preset, and the keys that were changed."""

import re
import uuid
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

from pydantic import TypeAdapter

from covidtown.errors import InputError
from covidtown.lab.bars import Bar, Changes
from covidtown.lab.text import collecting
from covidtown.scenario import Scenario, load_scenario
from covidtown.scenario.industries import industry_names
from covidtown.scenario.keys import dotted, models_by_type
from covidtown.scenario.policies import Policy
from covidtown.scenario.programmes import AnyPolicy
from covidtown.scenario.sources import KEYS_NAMING_FILES, describe_presets

Key = tuple[str, ...]

POLICY_TYPES = models_by_type(AnyPolicy)
MAX_NAME = 30
_DROP_TRIGGER = re.compile(r'set .+\.trigger="none"$')  # the remedy on the command line


@dataclass
class Plan:
    name: str
    source: str | Scenario  # a preset's name, a place, or a policy that a search found
    changes: dict[Key, Any] = field(default_factory=dict)
    added: dict[str, Policy] = field(default_factory=dict)
    moves: dict[str, int] = field(default_factory=dict)  # days so far, by the policy's name
    notes: list[str] = field(default_factory=list)  # on what stands in for a place's own figures
    id: str = field(default_factory=lambda: uuid.uuid4().hex)  # a new one resets the controls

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
        if key in self.changes:
            return self.changes[key]
        if key[0] == "policies":
            return reduce(getattr, key[2:], self.policies[key[1]])
        return reduce(getattr, key, self.base)

    def bar(self, name: str) -> Bar:
        """A policy's dates and strength as they are now."""
        timing = {key: self.value(("policies", name, key)) for key in ("start", "end", "strength")}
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
        return Plan(name, self.source, changes, added, moves, self.notes)

    def build(self, population: int | None, cautions: list[str]) -> Scenario:
        """The checked scenario, by default in its own town. Its warnings go to `cautions`."""
        if not re.fullmatch(rf"\w[\w -]{{0,{MAX_NAME - 1}}}", self.name):
            raise InputError(
                f"Name: {self.name!r} cannot name the scenario's file. Use up to {MAX_NAME} "
                "letters, digits, spaces and hyphens, and start with a letter or digit."
            )
        overrides: dict[str, Any] = {dotted(("policies", n)): p for n, p in self.added.items()}
        # The thresholds of a dropped trigger are kept for its return.
        overrides |= {
            dotted(key): value
            for key, value in self.changes.items()
            if self.changes.get(key[:-1], True) is not None
        }
        if naming := [key for key in KEYS_NAMING_FILES if key in overrides]:
            raise InputError(f"{naming[0]}: the page cannot name a file")
        overrides["record.who_pays"] = True
        if population:
            overrides["town.population"] = population
        cautions += [f"{self.name}: {note}" for note in self.notes]
        warned: list[str] = []
        with collecting(warned):
            named = self.base.model_copy(update={"name": self.name})  # for the messages
            scenario = load_scenario(named, overrides)
        cautions += [_DROP_TRIGGER.sub('choose "on every day" under its bar', x) for x in warned]
        return scenario


def unused(name: str, taken: Collection[str], joint: str = "-") -> str:
    numbered = (f"{name}{joint}{number}" for number in range(2, len(taken) + 3))
    return next(each for each in (name, *numbered) if each not in taken)


def build_all(plans: list[Plan], population: int | None, cautions: list[str]) -> list[Scenario]:
    """The reference, and the scenarios that differ from it."""
    names = [plan.name.casefold() for plan in plans]
    for plan in plans:
        if names.count(plan.name.casefold()) > 1:
            raise InputError(f"Name: two scenarios are called {plan.name!r}. Rename one.")
    first, *others = [plan.build(population, cautions) for plan in plans]
    same = first.model_dump(exclude={"name"})
    return [first, *(each for each in others if each.model_dump(exclude={"name"}) != same)]
