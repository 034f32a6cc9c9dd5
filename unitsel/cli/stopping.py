"""Turns Ctrl+C and SIGTERM into an exception, so that a stopped command removes its drafts.

Python runs a signal's handler wherever it happens to be. In code that C has called back, the
exception would be dropped or would crash the caller, so there it waits until that code returns.
"""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

# An import is among them because an extension module turns any exception into an ImportError.
_FRAGILE_MODULES = ("importlib._bootstrap", "llvmlite", "numba.core.serialize", "soundfile")
_UNTOUCHED = (signal.SIG_DFL, signal.default_int_handler)


@contextmanager
def stoppable() -> Iterator[None]:
    """Signals that the caller ignores or handles are left alone."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    taken = [number for number, handler in handlers.items() if handler in _UNTOUCHED]
    report = sys.unraisablehook

    def raise_again(dropped: Any) -> None:
        if isinstance(dropped.exc_value, KeyboardInterrupt | SystemExit):  # in a destructor
            _raise_after(sys._getframe(), dropped.exc_value)
        else:
            report(dropped)

    sys.unraisablehook = raise_again
    for number in taken:
        signal.signal(number, _stop)
    try:
        yield
    finally:
        sys.unraisablehook = report
        for number in taken:
            signal.signal(number, handlers[number])


def _stop(number: int, frame: FrameType | None) -> None:
    signal.signal(number, signal.SIG_DFL)  # a second signal does not wait
    stop = KeyboardInterrupt() if number == signal.SIGINT else SystemExit(128 + number)
    if fragile := _outermost_fragile(frame):
        _raise_after(fragile, stop)
    else:
        raise stop


def _raise_after(awaited: FrameType | None, stop: BaseException) -> None:
    """A profile function sees every call and return, and is removed once it raises."""

    def watch(frame: FrameType, event: str, _: object) -> None:
        nonlocal awaited
        awaited = awaited or _outermost_fragile(frame)
        if awaited is None:
            raise stop
        if frame is awaited and event == "return":
            awaited = None

    sys.setprofile(watch)


def _outermost_fragile(frame: FrameType | None) -> FrameType | None:
    found = None
    while frame:
        if frame.f_globals.get("__name__", "").startswith(_FRAGILE_MODULES):
            found = frame
        frame = frame.f_back
    return found
