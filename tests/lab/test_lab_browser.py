"""The real `covidtown lab` in real Chromium."""

import os
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest
import typer
from playwright.sync_api import expect, sync_playwright

import covidtown as ct
from covidtown.cli import app
from covidtown.report.answer import answer
from covidtown.report.study import study_of

PATIENCE = 180  # seconds, for a loaded machine; no step waits longer than it must
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


@pytest.fixture
def page():
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    if chromium is None:
        stop = pytest.fail if os.environ.get("COVIDTOWN_NEEDS_BROWSER") else pytest.skip
        stop("the lab's browser test needs Chromium on the PATH: apt-get install chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        # West of Greenwich, a date that is handled as a time shows the day before.
        page = browser.new_page(
            viewport={"width": 1366, "height": 1400}, timezone_id="America/Los_Angeles"
        )
        page.set_default_timeout(PATIENCE * 1000)
        expect.set_options(timeout=PATIENCE * 1000)
        yield page
        browser.close()


@pytest.fixture
def lab(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    server = subprocess.Popen(
        [sys.executable, "-m", "covidtown", "lab", "--port", str(port)],
        cwd=tmp_path,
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
        yield server, f"http://127.0.0.1:{port}"
    finally:
        server.kill()
        server.wait()


def listening(server):
    sockets = psutil.Process(server.pid).net_connections()
    return [tuple(each.laddr) for each in sockets if each.status == psutil.CONN_LISTEN]


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()


def download(page, label, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    file = folder / started.value.suggested_filename
    started.value.save_as(file)
    return file


def upload(page, name, content):
    file = {"name": name, "mimeType": "text/csv", "buffer": content.encode()}
    page.locator(".st-key-uploads input[type=file]").set_input_files(file)


def test_change_a_date_upload_download_and_repeat_it_on_the_command_line(
    page, lab, tmp_path, monkeypatch
):
    server, address = lab
    requests, faults = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: faults.append(error))
    page.goto(address)
    page.get_by_text("Town size, runs and scale").click()
    choose(page, "Agents in the town", "8,200")
    expect(page.get_by_text("here in one of 8,200").first).to_be_visible()
    choose(page, "Runs of each scenario", "5")
    done = page.get_by_text("All 5 runs of each scenario")
    expect(done).to_be_visible()
    expect(page.get_by_role("button", name="Deploy")).to_have_count(0)

    headline = page.locator(".lab-headline")
    start = page.locator(".st-key-policy-leisure_closure").get_by_role("slider").first
    start.press("ArrowRight")
    expect(headline).to_contain_text("Against germany, my-plan")
    expect(done).to_be_visible()
    expect(start).to_be_focused()

    page.get_by_role("tab", name="Epidemic").click()
    upload(page, "cases.csv", "land,date,new_cases\nA,2020-03-20,9000\nB,2020-03-20,1\n")
    expect(page.locator(".lab-error")).to_contain_text("cases.csv")
    page.get_by_role("textbox", name="Region, if").fill("A")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Black dots are the reported cases in cases.csv")).to_be_visible()
    expect(page.locator(".role-legend-label").get_by_text("observed").first).to_be_visible()
    expect(page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")

    download(page, "germany.toml", tmp_path)
    scenario = ct.load_scenario(download(page, "my-plan.toml", tmp_path))
    assert scenario.strengths_of(scenario.policies["leisure_closure"])[0] == (range(28, 70), 0.7)
    table = pd.read_csv(download(page, "Table of runs", tmp_path))
    assert "reported cases in cases.csv" in download(page, "Report", tmp_path).read_text("utf-8")

    monkeypatch.chdir(tmp_path)
    words = shlex.split(page.get_by_test_id("stCode").inner_text())[1:]
    typer.main.get_command(app).main([*words, "--out", "again"], standalone_mode=False)
    again = ct.open_results("again").summary
    pd.testing.assert_frame_equal(table, again[table.columns], check_dtype=False, rtol=1e-12)
    expect(headline).to_have_text(answer(study_of(ct.open_results("again"))).headline)

    assert not faults
    assert [url for url in requests if not url.startswith((address, "data:", "blob:"))] == []
    server.send_signal(signal.SIGINT)
    assert server.wait(PATIENCE) == 130
