"""Decorators for numba code.

The first run compiles everything, so compile time matters. numba compiles a function anew for
each literal that is passed to it: pass `variable(0)` rather than `0`.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit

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


def is_compiled(function: Callable[..., Any]) -> bool:
    """Whether a kernel can be loaded from the disk cache."""
    try:
        return bool(function._cache._cache_file._load_index())  # type: ignore[attr-defined]
    except (AttributeError, OSError):
        return False
