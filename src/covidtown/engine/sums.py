"""Weighted sums that are added in one order, so that every processor gives the same last digit.

`@`, `np.dot` and `np.convolve` call a BLAS, which chooses its order by the processor. NumPy's `exp`
and `log` differ between processors too, so tables that a run depends on use those of `math`.
"""

import numpy as np
from numpy.typing import ArrayLike


def dot(weights: ArrayLike, values: ArrayLike) -> float:
    return float(np.multiply(weights, values).sum())


def convolve(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    places = np.add.outer(np.arange(len(values)), np.arange(len(weights)))
    return np.bincount(places.ravel(), np.outer(values, weights).ravel())
