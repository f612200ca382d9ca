"""Steps a simulation one phase at a time. The tests reach the model's internals through here."""

from operator import attrgetter
from unittest import mock

import numpy as np
import pytest

from covidtown import Simulation, load_scenario
from covidtown.engine.arrays import NOBODY, NOWHERE
from covidtown.engine.compiler import kernel
from covidtown.engine.groups import members_of
from covidtown.engine.threads import Threads
from covidtown.model.clock import Clock
from covidtown.model.codes import Activity, Health, Setting, Stage, Status
from covidtown.model.columns import STORED
from covidtown.model.day import begin_day, end_day
from covidtown.model.epidemic.infection import infect
from covidtown.model.paper.presence import LISTED, occupants_of, place_of
from covidtown.model.step import run_phases
from covidtown.model.world import CASE_COUNT, Account
from covidtown.town.layout import CERTAIN, Kind, Role

__all__ = ["NOBODY", "NOWHERE", "Kind", "Role"]

POLICIES = (
    "hospital_hygiene",
    "case_isolation",
    "household_isolation",
    "workplace_isolation",
    "school_closure",
    "leisure_closure",
    "social_distancing",
    "contact_ban",
    "telework",
)
HARMLESS = {"disease.infection_probability": 0.0}
# Nobody spends, so a change in a person's funds is their pay.
THRIFTY = {"economy.daily_spending": 0.0, **HARMLESS}
NO_HIRING = {"economy.profit_buffer": 100.0}
# Severities: unnoticed; detected but able to work; too ill to work; fatal at any age.
SLIGHT, DETECTED, TOO_ILL, FATAL = 0.1, 0.68, 0.75, 0.99999
# The switches that covid-2020 turns on.
FAMILIES = {"town.household_sizes": [0.4, 0.3, 0.15, 0.1, 0.05]}
DIARIES = {"contacts.model": "diaries"}
FEARFUL = DIARIES | {"behaviour.enabled": True}
VARIED = {"illness.model": "varied"}

_ARRAYS = {
    "age": "town.people.age",
    "role": "town.people.role",
    "home": "town.people.home",
    "workplace": "town.people.workplace",
    "school_class": "town.people.school_class",
    "kind": "town.places.kind",
    "owner": "town.owner",
    "staff": "town.staff.size",
    "friends": "town.habits.friends.target",
    "parks": "town.habits.parks.target",
    "venues": "town.habits.venues.target",
    "funds": "wallets.funds",
    "savings": "wallets.leisure_savings",
    "firm_funds": "firms.funds",
    "price": "firms.price",
    "week_revenue": "firms.week_revenue",
    "week_costs": "firms.week_costs",
    "week_guests": "firms.week_guests",
    "agents": "agents",
    "cases": "cases",
}


def policy(name, **keys):
    """Overrides that add a policy."""
    return {f"policies.{name}.{key}": value for key, value in ({"start": 0} | keys).items()}


def scenario(overrides=None, population=1_000, preset="no-virus"):
    return load_scenario(preset, {"town.population": population, **(overrides or {})})


def simulate(overrides, population=1_000, seed=0):
    return Simulation(scenario(overrides, population), seed).run_until()


def daily(overrides, population=1_000, seed=0):
    return simulate(overrides, population, seed).daily


def numbers_in(days):
    """A daily table's numbers, with -1 where the paper's economy or a lack of cases has none."""
    empty = ["rt", "gdp", "gdp_by_income", "gdp_by_spending", "deficit", "foreign_funds"]
    return days.select_dtypes("number").fillna(
        dict.fromkeys([*empty, "health_costs", "attendance"], -1)
    )


def about(share, trials):
    """A share, to within four standard errors of so many trials."""
    return pytest.approx(share, abs=4 * (share * (1 - share) / trials) ** 0.5)


def about_count(expected):
    """A number of independent events, to within four standard errors."""
    return pytest.approx(expected, abs=4 * expected**0.5)


def run_on_threads(scenario, threads):
    with mock.patch("covidtown.simulation.simulation.Threads", return_value=Threads(threads)):
        return Simulation(scenario).run_until()


class Town:
    """A town at the end of phase `phase`, with the names in `_ARRAYS` as live arrays.

    Unless the start is changed, phase 1 is a Tuesday morning and phase 18 a Sunday night.
    """

    def __init__(self, overrides=None, population=1_000, preset="no-virus", seed=0):
        self.sim = Simulation(scenario(overrides, population, preset), seed)
        self.phase = 0

    def __getattr__(self, name):
        return attrgetter(_ARRAYS[name])(self.sim._state.world)

    def step(self, phases=1):
        sim = self.sim
        for _ in range(phases):
            if self.phase % 3 == 0:
                self._decision = sim._government.decide(sim._past)
                begin_day(sim._state, self._decision, sim._threads)
            self.phase += 1
            sim._threads.run(run_phases, sim._state, self.part, self.part + 1)
            if self.phase % 3 == 0:
                end_day(sim._state, self._decision, sim._threads)
            else:
                sim._state.economy.count_money(sim._state, sim._threads)
        return self

    def step_to(self, phase):
        return self.step(phase - self.phase)

    def pay(self):
        """Run a phase, and return the change in everyone's funds."""
        before = self.funds.copy()
        return self.step().funds - before

    beds = property(lambda self: self.sim._state.world.calendar.beds[0])
    icus = property(lambda self: self.sim._state.world.calendar.icus[0])
    day = property(lambda self: (self.phase + 2) // 3)
    part = property(lambda self: (self.phase + 2) % 3)
    weekday = property(lambda self: (self.sim.scenario.start.weekday() + self.day) % 7)

    def today(self, column):
        """A column of the daily table, as it stands so far."""
        return self.sim._state.world.today[STORED.index(column)]

    @property
    def government_funds(self):
        return self.sim._state.world.accounts[Account.GOVERNMENT_FUNDS]

    @government_funds.setter
    def government_funds(self, amount):
        self.sim._state.world.accounts[Account.GOVERNMENT_FUNDS] = amount

    def money(self):
        return self.funds.sum() + self.savings.sum() + self.firm_funds.sum() + self.government_funds

    def _has(self, status):
        return self.sim._state.world.agents.status & int(status) > 0

    def _does(self, *activities):
        return np.isin(self.sim._state.world.agents.activity, activities)

    dead = property(lambda self: self.sim._state.world.agents.health == Health.DEAD)
    infected = property(lambda self: self.sim._state.world.agents.health == Health.INFECTED)
    susceptible = property(lambda self: self.sim._state.world.agents.health == Health.SUSCEPTIBLE)
    unemployed = property(lambda self: self._has(Status.UNEMPLOYED))
    in_hospital = property(lambda self: self._has(Status.IN_HOSPITAL))
    isolated = property(lambda self: self._has(Status.ISOLATED | Status.QUARANTINED))
    quarantined = property(lambda self: self._has(Status.QUARANTINED))
    on_short_time = property(lambda self: self._has(Status.SHORT_TIME))
    doses = property(lambda self: self.sim._state.world.vaccinations.doses)
    at_work = property(lambda self: self._does(Activity.AT_WORK))
    out = property(lambda self: self._does(Activity.OUT, Activity.OUT_WITH_FRIEND))
    with_friend = property(lambda self: self._does(Activity.OUT_WITH_FRIEND, Activity.HOSTING))
    at_leisure = property(lambda self: self.sim._state.world.agents.activity >= Activity.UNDECIDED)

    def places(self, kind):
        return np.flatnonzero(self.kind == kind)

    def employed(self, role):
        return np.flatnonzero((self.role == role) & (self.workplace != NOWHERE))

    def shifts(self):
        """[person, weekday, part of the day]: whether the roster has a shift."""
        roster = self.sim._state.world.town.people.roster
        return roster.T[:, None, :] >> np.arange(7)[:, None] & 1 > 0

    def outing_chances(self):
        """[park, venue, friend or home; person]: the chance of a first choice, in a mean mood."""
        cumulative = self.sim._state.world.town.habits.cumulative / CERTAIN
        return np.diff(cumulative, axis=0, prepend=0, append=1)

    def family(self, *roles, small_child=True):
        """The members of a home of one child and these employed adults; the child comes last."""
        for child in np.flatnonzero((self.role == Role.CHILD) & ((self.age < 2) == small_child)):
            adults = [p for p in np.flatnonzero(self.home == self.home[child]) if p != child]
            if sorted(self.role[adults]) == sorted(roles) and not self.unemployed[adults].any():
                return [*sorted(adults, key=lambda p: roles.index(self.role[p])), child]
        raise LookupError(f"no family of {roles}")

    def infect(self, person, severity, ago=0):
        """Infect a person `ago` phases before the last one. Infect the oldest cases first."""
        world = self.sim._state.world
        infect(world, self.phase - ago, int(person), NOBODY, 0, NOWHERE, int(Setting.IMPORTED))
        world.cases.severity[world.counts[CASE_COUNT] - 1] = severity

    def fall_ill(self, person, severity):
        """Symptoms start in the next phase."""
        self.infect(person, severity, ago=14)

    def one_per_factory(self):
        """A worker from each factory in which they can meet ten others."""
        factories = [f for f in self.places(Kind.FACTORY) if self.staff[f] > 10]
        return np.array([np.argmax(self.workplace == factory) for factory in factories])

    def spread(self, variant=0):
        """How many `one_per_factory` infect on the next morning, and how many they meet."""
        sources = self.one_per_factory()
        for source in sources:
            self.infect(source, SLIGHT, ago=13)
        self.cases.variant[: len(sources)] = variant
        return self.step().today("infections_work"), 10 * len(sources)

    def kill(self, *people):
        """They die in the next phase, for want of intensive care."""
        assert self.icus == 0
        for person in people:
            self.infect(person, FATAL, ago=26)
            cases, case = self.sim._state.world.cases, self.sim._state.world.counts[CASE_COUNT] - 1
            cases.stage[case], cases.due[case] = Stage.SYMPTOMATIC, self.phase + 1
            cases.detected_at[case] = 1

    def patients(self):
        """Who is on a ward by admission, in intensive care, and on a ward after it."""
        world = self.sim._state.world
        cases = slice(world.counts[CASE_COUNT])
        stages = (Stage.WARD, Stage.INTENSIVE_CARE, Stage.AFTER_INTENSIVE_CARE)
        return [world.cases.person[cases][world.cases.stage[cases] == stage] for stage in stages]

    def survey(self):
        """By person: their place in the last phase, and where and how often they are listed."""
        world = self.sim._state.world
        found = np.full((4, len(self.age)), NOWHERE, np.int32)
        found[2:] = 0
        world.occupants.listed_in[:], world.counts[LISTED] = -1, 0
        clock = Clock(self.phase, self.day, self.weekday, self.part, False, False, False, 0)
        _survey(world, clock, found)
        return dict(zip(("place", "listed_at", "listings", "homes"), found, strict=True))

    def whereabouts(self):
        return self.survey()["place"]

    def guests(self):
        """By place: the people who went there for leisure, without small children."""
        return np.bincount(self.whereabouts()[self.out], minlength=len(self.kind))


@kernel
def _survey(world, clock, found):
    for person in range(world.town.people.count):
        found[0, person] = place_of(world, clock, person)
    for place in range(len(world.town.places.kind)):
        for person in occupants_of(world, clock, place):
            found[1, person] = place
            found[2, person] += 1
        for person in members_of(world.town.residents, place):
            found[3, person] += world.town.people.home[person] == place
