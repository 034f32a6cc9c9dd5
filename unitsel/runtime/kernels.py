"""Decorators for numba code.

The first run compiles everything, so compile time matters. numba compiles a function anew for
each literal that is passed to it: pass `variable(0)` rather than `0`.
"""

import logging
import os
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
# The kernel cache and the hand-written LLVM lean on numba's internals. A version newer than the
# last one tried gets plain code in their place, as does any with UNITSEL_PLAIN_NUMBA set.
_NEWEST_TRIED = (0, 68)
USES_INTERNALS = numba.version_info.short <= _NEWEST_TRIED and not os.environ.get(
    "UNITSEL_PLAIN_NUMBA"
)
_log = logging.getLogger(__name__)

variable = cast(Callable[[int], int], np.int64)
# An unsigned index spares the check for a negative one, which keeps a loop from vectorising.
unsigned = cast(Callable[[int], int], np.uint64)


def kernel(function: Function) -> Function:
    """A function that Python calls. It is cached on disk and lets other threads run."""
    return _cached(function, nogil=True)


def kernel_with_gil(function: Function) -> Function:
    """A kernel that is done in less time than it takes to hand over to another thread."""
    return _cached(function, nogil=False)


def _cached(function: Function, nogil: bool) -> Function:
    compiled: Any = njit(nogil=nogil, fastmath=_VECTORISING, **_OPTIONS)(function)
    with suppress(RuntimeError, OSError):  # there is no folder for the cache, or no source
        if USES_INTERNALS:
            from unitsel.runtime.kernel_cache import KernelCache

            compiled._cache = KernelCache(function)
        else:
            compiled.enable_caching()
    return cast(Function, compiled)


def uncached_helper(function: Function) -> Function:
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
    return _notice.is_given and USES_INTERNALS
