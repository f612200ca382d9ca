"""Who gets today's doses, and when a dose starts to protect. Unused doses are not stored."""

import numpy as np

from covidtown.engine.arrays import Bytes, Shorts
from covidtown.engine.random import purpose
from covidtown.model.codes import Status
from covidtown.model.columns import column
from covidtown.model.declare import Register, Rows, array, rows
from covidtown.model.policy.groups import has_status, in_group
from covidtown.model.state import Held, State
from covidtown.scenario.programmes import Booster, Vaccination

UPTAKE = purpose(24)
_VACCINE_QUEUE = purpose(25)


VACCINE_DOSES = column("vaccine_doses", "Doses given on this day", "doses", "Vaccine doses a day")
NEWLY_VACCINATED = column(
    "newly_vaccinated", "People who got their first dose on this day", "agents", "First doses a day"
)


class Vaccinations(Register):
    doses: Bytes = array("people")
    dosed_on: Shorts = array("people")  # the day of the latest dose
    protected_on: Shorts = array("people")  # the day on which the latest to do so took effect
    maturing: Rows = rows(day=None, person="people", dose=None)  # doses that do not protect yet


_CANNOT_COME = (
    Status.DEAD | Status.IN_HOSPITAL | Status.TOO_ILL | Status.ISOLATED | Status.QUARANTINED
)


def vaccinate(state: State, policy: Vaccination | Booster, held: Held) -> None:
    """Further doses that are due, then first doses, each by priority and within it by lot."""
    world = state.world
    doses, dosed_on = world.vaccinations.doses, world.vaccinations.dosed_on
    left = len(state.supply(policy.doses_per_100k * policy.level, held.days_before))
    can_come = ~has_status(world, _CANNOT_COME)
    is_due = (doses > 0) & (doses < policy.doses)
    gaps = np.atleast_1d(policy.days_between)  # the last holds for any further dose
    is_due &= dosed_on <= np.maximum(0, state.day - gaps).take(doses - np.uint8(1), mode="clip")
    uptake = uptake_by_age(state, policy)
    is_new = (doses == 0) & isinstance(policy, Vaccination)
    for waiting in (can_come & is_due, can_come & is_new):
        for group in policy.priority:
            if left == 0 or not waiting.any():
                break
            offered = np.flatnonzero(waiting & in_group(world, group))
            waiting[offered] = False
            willing = offered[
                state.draw(UPTAKE, offered, lasting=True) < uptake[world.town.people.age[offered]]
            ]
            left -= inject(state, state.choose(_VACCINE_QUEUE, willing, left))


def uptake_by_age(state: State, policy: Vaccination | Booster) -> np.ndarray:
    town, uptake = state.scenario.town, policy.uptake
    return np.array(
        town.at_each_age(uptake) if isinstance(uptake, tuple) else [uptake] * town.age_groups
    )


def mature_doses(state: State) -> None:
    if len((maturing := state.world.vaccinations.maturing).table):
        _, people, dose = maturing.take_until(state.day)
        state.world.agents.effective_doses[people] = dose
        state.world.vaccinations.protected_on[people] = state.day


def inject(state: State, people: np.ndarray) -> int:
    given = state.world.vaccinations
    state.count(VACCINE_DOSES, len(people))
    state.count(NEWLY_VACCINATED, int((given.doses[people] == 0).sum()))
    given.doses[people] += 1
    given.dosed_on[people] = state.day
    ready = state.day + state.scenario.vaccine.days_to_effect
    given.maturing.add(ready, people, given.doses[people])
    return len(people)
