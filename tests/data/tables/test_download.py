"""`--observed rki`, against a server on loopback."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest

from covidtown import InputError, InputWarning, country
from covidtown.data import read_all
from covidtown.data.counts.rki import FILES
from covidtown.data.policies.download import OXFORD_FILE

CASES = b"Datum,PS_COVID_Faelle\n2020-03-02,10\n2020-03-03,30\n"
DEATHS = b"Berichtsdatum,Todesfaelle_gesamt\n2020-03-03,2\n2020-03-04,5\n"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        status, body, missing = self.server.answers[self.path.removeprefix("/")]
        self.send_response(status)
        self.send_header("Content-Length", str(len(body) + missing))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(autouse=True)
def server(tmp_path, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked = []
        server.answers = {FILES[0]: (200, CASES, 0), FILES[1]: (200, DEATHS, 0)}
        monkeypatch.setenv("COVIDTOWN_RKI_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("COVIDTOWN_CACHE_DIR", str(tmp_path))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_both_files_are_fetched_once(server):
    for _ in range(2):
        series = read_all("rki")
        assert list(series["new_cases"]) == [10, 30]
        assert series["total_deaths"][pd.Timestamp("2020-03-04")] == 5
    assert len(server.asked) == 2


def test_without_a_network_it_warns_and_goes_on(server):
    server.shutdown()
    server.server_close()
    with pytest.warns(InputWarning, match="could not be downloaded"):
        assert read_all(["rki"]) == {}


@pytest.mark.parametrize("answer", [(404, b"", 0), (200, b"<html>Log in", 0), (200, DEATHS, 9)])
def test_a_bad_answer_is_not_kept(server, answer):
    good, server.answers[FILES[1]] = server.answers[FILES[1]], answer
    with pytest.warns(InputWarning, match="Todesfaelle_Deutschland.csv could not"):
        assert list(read_all("rki")) == ["new_cases"]
    server.answers[FILES[1]] = good
    assert list(read_all("rki")["total_deaths"]) == [2, 5]
    assert len(server.asked) == 3


@pytest.mark.parametrize("lines_left", [0, -1])
def test_a_copy_that_is_cut_off_is_fetched_again(server, tmp_path, lines_left):
    read_all("rki")
    copy = tmp_path / "rki" / "COVID-19-Todesfaelle_Deutschland.csv"
    copy.write_bytes(b"".join(copy.read_bytes().splitlines(keepends=True)[:lines_left]))
    assert list(read_all("rki")["total_deaths"]) == [2, 5]
    assert len(server.asked) == 3


def test_a_copy_without_a_checksum_is_used(server, tmp_path):
    read_all("rki")
    (tmp_path / "rki" / "COVID-19-Todesfaelle_Deutschland.checksum").unlink()
    assert list(read_all("rki")["total_deaths"]) == [2, 5]
    assert len(server.asked) == 2


def test_a_folder_that_cannot_be_written_loses_only_the_copy(tmp_path):
    (tmp_path / "rki").write_text("a file in the way")
    with pytest.warns(InputWarning, match="cannot be kept"):
        assert len(read_all("rki")) == 2


@pytest.mark.filterwarnings("ignore:.*has no value")
def test_the_oxford_tracker_is_fetched_once_and_a_bad_answer_is_refused(server, monkeypatch):
    monkeypatch.setenv("COVIDTOWN_OXCGRT_URL", f"http://127.0.0.1:{server.server_port}")
    server.answers[OXFORD_FILE] = (200, b"<html>Log in", 0)
    with pytest.raises(InputError, match="could not be downloaded"):
        country("Belgium", "oxcgrt")
    server.answers[OXFORD_FILE] = (200, b"CountryCode,Date,C1M_School closing\nBEL,20200316,3", 0)
    with pytest.raises(InputError, match="oxcgrt: the file has no rows for Italy"):
        country("Italy", "oxcgrt")
    with pytest.warns(InputWarning, match="no flag"):
        assert country("BEL", "oxcgrt").policies["school_closure"].strength == {"2020-03-16": 1}
    assert len(server.asked) == 2
