"""Decorators for numba code.

The first run compiles everything, so compile time matters. numba compiles a function anew for
each literal that is passed to it: pass `variable(0)` rather than `0`.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba import njit
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

# Enough to vectorise sums, without the assumptions about NaN and infinity.
_VECTORISING = {"reassoc", "contract", "nsz", "arcp"}
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
# KernelCache leans on numba's internals, so a version that is newer than it keeps its own cache.
_NEWEST_TRIED = (0, 68)
_HAS_KERNEL_CACHE = numba.version_info.short <= _NEWEST_TRIED
_log = logging.getLogger(__name__)

variable = cast(Callable[[int], int], np.int64)
# An unsigned index spares the check for a negative one, which keeps a loop from vectorising.
unsigned = cast(Callable[[int], int], np.uint64)


def kernel(function: Function) -> Function:
    """A function that Python calls. It is cached on disk and lets other threads run."""
    return _cached(function, nogil=True)


def brief(function: Function) -> Function:
    """A kernel that is done in less time than it takes to hand over to another thread."""
    return _cached(function, nogil=False)


def _cached(function: Function, nogil: bool) -> Function:
    compiled: Any = njit(nogil=nogil, fastmath=_VECTORISING, **_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # there is no folder for the cache, or no source
        if _HAS_KERNEL_CACHE:
            from unitsel.kernel_cache import KernelCache

            compiled._cache = KernelCache(function)
        else:
            compiled.enable_caching()
    return cast(Function, compiled)


def inner(function: Function) -> Function:
    """A function that only kernels call.

    Its arithmetic is strict. A first run calls the function itself, and later runs the copy in a
    cached kernel, which was optimised once more: sums in a free order would differ between them.
    """
    options: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True, "fastmath": False}
    return cast(Function, njit(**options)(function))


class _CompilingNotice(event.Listener):
    is_given = False

    def on_start(self, event: Any) -> None:
        module = str(event.data["dispatcher"].py_func.__module__)
        if module.startswith("unitsel.") and not self.is_given:
            self.is_given = True
            _log.info("Compiling the signal processing (first run only)")

    def on_end(self, event: Any) -> None:
        pass


_notice = _CompilingNotice()
event.register("numba:compile", _notice)


def can_share_compiling() -> bool:
    """Whether this process has had to compile, into a cache that others may write to as well."""
    return _notice.is_given and _HAS_KERNEL_CACHE
