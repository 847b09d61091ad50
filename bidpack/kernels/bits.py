"""Bit and vector instructions for kernels. LLVM picks the widest form that the processor has."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy.typing import NDArray

from bidpack.kernels.jit import tight_kernel

Bits = NDArray[np.uint64]
Shorts = NDArray[np.int16]

ONE = np.uint64(1)
_LANES = ir.VectorType(ir.IntType(16), 64)
_MASK = ir.VectorType(ir.IntType(1), 64)


def _instruction(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(definition))


@_instruction
def lowest_bit(typing: Any, word: Any) -> Any:
    """The index of the lowest set bit of a word that is not 0."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 1))

    return types.int64(types.uint64), generate


@_instruction
def bit_count(typing: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.uint64), generate


def _lanes(context: Any, builder: Any, array_type: Any, array: Any, word: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    first = builder.gep(data, [builder.mul(word, word.type(64))])
    return builder.bitcast(first, _LANES.as_pointer())


def _broadcast(builder: Any, value: Any) -> Any:
    vector = builder.insert_element(_LANES(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(vector, vector, ir.VectorType(ir.IntType(32), 64)(None))


@_instruction
def add_where(typing: Any, target: Any, source: Any, word: Any, mask: Any, amount: Any) -> Any:
    """Copy the 64 shorts at `word` from `source` to `target`, adding `amount` where `mask` is set."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = builder.load(_lanes(context, builder, source, arguments[1], arguments[2]), align=2)
        raised = builder.add(values, _broadcast(builder, arguments[4]))
        merged = builder.select(builder.bitcast(arguments[3], _MASK), raised, values)
        builder.store(merged, _lanes(context, builder, target, arguments[0], arguments[2]), align=2)

    return types.void(target, source, types.int64, types.uint64, types.int16), generate


@_instruction
def above(typing: Any, source: Any, other: Any, word: Any, threshold: Any) -> Any:
    """A mask of the 64 shorts at `word` that exceed both their match in `other` and `threshold`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = builder.load(_lanes(context, builder, source, arguments[0], arguments[2]), align=2)
        others = builder.load(_lanes(context, builder, other, arguments[1], arguments[2]), align=2)
        thresholds = _broadcast(builder, arguments[3])
        highest = builder.select(builder.icmp_signed(">", others, thresholds), others, thresholds)
        exceeding = builder.icmp_signed(">", values, highest)
        return builder.bitcast(exceeding, ir.IntType(64))

    return types.uint64(source, other, types.int64, types.int16), generate


@tight_kernel
def bit(index: int) -> np.uint64:
    """The bit that stands for `index` in its word, which is word `index >> 6`."""
    return ONE << np.uint64(index & 63)


def aligned_shorts(count: int) -> Shorts:
    """Zeros that start on a cache line: a vector that straddles two lines costs double."""
    memory = np.zeros(count + 32, np.int16)
    skip = -memory.ctypes.data % 64 // 2
    return memory[skip : skip + count]


def from_bits(bits: Bits) -> NDArray[np.int64]:
    return np.flatnonzero(np.unpackbits(bits.view(np.uint8), bitorder="little"))
