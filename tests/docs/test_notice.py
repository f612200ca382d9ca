"""NOTICE.md credits whatever is shipped."""

import re

from tests import ROOT

PATHS = re.findall(r"`((?:src|docs|scripts)/[^` ]+)", (ROOT / "NOTICE.md").read_text("utf-8"))
# A scenario cites its sources beside each value.
NO_TABLES = {"", ".py", ".typed", ".css", ".html", ".js", ".toml"}


def test_every_shipped_table_and_picture_is_listed():
    tables = {
        file
        for file in (ROOT / "src/covidtown").rglob("*")
        if file.suffix not in NO_TABLES and "__pycache__" not in file.parts
    }
    pictures = {file for file in (ROOT / "docs").rglob("*") if file.suffix in (".svg", ".png")}
    assert tables
    assert (tables | pictures) - {file for path in PATHS for file in ROOT.glob(path)} == set()


def test_every_listed_file_exists():
    assert [path for path in PATHS if not any(ROOT.glob(path))] == []
