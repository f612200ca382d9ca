"""Runs the examples in the README and the docs. docs/architecture.md gives the convention."""

import ast
import json
import re
import shlex
import textwrap
from contextlib import nullcontext, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import altair as alt
import pytest
import typer

import covidtown as ct
from covidtown.cli import app
from covidtown.ensemble import running
from covidtown.scenario import loading
from tests import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
POPULATION, RUNS = 2_000, 2

FENCE = re.compile(r"^ *```(\w*)[^\n]*\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)
NOT_RUN = re.compile(r"<!-- not run: \S[^\n]*-->\s*\Z")


class Example(NamedTuple):
    language: str
    code: str
    line: int
    lead: str  # the text since the previous block

    @property
    def is_run(self):
        return not NOT_RUN.search(self.lead)


def examples_in(text):
    found, end = [], 0
    for block in FENCE.finditer(text):
        line = text.count("\n", 0, block.start(2))
        found.append(Example(block[1], textwrap.dedent(block[2]), line, text[end : block.start()]))
        end = block.end()
    return [each for each in found if each.language in ("python", "toml") or commands_in(each)]


def commands_in(example):
    if example.language not in ("sh", "bash", "shell", "console"):
        return []
    lines = (line.removeprefix("$ ") for line in example.code.replace("\\\n", " ").splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("covidtown ")]


def run_command(words, is_run):
    words, target = (words[:-2], words[-1]) if words[-2:-1] == [">"] else (words, None)
    command = typer.main.get_command(app)
    if not is_run:  # its flags must still exist
        command.commands[words[0]].make_context(words[0], words[1:])
        return
    with (
        open(target, "w", encoding="utf-8") if target else nullcontext() as file,
        redirect_stdout(file) if file else nullcontext(),
    ):
        assert not command.main(words, "covidtown", standalone_mode=False)


def run_page(page):
    namespace = {"__name__": "__main__"}
    for example in examples_in(page.read_text("utf-8")):
        print(f"{page.name}, line {example.line}")
        if example.language == "python":
            # The blank lines make a traceback point into the page.
            code = compile("\n" * example.line + example.code, str(page), "exec")
            if example.is_run and not page.with_suffix(".ipynb").exists():  # which has a test
                exec(code, namespace)
        elif example.language == "toml" and example.is_run:
            file = Path(["example.toml", *re.findall(r"`([\w-]+\.toml)`", example.lead)][-1])
            file.write_text(example.code, "utf-8")
            ct.run(file, runs=1)
        for words in commands_in(example):
            run_command(words, example.is_run)


@pytest.fixture(autouse=True)
def small_studies(monkeypatch, tmp_path):
    """Small towns and few seeds. The days stay, as examples name dates."""
    check, run = loading.check, running.run

    def check_small(draft, *arguments):
        if "trial" not in arguments:  # on which R0 is measured
            draft.override("town.population", POPULATION, "the tests")
        return check(draft, *arguments)

    def run_few(scenarios, runs=RUNS, *arguments, **options):
        return run(scenarios, min(runs, RUNS), *arguments, **options)

    monkeypatch.setattr(loading, "check", check_small)
    monkeypatch.setattr(running, "run", run_few)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples_in(page.read_text("utf-8"))], ids=lambda p: p.name
)
def test_the_examples_of_a_page_run(page):
    run_page(page)


def test_the_notebook_runs_alone_and_draws_its_charts():
    cells = json.loads((ROOT / "docs" / "tutorial.ipynb").read_text("utf-8"))["cells"]
    namespace, shown = {}, []
    for cell in cells:
        if cell["cell_type"] == "code":
            code = ast.parse("".join(cell["source"]))
            last = code.body.pop() if isinstance(code.body[-1], ast.Expr) else None
            exec(ast.unparse(code), namespace)
            if last:  # Jupyter shows a cell's last expression
                shown.append(eval(ast.unparse(last), namespace))
    charts = [each for each in shown if isinstance(each, alt.TopLevelMixin)]
    assert charts
    assert all(chart._repr_mimebundle_() for chart in charts)


@pytest.mark.parametrize(
    "block",
    [
        "```python\nimport covidtown as ct\nct.run('basline')\n```",
        "```toml\ndayz = 3\n```",
        "```sh\ncovidtown show \\\n  basline  # a comment\n```",
    ],
)
def test_a_broken_example_fails_unless_it_is_marked(block, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(f"Text.\n\n{block}\n")
    with pytest.raises(ct.InputError, match="Did you mean"):
        run_page(page)
    page.write_text(f"<!-- not run: it is broken -->\n{block}\n")
    run_page(page)
