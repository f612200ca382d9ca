"""The manual builds in MkDocs' strict mode, where a dead link or anchor is an error."""

import shutil
import subprocess
import sys

import pytest

import covidtown as ct
from tests import ROOT


def build(checkout, site):
    command = [sys.executable, "-m", "mkdocs", "build", "--site-dir", site]
    return subprocess.run(command, cwd=checkout, capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    built = build(ROOT, folder)
    assert built.returncode == 0, built.stderr
    return folder


def test_the_api_page_has_every_public_name(site):
    page = (site / "api.html").read_text("utf-8")
    assert [name for name in ct.__all__ if f'id="covidtown.{name}"' not in page] == ["__version__"]


def test_links_out_of_the_docs_lead_into_the_site(site):
    defaults = "src/covidtown/scenario/defaults.toml"
    assert f'href="repository/{defaults}"' in (site / "reference.html").read_text("utf-8")
    assert (site / "repository" / defaults).read_bytes() == (ROOT / defaults).read_bytes()
    assert 'href="tutorial.html"' in (site / "index.html").read_text("utf-8")


def test_a_bar_in_a_table_stays_in_its_cell(site):
    assert "<td><code>--scale town|national</code></td>" in (site / "reference.html").read_text(
        "utf-8"
    )


def test_a_dead_link_out_of_the_docs_is_still_reported(tmp_path):
    shutil.copy(ROOT / "scripts" / "site_links.py", tmp_path)
    (tmp_path / "mkdocs.yml").write_text("site_name: a\nstrict: true\nhooks: [site_links.py]\n")
    (tmp_path / "README.md").write_text("[A page](docs/page.md)")
    (tmp_path / "docs").mkdir()
    (tmp_path / "docs" / "page.md").write_text("[Home](../README.md) and [more](../gone.toml)")
    built = build(tmp_path, tmp_path / "site")
    assert built.returncode != 0
    assert "gone.toml" in built.stderr
    assert "README.md" not in built.stderr
