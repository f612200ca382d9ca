import itertools
import math
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import closing
from multiprocessing import get_context

import pytest
from pandas.testing import assert_frame_equal

import covidtown as ct
from covidtown.ensemble import processes
from covidtown.ensemble.jobs import Job, plan_jobs
from covidtown.ensemble.pool import open_pool
from covidtown.simulation.limits import memory_needed

TINY = {"town.population": 1_000, "days": 30}
FAMILY = [ct.load_scenario(name, TINY) for name in ("baseline", "rapid", "delayed", "no-policy")]


@pytest.mark.parametrize(
    ("seeds", "slots", "towns", "sizes"),
    [(2, 2, math.inf, [4, 4]), (1, 2, math.inf, [2, 2]), (1, 9, 9, [1] * 4), (1, 1, 3, [3, 1])],
)
def test_a_family_is_split_for_idle_cores_or_tight_memory(seeds, slots, towns, sizes):
    jobs = plan_jobs(FAMILY, range(seeds), slots, towns * memory_needed(FAMILY[0]))
    assert [len(job.scenarios) for job in jobs] == sizes


def test_endless_jobs_are_taken_lazily_and_can_be_given_up():
    seeds = itertools.count()
    with open_pool(FAMILY, workers=2) as pool:
        with closing(pool.run(Job(FAMILY[:1], seed) for seed in seeds)) as records:
            assert len({record.seed for record in itertools.islice(records, 5)}) == 5
        assert next(seeds) <= 5 + 2 * 3
        assert [record.seed for record in pool.run([Job(FAMILY[:1], 77)])] == [77]


def test_any_executor_gives_the_local_result_and_is_left_open():
    with ProcessPoolExecutor(1, get_context("spawn")) as processes:
        found = ct.run(FAMILY, runs=3, executor=processes)
        assert processes.submit(abs, -1).result() == 1
    assert_frame_equal(found.daily, ct.run(FAMILY, runs=3).daily, check_exact=True)


def test_each_job_checks_the_version_of_its_worker(monkeypatch):
    monkeypatch.setattr("covidtown.ensemble.jobs.this_version", lambda: "covidtown 9")
    with ThreadPoolExecutor(1) as threads, pytest.raises(ct.InputError, match="has covidtown 9"):
        ct.run(FAMILY, runs=1, executor=threads)


@pytest.mark.parametrize("executor", [4, ThreadPoolExecutor, "", "tcp://127.0.0.1:port"])
def test_what_is_no_executor_is_refused(executor):
    with pytest.raises(ct.InputError, match="address"):
        ct.run(FAMILY, executor=executor)


def test_a_missing_extra_gets_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ct.InputError, match=r'install .*"dask\[distributed\]>='):
        ct.run(FAMILY, executor="")


def test_a_long_study_of_a_country_goes_to_processes_with_the_same_result(monkeypatch):
    scenario = ct.load_scenario("germany", {"town.population": 2_000, "days": 20})
    on_threads = ct.run(scenario, runs=3, workers=2)
    monkeypatch.setattr(processes, "_LEAST_AGENT_DAYS", 1)
    monkeypatch.setattr("covidtown.ensemble.pool.do_job", None)  # what threads would call
    assert ct.run(scenario, runs=3, workers=2).daily.equals(on_threads.daily)
    with_function = ct.load_scenario(scenario, policy=lambda seen: [])
    assert not processes.suit([with_function], 3, 2, 10**12)
