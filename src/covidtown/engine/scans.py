"""Fast passes over a block of agents."""

import numpy as np

from .arrays import Bytes, Floats, Ints
from .compiler import kernel
from .crew import BLOCK
from .instructions import LANES, count_ones, lanes_between, lowest_one


@kernel
def select(codes: Bytes, start: int, low: int, high: int, found: Ints) -> Ints:
    """List, in `found`, the indices in the block at `start` whose code is `low` to `high`."""
    stop = min(start + BLOCK, len(codes))
    whole = stop - (stop - start) % LANES
    count = 0
    for first in range(start, whole, LANES):
        matches = lanes_between(codes, first, low, high)
        for _ in range(np.int64(count_ones(matches))):
            found[np.uint64(count)] = first + lowest_one(matches)
            matches &= matches - np.uint64(1)
            count += 1
    for index in range(whole, stop):
        if low <= codes[index] <= high:
            found[count] = index
            count += 1
    return found[:count]


@kernel
def total(values: Floats) -> float:
    """Add up in eight lanes: as quick as a vector sum, but in one order on every processor."""
    a = b = c = d = e = f = g = h = 0.0
    rows = len(values) // 8
    for row in range(rows):
        lane = values[8 * row :]
        a, b, c, d = a + lane[0], b + lane[1], c + lane[2], d + lane[3]
        e, f, g, h = e + lane[4], f + lane[5], g + lane[6], h + lane[7]
    for index in range(8 * rows, len(values)):
        a += values[index]
    return ((a + b) + (c + d)) + ((e + f) + (g + h))
