"""Hands the engine's warnings to the request that caused them.

`warnings.catch_warnings` swaps global state, so threads would get each other's warnings. One
lasting hook sorts them by a context variable instead, which worker threads inherit.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from unitsel.errors import UnitselWarning

_collected: ContextVar[list[str] | None] = ContextVar("unitsel_warnings", default=None)


@dataclass
class _Hook:
    show_others: Callable[..., None]

    def __call__(self, message: Warning | str, *details: Any, **named: Any) -> None:
        collected = _collected.get()
        if collected is None or not isinstance(message, UnitselWarning):
            self.show_others(message, *details, **named)
        elif str(message) not in collected:
            collected.append(str(message))


@contextmanager
def collecting(messages: list[str]) -> Iterator[None]:
    if not isinstance(warnings.showwarning, _Hook):
        warnings.showwarning = _Hook(warnings.showwarning)
        warnings.simplefilter("always", UnitselWarning)  # by default a repeat is dropped
    token = _collected.set(messages)
    try:
        yield
    finally:
        _collected.reset(token)
