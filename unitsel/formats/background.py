"""Runs a writer of sound on a worker, so that encoding does not hold synthesis up."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from typing import Any

from unitsel.formats.encoders import Append
from unitsel.runtime.arrays import Floats
from unitsel.runtime.workers import start_worker

_BATCH = 500_000  # samples


@contextmanager
def in_background(writer: Callable[[], AbstractContextManager[Append]]) -> Iterator[Append]:
    """The writer is opened and closed on the worker. One batch at most waits for it."""
    stack, appends, batch = ExitStack(), list[Append](), list[Any]()
    size, is_busy = 0, False

    def work(pieces: list[Any]) -> list[Any]:
        if not appends:
            appends.append(stack.enter_context(writer()))
        for samples in pieces:
            stack.close() if samples is None else appends[0](samples)
        return []

    def append(samples: Floats | None) -> None:
        nonlocal batch, size, is_busy
        batch.append(samples)
        if samples is None or (size := size + len(samples)) >= _BATCH:
            if is_busy:
                worker.collect()
            worker.submit(batch)
            batch, size, is_busy = [], 0, True

    with stack, closing(start_worker(work)) as worker:
        yield append
        append(None)
        worker.collect()
