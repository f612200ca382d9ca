"""Builds a town from a scenario and a seed (section 3)."""

import numpy as np

from ..engine.arrays import NOWHERE
from ..engine.crew import Threads
from ..engine.groups import group_by
from ..scenario.parameters import Scenario
from .ages import draw_ages
from .census import take_census
from .friendships import make_friends
from .habits import form_habits
from .households import move_in
from .jobs import deal_jobs, enrol_children
from .layout import Kind, People, Town, number_places
from .rosters import Part, service_rota


def build_town(scenario: Scenario, seed: int, threads: Threads) -> Town:
    """The same scenario and seed always give the same town."""
    census = take_census(scenario)
    places = number_places(census)
    home, role = move_in(census, places)
    count = len(home)
    people = People(
        count=count,
        age=np.empty(count, np.uint8),
        role=role,
        home=home,
        workplace=np.full(count, NOWHERE, np.int32),
        school_class=np.zeros(count, np.uint16),
        roster=np.zeros((len(Part), count), np.uint8),
    )
    owner = deal_jobs(people, places, census, scenario, seed)
    draw_ages(people, scenario.town.age_weights, seed, threads)
    enrol_children(people, places, scenario.town.class_size, seed)
    friends = make_friends(people, scenario.leisure, seed)
    return Town(
        places=places,
        people=people,
        habits=form_habits(people, places, friends, scenario.leisure, seed, threads),
        residents=group_by(home, len(places.kind)),
        staff=group_by(people.workplace, int(places.first[Kind.HOUSEHOLD])),
        owner=owner,
        service_rota=service_rota(scenario.leisure.peak_staffing),
    )
