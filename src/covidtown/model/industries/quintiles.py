"""Households by income quintile. The poorer pass on more of a change in their income.

Income is paid by industry, or by role to those who have none. Each of these classes has the mean
propensity of the quintiles that its members were in on day 0.
"""

import numpy as np

from covidtown.engine.arrays import Floats
from covidtown.engine.compiler import inlined
from covidtown.model.declare import Register, array, built
from covidtown.model.sample import in_sample
from covidtown.model.world import World
from covidtown.scenario.industries import industry_names
from covidtown.scenario.parameters import Scenario
from covidtown.town.layout import Kind, Role
from covidtown.town.quintiles import income_fifths


def _by_class(scenario: Scenario) -> Floats:
    return np.zeros(len(industry_names(scenario)) + len(Role))


class Quintiles(Register):
    excess: Floats = built(_by_class)  # the factor on the propensity to consume, less 1
    weight: Floats = array(1, scratch=True)  # today's incomes times that


def classes_of(world: World, people: np.ndarray) -> np.ndarray:
    industry, none = world.jobs.industry[people].astype(np.intp), len(world.jobs.idle)
    return industry + world.town.people.role[people] * (industry == none)


def rank_households(world: World, incomes: Floats, factors: tuple[float, ...]) -> None:
    """By each class's normal income. A care home's resident counts as a household."""
    people, excess = in_sample(world), world.quintiles.excess
    home, classes = world.town.people.home[people], classes_of(world, people)
    home = np.where(home < world.town.places.first[Kind.HOUSEHOLD], -1 - people, home)
    household = np.unique(home, return_inverse=True)[1]
    fifth = income_fifths(household, world.town.people.age[people], incomes[classes])
    members = np.bincount(classes, minlength=len(excess))
    excess[:] = np.bincount(classes, np.take(factors, fifth) - 1, len(excess)) / members.clip(1)


@inlined
def note_income(world: World, of_class: int, amount: float) -> None:
    world.quintiles.weight[0] += world.quintiles.excess[of_class] * amount


@inlined
def class_of_role(world: World, role: int) -> int:
    return len(world.jobs.idle) + role
