"""The released presets keep their results to the last digit."""

import os
import platform
import subprocess
import sys

import pytest

from covidtown.scenario.sources import describe_presets
from tests import SAMPLES
from tests.digests import COUNTRIES, PAPER, found, stored


@pytest.mark.parametrize(
    ("file", "name"),
    [pytest.param(file, name, id=name) for file in (PAPER, COUNTRIES) for name in stored(file)],
)
def test_a_preset_gives_its_released_results(file, name):
    assert found(file, name) == stored(file)[name]


def test_every_preset_has_a_digest():
    assert set(describe_presets()) <= {*stored(PAPER), *stored(COUNTRIES)}


@pytest.mark.skipif(platform.machine() != "x86_64", reason="names the features of x86 processors")
def test_an_old_processor_gives_the_same_digits():
    old_processor = {
        "OPENBLAS_CORETYPE": "Nehalem",
        "NPY_DISABLE_CPU_FEATURES": "X86_V3 X86_V4 AVX512_ICL AVX2 FMA3 AVX512F AVX512_SKX",
    }
    check = "from tests.digests import *; print(found(COUNTRIES, 'every_relief.toml'))"
    printed = subprocess.check_output(
        [sys.executable, "-c", check], env=os.environ | old_processor, cwd=SAMPLES.parents[1]
    )
    assert printed.decode().strip() == str(stored(COUNTRIES)["every_relief.toml"])
