"""Shares one run among threads, with the same result for any number of them.

Every thread runs the same code. A stretch of work is either done by the first thread alone
(`if leads(thread)`) or split into fixed blocks (`for block in blocks(thread, count)`). Both wait
until all threads have finished the stretch before.
"""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from covidtown.engine.arrays import Floats, Ints, Longs
from covidtown.engine.bundle import Bundle
from covidtown.engine.compiler import entry, inlined, kernel
from covidtown.engine.instructions import LANES, atomic_add, yield_processor

# Sums are formed block by block, so this number is part of the results' last digits.
BLOCK = 16_384

Array = TypeVar("Array", bound=np.ndarray)


@dataclass(frozen=True, eq=False)
class Thread(Bundle):
    """One of the threads of a run."""

    number: int
    count: int  # of all
    arrivals: Longs  # shared: how often any thread has reached a meeting point
    scratch: Ints  # private: room for one block's agents
    amounts: Floats  # private: room for a number for each of them

    def leads(self) -> bool:
        """`leads`, for Python code that every thread runs."""
        return self.count == 1 or _leads(self)


@kernel
def meet(thread: Thread) -> None:
    """Wait until all threads have finished the stretch before."""
    if thread.count > 1:
        complete = (atomic_add(thread.arrivals, 1) // thread.count + 1) * thread.count
        while atomic_add(thread.arrivals, 0) < complete:
            yield_processor()


@inlined
def leads(thread: Thread) -> bool:
    """Start a stretch that one thread does alone."""
    meet(thread)
    return thread.number == 0


@entry
def _leads(thread: Thread) -> bool:
    return leads(thread)


@inlined
def blocks(thread: Thread, stop: int, first: int = 0) -> Iterator[range]:
    """Start a stretch that is shared, and give this thread's blocks of indices.

    They are unsigned, so that Numba need not test for negative ones and loops can vectorise.
    """
    meet(thread)
    for start in range(first + thread.number * BLOCK, stop, thread.count * BLOCK):
        yield range(np.uint64(start), np.uint64(min(start + BLOCK, stop)))


@inlined
def share_of(thread: Thread, count: int) -> Iterator[int]:
    """As `blocks`, one index at a time."""
    for block in blocks(thread, count):
        for index in block:
            yield np.int64(index)  # type: ignore[misc]


@inlined
def number_of(block: range) -> int:
    """No two blocks of a stretch have the same number, and numbers rise with the indices."""
    return int(np.int64(block.start)) // BLOCK


@inlined
def within(block: range, values: Array) -> Array:
    """A block's part of an array."""
    return values[np.int64(block.start) : np.int64(block.stop)]  # type: ignore[return-value]


class Threads:
    """Runs functions whose last argument is a thread."""

    def __init__(self, count: int = 1) -> None:
        arrivals = np.zeros(1, np.int64)
        self.count = count
        self._threads = [
            Thread(number, count, arrivals, np.empty(BLOCK + LANES, np.int32), np.empty(BLOCK))
            for number in range(count)
        ]

    def run(self, function: Callable[..., None], *args: Any) -> None:
        """Call `function(*args, thread)` on every thread, and wait for all."""
        if self.count == 1:
            function(*args, self._threads[0])
            return
        # Ctrl-C must not leave some threads spinning for others that never started.
        gate = threading.Barrier(self.count)

        def work(thread: Thread) -> None:
            gate.wait()
            function(*args, thread)

        with ThreadPoolExecutor(self.count) as pool:
            try:
                started = [pool.submit(work, thread) for thread in self._threads]
            except BaseException:
                gate.abort()
                raise
        for each in started:
            each.result()
