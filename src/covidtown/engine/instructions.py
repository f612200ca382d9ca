"""Processor instructions that Numba does not offer. LLVM maps each onto any processor."""

import sys
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

LANES = 64


def _element(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


@intrinsic
def count_ones(typing: Any, bits: Any) -> Any:
    """The number of set bits."""
    return bits(bits), lambda context, builder, signature, args: builder.ctpop(args[0])


@intrinsic
def lowest_one(typing: Any, bits: Any) -> Any:
    """The position of the lowest set bit of 64."""
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.cttz(
        args[0], cgutils.false_bit
    )


@intrinsic
def lanes_between(typing: Any, codes: Any, start: Any, low: Any, high: Any) -> Any:
    """One bit for each of 64 bytes from `start`, set where the byte is from `low` to `high`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.VectorType(ir.IntType(8), LANES)
        lane = ir.IntType(32)

        def repeated(byte: Any) -> Any:
            first = builder.insert_element(vector(ir.Undefined), byte, lane(0))
            return builder.shuffle_vector(first, first, ir.VectorType(lane, LANES)(None))

        pointer = _element(context, builder, codes, args[0], args[1])
        values = builder.load(builder.bitcast(pointer, vector.as_pointer()), align=1)
        above_low = builder.sub(values, repeated(args[2]))
        inside = builder.icmp_unsigned("<=", above_low, repeated(builder.sub(args[3], args[2])))
        return builder.bitcast(inside, ir.IntType(LANES))

    return types.uint64(codes, types.int64, types.uint8, types.uint8), generate


@intrinsic
def atomic_add(typing: Any, counter: Any, amount: Any) -> Any:
    """Add to `counter[0]` in one step that other threads see, and return the old value."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = _element(context, builder, counter, args[0], ir.IntType(64)(0))
        return builder.atomic_rmw("add", pointer, args[1], "seq_cst")

    return types.int64(counter, types.int64), generate


@intrinsic
def yield_processor(typing: Any) -> Any:
    """Let another thread run, if one is waiting for this core."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        name = "SwitchToThread" if sys.platform == "win32" else "sched_yield"
        declaration = ir.FunctionType(ir.IntType(32), [])
        return builder.call(cgutils.get_or_insert_function(builder.module, declaration, name), [])

    return types.int32(), generate
