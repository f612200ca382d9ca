"""What kernels take for granted about a state. They check no bounds, so a loaded one is checked."""

import numpy as np

from covidtown.engine.arrays import NOBODY, NOWHERE
from covidtown.engine.groups import Groups
from covidtown.model.codes import Activity, Duty, Health, Setting, Stage, Status
from covidtown.model.columns import COUNTERS
from covidtown.model.creation import count_sizes
from covidtown.model.declare import Rows
from covidtown.model.epidemic.expected_deaths import FORESEEN
from covidtown.model.policy.quarantine import QUARANTINED
from covidtown.model.state import State
from covidtown.model.world import ACTIVE_CASES, CASE_COUNT, World
from covidtown.simulation.saving.archive import Damaged
from covidtown.simulation.saving.arrays import saved_arrays, slots_of
from covidtown.town.layout import CERTAIN, Kind, Outing, Role


def check_state(state: State) -> None:
    """Each check may rely on those before it."""
    _check_declared_indices(state)
    _check_people(state.world)
    _check_groups(state.world)
    _check_habits(state.world)
    _check_cases(state.world)
    _check_heirs(state.world)


def _check_people(world: World) -> None:
    people, agents, places = world.town.people, world.agents, world.town.places
    kinds = np.repeat(np.arange(len(Kind), dtype=np.uint8), np.diff(places.first))
    _require(np.array_equal(places.kind, kinds), "the places are not those of the scenario")
    _within("age", people.age, 0, len(world.course.critical))
    _within("age_order.first", world.age_order.first, 0, people.count + 1)
    _within("dismissed", world.jobs.dismissed, 0, people.count + 1)
    _within("role", people.role, 0, len(Role))
    _within("home", people.home, places.first[Kind.RETIREMENT_HOME], len(places.kind))
    _within("workplace", people.workplace, NOWHERE, places.first[Kind.HOUSEHOLD])
    _within("activity", agents.activity, 0, len(Activity))
    _within("duty", agents.duty, 0, len(Duty))
    _within("health", agents.health, 0, len(Health))
    _require(not people.roster[:, people.workplace == NOWHERE].any(), "a shift has no workplace")
    is_dead = agents.health == Health.DEAD
    _require(np.array_equal(is_dead, _has(world, Status.DEAD)), "health and status disagree")
    quarantined = world.quarantines.people[: world.counts[QUARANTINED]]
    _lists("quarantined", quarantined, _has(world, Status.QUARANTINED))


def _check_groups(world: World) -> None:
    town, people, is_alive = world.town, world.town.people, ~_has(world, Status.DEAD)
    _lists("residents", _members("residents", town.residents, people.home), is_alive)
    is_employed, is_jobless = people.workplace != NOWHERE, _has(world, Status.UNEMPLOYED)
    _lists("staff", _members("staff", town.staff, people.workplace), is_employed)
    is_on_books = is_employed & is_jobless & (world.economy.model == "industries")  # for recall
    is_seeking = is_jobless & ~is_on_books
    _require(not (is_employed & (is_seeking | ~is_alive)).any(), "a job is held by nobody")
    _within("sent_home", world.jobs.sent_home, 0, people.count + 1)
    seekers = _members("jobseekers", world.labour.jobseekers, people.role)
    _lists("jobseekers", seekers[is_alive[seekers]], is_seeking & is_alive)
    _require(len(np.unique(seekers)) == len(seekers), "a jobseeker is listed twice")
    jobless = np.bincount(people.role[is_jobless & is_alive], minlength=len(Role))
    _require(np.array_equal(jobless, world.labour.jobless), "the jobless are miscounted")
    room = np.diff(world.labour.jobseekers.start, append=people.count)
    roles = np.bincount(people.role, minlength=len(Role))
    _require(np.array_equal(roles, room), "the roles are not those of the scenario")


def _check_habits(world: World) -> None:
    habits, places = world.town.habits, world.town.places
    shares = np.diff(habits.cumulative.astype(np.int32), axis=0, prepend=np.int32(0))
    _within("habits", shares, 0, CERTAIN + 1)
    for outing, edges, targets in (
        (Outing.PARK, habits.parks, places.of_kind(Kind.PARK)),
        (Outing.VENUE, habits.venues, places.of_kind(Kind.VENUE)),
        (Outing.FRIEND, habits.friends, range(world.town.people.count)),
    ):
        name, reached = f"{outing.name.lower()}s", np.zeros(len(edges.target), np.uint16)
        for target, chance in zip(edges.target.T, edges.cumulative.T, strict=True):
            _within(name, target[chance > reached], targets.start, targets.stop)
            reached = np.maximum(reached, chance)
        is_whole = (reached[shares[outing] > 0] == CERTAIN).all()
        _require(is_whole, f"the chances of {name} do not add up")


def _check_cases(world: World) -> None:
    cases, counts, places = world.cases, world.counts, world.town.places
    count = int(counts[CASE_COUNT])
    _within("counts", counts, 0, 2**31)
    _require(counts[COUNTERS.index("contacts")] == 0, "the day's contacts are not filed")
    _within("cases.person", cases.person[:count], 0, world.town.people.count)
    _within("foreseen", counts[[FORESEEN]], 0, count + 1)
    _require((cases.source[:count] < np.arange(count)).all(), "a case precedes its source")
    _within("cases.setting", cases.setting[:count], 0, len(Setting))
    _within("cases.variant", cases.variant[:count], 0, len(world.variants.severity))
    _within("cases.stage", cases.stage[:count], 0, len(Stage))
    active = cases.active[: counts[ACTIVE_CASES]]
    _lists("active cases", active, cases.stage[:count] < Stage.RECOVERED)
    _lists("infected", cases.person[active], world.agents.health == Health.INFECTED)
    patients = cases.person[active[cases.stage[active] >= Stage.WARD]]
    _lists("patients", patients, _has(world, Status.IN_HOSPITAL))
    hospitals = places.of_kind(Kind.HOSPITAL)
    _within("destination", world.outings.destination[patients], hospitals.start, hospitals.stop)


def _check_heirs(world: World) -> None:
    count, is_dead = world.town.people.count, _has(world, Status.DEAD)
    _within("owner", world.town.owner, NOBODY, count)
    # A chain of dead heirs must end. Each round doubles the length that has been followed.
    heir = np.append(np.where(is_dead, world.wallets.heir, NOBODY), NOBODY)
    dead = np.flatnonzero(is_dead)
    for _ in range(count.bit_length()):
        heir[dead] = heir[heir[dead]]
    _require((heir == NOBODY).all(), "the dead inherit from each other")


def _check_declared_indices(state: State) -> None:
    sizes = count_sizes(state.scenario) | {"cases": int(state.world.counts[CASE_COUNT])}
    for name, holder, field, declared in saved_arrays(state.world):
        values = getattr(holder, field)
        if isinstance(values, Rows):
            for column, indexes in zip(values.table.T, values.indexes, strict=True):
                _within(name, column, 0, sizes[indexes] if indexes else 2**31)
        elif declared and declared.indexes:
            used = values[: sizes["cases"]] if "cases" in declared.shape else values
            _within(name, used, NOBODY, sizes[declared.indexes])


def _has(world: World, flag: Status) -> np.ndarray:
    return world.agents.status & np.uint8(flag) > 0


def _members(name: str, groups: Groups, group_of: np.ndarray) -> np.ndarray:
    members = groups.members[slots_of(groups)]
    _within(name, members, 0, len(group_of))
    listed_in = np.repeat(np.arange(len(groups.size), dtype=np.int32), groups.size)
    _require(np.array_equal(group_of[members], listed_in), f"{name} are in the wrong group")
    return members


def _lists(name: str, listed: np.ndarray, belongs: np.ndarray) -> None:
    """Everyone who belongs is listed once, and nobody else."""
    _within(name, listed, 0, len(belongs))
    times = np.bincount(listed, minlength=len(belongs))
    _require(np.array_equal(times, belongs), f"the list of {name} is wrong")


def _within(name: str, values: np.ndarray, low: int, stop: int) -> None:
    is_within = not values.size or (low <= int(values.min()) and int(values.max()) < stop)
    _require(is_within, f"{name} holds a value that is out of range")


def _require(holds: bool | np.bool_, otherwise: str) -> None:
    if not holds:
        raise Damaged(otherwise)
