"""The transmission tree, and the counts that epidemiologists' rates are made of."""

from typing import NamedTuple

import numpy as np

from covidtown.engine.arrays import NOBODY
from covidtown.model.clock import PHASES_A_DAY
from covidtown.model.codes import Stage
from covidtown.model.disease.course import Span
from covidtown.model.outputs.groups import first_households
from covidtown.model.outputs.rates import transmission_rates
from covidtown.model.state import State
from covidtown.model.world import CASE_COUNT
from covidtown.scenario.census import count_first_cases
from covidtown.scenario.town_keys import YEARS_PER_GROUP

FOLLOW_UP_DAYS = 14  # of a household, from the end of its index case's incubation


class Tree(NamedTuple):
    """By case, in the order of infection."""

    person: np.ndarray
    source: np.ndarray  # a case, or NOBODY
    phase: np.ndarray
    day: np.ndarray  # on which the daily table counts it
    stage: np.ndarray


def read_tree(state: State) -> Tree:
    cases, count = state.world.cases, state.world.counts[CASE_COUNT]
    source, phase = cases.source[:count], cases.infected_at[:count].astype(np.int64)
    # Imports arrive between a night and a morning, and count toward the new day.
    day = (phase + (source == NOBODY) + PHASES_A_DAY - 1) // PHASES_A_DAY
    day[: count_first_cases(state.scenario)] = 0
    return Tree(cases.person[:count], source, phase, day, cases.stage[:count])


def transmission_columns(state: State) -> dict[str, np.ndarray]:
    """A row for each day, about the cases who were infected on it."""
    tree = read_tree(state)

    def by_day(cases: np.ndarray | slice, amounts: np.ndarray | None = None) -> np.ndarray:
        return np.bincount(tree.day[cases], amounts, state.day + 1)

    caused = np.flatnonzero(tree.source != NOBODY)
    sources = tree.source[caused]
    index_cases, contacts, infected = follow_households(
        tree,
        first_households(state),
        follow_up=round(state.world.course.phases[Span.INCUBATION].mean())
        + FOLLOW_UP_DAYS * PHASES_A_DAY,
        now=state.day * PHASES_A_DAY,
    )
    sums = {
        "cases": by_day(slice(None)),
        "open_cases": by_day(tree.stage < np.uint8(Stage.RECOVERED)),
        "secondary_cases": by_day(sources),
        "generation_days": by_day(sources, tree.phase[caused] - tree.phase[sources]) / PHASES_A_DAY,
        "household_contacts": by_day(index_cases, contacts).astype(np.int64),
        "household_cases": by_day(index_cases, infected).astype(np.int64),
    }
    return {"day": np.arange(state.day + 1), **sums, **transmission_rates(sums)}


def follow_households(
    tree: Tree, household: np.ndarray, follow_up: int, now: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each household's first case, their contacts at home, and how many of those were infected.

    As in a field study, an infection within the follow-up counts whatever its source. Those who
    were infected together with the first are no contacts. An unfinished follow-up is left out.
    """
    size = np.bincount(household)
    _, cases = np.unique(tree.person, return_index=True)  # nobody counts twice
    cases.sort()
    homes, first, home = np.unique(
        household[tree.person[cases]], return_index=True, return_inverse=True
    )
    index_cases = cases[first]
    delay = tree.phase[cases] - tree.phase[index_cases][home]
    contacts = size[homes] - np.bincount(home, delay == 0)
    infected = np.bincount(home, (delay > 0) & (delay <= follow_up))
    is_over = tree.phase[index_cases] + follow_up <= now
    return index_cases[is_over], contacts[is_over], infected[is_over]


def who_infects_whom_columns(state: State) -> dict[str, np.ndarray]:
    """A row for each pair of age groups. Imported cases have no source, and are left out."""
    tree = read_tree(state)
    age = state.world.town.people.age[tree.person].astype(np.int64)
    caused, groups = tree.source != NOBODY, state.scenario.town.age_groups
    pairs = age[tree.source[caused]] * groups + age[caused]
    source_age, own_age = np.divmod(np.arange(groups**2), groups)
    return {
        "source_age_group": source_age * YEARS_PER_GROUP,
        "age_group": own_age * YEARS_PER_GROUP,
        "infections": np.bincount(pairs, minlength=groups**2),
    }
