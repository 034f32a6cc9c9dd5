"""Renders the sentences of a long text on several threads, in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_FIRST = 4  # items done without threads, so that the first sound comes as early as it can
_BATCH = 8


def read_ahead(
    work: Callable[[Item], Iterable[Result]], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    """The results of `work` on each item. Only a few batches are ever held in memory."""
    items = iter(items)
    for item in islice(items, _FIRST if threads > 1 else None):
        yield from work(item)

    def do_batch(batch: list[Item]) -> list[Result]:
        return [result for item in batch for result in work(item)]

    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[list[Result]]] = deque()
    try:
        while batch := list(islice(items, _BATCH)):
            pending.append(pool.submit(do_batch, batch))
            if len(pending) > threads:
                yield from pending.popleft().result()
        while pending:
            yield from pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
