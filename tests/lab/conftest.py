"""The real `covidtown lab` and real Chromium, started once for all tests that need them."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

PATIENCE = 180  # seconds, for a loaded machine; no step waits longer than it must
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    if chromium is None:
        stop = pytest.fail if os.environ.get("COVIDTOWN_NEEDS_BROWSER") else pytest.skip
        stop("the lab's browser test needs Chromium on the PATH: apt-get install chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def tab(browser, lab):
    """Opened once, as that is slow. The page may neither fail nor call another address."""
    # West of Greenwich, a date that is handled as a time shows the day before.
    page = browser.new_page(
        viewport={"width": 1366, "height": 1400}, timezone_id="America/Los_Angeles"
    )
    page.set_default_timeout(PATIENCE * 1000)
    expect.set_options(timeout=PATIENCE * 1000)
    requests, faults = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(lab)
    yield page
    page.close()
    assert not faults
    assert [url for url in requests if not url.startswith((lab, "data:", "blob:"))] == []


@pytest.fixture(scope="module")
def results_folder(tmp_path_factory):
    return tmp_path_factory.mktemp("results")


@pytest.fixture(scope="module")
def lab(results_folder):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = subprocess.Popen(
        [sys.executable, "-m", "covidtown", "lab", results_folder, "--port", str(port)],
        # A shell ignores Ctrl-C for its background jobs, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        deadline = time.monotonic() + PATIENCE
        while not (addresses := listening(server)):
            assert server.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.1)
        assert addresses == [("127.0.0.1", port)]
        yield f"http://127.0.0.1:{port}"
        server.send_signal(signal.SIGINT)
        assert server.wait(PATIENCE) == 130
    finally:
        server.kill()
        server.wait()


def listening(server):
    sockets = psutil.Process(server.pid).net_connections()
    return [tuple(each.laddr) for each in sockets if each.status == psutil.CONN_LISTEN]
