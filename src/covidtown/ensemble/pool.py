"""Does jobs on this machine's threads or processes, on any executor or on a Dask cluster."""

import os
import queue
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from covidtown.ensemble import processes
from covidtown.ensemble.cluster import open_cluster
from covidtown.ensemble.jobs import Job, Pending, do_job, do_sent_job, pack_job, plan_jobs
from covidtown.ensemble.limits import MAX_RUNS, choose_threads_a_town, choose_workers
from covidtown.errors import InputError
from covidtown.scenario.parameters import Scenario
from covidtown.simulation import compile_kernels
from covidtown.simulation.record import Record
from covidtown.simulation.version import this_version
from covidtown.support import machine

_JOBS_A_SLOT = 3  # in flight, so that no worker waits for its next job
_TICK = 0.1  # seconds


@dataclass(frozen=True)
class Pool:
    """Workers that are ready for jobs. Get one from `open_pool`."""

    submit: Callable[[Job, threading.Event], Pending]
    slots: Callable[[], int]  # how many jobs can run at once, which on a cluster changes
    memory_each: float
    tries: int = 1
    explain: Callable[[Exception], Exception] = lambda error: error
    final: tuple[type[Exception], ...] = ()  # errors that, like bad input, earn no other try
    days: dict[int, int] = field(default_factory=dict)  # of long runs on this machine's threads
    can_cancel: bool = True  # if not, jobs that are given up end when the pool closes

    def note(self) -> str:
        """For a progress bar: the day that long runs have reached."""
        return f"day {min(days)}" if (days := list(self.days.values())) else ""

    def plan(
        self,
        scenarios: Sequence[Scenario],
        seeds: Sequence[int],
        is_done: Callable[[str, int], bool] | None = None,
    ) -> Iterator[Job]:
        """Jobs of a size that suits this pool, for each scenario and seed that is not done."""
        return plan_jobs(scenarios, seeds, self.slots(), self.memory_each, is_done)

    def run(
        self, jobs: Iterable[Job], tick: Callable[[], None] = lambda: None
    ) -> Generator[Record, None, None]:
        """Yield records as they finish, taking only a few jobs ahead.

        `tick` is called ten times a second, in the caller's thread. If it raises, or the iterator
        is closed, the jobs in flight are cancelled.
        """
        waiting, stop = iter(jobs), threading.Event()
        flying: dict[Pending, tuple[Job, int]] = {}
        landed: queue.SimpleQueue[Pending] = queue.SimpleQueue()
        ticked = time.monotonic()

        def launch(job: Job, attempt: int) -> None:
            try:
                future = self.submit(job, stop)
            except Exception as error:
                raise self.explain(error)  # noqa: B904
            flying[future] = job, attempt
            future.add_done_callback(landed.put)

        try:
            while True:
                while len(flying) < _JOBS_A_SLOT * self.slots() and (job := next(waiting, None)):
                    launch(job, 1)
                if not flying:
                    return
                if time.monotonic() - ticked >= _TICK:
                    tick()
                    ticked = time.monotonic()
                try:
                    future = landed.get(timeout=_TICK)
                except queue.Empty:
                    continue
                job, attempt = flying.pop(future)
                try:
                    records = future.result()
                except Exception as error:
                    if attempt == self.tries or isinstance(error, (InputError, *self.final)):
                        raise self.explain(error)  # noqa: B904
                    launch(job, attempt + 1)
                else:
                    yield from records
        finally:
            stop.set()
            for future in flying if self.can_cancel else ():
                future.cancel()


@contextmanager
def open_pool(
    scenarios: Sequence[Scenario],
    *,
    runs: int = MAX_RUNS,
    workers: int | None = None,
    executor: Any = None,
    reserved: int = 0,
) -> Iterator[Pool]:
    """Workers for any number of calls of `Pool.run`. What the caller opened is left open.

    Args:
        scenarios: Those that will be run, or others with towns as large.
        runs: The most seeds that will be run at once, if they are few.
        workers: The number of cores to use, or of jobs that `executor` runs at once.
        executor: An `Executor`, a Dask client or a scheduler's address. By default, this machine.
        reserved: Bytes of this machine's memory to leave for results.
    """
    if executor is None:
        towns = choose_workers(scenarios, runs, workers, reserved)
        threads_a_town = choose_threads_a_town(scenarios, workers, towns)
        memory = machine.free_memory() - reserved
        if threads_a_town == 1 and processes.suit(scenarios, runs, towns, memory):
            compile_kernels(scenarios)  # once, and not in every worker
            with processes.Workers(towns) as own:
                yield replace(_lent(own, towns, memory), can_cancel=False)
        else:
            with _threads(towns, threads_a_town, memory) as pool:
                yield pool
    elif isinstance(executor, str) or _is_dask_client(executor):
        with open_cluster(executor, workers) as cluster:
            yield Pool(
                cluster.submit,
                cluster.slots,
                cluster.memory_each(),
                tries=3,
                explain=cluster.explain,
                final=(cluster.killed_workers,),  # Dask has tried such a job again already
            )
    elif not isinstance(executor, type) and callable(getattr(executor, "submit", None)):
        yield _lent(executor, workers, machine.free_memory() - reserved)
    else:
        raise InputError(
            "executor: expected a concurrent.futures executor, a Dask client or a scheduler's "
            f"address, not {executor!r}"
        )


def _is_dask_client(executor: object) -> bool:
    distributed = sys.modules.get("distributed")
    return distributed is not None and isinstance(executor, distributed.Client)


@contextmanager
def _threads(count: int, threads_a_town: int, memory: int) -> Iterator[Pool]:
    days: dict[int, int] = {}
    threads = ThreadPoolExecutor(count, thread_name_prefix="covidtown")

    def submit(job: Job, stop: threading.Event) -> Pending:
        compile_kernels(job.scenarios)  # here, where Ctrl-C reaches it
        return threads.submit(do_job, job, stop, threads_a_town, days)

    try:
        yield Pool(submit, lambda: count, memory / count, days=days)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _lent(executor: Executor, workers: int | None, memory: int) -> Pool:
    # Executors have no public way to tell their size.
    slots = workers or getattr(executor, "_max_workers", None) or os.cpu_count() or 1

    def submit(job: Job, stop: threading.Event) -> Pending:
        return executor.submit(do_sent_job, this_version(), pack_job(job))

    def explain(error: Exception) -> Exception:
        if not isinstance(error, BrokenExecutor):
            return error
        return InputError(
            f"executor: it has lost a worker and takes no more jobs ({error}). "
            "Run the study again, with a new executor if you gave one. With out=, it goes on."
        )

    return Pool(submit, lambda: slots, memory / slots, tries=2, explain=explain)
