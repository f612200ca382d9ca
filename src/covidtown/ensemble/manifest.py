"""What a study folder says about the study that it holds, whatever its kind."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, Field

from covidtown.errors import InputError
from covidtown.scenario.keys import differing, dotted
from covidtown.scenario.loading import load_stored
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.version import model_digest, spell_version
from covidtown.support.files import as_stored, checksum_of, digest, write_bytes
from covidtown.support.version import __version__

MANIFEST = "manifest.json"
FORMAT_VERSION = 2
RESULTS, SENSITIVITY, CALIBRATION, SEARCH = "results", "sensitivity", "calibration", "search"
_VERSIONS = {CALIBRATION: 3, SEARCH: 4}  # where a kind's own files have changed since

_NOUNS = {RESULTS: "study", SENSITIVITY: "sensitivity analysis"}


class Manifest(BaseModel):
    """All that decides a study's runs, as it was when the study began, and who went on with it."""

    format: str
    format_version: int = Field(ge=1)
    package_version: str
    model_digest: str
    continued_by: list[str] = []  # later versions, each of which got the same results
    seeds: list[tuple[int, int]] = []  # the first and last of each stretch that was asked for
    settings: dict[str, Any] = {}
    scenarios: dict[str, dict[str, Any]] = Field(min_length=1)

    @classmethod
    def of(cls, kind: str, scenarios: Sequence[Scenario], **settings: Any) -> Self:
        """`settings` are all else that decides a run. How many runs are made does not."""
        return cls(
            format=f"covidtown-{kind}",
            format_version=_version_of(kind),
            package_version=__version__,
            model_digest=model_digest(),
            settings=as_stored(settings),
            scenarios={scenario.name: _keys_of(scenario) for scenario in scenarios},
        )

    @classmethod
    def read(cls, folder: Path, kind: str) -> Self:
        path = folder / file_of(kind)
        if not path.exists():
            path = folder / MANIFEST  # of another kind, which the message then names
        try:
            content = json.loads(path.read_bytes())
            version = content["format_version"]
            newest = _version_of(content.get("format", kind).removeprefix("covidtown-"))
            found = cls.model_validate(_upgraded(content)) if version <= newest else None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise InputError(
                f"{path}: this is not a manifest of covidtown's, or it is damaged. "
                "Restore it from a copy, or name another folder."
            ) from None
        if found is None:
            raise InputError(
                f"{path}: the folder is of format version {version}, and this covidtown reads up "
                f"to version {newest}. Upgrade covidtown."
            )
        if found.kind != kind:
            raise InputError(
                f"{folder}: the folder holds {found.format}, not a {_NOUNS.get(kind, kind)}. "
                "Name another folder."
            )
        return found

    def write(self, folder: Path) -> None:
        self.format_version = _version_of(self.kind)
        write_bytes(folder / file_of(self.kind), f"{self.model_dump_json(indent=1)}\n".encode())

    @property
    def kind(self) -> str:
        return self.format.removeprefix("covidtown-")

    @property
    def noun(self) -> str:
        return _NOUNS.get(self.kind, self.kind)

    @property
    def last_version(self) -> str:
        return [spell_version(self.package_version, self.model_digest), *self.continued_by][-1]

    def study_id(self) -> str:
        """Stored runs carry it, so it must not change: not even when a later version goes on."""
        base = digest([self.package_version, self.model_digest, self.scenarios])
        if not self.settings:
            return base
        return checksum_of(json.dumps([*self.settings.values(), base]).encode())

    def add_seeds(self, seeds: range) -> None:
        merged: list[tuple[int, int]] = []
        for first, last in sorted([*self.seeds, (seeds[0], seeds[-1])]):
            if merged and first <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(last, merged[-1][1])
            else:
                merged.append((first, last))
        self.seeds = merged

    def runs_asked(self) -> int:
        return len(self.scenarios) * sum(last - first + 1 for first, last in self.seeds)

    def differences(self, asked: Self, label: str) -> Iterator[str]:
        """How `asked` is another study. A key that is newer than this one has its default here."""
        for name in self.scenarios | asked.scenarios:
            if name not in asked.scenarios:
                yield f"the scenario {name!r} is there, and is not asked for now"
            elif name not in self.scenarios:
                yield f"the scenario {name!r} is not there"
            elif self.scenarios[name] != asked.scenarios[name]:
                there = _keys_of(load_stored(name, self.scenarios[name], label))
                there["notes"] = asked.scenarios[name].get("notes")  # they decide no run
                yield from (f"{name}: {line}" for line in _changes(there, asked.scenarios[name]))
        yield from _changes(self.settings, asked.settings)


def file_of(kind: str) -> str:
    return "sensitivity.json" if kind == SENSITIVITY else MANIFEST


def _version_of(kind: str) -> int:
    return _VERSIONS.get(kind, FORMAT_VERSION)


def _upgraded(content: dict[str, Any]) -> Mapping[str, Any]:
    """In version 1, each kind had a layout of its own. That of results is a part of today's."""
    if "base" in content:  # a sensitivity analysis
        settings = {name: content[name] for name in ("method", "vary", "runs", "seed")}
        return {**content["base"], **content, "settings": settings}
    if "study" in content:  # a calibration or a search
        ((version, model),) = re.findall(r"covidtown (\S+) \(model (\w+)\)", content["made_by"])
        settings = content["study"]
        scenarios = {"scenario": settings.pop("scenario")}
        content |= {"package_version": version, "model_digest": model}
        content |= {"settings": settings, "scenarios": scenarios}
    return content


def _keys_of(scenario: Scenario) -> dict[str, Any]:
    return scenario.model_dump(mode="json", exclude={"name"})


def _changes(there: Any, now: Any) -> Iterator[str]:
    for path, old, new in differing(there, now):
        yield f"{dotted(path)} is {_spell(old)} there and {_spell(new)} now"


def _spell(value: Any) -> str:
    return "not set" if value is None else "set" if isinstance(value, dict) else json.dumps(value)
