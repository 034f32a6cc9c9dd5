"""Speaks the passages of a long text on several workers, in order."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice

from unitsel.language import Skipped
from unitsel.runtime.workers import Worker, start_worker
from unitsel.synthesis.passage import Direction, Passage, Stretch
from unitsel.synthesis.speaking.performer import speak


def read_ahead(
    passages: Iterable[Passage], direction: Direction, skipped: Skipped
) -> Iterator[tuple[Passage, Iterable[Stretch]]]:
    """Each worker has one passage at a time, so a book needs no more memory than a page.

    The first is spoken here, so that its sound comes at once and workers find the kernels ready.
    """
    passages, count = iter(passages), direction.options.threads
    for passage in islice(passages, 1 if count > 1 else None):
        yield passage, speak(passage, direction, skipped)

    def collect(worker: Worker) -> list[Stretch]:
        stretches, pieces = worker.collect()
        for piece in pieces:
            skipped.add(piece)
        return stretches

    busy: deque[tuple[Worker, Passage]] = deque()
    with ExitStack() as stack:
        for passage in passages:
            if len(busy) < count:
                worker = stack.enter_context(closing(start_worker(partial(_speak, direction))))
                done = []
            else:
                worker, earlier = busy.popleft()
                done = [(earlier, collect(worker))]
            worker.submit([passage])
            busy.append((worker, passage))
            yield from done
        for worker, passage in busy:
            yield passage, collect(worker)


def _speak(direction: Direction, batch: list[Passage]) -> list[object]:
    stretches = list(speak(batch[0], direction, skipped := Skipped()))
    return [stretches, skipped.pieces]
