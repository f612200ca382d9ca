"""The course of a case: symptoms, beds, recovery and death (section 2.4.2, table 3).

With severity s, and the age group's shares h (hospitalised), c (critical) and w (dying on a
ward), the top h of severities need a bed and the top h*c intensive care. Within each of these
two bands, the worst cases are the ones who die. Above both lie any who die outside hospital.
"""

from collections.abc import Iterator

import numpy as np

from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import prefetch
from covidtown.engine.random import below, purpose, stream, uniform
from covidtown.engine.scans import ahead
from covidtown.model.calendar import on_day
from covidtown.model.clock import Clock
from covidtown.model.codes import Health, Stage, Status
from covidtown.model.columns import column, column_by_age, counter, derived_column, series_by_age
from covidtown.model.disease.course import (
    Span,
    chances_of,
    fatality_without_bed,
    has_symptoms,
    phases_in,
)
from covidtown.model.epidemic.deaths import die
from covidtown.model.epidemic.expected_deaths import foresee_refusal
from covidtown.model.policy.detection import confirm_if_due, is_result_due, notice_onset
from covidtown.model.policy.quarantine import detect
from covidtown.model.world import ACTIVE_CASES, IMMUNE, World, active_cases
from covidtown.town.layout import Kind

_HOSPITAL = purpose(9)
_TRIAGE = purpose("triage")


ON_WARDS, IN_ICU = counter("on_wards"), counter("in_icu")
column(
    "in_hospital",
    "Patients, those in intensive care included",
    "agents",
    "Patients in hospital",
    reads=(ON_WARDS, IN_ICU),
)
column(
    "in_icu", "Patients in intensive care", "agents", "Patients in intensive care", reads=(IN_ICU,)
)
ADMISSIONS = column_by_age("new_admissions")
derived_column(
    "new_admissions",
    "Patients admitted on this day",
    "agents",
    "Hospital admissions a day",
    "Hospital admissions",
    by=lambda _, past: series_by_age("new_admissions", past).sum(axis=1),
)
REFUSED_BED = column(
    "refused_bed",
    "Severe cases who found no bed on this day",
    "agents",
    "Patients refused a bed a day",
)
REFUSED_ICU = column(
    "refused_icu",
    "Critical cases who found no intensive care on this day",
    "agents",
    "Patients refused intensive care a day",
)


@entry
def advance_illness(world: World, clock: Clock) -> None:
    """Move every case whose stage is over to its next one."""
    cases, remaining = world.cases, np.uint64(0)
    for case in _cases_due(world, clock):
        while cases.due[case] <= clock.phase and cases.stage[case] < Stage.RECOVERED:
            _end_stage(world, clock, case)
        confirm_if_due(world, clock, case)
    for case in active_cases(world).view(np.uint32):
        cases.active[remaining] = case
        remaining += np.uint64(cases.stage[case] < Stage.RECOVERED)
    world.counts[ACTIVE_CASES] = remaining


@inlined
def _cases_due(world: World, clock: Clock) -> Iterator[int]:
    """What later turns need is fetched from memory meanwhile."""
    cases, people, due, count = world.cases, world.town.people, world.scratch.people, np.uint64(0)
    for case in active_cases(world).view(np.uint32):
        due[count] = case
        count += np.uint64((cases.due[case] <= clock.phase) | is_result_due(world, clock, case))
    listed = due[: np.int64(count)]
    for turn in range(len(listed)):
        person = cases.person[ahead(listed, turn, 16)]
        prefetch(people.age, person)
        prefetch(people.home, person)
        prefetch(world.agents.status, person)
        prefetch(world.agents.times_infected, person)
        person = cases.person[ahead(listed, turn, 8)]
        prefetch(world.town.residents.start, people.home[person])
        prefetch(world.town.residents.size, people.home[person])
        prefetch(
            world.town.residents.members, person
        )  # homes list people nearly in their own order
        yield listed[turn]


@kernel
def _end_stage(world: World, clock: Clock, case: int) -> None:
    stage = world.cases.stage[case]
    outside, severe, critical = chances_of(world, case)
    # The share of cases that are at least as bad, without those that die outside hospital.
    rank = 1.0 - world.cases.severity[case] - outside

    if stage == Stage.INCUBATING:
        _show_symptoms(world, clock, case, rank <= severe)
        span = Span.UNTIL_ADMISSION if rank <= severe else Span.MILD
        _enter(world, case, Stage.SYMPTOMATIC, Span.UNTIL_DEATH_OUTSIDE if rank < 0 else span)
    elif stage == Stage.SYMPTOMATIC and 0 <= rank <= severe:
        _seek_bed(world, clock, case, rank, severe, critical)
    elif Stage.WARD <= stage <= Stage.AFTER_INTENSIVE_CARE:
        _end_stay(world, clock, case, rank, severe, critical)
    else:
        _close(world, clock, case, rank < 0)


@inlined
def _seek_bed(
    world: World, clock: Clock, case: int, rank: float, severe: float, critical: float
) -> None:
    detect(world, clock, case)
    course, calendar = world.course, world.calendar
    person = world.cases.person[case]
    age, drawn = world.town.people.age[person], uniform(stream(world.seed, _TRIAGE, 0), person)
    if rank <= critical:
        is_grave = rank <= critical * course.icu_fatality[age]
        span = Span.ICU_FATAL if is_grave else Span.ICU_SURVIVOR
        dies = rank <= critical * fatality_without_bed(world, age, True)
    else:
        is_grave = rank <= critical + (severe - critical) * course.ward_fatality[age]
        span = Span.WARD_FATAL if is_grave else Span.WARD_SURVIVOR
        dies = rank <= critical + (severe - critical) * fatality_without_bed(world, age, False)
    if rank <= critical and drawn < on_day(calendar.icu_use, clock.day):
        if world.counts[IN_ICU] < on_day(calendar.icus, clock.day):
            _admit(world, case, Stage.INTENSIVE_CARE, span)
            return
        world.today[REFUSED_ICU] += 1
    else:
        if world.counts[ON_WARDS] < on_day(calendar.beds, clock.day):
            _admit(world, case, Stage.WARD, span)
            return
        world.today[REFUSED_BED] += 1
    foresee_refusal(world, clock, case, rank <= critical)
    if dies:
        _close(world, clock, case, dies)
    else:
        world.agents.status[world.cases.person[case]] |= Status.TOO_ILL
        _enter(world, case, Stage.WITHOUT_BED, Span.WARD_SURVIVOR)


@inlined
def _end_stay(
    world: World, clock: Clock, case: int, rank: float, severe: float, critical: float
) -> None:
    course, stage = world.course, world.cases.stage[case]
    age = world.town.people.age[world.cases.person[case]]
    treatment = on_day(world.calendar.treatment, clock.day)
    is_critical = rank <= critical and stage != Stage.AFTER_INTENSIVE_CARE
    if is_critical:
        dies = rank <= critical * course.icu_fatality[age] * treatment
    else:
        dies = rank <= critical + (severe - critical) * course.ward_fatality[age] * treatment
        dies &= stage == Stage.WARD or world.hospital.ward_rule_after_icu
    world.counts[IN_ICU if stage == Stage.INTENSIVE_CARE else ON_WARDS] -= 1
    if is_critical and not dies:
        world.counts[ON_WARDS] += 1  # in an overflow bed, if none is free
        _enter(world, case, Stage.AFTER_INTENSIVE_CARE, Span.AFTER_ICU)
    else:
        _close(world, clock, case, dies)


@kernel
def _show_symptoms(world: World, clock: Clock, case: int, is_serious: bool) -> None:
    if is_too_ill(world, case):
        world.agents.status[world.cases.person[case]] |= Status.TOO_ILL
    notice_onset(world, clock, case, is_serious)


@inlined
def is_too_ill(world: World, case: int) -> bool:
    """To leave the house, once its symptoms have begun."""
    is_severe = world.cases.severity[case] >= world.disease.unable_to_work_threshold
    return is_severe and has_symptoms(world, case)


@kernel
def _admit(world: World, case: int, stage: int, span: int) -> None:
    person, first = world.cases.person[case], world.town.places.first
    hospitals = first[Kind.HOSPITAL + 1] - first[Kind.HOSPITAL]
    hospital = below(stream(world.seed, _HOSPITAL, 0), person, hospitals)
    world.outings.destination[person] = first[Kind.HOSPITAL] + hospital
    world.agents.status[person] |= Status.IN_HOSPITAL
    world.counts[IN_ICU if stage == Stage.INTENSIVE_CARE else ON_WARDS] += 1
    world.today[ADMISSIONS + world.town.people.age[person]] += 1
    _enter(world, case, stage, span)


@kernel
def _enter(world: World, case: int, stage: int, span: int) -> None:
    world.cases.stage[case] = stage
    world.cases.due[case] += phases_in(world, case, span)


@kernel
def _close(world: World, clock: Clock, case: int, dies: bool) -> None:
    person = world.cases.person[case]
    world.cases.stage[case] = Stage.DIED if dies else Stage.RECOVERED
    world.agents.status[person] &= ~(Status.ISOLATED | Status.TOO_ILL | Status.IN_HOSPITAL)
    if dies:
        die(world, clock, person)
    else:
        world.agents.health[person] = Health.RECOVERED
        world.counts[IMMUNE] += 1
