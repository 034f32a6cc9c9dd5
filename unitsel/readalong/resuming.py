"""Keeps the finished chapters of a long render, so that the next try can go on after them."""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from unitsel.errors import UnitselError
from unitsel.runtime.atomic import flush_to_disk, write_text
from unitsel.synthesis.speech import Speech

FORMAT = 1


class Part(NamedTuple):
    """A finished file, and where the speech goes on. Positions are samples of the whole book."""

    starts: dict[str, int]  # of the chapters in it, by their numbers
    end: int
    next_chapter: int
    next_chunk: tuple[int, int]  # the position and the length of that chapter's first chunk


class Journal:
    """`key` stands for all that decides the sound. Another key's parts are thrown away."""

    def __init__(self, folder: Path, key: str) -> None:
        self._folder, self._head = folder, {"format": FORMAT, "key": key}
        self.parts: list[Part] = []
        with suppress(OSError, ValueError, TypeError, KeyError):
            stored = json.loads((folder / "journal.json").read_bytes())
            parts = [Part(*row) for row in stored["parts"]]
            is_whole = all(self.file(number).is_file() for number in range(len(parts)))
            self.parts = parts if key and stored["head"] == self._head and is_whole else []

    def file(self, number: int) -> Path:
        return self._folder / f"part-{number}"

    def add(self, part: Part) -> None:
        flush_to_disk(self.file(len(self.parts)))
        self.parts.append(part)
        write_text(
            self._folder / "journal.json", json.dumps({"head": self._head, "parts": self.parts})
        )

    def continued(self, chunks: Iterable[Speech]) -> Iterator[Speech]:
        """Speech from the next chapter on, with the times and the first pause of the whole book."""
        start, length = self.parts[-1].next_chunk
        for number, chunk in enumerate(chunks):
            samples = chunk.samples if number else np.pad(chunk.samples, (length, 0))[-length:]
            yield replace(chunk, samples=samples, start=start / chunk.sample_rate)
            start += len(samples)


@contextmanager
def journal_for(path: Path, key: str) -> Iterator[Journal]:
    """Its hidden folder goes when the block succeeds, or if it holds nothing worth keeping."""
    from filelock import FileLock, Timeout  # slow to import

    folder = path.with_name(f".{path.name[:80]}.unfinished")
    try:
        folder.mkdir(exist_ok=True)
        lock = FileLock(folder / "lock", timeout=0).acquire()
    except Timeout as error:
        raise UnitselError(f"another command is writing {path}") from error
    except OSError as error:
        raise UnitselError(f"cannot write {path}: {error.strerror}") from error
    is_worth_keeping = False
    try:
        with lock:
            journal = Journal(folder, key)
            try:
                yield journal
            except (KeyboardInterrupt, SystemExit):
                is_worth_keeping = bool(key and journal.parts)
                raise
    finally:
        if not is_worth_keeping:
            shutil.rmtree(folder, ignore_errors=True)
