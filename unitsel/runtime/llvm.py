"""Vector code that numba does not find by itself. It is plain LLVM, for any processor."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from unitsel.runtime.arrays import VECTOR_BYTES

_CACHE_LINE = 64
_BYTE, _SHORT, _WORD = ir.IntType(8), ir.IntType(16), ir.IntType(32)


def _row(context: Any, builder: Any, kind: Any, value: Any, row: Any) -> tuple[Any, Any]:
    """The address of a row of an array, and its size in bytes."""
    array = context.make_array(kind)(context, builder, value)
    size = builder.extract_value(array.strides, 0)
    first = builder.bitcast(array.data, _BYTE.as_pointer())
    return builder.gep(first, [builder.mul(row, size)]), size


@intrinsic
def prefetch(_: Any, array: Any, row: Any) -> Any:
    """See `intrinsics.plain_prefetch`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        start, size = _row(context, builder, array, *arguments)
        kind = ir.FunctionType(ir.VoidType(), [start.type, _WORD, _WORD, _WORD])
        function = builder.module.declare_intrinsic("llvm.prefetch", [start.type], kind)
        with cgutils.for_range_slice(builder, size.type(0), size, size.type(_CACHE_LINE)) as loop:
            # For reading, into every cache level, as data.
            builder.call(function, [builder.gep(start, [loop[0]]), _WORD(0), _WORD(3), _WORD(1)])

    return types.void(array, types.int64), generate


@intrinsic
def mismatch(
    _: Any, found: Any, row: Any, wanted: Any, wanted_row: Any, weights: Any, weights_row: Any
) -> Any:
    """See `intrinsics.plain_mismatch`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, sums = ir.VectorType(_BYTE, VECTOR_BYTES), ir.VectorType(_SHORT, VECTOR_BYTES)
        rows = [_row(context, builder, signature.args[i], *arguments[i : i + 2]) for i in (0, 2, 4)]
        size, zero = rows[0][1], ir.Constant(sums, None)
        total = cgutils.alloca_once_value(builder, zero)
        with cgutils.for_range(builder, builder.udiv(size, size.type(VECTOR_BYTES))) as loop:
            left, right, weight = (
                builder.load(
                    builder.gep(builder.bitcast(start, kind.as_pointer()), [loop.index]), align=1
                )
                for (start, _), kind in zip(rows, (values, values, sums), strict=True)
            )
            missed = builder.select(builder.icmp_unsigned("!=", left, right), weight, zero)
            builder.store(builder.add(builder.load(total), missed), total)
        name = f"llvm.vector.reduce.add.v{VECTOR_BYTES}i16"
        add = cgutils.get_or_insert_function(builder.module, ir.FunctionType(_SHORT, [sums]), name)
        return builder.call(add, [builder.load(total)])

    if not found.layout == wanted.layout == weights.layout == "C":
        return None
    return types.uint16(found, types.int64, wanted, types.int64, weights, types.int64), generate
