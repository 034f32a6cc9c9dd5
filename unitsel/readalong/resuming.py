"""Keeps the finished chapters of a book, so that the next try speaks only the others."""

import json
import logging
import shutil
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from unitsel.runtime.atomic import flush_to_disk, naming_errors
from unitsel.runtime.journal import Entry, Journal, file_digest, open_journal
from unitsel.synthesis.digests import digest
from unitsel.synthesis.passage import Passage, Plan
from unitsel.synthesis.speech import Speech

_log = logging.getLogger(__name__)
Spoken = Iterable[tuple[int, Speech]]  # each chunk, with its chapter's number
# From a chapter's number, its chunks, its file and the entry of the chapter before, to its entry.
Encode = Callable[[int, Iterator[Speech], Path, Entry], Entry]


@dataclass
class Unfinished:
    """A chapter is known by what decides its sound, so it is found wherever an edit moves it."""

    folder: Path
    journal: Journal
    chapters: dict[int, tuple[str, list[Passage]]]  # their keys and passages, by their numbers

    def finish(
        self, speak: Callable[[Sequence[Passage]], Spoken], encode: Encode, reuses: bool
    ) -> dict[int, tuple[Path, Entry]]:
        """The file and the entry of each chapter that has any sound."""
        parts = {
            number: part for number in self.chapters if reuses and (part := self._part(number))
        }
        missing = [number for number in self.chapters if number not in parts]
        if parts and missing:
            total, kept = max(self.chapters) + 1, len(parts)
            _log.info("Resuming at chapter %d of %d; %d kept", missing[0] + 1, total, kept)
        passages = [passage for number in missing for passage in self.chapters[number][1]]
        for number, own in groupby(speak(passages) if missing else (), lambda pair: pair[0]):
            file = self.folder / (key := self.chapters[number][0])
            before = parts[number - 1][1] if number - 1 in parts else {}
            try:
                entry = encode(number, (chunk for _, chunk in own), file, before)
                flush_to_disk(file)
                self.journal.record(key, entry | {"file": file.name, "digest": file_digest(file)})
            except BaseException:
                with suppress(OSError):
                    file.unlink()
                raise
            parts[number] = file, entry
        return dict(sorted(parts.items()))

    def _part(self, number: int) -> tuple[Path, Entry] | None:
        entry = self.journal.entries.get(self.chapters[number][0], {})
        file = self.folder / Path(str(entry.get("file", "?"))).name
        return (file, entry) if file.is_file() and file_digest(file) == entry["digest"] else None


@contextmanager
def unfinished(
    path: Path, plan: Plan, facts: Callable[[int], object], earlier_key: Callable[[], str]
) -> Iterator[Unfinished]:
    """Its hidden folder goes when the block succeeds, or if it holds nothing worth keeping.

    `facts` are what decides a chapter's file, beside its sound.
    """
    chapters, seen, shared = {}, Counter[str](), plan.direction.digest
    for number, group in groupby(plan.passages, lambda passage: passage.chapter):
        passages = list(group)
        seen[key := digest(shared, facts(number), [each.digest for each in passages])] += 1
        chapters[number] = f"{key}-{seen[key]}", passages
    folder, is_spent = path.with_name(f".{path.name[:80]}.unfinished"), False
    keys = {number: key for number, (key, _) in chapters.items()}
    try:
        with open_journal(
            folder / "journal.jsonl", path, lambda: _format_1(folder, keys, earlier_key)
        ) as journal:
            try:
                with naming_errors(path):
                    yield Unfinished(folder, journal, chapters)
                is_spent = True
            finally:
                is_spent = is_spent or not journal.entries
    finally:
        if is_spent:
            shutil.rmtree(folder, ignore_errors=True)


def _format_1(folder: Path, keys: dict[int, str], key: Callable[[], str]) -> dict[str, Entry]:
    """There a part ends a little into the next chapter, so its carry is below 0."""
    entries, done, old = {}, 0, folder / "journal.json"
    with suppress(OSError, ValueError, TypeError, KeyError):
        stored = json.loads(old.read_bytes())
        parts = stored["parts"] if stored["head"] == {"format": 1, "key": key()} else []
        for place, (starts, end, _, (following, _)) in enumerate(parts):
            [(number, start)] = starts.items()
            file = folder / f"part-{place}"
            entry = {"lead": start - done, "length": end - done, "carry": following - end}
            entries[keys[int(number)]] = entry | {"file": file.name, "digest": file_digest(file)}
            done = end
    return entries
