import datetime as dt
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import covidtown
from covidtown.cli import main
from covidtown.cli.options import read_settings

CASES = str(Path(__file__).parents[1] / "samples" / "calibration_cases.csv")
SMALL = ["--runs", "2", "--set", "town.population=1000", "--set", "days=30"]


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs the command line in an empty folder; gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["covidtown", *arguments])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, *capsys.readouterr()

    return call


@pytest.mark.parametrize("arguments", [["--help"], ["run", "--help"]])
def test_help_imports_nothing_heavy(arguments):
    call = [sys.executable, "-X", "importtime", "-m", "covidtown", *arguments]
    done = subprocess.run(call, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "Usage: covidtown" in done.stdout
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "pandas", "altair", "covidtown.scenario"}


def test_the_public_names_exist():
    assert all(hasattr(covidtown, name) for name in covidtown.__all__)
    assert not hasattr(covidtown, "load_scenarios")


def test_scenarios_lists_the_presets(command):
    status, out, _ = command("scenarios")
    assert status == 0
    assert {line.split()[0] for line in out.splitlines()} >= {
        *("baseline", "rapid", "delayed", "zero-deficit"),
        *("reopening", "reopening-zero-deficit", "no-policy", "no-virus", "second-wave"),
        "germany-2020",
    }


def test_show_prints_toml_and_warns_on_standard_error(command):
    status, out, err = command("show", "baseline", "--set", "policies.telework.start=500")
    assert status == 0
    assert tomllib.loads(out)["policies"]["telework"]["start"] == 500
    assert err.startswith("Warning: baseline: policies.telework.start: 500 is after")
    assert err.count("\n") == 1


def test_set_reads_values_as_people_type_them():
    typed = ["a=8", "b = .5", "c=False", "d=2020-03-10", "e=zero_deficit", "f=[1, 2]", 'g="x=y"']
    assert read_settings(typed) == {
        **{"a": 8, "b": 0.5, "c": False, "d": dt.date(2020, 3, 10)},
        **{"e": "zero_deficit", "f": [1, 2], "g": "x=y"},
    }


def test_run_prints_a_summary_and_writes_a_report(command, tmp_path):
    status, out, _ = command("run", "baseline", "rapid", *SMALL, "--scale", "national")
    assert status == 0
    assert "baseline" in out
    assert "Difference from baseline" in out
    (report,) = tmp_path.glob("results/baseline+rapid-*/report.html")
    assert "rapid" in report.read_text(encoding="utf-8")
    assert out.endswith(f"Report: {report.relative_to(tmp_path)}\n")


def test_run_hands_on_the_folder_and_the_scheduler(command, monkeypatch):
    def tell(*_, out, executor, **__):
        raise covidtown.InputError(f"{out} on {executor}")

    monkeypatch.setattr("covidtown.ensemble.running.run", tell)
    assert "mine on there" in command("run", "baseline", "--out", "mine", "--scheduler", "there")[2]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["basline"], "Did you mean baseline?"),
        (["baseline", "--set", "days"], "KEY=VALUE"),
        (["baseline", "--set", "dais=3"], "Did you mean days?"),
        (["baseline", "--runs", "0"], "runs"),
        (["baseline", "--scale", "world"], "national"),
        (["baseline", "--observed", "gone.csv"], "gone.csv"),
        (["baseline", "--out", "a_file"], "--out"),
        (["baseline", "--out", "a_file/below"], "--out"),
    ],
)
def test_bad_input_is_refused_before_any_work(command, monkeypatch, tmp_path, arguments, expected):
    monkeypatch.setattr(covidtown.Simulation, "__init__", lambda *_, **__: pytest.fail("it ran"))
    (tmp_path / "a_file").touch()
    status, out, err = command("run", *arguments)
    assert (status, out) == (2, "")
    assert expected in err
    assert [path.name for path in tmp_path.iterdir()] == ["a_file"]


@pytest.mark.parametrize(
    ("arguments", "work"),
    [
        (["run", "baseline"], "ensemble.running.run"),
        (["run", "baseline", *SMALL], "report.page.write_study"),
        (["reproduce"], "studies.reproduction.reproduce.reproduce"),
        (["search", "baseline"], "studies.search.study.answer"),
        (["sensitivity", "baseline"], "studies.sensitivity.study.run_design"),
        (["calibrate", "baseline", "--observed", CASES], "studies.calibration.fitting.solve"),
    ],
)
def test_ctrl_c_says_how_to_resume(command, monkeypatch, tmp_path, arguments, work):
    def interrupt(*_, **__):
        (tmp_path / "study").mkdir(exist_ok=True)
        raise KeyboardInterrupt

    monkeypatch.setattr(f"covidtown.{work}", interrupt)
    status, _, err = command(*arguments, "--out", "study")
    assert status == 130
    assert "kept in study. Run the same command again to resume." in err


def test_ctrl_c_names_no_folder_that_is_not_there(command, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("covidtown.ensemble.running.run", interrupt)
    status, _, err = command("run", "baseline")
    assert status == 130
    assert "Nothing was stored yet" in err


def test_a_citys_file_runs_with_its_own_data_and_name(command):
    city = ["Belgium", "--region", "Ghent", "--population", "260000"]
    assert command("country", *city, "--out", "ghent.toml")[0] == 0
    assert command("country", *city)[1] == Path("ghent.toml").read_text()
    Path("cases.csv").write_text("date,city,new_cases\n2020-03-02,Ghent,1\n2020-03-02,Spa,2\n")
    options = ["--observed", "cases.csv", "--scale", "national", "--out", "study"]
    status, out, err = command("run", "ghent.toml", *SMALL, *options)
    assert (status, "region: Ghent" in err) == (0, True)
    for text in (out, Path("study/report.html").read_text(encoding="utf-8")):
        assert "Scaled to Ghent" in " ".join(text.split())
        assert "National scale" not in text


def test_the_answer_is_also_given_for_a_period(command):
    arguments = ["run", "baseline", "rapid", *SMALL, "--out", "study"]
    assert "By 20 March 2020 it " in " ".join(
        command(*arguments, "--until", "2020-03-20")[1].split()
    )
    assert "From 12 March 2020 it " in " ".join(
        command("report", "study", "--since", "10")[1].split()
    )
    status, _, errors = command("report", "study", "--until", "2021-01-01")
    assert status == 2
    assert "--until: 2021-01-01 is not within the run" in errors
