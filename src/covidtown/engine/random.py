"""Random numbers as a hash of (seed, purpose, moment, agent).

There is no generator to advance. A draw does not depend on threads, on library versions or on
any other draw, so two scenarios have common random numbers wherever they agree.
"""

import math
import zlib
from typing import Any

import numpy as np

from covidtown.engine.arrays import Floats, Ints, Longs, constant
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import count_ones, prefetch, scramble

Key = np.uint64

_purposes: set[int] = set()


def purpose(name: str | int) -> int:
    """Declare a kind of decision, which has random numbers of its own.

    Results depend on the name, so it never changes. The first release gave numbers instead.
    """
    number = name if isinstance(name, int) else 256 + zlib.crc32(name.encode())
    if number in _purposes:
        raise ValueError(f"the purpose {name!r} is taken")
    _purposes.add(number)
    return constant(number)


@inlined
def branch(key: Key, index: int) -> Key:
    """64 random bits, which can serve as the key of further draws (SplitMix64)."""
    x = np.uint64(key) + (np.uint64(index) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    x = (x ^ (x >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return x ^ (x >> np.uint64(31))


@inlined
def stream(seed: int, purpose: int, moment: int) -> Key:
    """The key of one decision at one moment."""
    return branch(branch(branch(np.uint64(0), seed), purpose), moment)


@inlined
def uniform(key: Key, index: int) -> float:
    """A number from 0 up to, but not including, 1."""
    return float(np.int64(branch(key, index) >> np.uint64(11))) * 2.0**-53


@inlined
def below(key: Key, index: int, count: int) -> int:
    """A whole number from 0 to `count - 1`."""
    return int(uniform(key, index) * count)


@inlined
def bits(key: Key, index: Any) -> np.uint32:
    """32 random bits from 32-bit arithmetic, for loops that draw 8 or 16 agents at once."""
    x = scramble(index, 16, 0x9E3779B1, key)
    x = scramble(x, 16, 0x21F0AAAD, key >> np.uint64(32))
    return scramble(scramble(x, 15, 0x735A2D97, 0), 15, 1, 0)


@inlined
def quick_uniform(key: Key, index: int) -> np.float32:
    """As `uniform`, in single precision."""
    return np.float32(np.int32(bits(key, index) >> np.uint32(8))) * np.float32(2.0**-24)


@inlined
def quick_below(key: Key, index: int, count: int) -> int:
    """As `below`, for counts far below 2**32."""
    return int(np.int64(bits(key, index)) * count) >> 32


@inlined
def quick_normal(key: Key, index: int) -> np.float32:
    """Nearly a standard normal number: 24 coin tosses, smoothed by a uniform draw.

    Its distribution function is within 0.003 of the normal one.
    """
    drawn = bits(key, index)
    heads = np.int32(count_ones(np.uint32(drawn >> np.uint32(8))))
    steps = np.int32(heads * 256 + np.int32(drawn & np.uint32(255)))
    return (np.float32(steps) - np.float32(12.5 * 256 - 0.5)) * np.float32(
        1 / (256 * (6 + 1 / 12) ** 0.5)
    )


@entry
def shuffle(items: Ints, seed: int, purpose: int) -> None:
    """Put items in random order (Fisher and Yates)."""
    key = stream(seed, purpose, 0)
    for last in range(len(items) - 1, 0, -1):
        prefetch(items, below(key, last - 32, last - 31))
        other = below(key, last, last + 1)
        items[last], items[other] = items[other], items[last]


@entry
def fill_uniform(seed: int, purpose: int, moment: int, indices: Longs, drawn: Floats) -> None:
    """`uniform` for code outside the kernels."""
    key = stream(seed, purpose, moment)
    for slot in range(len(indices)):
        drawn[slot] = uniform(key, indices[slot])


def uniforms(seed: int, purpose: int, moment: int, count: int) -> Floats:
    """So many numbers from 0 to 1."""
    drawn = np.empty(count)
    fill_uniform(seed, purpose, moment, np.arange(count), drawn)
    return drawn


@inlined
def exponential(key: Key) -> float:
    """The wait until the next event of a Poisson process of rate 1."""
    return -math.log(1 - uniform(key, -2))


@kernel
def poisson(key: Key, mean: float) -> int:
    """By inverting the distribution, in pieces that cannot underflow."""
    count = piece = 0
    while mean > 0:
        part, drawn, events = min(mean, 64.0), uniform(key, piece), 0
        exactly = at_most = math.exp(-part)
        while drawn >= at_most and exactly > 1e-300:
            events += 1
            exactly *= part / events
            at_most += exactly
        count, piece, mean = count + events, piece + 1, mean - part
    return count


@inlined
def binomial(drawn: float, trials: int, chance: float) -> int:
    """How many trials succeed, by inverting the distribution at a uniform draw."""
    if chance > 1 - 1e-3:  # the terms below would underflow, so count the failures
        return trials - _rare_successes(1 - drawn, trials, 1 - chance)
    return _rare_successes(drawn, trials, chance)


@kernel
def _rare_successes(drawn: float, trials: int, chance: float) -> int:
    successes = 0
    exactly = at_most = (1 - chance) ** trials
    while drawn >= at_most and chance > 0 and successes < trials:
        exactly *= (trials - successes) / (successes + 1) * chance / (1 - chance)
        at_most += exactly
        successes += 1
    return successes
