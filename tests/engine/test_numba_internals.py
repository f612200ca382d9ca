"""Each test holds one thing that engine/numba_internals.py takes from Numba's internals."""

import re
from dataclasses import dataclass

import numba
import numpy as np
import pytest
from numba.core.errors import NumbaError

from covidtown.engine.arrays import IntTable
from covidtown.engine.bundle import Bundle
from covidtown.engine.compiler import inlined, kernel
from covidtown.engine.numba_internals import keep_on_disk
from covidtown.engine.scans import total

MEND = "Numba has changed; mend {} in engine/numba_internals.py"


@dataclass(frozen=True, eq=False)
class Box(Bundle):
    table: IntTable


def double(number):
    return 2 * number


def test_a_kernel_is_stored_in_our_folder_and_found_again(tmp_path):
    first, second = numba.njit(double), numba.njit(double)
    for each in (first, second):
        keep_on_disk(each, tmp_path)
        assert each(2) == 4
    assert len(list(tmp_path.iterdir())) == 1, MEND.format("_CodeFiles")
    assert second.stats.cache_hits, MEND.format("keep_on_disk")


def test_a_kernel_cannot_allocate():
    with pytest.raises((NumbaError, RuntimeError), match=r"NRT|Numba runtime"):
        kernel(lambda: np.zeros(3).sum())()


def test_a_kernel_reads_a_bundle_and_returns_a_view():
    row = kernel(lambda box: box.table[1])
    box = Box(np.arange(6, dtype=np.int32).reshape(2, 3))
    assert kernel(lambda box: row(box)[2])(box) == 5, MEND.format("array_at or Pipeline")


def test_a_callee_is_compiled_once_for_all_constants_and_python_can_call_it_too():
    callee = kernel(double)
    assert kernel(lambda: callee(2) + callee(3))() == 10, MEND.format("_Unassembled")
    assert len(callee._linked.signatures) == 1, MEND.format("ignore_constants")
    assert callee(4) == 8


def test_a_generated_loop_counts_to_its_end():
    assert total(np.arange(100.0)) == 4950, MEND.format("counted_loop")


def test_a_generator_is_compiled_into_the_loop_over_it():
    @inlined
    def squares(count):
        for number in range(count):
            yield number * number

    @kernel
    def add(count):
        whole = 0
        for square in squares(count):
            whole += square
        return whole

    assert add(4) == 14
    code = squares._linked.inspect_llvm(squares._linked.signatures[0])
    attributes = re.search(r"define .*squares4next.* (#\d+)", code)[1]
    assert re.search(f"attributes {attributes} = .*alwaysinline", code), MEND.format("_Lowering")
