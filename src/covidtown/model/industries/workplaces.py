"""The industry of each workplace and each worker."""

import itertools
from typing import Self

import numpy as np

from covidtown.engine.arrays import NOWHERE, Bytes, Floats, FloatTable, Ints, IntTable, Singles
from covidtown.engine.compiler import entry
from covidtown.engine.random import purpose, shuffle
from covidtown.model.declare import Lookup, Register, array, built
from covidtown.model.industries.network import MOST_INDUSTRIES
from covidtown.model.sample import in_sample
from covidtown.model.world import World
from covidtown.scenario.census import WORKERS, take_census
from covidtown.scenario.industries import industry_names, inessential_shares, staff_shares, table_of
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Kind, Role

_SENIORITY = purpose("seniority")

_ROLE_AT = {
    Kind.FACTORY: "blue_collar",
    Kind.OFFICE: "white_collar",
    Kind.VENUE: "service",
    Kind.HOSPITAL: "health_care",
    Kind.SCHOOL: "teacher",
    Kind.RETIREMENT_HOME: "health_care",
}


class Workplaces(Lookup):
    """Places of one kind and industry have consecutive numbers, the inessential ones first."""

    first: IntTable  # [kind, industry], and then the kind's end
    industry: Bytes  # by public place, as the next two
    is_inessential: Bytes  # and work on site
    proximity: Singles  # multiplies the risk between colleagues
    highest_proximity: float
    role_shares: FloatTable  # [industry; factory, office or venue]: of the industry's workers

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        counts = take_census(scenario).places
        industry, is_inessential = np.zeros((2, sum(counts.values())), np.uint8)
        proximity = np.ones(len(industry), np.float32)
        if not scenario.has_industries:
            return cls(
                np.zeros((0, 0), np.int32),
                industry,
                is_inessential,
                proximity,
                1.0,
                np.zeros((0, 0)),
            )
        table = table_of(scenario)
        staff, inessential = staff_shares(table), inessential_shares(table)
        first, start = np.zeros((Kind.HOUSEHOLD, len(table.names) + 1), np.int32), 0
        for kind in list(Kind)[: Kind.HOUSEHOLD]:
            count, shares = counts[kind.name.lower()], staff[_ROLE_AT.get(kind, "service")]
            shares = shares if shares.any() else table.workers
            first[kind] = start + np.rint(count * np.cumsum([0, *shares]) / shares.sum())
            sizes, places = np.diff(first[kind]), slice(start, start := start + count)
            own = industry[places] = np.repeat(np.arange(len(sizes)), sizes)
            if kind <= Kind.VENUE:
                proximity[places] = table.proximity[own]
            if kind == Kind.FACTORY:
                position = np.arange(count) - first[kind, own] + 0.5
                is_inessential[places] = position < (inessential * sizes)[own]
        by_role = [staff[role] / (table.workers + 1e-12) for role in WORKERS[:3]]
        return cls(
            first,
            industry,
            is_inessential,
            proximity,
            float(proximity.max()),
            np.column_stack(by_role),
        )


def has_industries(scenario: Scenario) -> bool:
    return scenario.has_industries


def by_industry(scenario: Scenario) -> Floats:
    return np.zeros(len(industry_names(scenario)))


class Jobs(Register):
    """Everyone keeps their job's industry and workplace: the dismissed may be taken back."""

    industry: Bytes = array("people", when=has_industries, scratch=True)  # past the last if none
    # Industry by industry, those who are the first to be sent home come first.
    seniority: Ints = array("people", when=has_industries, indexes="people")
    first: Ints = array(MOST_INDUSTRIES, scratch=True)  # each industry's start in that list
    sampled: Ints = array(MOST_INDUSTRIES, scratch=True)  # of its workers
    sent_home: Ints = array(MOST_INDUSTRIES)  # so many from there
    dismissed: Ints = array(MOST_INDUSTRIES)  # the first of those
    idle: Floats = built(by_industry)  # the same two as shares, not rounded
    jobless: Floats = built(by_industry)
    closed: Floats = built(by_industry)  # the share of its staff, when the list was put in order


def list_staff(world: World) -> None:
    _list_by_industry(world)
    for first, stop in itertools.pairwise(world.jobs.first[: len(world.jobs.idle) + 1]):
        shuffle(world.jobs.seniority[first:stop], world.seed, _SENIORITY)
    note_jobs(world)


@entry
def _list_by_industry(world: World) -> None:
    people, jobs, slot = world.town.people, world.jobs, world.jobs.sampled
    for is_counted in (False, True):
        for person in range(people.count):
            if people.workplace[person] != NOWHERE and people.role[person] != Role.CHILD:
                industry = world.workplaces.industry[people.workplace[person]]
                if is_counted:
                    jobs.seniority[slot[industry]] = person
                slot[industry] += 1
        for industry in range(len(jobs.idle) * (not is_counted)):
            jobs.first[industry + 1] = jobs.first[industry] + slot[industry]
            slot[industry] = jobs.first[industry]


def note_jobs(world: World) -> None:
    """What follows from the list of staff."""
    jobs, count = world.jobs, len(world.jobs.idle)
    jobs.industry[:] = count
    _note_industries(world)
    sampled = np.bincount(jobs.industry[in_sample(world)], minlength=count)
    jobs.sampled[:count] = sampled[:count]


@entry
def _note_industries(world: World) -> None:
    jobs = world.jobs
    for industry in range(len(jobs.idle)):
        for worker in jobs.seniority[jobs.first[industry] : jobs.first[industry + 1]]:
            jobs.industry[worker] = industry
