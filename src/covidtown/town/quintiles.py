"""Ranks people by the income of their household."""

import numpy as np

from covidtown.scenario.town_keys import YEARS_PER_GROUP

FIFTHS = ("poorest", "second", "middle", "fourth", "richest")

# The modified OECD scale. It draws the line at 14, and the nearest age group starts at 15.
_FIRST_MEMBER, _FURTHER_MEMBER, _CHILD, _CHILD_UNTIL = 1.0, 0.5, 0.3, 15
_GOLDEN_RATIO = (1 + 5**0.5) / 2


def income_fifths(household: np.ndarray, age: np.ndarray, income: np.ndarray) -> np.ndarray:
    """By person: their fifth of all people, ranked by equivalised household income."""
    size = np.bincount(household)
    children = np.bincount(household, age < _CHILD_UNTIL // YEARS_PER_GROUP)
    needs = _FIRST_MEMBER + _FURTHER_MEMBER * (size - children - 1) + _CHILD * children
    equivalised = np.bincount(household, income) / needs
    # Many incomes are equal, and households are numbered kind by kind: spread the ties evenly.
    tie_break = np.arange(len(size)) * _GOLDEN_RATIO % 1
    order = np.argsort(equivalised * (1 + 1e-9 * tie_break) + 1e-12 * tie_break)
    midpoint = np.cumsum(size[order]) - size[order] / 2
    fifth = np.empty(len(size), np.intp)
    fifth[order] = np.minimum(len(FIFTHS) * midpoint // len(household), len(FIFTHS) - 1)
    return fifth[household]
