"""What the lab assumes of Streamlit's internals."""

import re
from pathlib import Path

import pytest
import streamlit
from streamlit.web.server.server_util import is_url_from_allowed_origins

from covidtown.lab import internals

LAB = Path(internals.__file__).parent


def test_the_lookups_to_silence_are_all_that_streamlit_has():
    found = {name for name in vars(internals.net_util) if re.fullmatch(r"get_\w+_ip", name)}
    assert found == set(internals.ADDRESS_LOOKUPS), "Streamlit changed: revise lab/internals.py"


def test_streamlit_refuses_another_site_without_a_lookup(monkeypatch):
    for lookup in internals.ADDRESS_LOOKUPS:
        monkeypatch.setattr(internals.net_util, lookup, lambda: pytest.fail("looked up"))
    internals.keep_offline()
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")


def test_no_other_file_reaches_into_streamlit():
    inward = re.compile(r"from streamlit|import streamlit\.|\bst\.(_|runtime|web|config\b)")
    files = [file.name for file in LAB.rglob("*.py") if inward.search(file.read_text("utf-8"))]
    assert files == ["internals.py"]


def test_the_elements_that_the_templates_name_exist():
    templates = "".join(file.read_text("utf-8") for file in LAB.glob("templates/*"))
    named = set(re.findall(r'data-testid="(\w+)"', templates))
    for script in Path(streamlit.__file__).with_name("static").rglob("*.js"):
        named -= set(re.findall(r"\bst[A-Z]\w+", script.read_text("utf-8")))
    assert not named, "Streamlit changed: revise lab/templates/"
