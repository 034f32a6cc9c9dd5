"""Decorators for numba code.

The first run compiles everything, so compile time matters. numba compiles a function anew for
each literal that is passed to it: pass `variable(0)` rather than `0`.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, without the assumptions about NaN and infinity.
_VECTORISING = {"reassoc", "contract", "nsz", "arcp"}
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": _VECTORISING,
}

variable = cast(Callable[[int], int], np.int64)


def kernel(function: Function) -> Function:
    """A function that Python calls. It is cached on disk and lets other threads run."""
    try:
        compiled = njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder can hold the cache
        compiled = njit(nogil=True, **_OPTIONS)(function)
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """A function that only kernels of the same file call; a cache notices no change elsewhere."""
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
    return cast(Function, njit(**options)(function))


@intrinsic
def _prefetch(_: Any, address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        # For reading, into every cache level, as data.
        builder.call(function, [builder.inttoptr(arguments[0], pointer), word(0), word(3), word(1)])

    return types.void(types.int64), generate


# Starts loading the memory at an address that a kernel will soon read. It cannot fault.
prefetch = cast(Callable[[int], None], _prefetch)


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether a kernel can be loaded from the disk cache."""
    try:
        return bool(function._cache._cache_file._load_index())  # type: ignore[attr-defined]
    except (AttributeError, OSError):
        return False
