"""Who works or learns where (tables 6 and 8)."""

import numpy as np

from covidtown.engine.arrays import ByteTable, Ints
from covidtown.engine.random import purpose, shuffle
from covidtown.scenario.census import Census
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import FIRST_ADULT_AGE
from covidtown.town.layout import ADULT, Kind, People, Places, Role
from covidtown.town.rosters import Part, hospital_rota, office_rota, service_rota

_ROLES = purpose(0)
_SCHOOLS = purpose(2)


def deal_jobs(
    people: People, places: Places, census: Census, scenario: Scenario, seed: int
) -> Ints:
    """Give adults their roles, workplaces and rosters at random, and return each firm's owner."""
    adults = np.flatnonzero(people.role == ADULT).astype(np.int32)
    shuffle(adults, seed, _ROLES)
    for role, kind, rota in (
        (Role.BLUE_COLLAR, Kind.FACTORY, office_rota()),
        (Role.WHITE_COLLAR, Kind.OFFICE, office_rota()),
        (Role.SERVICE, Kind.VENUE, service_rota(scenario.leisure.peak_staffing)),
        (Role.TEACHER, Kind.SCHOOL, office_rota()),
        (Role.HEALTH_CARE, Kind.HOSPITAL, hospital_rota()),
    ):
        workers, adults = np.split(adults, [census.roles[role.name.lower()]])
        people.role[workers] = role
        employed = workers[: census.employed[role.name.lower()]]
        if role == Role.HEALTH_CARE:
            carers, employed = np.split(employed, [census.retirement_home_staff])
            _assign(people, carers, places.of_kind(Kind.RETIREMENT_HOME), rota)
        _assign(people, employed, places.of_kind(kind), rota)
    # The adults who are left own the firms, and take them in turn.
    return np.resize(adults, places.firms)


def enrol_children(people: People, places: Places, class_size: int, seed: int) -> None:
    """Send children to schools at random, and form classes of like age in each."""
    children = np.flatnonzero(people.role == Role.CHILD).astype(np.int32)
    shuffle(children, seed, _SCHOOLS)
    schools = places.of_kind(Kind.SCHOOL)
    school = _assign(people, children, schools, office_rota()) - schools.start
    children = children[np.argsort(school * FIRST_ADULT_AGE + people.age[children], kind="stable")]
    pupils = np.bincount(school)
    classes = np.maximum(1, np.rint(pupils / class_size)).astype(np.int64)
    seat = np.arange(len(children)) - (np.cumsum(pupils) - pupils)[school]
    people.school_class[children] = seat * classes[school] // pupils[school]


def _assign(people: People, members: Ints, workplaces: range, rota: ByteTable) -> Ints:
    """Fill workplaces evenly, handing out the lines of a rota in turn."""
    turn = np.arange(len(members))
    workplace = (workplaces.start + turn * len(workplaces) // max(len(members), 1)).astype(np.int32)
    people.workplace[members] = workplace
    for part in Part:
        if rota[:, part].any():
            lines = np.tile(rota[:, part], len(members) // len(rota) + 1)
            people.roster[part][members] = lines[: len(members)]
    return workplace
