"""The kinds of array that kernels work on, and named codes to put in them."""

import enum
import math
import mmap
import types
from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Any, cast

import numba
import numpy as np
from numba.extending import typeof_impl
from numpy.typing import NDArray

Bytes = Annotated[NDArray[np.uint8], numba.uint8[::1]]
ByteTable = Annotated[NDArray[np.uint8], numba.uint8[:, ::1]]
Shorts = Annotated[NDArray[np.uint16], numba.uint16[::1]]
ShortTable = Annotated[NDArray[np.uint16], numba.uint16[:, ::1]]
Ints = Annotated[NDArray[np.int32], numba.int32[::1]]
IntTable = Annotated[NDArray[np.int32], numba.int32[:, ::1]]
Longs = Annotated[NDArray[np.int64], numba.int64[::1]]
Singles = Annotated[NDArray[np.float32], numba.float32[::1]]
SingleTable = Annotated[NDArray[np.float32], numba.float32[:, ::1]]
Floats = Annotated[NDArray[np.float64], numba.float64[::1]]
FloatTable = Annotated[NDArray[np.float64], numba.float64[:, ::1]]

NOBODY = -1
NOWHERE = -1

_HUGE_PAGE = 2 * 2**20
_LARGE_BYTES = 3 * _HUGE_PAGE // 4


def untouched_zeros(shape: Sequence[int], kind: np.dtype) -> np.ndarray:
    """Zeros that take no memory until they are written to.

    Off the main thread, the C library clears many of NumPy's by hand, which makes them resident.
    """
    if (size := math.prod(shape) * kind.itemsize) < _LARGE_BYTES:
        return np.zeros(shape, kind)
    pages = mmap.mmap(-1, size + 2 * _HUGE_PAGE, access=mmap.ACCESS_COPY)
    with suppress(AttributeError, OSError):  # as NumPy does, where the system has huge pages
        pages.madvise(mmap.MADV_HUGEPAGE)
    start = -np.frombuffer(pages, np.uint8).ctypes.data % _HUGE_PAGE
    return np.frombuffer(pages, kind, math.prod(shape), start).reshape(shape)


class _CodeType(enum.EnumType):
    pass


class Code(enum.IntEnum, metaclass=_CodeType):
    """Named values of one byte. Kernels see plain bytes, which can index arrays and vectorise."""


_namespaces: dict[type, types.ModuleType] = {}


@typeof_impl.register(_CodeType)
def _typeof_codes(codes: Any, context: Any) -> Any:
    if codes not in _namespaces:
        namespace = _namespaces[codes] = types.ModuleType(codes.__name__)
        vars(namespace).update({name: np.uint8(code) for name, code in codes.__members__.items()})
    return numba.types.Module(_namespaces[codes])


def constant(number: int) -> int:
    """For kernels. With a plain `int`, Numba would compile their callees anew for each value."""
    return cast(int, np.int64(number))
