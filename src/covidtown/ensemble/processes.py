"""Worker processes on this machine, for long studies of a country.

A quarter of such a run is Python, so threads would wait for each other. Unlike the standard
library's, loky's workers need no `if __name__ == "__main__"` in a user's script.
"""

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from typing import Any

import psutil

from covidtown.scenario.parameters import Scenario
from covidtown.simulation.limits import agent_days, memory_needed
from covidtown.support.interrupts import uninterrupted
from covidtown.support.progress import LONG_RUN

_LEAST_AGENT_DAYS = 600_000_000  # of a study; a shorter one is over before processes pay off
_INTERPRETER_BYTES = 400_000_000
_IDLE_SECONDS = 60  # for which workers wait for another study
_WATCH_SECONDS = 0.25


def suit(scenarios: Sequence[Scenario], runs: int, workers: int, memory: int) -> bool:
    """A policy function may share state with its caller, and a long run reports its days."""
    sizes = list(map(agent_days, scenarios))
    return (
        workers > 1
        and all(each.has_industries and each.policy_function is None for each in scenarios)
        and runs * sum(sizes) >= _LEAST_AGENT_DAYS
        and max(sizes) <= LONG_RUN
        and workers * (_INTERPRETER_BYTES + max(map(memory_needed, scenarios))) < memory
        and threading.current_thread() is threading.main_thread()  # the workers are shared
        and not multiprocessing.current_process().daemon  # which may have no children
    )


class Workers(Executor):
    """Processes that leave Ctrl-C to their parent, and end with it.

    Their jobs must not be cancelled: loky fails with a traceback if it is killed after that.
    """

    def __init__(self, count: int) -> None:
        from loky import get_reusable_executor

        self._unfinished: set[Future[Any]] = set()
        with uninterrupted(), _children_deaf_to_the_terminal():
            self._executor = get_reusable_executor(
                count,
                timeout=_IDLE_SECONDS,
                initializer=_serve,
                initargs=(os.getpid(),),
                env={"LOKY_MAX_MEMORY_LEAK_SIZE": "1e18"},  # a larger town is no leak
            )

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with uninterrupted(), _children_deaf_to_the_terminal():  # a job may start the workers
            future: Future[Any] = self._executor.submit(function, *args, **kwargs)
            self._unfinished.add(future)
            future.add_done_callback(self._unfinished.discard)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Give up what is unfinished. Idle workers wait for another study."""
        if any(not future.done() for future in self._unfinished.copy()):
            with uninterrupted():
                self._executor.shutdown(wait, kill_workers=True)


@contextmanager
def _children_deaf_to_the_terminal() -> Iterator[None]:
    """It signals them too: workers that have yet to reach `_serve`, and the trackers of locks."""
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    usual = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGHUP])
    try:
        resource_tracker.ensure_running()  # first, as starting it unblocks Ctrl-C
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, usual)


def _serve(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """A parent that is killed cannot stop its workers."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_WATCH_SECONDS)
    os._exit(1)
