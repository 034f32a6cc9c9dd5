"""Decorators for numba code.

The first run compiles everything, so compile time matters. numba compiles a function anew for
each literal that is passed to it: pass `variable(0)` rather than `0`.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, without the assumptions about NaN and infinity.
_VECTORISING = {"reassoc", "contract", "nsz", "arcp"}
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "fastmath": _VECTORISING,
}
# _QuickCache leans on numba's internals, so it is used only with versions that it was tried on.
_QUICK_CACHE_VERSIONS = {(0, 68)}

variable = cast(Callable[[int], int], np.int64)


class _QuickCache(FunctionCache):
    """Loads machine code without first importing all of numba's compiler, and scipy with it.

    That is half of the time that a short sentence takes from the command line.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def kernel(function: Function) -> Function:
    """A function that Python calls. It is cached on disk and lets other threads run."""
    compiled: Any = njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder can hold the cache
        compiled.enable_caching()
        if numba.version_info.short in _QUICK_CACHE_VERSIONS:
            compiled._cache = _QuickCache(function)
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
