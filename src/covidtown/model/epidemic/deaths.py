"""What a death leaves behind: an estate, a vacancy and perhaps orphans (section 2.4.3)."""

import numpy as np

from covidtown.engine.arrays import NOBODY
from covidtown.engine.compiler import kernel
from covidtown.engine.groups import join, leave, members_of
from covidtown.engine.random import Key, below, purpose, stream
from covidtown.model.clock import Clock
from covidtown.model.codes import Health, Status
from covidtown.model.columns import column, column_by_age, counter, derived_column
from covidtown.model.economy.jobseekers import leave_job
from covidtown.model.industries.staff import note_death_at_work
from covidtown.model.life.care import note_small_children
from covidtown.model.life.traits import pack_traits_of
from covidtown.model.policy.quarantine import cut_quarantine_short
from covidtown.model.world import Account, World
from covidtown.scenario.town_keys import FIRST_ADULT_AGE
from covidtown.town.layout import Kind

_HEIR = purpose(16)
_FOSTER_HOME = purpose(17)


DEATHS = counter("deaths")
TOTAL_DEATHS = column("total_deaths", "Deaths so far", "agents", "Total deaths", reads=(DEATHS,))
DEATHS_BY_AGE = column_by_age("new_deaths")
derived_column(
    "new_deaths",
    "Deaths on this day",
    "agents",
    "Deaths a day",
    by=lambda _, past: np.diff(past[:, TOTAL_DEATHS], prepend=0),
)
LIFE_YEARS_LOST = column(
    "life_years_lost",
    "Life expectancy of those who died on this day",
    "years",
    "Life-years lost a day",
)


_TRIES = 64


@kernel
def die(world: World, clock: Clock, person: int) -> None:
    """Take a person out of the town."""
    people = world.town.people
    note_death_at_work(world, person)
    world.agents.health[person] = Health.DEAD
    world.agents.status[person] |= Status.DEAD
    cut_quarantine_short(world, person)
    world.counts[DEATHS] += 1
    world.today[DEATHS_BY_AGE + people.age[person]] += 1
    world.today[LIFE_YEARS_LOST] += world.course.life_expectancy[people.age[person]]
    world.labour.force[people.role[person]] -= 1
    leave_job(world, person)
    if len(world.packed.traits):
        pack_traits_of(world, person)
    leave(world.town.residents, people.home[person], person)
    if len(world.jobs.industry):  # industries keep no wallets
        world.wallets.heir[person] = NOBODY
    else:
        _bequeath(world, person)
    _rehouse_orphans(world, people.home[person], person)


@kernel
def _bequeath(world: World, person: int) -> None:
    wallets = world.wallets
    heir = _random_adult(world, stream(world.seed, _HEIR, person), Kind.RETIREMENT_HOME)
    estate = wallets.funds[person] + wallets.leisure_savings[person]
    if heir == NOBODY:
        world.accounts[Account.GOVERNMENT_FUNDS] += estate
    else:
        wallets.funds[heir] += estate
    wallets.funds[person] = wallets.leisure_savings[person] = 0.0
    for weekday in range(len(wallets.income)):
        wallets.income[weekday, person] = 0.0
    wallets.heir[person] = heir  # firms find their new owner when they next pay a rent


@kernel
def _rehouse_orphans(world: World, home: int, deceased: int) -> None:
    """Children with no adult left move to one new family together."""
    town = world.town
    for member in members_of(town.residents, home):
        if town.people.age[member] >= FIRST_ADULT_AGE:
            return
    if town.residents.size[home] == 0:
        return
    foster = _random_adult(world, stream(world.seed, _FOSTER_HOME, deceased), Kind.HOUSEHOLD)
    if foster == NOBODY:
        return
    new_home = town.people.home[foster]
    while town.residents.size[home] > 0:
        child = members_of(town.residents, home)[0]
        leave(town.residents, home, child)
        join(town.residents, new_home, child)
        town.people.home[child] = new_home
    note_small_children(world, new_home)
    if len(world.packed.traits):
        for member in members_of(town.residents, new_home):
            pack_traits_of(world, member)


@kernel
def _random_adult(world: World, key: Key, first_kind_of_home: int) -> int:
    people = world.town.people
    person = 0
    # If chance finds nobody, few are left: look at each in turn.
    for attempt in range(_TRIES + people.count):
        person = below(key, attempt, people.count) if attempt < _TRIES else person + 1
        person %= people.count
        if (
            people.age[person] >= FIRST_ADULT_AGE
            and world.agents.health[person] != Health.DEAD
            and world.town.places.kind[people.home[person]] >= first_kind_of_home
        ):
            return person
    return NOBODY
