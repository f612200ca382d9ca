"""Worker processes on this machine, for long studies of a country.

A quarter of such a run is Python, so threads would wait for each other. Unlike the standard
library's, loky's workers need no `if __name__ == "__main__"` in a user's script.
"""

import multiprocessing
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager

from covidtown.scenario.parameters import Scenario
from covidtown.simulation.limits import memory_needed
from covidtown.support.progress import LONG_RUN

_LEAST_AGENT_DAYS = 600_000_000  # of a study; a shorter one is over before processes pay off
_INTERPRETER_BYTES = 400_000_000
_IDLE_SECONDS = 60  # for which workers wait for another study


def suit(scenarios: Sequence[Scenario], runs: int, workers: int, memory: int) -> bool:
    """A policy function may share state with its caller, and a long run reports its days."""
    sizes = [each.town.population * each.days for each in scenarios]
    return (
        workers > 1
        and all(each.has_industries and each.policy_function is None for each in scenarios)
        and runs * sum(sizes) >= _LEAST_AGENT_DAYS
        and max(sizes) <= LONG_RUN
        and workers * (_INTERPRETER_BYTES + max(map(memory_needed, scenarios))) < memory
        and threading.current_thread() is threading.main_thread()  # the workers are shared
        and not multiprocessing.current_process().daemon  # which may have no children
    )


@contextmanager
def open_processes(count: int) -> Iterator[Executor]:
    from loky import get_reusable_executor

    workers = get_reusable_executor(count, timeout=_IDLE_SECONDS, initializer=_ignore_ctrl_c)
    try:
        yield workers
    except BaseException:
        workers.shutdown(kill_workers=True)
        raise


def _ignore_ctrl_c() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
