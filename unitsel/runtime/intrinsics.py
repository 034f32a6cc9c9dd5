"""Two operations for kernels: in hand-written LLVM where that is safe, and else in plain numba."""

from typing import Any, cast

from unitsel.runtime.arrays import Integers
from unitsel.runtime.kernels import USES_INTERNALS, uncached_helper


@uncached_helper
def plain_prefetch(array: object, row: int) -> None:
    """Hint that a row will soon be read. It cannot fault, and changes no result."""


@uncached_helper
def plain_mismatch(
    found: Integers,
    row: int,
    wanted: Integers,
    wanted_row: int,
    weights: Integers,
    weights_row: int,
) -> int:
    """The sum of the uint16 weights of the columns in which two uint8 rows differ.

    All three have the same width, a multiple of VECTOR_BYTES. The sum must fit 16 bits.
    """
    total = 0
    for column in range(found.shape[1]):
        total += weights[weights_row, column] * (found[row, column] != wanted[wanted_row, column])
    return total


prefetch, mismatch = plain_prefetch, plain_mismatch
if USES_INTERNALS:
    from unitsel.runtime import llvm

    prefetch, mismatch = cast(Any, (llvm.prefetch, llvm.mismatch))
