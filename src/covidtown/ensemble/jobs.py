"""Cuts a study into jobs, and does one wherever it is sent."""

import importlib
import math
import pickle
import socket
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future
from typing import NamedTuple

from covidtown.ensemble.branching import families, run_seed
from covidtown.errors import InputError
from covidtown.scenario.parameters import Scenario
from covidtown.simulation import compile_kernels
from covidtown.simulation.limits import agent_days, memory_needed
from covidtown.simulation.record import Record
from covidtown.simulation.version import this_version
from covidtown.support.progress import LONG_RUN

Pending = Future[list[Record]]

# A job's records come back together, so a job is kept to a few seconds where one run allows it.
_MOST_AGENT_DAYS = 300_000_000
_MOST_SCENARIOS = 32

_SEND_BY_VALUE = "Define it at the top of a module, or `pip install cloudpickle`"

_compiling = threading.Lock()


class Job(NamedTuple):
    """Scenarios to run on one seed. Those that start alike share their first days."""

    scenarios: Sequence[Scenario]
    seed: int


def plan_jobs(
    scenarios: Sequence[Scenario],
    seeds: Sequence[int],
    slots: int,
    memory_each: float,
    is_done: Callable[[str, int], bool] | None = None,
) -> Iterator[Job]:
    """Jobs for `slots` workers, seed by seed, so that a study cut short is still paired."""
    groups = families(scenarios)
    jobs_wanted = math.ceil(slots / max(1, len(seeds) * len(groups)))
    sizes = [_job_size(family, jobs_wanted, memory_each) for family in groups]
    for seed in seeds:
        for family, size in zip(groups, sizes, strict=True):
            left = [each for each in family if not (is_done and is_done(each.name, seed))]
            for start in range(0, len(left), size):
                yield Job(left[start : start + size], seed)


def _job_size(family: Sequence[Scenario], jobs_wanted: int, memory: float) -> int:
    longest = max(family, key=lambda scenario: scenario.days)
    most = min(
        len(family) / jobs_wanted,
        memory / memory_needed(longest),  # at worst, each scenario holds a copy of the town
        _MOST_AGENT_DAYS / agent_days(longest),
        _MOST_SCENARIOS,
    )
    return max(1, int(most))


def do_job(
    job: Job,
    stop: threading.Event | None = None,
    threads: int = 1,
    days: dict[int, int] | None = None,
) -> list[Record]:
    """The job's records. Once `stop` is set, the job is given up at the end of the day.

    A long run notes its day in `days`, under its thread's number.
    """
    is_long = any(agent_days(each) > LONG_RUN for each in job.scenarios)

    def each_day(day: int) -> None:
        if stop is not None and stop.is_set():
            raise CancelledError
        if is_long and days is not None:
            days[threading.get_ident()] = day

    return list(run_seed(job.scenarios, job.seed, each_day, threads))


def pack_job(job: Job) -> bytes:
    """A job for another process. cloudpickle can send the functions of a notebook or script."""
    named = ", ".join(each.name for each in job.scenarios if each.policy_function is not None)
    if not named:
        return pickle.dumps(job)
    try:
        dumps = importlib.import_module("cloudpickle").dumps
        cure = "Let it use no open file, lock or connection from outside itself"
    except ImportError:
        dumps, cure = pickle.dumps, _SEND_BY_VALUE
    try:
        return bytes(dumps(job))
    except Exception as error:  # whatever the function refers to may refuse in its own way
        raise InputError(
            f"{named}: the policy function cannot be sent to other processes ({error}). "
            f"{cure}, or run without executor=."
        ) from None


def do_sent_job(version: str, pickled_job: bytes) -> list[Record]:
    """Do a job from another process. It is unpickled only by the version that pickled it."""
    if version != this_version():
        raise other_version(socket.gethostname(), this_version(), version)
    try:
        job = pickle.loads(pickled_job)
    except (ImportError, AttributeError) as error:  # the versions agree, so it is the user's code
        raise InputError(
            f"the worker on {socket.gethostname()} cannot load the policy function ({error}). "
            "Install its module on every worker, or define it in the script or notebook itself "
            "and `pip install cloudpickle`."
        ) from None
    with _compiling:
        compile_kernels(job.scenarios)
    return do_job(job)


def other_version(worker: str, found: str, wanted: str) -> InputError:
    return InputError(
        f"the worker on {worker} has {found}, and the study was started with {wanted}. "
        "Install the same version on every worker, and restart the workers."
    )
