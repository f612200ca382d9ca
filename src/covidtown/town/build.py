"""Builds a town from a scenario and a seed (section 3)."""

import numpy as np

from covidtown.engine.arrays import NOWHERE
from covidtown.engine.groups import group_by
from covidtown.engine.threads import Threads
from covidtown.scenario.census import take_census
from covidtown.scenario.parameters import Scenario
from covidtown.scenario.town_keys import ALL_AGE_GROUPS, FIRST_ADULT_AGE, FIRST_PENSION_AGE
from covidtown.town.families import form_families, number_homes
from covidtown.town.jobs import deal_jobs, enrol_children
from covidtown.town.layout import ADULT, Kind, People, Role, Town, no_habits, number_places
from covidtown.town.paper.ages import draw_ages
from covidtown.town.paper.friendships import make_friends
from covidtown.town.paper.habits import form_habits
from covidtown.town.paper.households import move_in
from covidtown.town.rosters import Part, service_rota

_ROLE_AT_AGE = np.full(ALL_AGE_GROUPS, ADULT, np.uint8)
_ROLE_AT_AGE[:FIRST_ADULT_AGE], _ROLE_AT_AGE[FIRST_PENSION_AGE:] = Role.CHILD, Role.PENSIONER


def build_town(scenario: Scenario, seed: int, threads: Threads) -> Town:
    """The same scenario and seed always give the same town."""
    census = take_census(scenario)
    places = number_places(census)
    count = scenario.town.population
    if has_families := bool(scenario.town.household_sizes):
        home, age = number_homes(census, places), form_families(scenario.town, census, seed)
        role = _ROLE_AT_AGE[age]
    else:
        (home, role), age = move_in(census, places), np.empty(count, np.uint8)
    people = People(
        count=count,
        age=age,
        role=role,
        home=home,
        workplace=np.full(count, NOWHERE, np.int32),
        school_class=np.zeros(count, np.uint16),
        roster=np.zeros((len(Part), count), np.uint8),
    )
    owner = deal_jobs(people, places, census, scenario, seed)
    if not has_families:
        draw_ages(people, scenario.town.age_weights, seed, threads)
    enrol_children(people, places, scenario.town.class_size, seed)
    habits = no_habits()
    if not scenario.has_diaries:
        friends = make_friends(people, scenario.leisure, seed)
        habits = form_habits(people, places, friends, scenario.leisure, seed, threads)
    return Town(
        places=places,
        people=people,
        habits=habits,
        residents=group_by(home, len(places.kind)),
        staff=group_by(people.workplace, int(places.first[Kind.HOUSEHOLD])),
        owner=owner,
        service_rota=service_rota(scenario.leisure.peak_staffing),
    )
