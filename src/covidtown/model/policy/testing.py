"""Tests, for symptoms or as screening. A positive result counts as a detected case.

A test finds only the infectious, and gives no false positive.
"""

import math

import numpy as np

from covidtown.engine.arrays import Bytes, Ints
from covidtown.engine.compiler import entry
from covidtown.engine.random import purpose, stream, uniform
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.codes import Stage, Status
from covidtown.model.columns import column
from covidtown.model.declare import Register, Rows, array, rows
from covidtown.model.disease.infectiousness import is_infectious
from covidtown.model.policy.groups import has_status, in_group
from covidtown.model.policy.quarantine import detect_cases
from covidtown.model.state import Held, State
from covidtown.model.world import World, active_cases
from covidtown.scenario.programmes import Screening, Testing

_TEST_QUEUE = purpose(26)
_TEST = purpose(27)


TESTS = column("tests", "Tests taken on this day", "tests", "Tests a day")
POSITIVE_TESTS = column(
    "positive_tests",
    "Those among them that will come back positive",
    "tests",
    "Positive tests a day",
)


class Laboratory(Register):
    tested: Bytes = array("cases")  # for symptoms
    results: Rows = rows(day=None, case="cases")  # positive ones on their way


def test_symptoms(state: State, policy: Testing, held: Held) -> None:
    """A case is tested once. If tests are short, lots are drawn, and the others ask again."""
    cases, asking = state.world.cases, state.world.scratch.people
    asking = asking[: _list_asking(state.world, policy.symptom_threshold, asking)]
    others = -1 - np.arange(len(state.supply(policy.other_illness_per_100k, held.days_before)))
    capacity = len(state.supply(policy.tests_per_100k * policy.level, held.days_before))
    queue = np.concatenate([cases.person[asking], others])
    is_served = state.is_chosen(_TEST_QUEUE, queue, capacity)
    tested = asking[is_served[: len(asking)]]
    state.world.laboratory.tested[tested] = True
    _send_to_laboratory(state, policy, tested, int(np.count_nonzero(is_served)))


@entry
def _list_asking(world: World, symptom_threshold: float, asking: Ints) -> int:
    cases, count = world.cases, 0
    for case in active_cases(world):
        is_unknown = (cases.detected_at[case] == 0) & (world.laboratory.tested[case] == 0)
        severity, age = cases.severity[case], world.town.people.age[cases.person[case]]
        has_symptoms = np.float32(1) - severity <= world.course.symptomatic[age]
        is_ill = (cases.stage[case] != Stage.INCUBATING) & (
            severity >= np.float32(symptom_threshold)
        )
        asking[count] = case
        count += is_unknown & has_symptoms & is_ill
    return count


def screen(state: State, policy: Screening, held: Held) -> None:
    """Go round the group. The turn of someone who is dead or in hospital is not used."""
    world = state.world
    members = np.flatnonzero(in_group(world, policy.group))
    # Turns go by the calendar, or each new spell would start with the same people.
    turns = state.supply(policy.tests_per_100k * policy.level, state.day - 1)[: len(members)]
    if not turns:
        return
    # People are numbered home by home, so a long stride mixes them.
    stride = int(len(members) * 0.618) + 1
    while math.gcd(stride, len(members)) > 1:
        stride += 1
    called = members[np.arange(turns.start, turns.stop) % len(members) * stride % len(members)]
    called = called[~has_status(world, Status.DEAD | Status.IN_HOSPITAL)[called]]
    tested = state.active_cases[np.isin(world.cases.person[state.active_cases], called)]
    _send_to_laboratory(state, policy, tested, len(called))


def deliver_results(state: State) -> None:
    """Results arrive even if the programme has ended."""
    if len((results := state.world.laboratory.results).table):
        _, positive = results.take_until(state.day)
        detect_cases(state.world, state.day, state.weekday, positive)


def _send_to_laboratory(
    state: State, policy: Testing | Screening, tested: np.ndarray, tests: int
) -> None:
    state.count(TESTS, tests)
    if positive := _keep_positive(state.world, state.day, policy.sensitivity, tested):
        state.world.laboratory.results.add(state.day + policy.delay, tested[:positive])
        state.count(POSITIVE_TESTS, positive)


@entry
def _keep_positive(world: World, day: int, sensitivity: float, tested: Ints) -> int:
    """Move the cases that test positive to the front, and count them."""
    key, morning, count = stream(world.seed, _TEST, day), PHASES_A_DAY * (day - 1) + 1, 0
    for case in tested:
        is_noticed = uniform(key, world.cases.person[case]) < sensitivity
        tested[count] = case
        count += is_noticed and is_infectious(world, case, morning)
    return count
