"""Sorts people into groups by what they were at the start."""

from typing import NamedTuple

import numpy as np

from covidtown.model.state import State
from covidtown.scenario.census import take_census
from covidtown.scenario.industries import industry_names
from covidtown.scenario.town_keys import YEARS_PER_GROUP, Households
from covidtown.town.families import number_homes
from covidtown.town.layout import Kind, Role
from covidtown.town.paper.households import move_in
from covidtown.town.quintiles import FIFTHS, income_fifths

_HOUSEHOLDS = ("retirement_home", *Households.model_fields)


class Grouping(NamedTuple):
    """The groups of one dimension."""

    labels: tuple[str, ...]
    group: np.ndarray  # by person: an index into the labels


def group_people(state: State, normal_income: np.ndarray) -> dict[str, Grouping]:
    town = state.world.town
    household = first_households(state)
    fifth = income_fifths(household, town.people.age, normal_income)
    groupings = {
        "age": Grouping(age_labels(state.scenario.town.age_groups), town.people.age),
        "role": Grouping(tuple(role.name.lower() for role in Role), town.people.role),
        "household": Grouping(_HOUSEHOLDS, _kinds_of_household(state, household)[household]),
        "income_fifth": Grouping(FIFTHS, fifth),
    }
    if names := industry_names(state.scenario):
        groupings["industry"] = Grouping((*names, "no industry"), state.world.jobs.industry)
    return groupings


def age_labels(count: int) -> tuple[str, ...]:
    """Not "5-9", which a spreadsheet takes for a date."""
    *lowest, oldest = range(0, count * YEARS_PER_GROUP, YEARS_PER_GROUP)
    return (*(f"{age} to {age + YEARS_PER_GROUP - 1}" for age in lowest), f"{oldest}+")


def _kinds_of_household(state: State, household: np.ndarray) -> np.ndarray:
    """By household. One that was not built as one of the paper's kinds goes by its members."""
    census, role = take_census(state.scenario), state.world.town.people.role
    residents = census.pensioners["retirement_home"]
    if not state.scenario.town.household_sizes:
        return np.repeat(np.arange(len(_HOUSEHOLDS)), [residents, *census.households.values()])
    children = np.bincount(household, role == Role.CHILD)
    old = np.bincount(household, role == Role.PENSIONER)
    younger = np.bincount(household) - children - old
    kinds = {
        "retirement_home": np.arange(len(old)) < residents,
        "single_pensioner": (younger + children == 0) & (old == 1),
        "pensioner_couple": younger + children == 0,
        "intergenerational_with_children": (old > 0) & (children > 0),
        "intergenerational": old > 0,
        "single_with_children": (younger == 1) & (children > 0),
        "couple_with_children": children > 0,
        "single": younger == 1,
    }
    codes = [_HOUSEHOLDS.index(kind) for kind in kinds]
    return np.select(list(kinds.values()), codes, _HOUSEHOLDS.index("couple"))


def first_households(state: State) -> np.ndarray:
    """Each person's household before any orphan moved, numbered from 0.

    The residents of care homes come first, and each is a household of one.
    """
    places = state.world.town.places
    census, has_families = take_census(state.scenario), state.scenario.town.household_sizes
    home = number_homes(census, places) if has_families else move_in(census, places)[0]
    household = home.astype(np.intp) - places.first[Kind.HOUSEHOLD]
    residents = np.count_nonzero(household < 0)
    household += residents
    household[:residents] = np.arange(residents)
    return household
