"""Compiles kernels with Numba, and keeps the machine code where it cannot go stale."""

import functools
import gc
import hashlib
import multiprocessing
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from covidtown.engine.numba_internals import (
    FOR_KERNELS_ONLY,
    WITHOUT_RUNTIME,
    ignore_constants,
    keep_on_disk,
)
from covidtown.errors import InputError
from covidtown.support.cache import cache_folder

if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
    raise InputError(
        "NUMBA_DISABLE_JIT is set, but covidtown's kernels use processor instructions that plain "
        "Python lacks. Unset it. To look into a kernel, call print() in it."
    )

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", **WITHOUT_RUNTIME}
_KERNEL_PACKAGES = ("engine", "scenario", "town", "model")


class _Notice(event.Listener):
    """Explains the wait when the first entry kernel is not found on disk, whatever the cause.

    It also holds the garbage collector back, which would take a tenth of that time.
    """

    def __init__(self) -> None:
        self.entries: list[Any] = []
        self.is_given = False
        self._was_collecting: list[bool] = []

    def on_start(self, compiling: Any) -> None:
        if compiling.data["dispatcher"] not in self.entries:
            return
        self._was_collecting.append(gc.isenabled())
        gc.disable()
        if not self.is_given and multiprocessing.parent_process() is None:
            self.is_given = True
            print("Compiling the model once; this takes about half a minute.", file=sys.stderr)

    def on_end(self, compiling: Any) -> None:
        if compiling.data["dispatcher"] in self.entries and self._was_collecting.pop():
            gc.enable()


_notice = _Notice()
event.register("numba:compile", _notice)


class _Callee:
    """Becomes machine code as a part of its callers, and on its own only if Python calls it."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        functools.update_wrapper(self, function)
        self._function, self._options = function, _OPTIONS | options

    @functools.cached_property
    def _numba_type_(self) -> Any:
        self._linked = numba.jit(**self._options | FOR_KERNELS_ONLY)(self._function)
        ignore_constants(self._linked)
        return numba.typeof(self._linked)

    @functools.cached_property
    def _alone(self) -> Any:
        return numba.jit(**self._options)(self._function)

    def __call__(self, *args: Any) -> Any:
        return self._alone(*args)


def kernel(function: Function) -> Function:
    """Compile a function that other kernels call."""
    return cast(Function, _Callee(function))


def inlined(function: Function) -> Function:
    """Compile a small function into its callers, so that their loops can vectorise."""
    return cast(Function, _Callee(function, forceinline=True))


def entry(function: Function) -> Function:
    """Compile a kernel that Python calls, and keep it on disk with all that it calls."""
    dispatcher: Any = numba.jit(**_OPTIONS)(function)
    _notice.entries.append(dispatcher)
    if folder := kernel_folder():
        keep_on_disk(dispatcher, folder)
    return cast(Function, dispatcher)


@functools.cache
def source_digest() -> str:
    """A fingerprint of every file that ends up in machine code.

    Numba itself watches only the file of the function that it caches, not those of its callees.
    """
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(numba.__version__.encode())
    for name in _KERNEL_PACKAGES:
        for path in sorted((package / name).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


@functools.cache
def kernel_folder() -> Path | None:
    """Where machine code is kept; without such a place, each process compiles anew."""
    return cache_folder(source_digest())
