"""A real scheduler and two worker processes on loopback. The tests share them, in this order."""

import itertools
import json
import socket
import subprocess
import sys
import time
from concurrent.futures import Future
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest
from distributed import Client, KilledWorker
from pandas.testing import assert_frame_equal

import covidtown as ct
from covidtown.ensemble.cluster import Cluster
from covidtown.ensemble.store.writing import Writer

TINY = {"town.population": 2_000, "days": 30, "disease.initially_infected": 0.02}
STUDY = [ct.load_scenario(name, TINY) for name in ("baseline", "rapid")]
BETA = {"disease.infection_probability": (0.03, 0.2)}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder, processes = tmp_path_factory.mktemp("dask"), []
    file = folder / "scheduler.json"

    def start(*arguments):
        call = [sys.executable, "-m", "dask", *arguments, *LOOPBACK, "--scheduler-file", file]
        processes.append(subprocess.Popen(call, cwd=folder, stderr=subprocess.DEVNULL))
        return processes[-1]

    try:
        scheduler = start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        while not (file.exists() and file.read_text().rstrip().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=workers, start=start)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def kill_midway(monkeypatch, process):
    real = Writer.add

    def add(store, record):
        real(store, record)
        if record.seed == 10:
            process.kill()

    monkeypatch.setattr(Writer, "add", add)


def assert_as_local(results, runs):
    local = ct.run(STUDY, runs=runs)
    assert_frame_equal(results.daily, local.daily, check_exact=True)
    assert_frame_equal(results.summary, local.summary, check_exact=True)


def test_workers_of_another_version_are_refused(cluster, monkeypatch, tmp_path):
    monkeypatch.setattr("covidtown.simulation.version.__version__", "9.9")
    with pytest.raises(ct.InputError, match=r"worker on tcp://127\.0\.0\.1.* with covidtown 9\.9"):
        ct.run(STUDY, executor=cluster.address, out=tmp_path / "study")
    assert not (tmp_path / "study").exists()


def test_a_client_gives_the_local_result_and_is_left_open(cluster):
    with Client(cluster.address, set_as_default=False) as client:
        assert_as_local(ct.run(STUDY, runs=4, executor=client), runs=4)
        assert client.status == "running"


def test_the_flags_in_the_docs_keep_the_pages_on_loopback(cluster):
    page = (Path(__file__).parents[2] / "docs" / "studies.md").read_text(encoding="utf-8")
    commands = [line for line in page.splitlines() if line.startswith("dask ")]
    assert len(commands) == 2
    assert all(" ".join(LOOPBACK[2:]) in command for command in commands)
    for process in (cluster.scheduler, *cluster.workers):
        sockets = psutil.Process(process.pid).net_connections()
        assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("error", "tries", "message"),
    [(KilledWorker("job", None, 3), 1, "ended every worker"), (OSError("a hitch"), 3, "a hitch")],
)
def test_only_what_dask_has_not_retried_is_retried(cluster, monkeypatch, error, tries, message):
    sent = []

    def submit(self, job, stop):
        sent.append(Future())
        sent[-1].set_exception(error)
        return sent[-1]

    monkeypatch.setattr("covidtown.ensemble.cluster.Cluster.submit", submit)
    with pytest.raises((ct.InputError, OSError), match=message):
        ct.run(STUDY[0], runs=1, executor=cluster.address)
    assert len(sent) == tries


def test_a_study_survives_a_killed_worker(cluster, monkeypatch, tmp_path):
    kill_midway(monkeypatch, cluster.workers[0])
    assert_as_local(ct.run(STUDY, runs=60, executor=cluster.address, out=tmp_path), runs=60)
    assert cluster.workers[0].wait(timeout=10) != 0


def calibrated(**where):
    daily = ct.Simulation(STUDY[0], 99).run_until().daily
    data = daily[["date", "new_detected"]].rename(columns={"new_detected": "new_cases"})
    return ct.calibrate(STUDY[0], data, BETA, represents=2_000, trials=40, **where).trials


def searched(**where):
    return ct.search(STUDY[0], BETA, trials=24, runs=1, **where).trials


def ranked(**where):
    return ct.sensitivity(STUDY[0], BETA, samples=8, **where).indices


@pytest.mark.parametrize("study", [calibrated, searched, ranked])
def test_every_kind_of_study_survives_a_killed_worker(cluster, monkeypatch, study):
    victim = cluster.start("worker", "--nthreads", "1", "--no-nanny", "--name", study.__name__)
    submit, sent = Cluster.submit, itertools.count()

    def kill_at_the_tenth(*arguments):
        future = submit(*arguments)
        if next(sent) == 10:
            victim.kill()
        return future

    monkeypatch.setattr(Cluster, "submit", kill_at_the_tenth)
    with Client(cluster.address, set_as_default=False) as client:
        while study.__name__ not in str(client.scheduler_info()["workers"]):
            assert victim.poll() is None
            time.sleep(0.05)
        assert_frame_equal(study(executor=client), study(workers=1), check_exact=True)
    assert victim.wait(timeout=10) != 0


def test_a_study_that_loses_its_scheduler_says_so_and_goes_on_here(cluster, monkeypatch, tmp_path):
    kill_midway(monkeypatch, cluster.scheduler)
    monkeypatch.setattr("covidtown.ensemble.cluster.CONNECT_SECONDS", 2)
    with pytest.raises(ct.InputError, match="has stopped answering"):
        ct.run(STUDY, runs=60, executor=cluster.address, out=tmp_path)
    with pytest.warns(ct.InputWarning, match="of the 120 runs"):
        assert len(ct.open_results(tmp_path).summary) > 1
    assert_as_local(ct.run(STUDY, runs=60, out=tmp_path), runs=60)


@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer_is_named(monkeypatch, listens):
    monkeypatch.setattr("covidtown.ensemble.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listens:
            silent.listen()
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(ct.InputError, match=f"no Dask scheduler answers at {address}"):
            ct.run(STUDY, executor=address)
