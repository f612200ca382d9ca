"""Takes a run's state apart into named arrays, and pours those into a new run of its scenario.

The arrays follow from the mechanisms' declarations. One that an older file lacks keeps its value of
day 0. An array's path is its name in the file, so whoever renames a field must list the old name.
"""

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from covidtown.engine.arrays import Code
from covidtown.engine.bundle import Bundle
from covidtown.engine.groups import Groups
from covidtown.model.codes import Status
from covidtown.model.columns import COUNTERS, STORED, stored_names
from covidtown.model.creation import with_room_for_cases
from covidtown.model.declare import PARTS, Array, Register, Rows
from covidtown.model.state import State
from covidtown.model.world import CASE_COUNT, Account, World
from covidtown.scenario.parameters import Scenario
from covidtown.simulation.columns import FIRST_COLUMNS
from covidtown.simulation.saving.archive import Archive, Damaged, Newer
from covidtown.town.layout import Outing, Role

DAILY = "daily"

# The first entry that starts a path replaces that start.
_NAME_IN_FILE = {
    "care.small_children": "world.small_children",
    "contact_log.filed": "registers.contacts",
    "expectations.recalled": "world.memory.mood",
    "laboratory.results": "registers.results",
    "laboratory.tested": "world.cases.tested",
    "quarantines.people": "world.agents.quarantined",
    "quarantines.until": "world.agents.quarantined_until",
    "labour.force": "world.labour_force",
    "labour.": "world.",
    "ledger.": "ledger.",
    "vaccinations.": "registers.",
    "": "world.",
}
_RETIRED = {"world.jobs.covered"}  # arrays of older files on which nothing depends


class Saved(NamedTuple):
    """An array or `Rows` of the state."""

    name: str  # in the file
    holder: Any
    field: str
    declared: Array | None


def row_names(scenario: Scenario) -> dict[str, list[str]]:
    """Of the arrays whose rows are matched by name, so that these may gain companions."""
    codes: dict[str, type[Code]] = {
        "world.accounts": Account,
        "world.jobless": Role,
        "world.labour_force": Role,
        "world.jobseekers.size": Role,
        "world.town.habits.cumulative": Outing,
    }
    named = {name: [code.name.lower() for code in each] for name, each in codes.items()}
    return {DAILY: stored_names(scenario), "world.counts": COUNTERS, **named}


def take_apart(state: State, past: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """All that a later day depends on, without scratch and spare room."""
    yield DAILY, np.ascontiguousarray(past.T)
    for name, holder, field, declared in saved_arrays(state.world):
        array = getattr(holder, field)
        array = array.table if isinstance(array, Rows) else array
        if isinstance(holder, Groups) and field == "members":
            array = array[slots_of(holder)]
        elif name == "world.outings.destination":  # only a patient's outlasts the phase
            array = array * (state.world.agents.status & np.uint8(Status.IN_HOSPITAL) > 0)
        yield name, array[: _length(name, declared, state.world)]


def pour_in(
    archive: Archive, rows: Mapping[str, Sequence[str]], state: State, past: np.ndarray
) -> None:
    """Overwrite a state at day 0, and an empty daily table. The values are not checked yet."""
    stored = set(archive.header["arrays"]) - _RETIRED
    if unknown := stored - {DAILY, *(each.name for each in saved_arrays(state.world))}:
        raise Newer(f"the file holds the array {min(unknown)}, which this covidtown does not know")

    named = row_names(state.scenario)

    def fill(name: str, target: np.ndarray) -> None:
        if name not in named:
            target[...] = _fitting(name, archive.array(name), target.shape, target.dtype)
            return
        known, names = named[name], rows.get(name, ())
        if strange := set(names) - set(known):
            raise Newer(f"the file holds {name}.{min(strange)}, which this covidtown does not know")
        shape = (len(names), *target.shape[1:])
        found = _fitting(name, archive.array(name), shape, target.dtype)
        target[[known.index(each) for each in names]] = found

    past[:] = np.nan  # in the columns that are newer than the file
    fill(DAILY, past.T)
    if np.isnan(
        past[:, [STORED.index(name) for name in STORED if name in FIRST_COLUMNS.split()]]
    ).any():
        raise Damaged(f"{DAILY} holds a value that is not a number")
    state.world.today[:] = past[-1, : len(STORED)]
    fill("world.counts", state.world.counts)
    if state.world.counts[CASE_COUNT] != len(np.atleast_1d(archive.array("world.cases.person"))):
        raise Damaged("the count of cases differs from their table")
    make_room_for_cases(state)
    for name, holder, field, declared in saved_arrays(state.world):
        if name not in stored:
            continue
        target = getattr(holder, field)
        if isinstance(target, Rows):
            found = np.atleast_1d(archive.array(name))
            target.add(*_fitting(name, found, (len(found), len(target.indexes)), np.dtype("i4")).T)
        elif isinstance(holder, Groups) and field == "members":
            _regroup(name, holder, archive.array(name), state)
        else:
            fill(name, target[: _length(name, declared, state.world)])
    if "world.cases.doses" not in stored:
        _recover_doses(state.world)


def _recover_doses(world: World) -> None:
    """The first release counted no more effective doses than its vaccine listed."""
    effective, given = world.agents.effective_doses, world.vaccinations
    waiting = np.bincount(
        given.maturing.table[:, 1].clip(0, len(effective) - 1), None, len(effective)
    )
    effective[:] = np.where(effective > 0, np.maximum(effective, given.doses - waiting), 0)
    world.cases.doses[:] = effective.take(world.cases.person, mode="clip")


def make_room_for_cases(state: State) -> None:
    """Room for everyone to fall ill once more: the table grows only while immunity can be lost."""
    room = int(state.world.counts[CASE_COUNT]) + state.world.town.people.count
    state.world = with_room_for_cases(state.world, room)


def slots_of(groups: Groups) -> np.ndarray:
    """Where the members stand, group by group and in each group's own order."""
    before = np.cumsum(groups.size) - groups.size
    return np.repeat(groups.start - before, groups.size) + np.arange(groups.size.sum())


def saved_arrays(world: World) -> Iterator[Saved]:
    for field in ("closed", "accounts", "counts"):
        yield Saved(f"world.{field}", world, field, None)
    yield from _walk(world.town, "town.")
    for name, part in PARTS.items():
        if issubclass(part, Register):
            yield from _walk(getattr(world, name), f"{name}.")


def _walk(holder: Any, prefix: str) -> Iterator[Saved]:
    for field in dataclasses.fields(holder):
        path, value = prefix + field.name, getattr(holder, field.name)
        declared = field.metadata.get("array")
        is_layout = isinstance(holder, Groups) and field.name in ("start", "used")
        if is_layout or path == "town.places.first" or (declared and declared.scratch):
            continue
        if isinstance(value, Bundle):
            yield from _walk(value, f"{path}.")
        elif isinstance(value, np.ndarray | Rows):
            start = next(start for start in _NAME_IN_FILE if path.startswith(start))
            yield Saved(_NAME_IN_FILE[start] + path[len(start) :], holder, field.name, declared)


def _length(name: str, declared: Array | None, world: World) -> int | None:
    """How much of a list is in use."""
    if declared is None or declared.used is None:
        return int(world.counts[CASE_COUNT]) if declared and "cases" in declared.shape else None
    if not 0 <= world.counts[declared.used] <= world.town.people.count:
        raise Damaged(f"the count for {name} is impossible")
    return int(world.counts[declared.used])


def _regroup(name: str, groups: Groups, members: np.ndarray, state: State) -> None:
    size, people = groups.size, state.world.town.people.count
    if size.min() < 0 or size.sum() > people:
        raise Damaged(f"the groups of {name} have impossible sizes")
    if groups is not state.world.labour.jobseekers:  # whose lists have fixed places
        groups.start[:], groups.used[0] = np.cumsum(size) - size, size.sum()
    elif (size > np.diff(groups.start, append=people)).any():
        raise Damaged("there are more jobseekers than workers")
    groups.members[slots_of(groups)] = _fitting(name, members, (size.sum(),), groups.members.dtype)


def _fitting(name: str, found: np.ndarray, shape: tuple[int, ...], dtype: np.dtype) -> np.ndarray:
    if found.shape != shape or not np.can_cast(found.dtype, dtype):
        wanted = tuple(map(int, shape))
        raise Damaged(f"{name} is {found.dtype} {found.shape}, and should be {dtype} {wanted}")
    if (
        found.dtype.kind == "f"
        and (np.isinf(found) if name == DAILY else ~np.isfinite(found)).any()
    ):
        raise Damaged(f"{name} holds a value that is not a number")
    return found
