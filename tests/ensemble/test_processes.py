"""A study on worker processes stops without a traceback, and leaves no process behind."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs signals")

SCRIPT = """
import signal
from covidtown.cli import main
from covidtown.ensemble import pool, processes
signal.signal(signal.SIGINT, signal.default_int_handler)
pool.choose_workers, processes.suit = (lambda *_: 2), (lambda *_: True)
main()
"""


def wait_until(is_so):
    deadline = time.monotonic() + 300  # the kernels may have to be compiled
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("ending", "status", "is_at_work"),
    [("SIGINT", 130, False), ("SIGTERM", 143, True), ("SIGKILL", -9, False)],
)
def test_a_signal_ends_the_workers(tmp_path, ending, status, is_at_work):
    command = [sys.executable, "-c", SCRIPT, "run", "baseline", "--runs", "9000", "--out", tmp_path]
    command += ["--set", "town.population=1000", "--set", "days=20", "--workers", "2"]
    study = psutil.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    children = []
    try:
        wait_until(lambda: study.poll() is not None or len(study.children()) >= 4)  # 2 keep books
        children = study.children()
        if is_at_work:
            wait_until(lambda: list(tmp_path.glob("summary/part-*")))
        else:
            time.sleep(0.2)  # the workers are importing
        # A terminal signals all of its processes.
        (os.killpg if ending == "SIGINT" else os.kill)(study.pid, getattr(signal, ending))
        _, error = study.communicate(timeout=60)
        wait_until(lambda: all(map(has_ended, children)))
    finally:
        for each in (study, *children):
            if not has_ended(each):
                each.kill()
    assert study.returncode == status
    assert "Traceback" not in error
    if ending != "SIGKILL":
        assert error.splitlines()[-1].startswith("Stopped. Finished runs are kept")
