"""Renders the sentences of a long text on several workers, in order."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice

from unitsel.runtime.workers import Worker, start_worker
from unitsel.synthesis.rendering import BreathGroup
from unitsel.synthesis.script import Line

_FIRST = 4  # lines done without workers, so that the first sound comes as early as it can
_BATCH_WORDS = 100


def read_ahead(
    render: Callable[[Line], Iterable[BreathGroup]],
    lines: Iterable[Line],
    count: int,
) -> Iterator[BreathGroup]:
    """Each worker has one batch at a time, so a book needs no more memory than a page."""
    lines = iter(lines)
    for line in islice(lines, _FIRST if count > 1 else None):
        yield from render(line)

    render_all = partial(_render_all, render)
    busy: deque[Worker] = deque()
    with ExitStack() as stack:
        for batch in _batches(lines):
            if len(busy) < count:
                worker, done = stack.enter_context(closing(start_worker(render_all))), []
            else:
                worker = busy.popleft()
                done = worker.collect()
            worker.submit(batch)
            busy.append(worker)
            yield from done
        for worker in busy:
            yield from worker.collect()


def _render_all(
    render: Callable[[Line], Iterable[BreathGroup]], batch: list[Line]
) -> list[BreathGroup]:
    return [group for line in batch for group in render(line)]


def _batches(lines: Iterable[Line]) -> Iterator[list[Line]]:
    batch, words = [], 0
    for line in lines:
        batch.append(line)
        if (words := words + len(line.cues)) >= _BATCH_WORDS:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch
