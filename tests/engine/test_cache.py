"""A damaged or foreign cache costs a compilation, which is announced."""

import os
import subprocess
import sys

import pytest

from covidtown.engine import compiler
from covidtown.report.files import chart_library

DAMAGE = {
    "empty": lambda content: b"",
    "cut off": lambda content: content[:-100],
    "zeroed": lambda content: bytes(len(content)),
    "one bit": lambda content: content[:999] + bytes([content[999] ^ 1]) + content[1000:],
}
each_damage = pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)

TINY = "from covidtown.engine.compiler import entry\nprint(entry(lambda n: 2 * n)(21))"


def double(number):
    return 2 * number


@pytest.fixture
def notices(monkeypatch, capsys):
    """Calls a kernel as a new process would, and counts the notices."""

    def start(folder):
        monkeypatch.setattr(compiler, "kernel_folder", lambda: folder)
        monkeypatch.setattr(compiler._notice, "is_given", False)
        kernel = compiler.entry(double)
        assert (kernel(2), kernel(0.25)) == (4, 0.5)
        return capsys.readouterr().err.count("Compiling")

    return start


@each_damage
def test_a_damaged_kernel_is_compiled_again(notices, tmp_path, damage):
    assert [notices(tmp_path), notices(tmp_path)] == [1, 0]
    for file in tmp_path.iterdir():
        file.write_bytes(damage(file.read_bytes()))
    assert [notices(tmp_path), notices(tmp_path)] == [1, 0]


def test_without_a_usable_folder_every_start_compiles(notices, tmp_path):
    (tmp_path / "file").touch()
    assert [notices(None), notices(tmp_path / "file"), notices(tmp_path / "file")] == [1, 1, 1]


def test_each_processor_compiles_once_and_says_so(tmp_path):
    (tmp_path / "tiny.py").write_text(TINY)

    def compiles(**processor):
        env = {**os.environ, "COVIDTOWN_CACHE_DIR": str(tmp_path), **processor}
        call = [sys.executable, tmp_path / "tiny.py"]
        done = subprocess.run(call, env=env, capture_output=True, text=True, check=True)
        assert done.stdout == "42\n"
        return "Compiling" in done.stderr

    assert [compiles(), compiles(NUMBA_CPU_NAME="generic"), compiles()] == [True, True, False]


@each_damage
def test_a_damaged_chart_library_is_built_again(monkeypatch, tmp_path, damage):
    script, built = "vegaEmbed();" * 200, []
    monkeypatch.setenv("COVIDTOWN_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("vl_convert.javascript_bundle", lambda: built.append(1) or script)
    library = chart_library.__wrapped__
    assert library() == script
    (file,) = (tmp_path / "charts").iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [library(), library(), len(built)] == [script, script, 2]


def test_running_without_the_compiler_is_refused_with_a_sentence():
    command = [sys.executable, "-m", "covidtown", "run", "baseline"]
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("Error: NUMBA_DISABLE_JIT is set")
