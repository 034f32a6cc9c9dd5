"""The records in a lesson's folder, and which of them can be used again."""

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cache, partial
from itertools import chain
from pathlib import Path

from unitsel.api import Voice
from unitsel.language import SchoolSounds, SoundingOut, optional_part
from unitsel.options import Options
from unitsel.readalong.records import Record, Recorder, as_script
from unitsel.runtime.atomic import write_text
from unitsel.runtime.journal import Entry, Journal, file_digest
from unitsel.runtime.workers import start_worker
from unitsel.synthesis.digests import digest, release
from unitsel.synthesis.passage import Passage
from unitsel.synthesis.speech import WordMark

SOUNDS = "sounds"


class LessonSounds:
    """The folder's records, with what the journal knows of them."""

    def __init__(self, folder: Path, journal: Journal, voice: Voice, options: Options) -> None:
        self._folder, self._journal, self._voice = folder, journal, voice
        front_end = voice._engine.front_end
        self.modes = ["words", "syllables", "letters"]
        self.modes += ["sounds", "blend"] if optional_part(front_end, SoundingOut) else []
        self.modes += ["school-sounds"] if optional_part(front_end, SchoolSounds) else []
        kept = ("pitch", "literal", "strategy", "prosody")
        self._options = Options(**{name: getattr(options, name) for name in kept})
        self.help_key = digest(release(), voice._engine.files_digest, self._options)
        self.click_key = digest(voice.sample_rate)
        self._entries = {
            key: entry
            for key, entry in journal.entries.items()
            if file_digest(folder / entry["header"]["file"]) == entry["digest"]
        }

    def has(self, key: str) -> bool:
        """Whether a record is there, with all the helps and clips that it needs."""
        return key in self._entries and self._needed(key, self._holders()) is not None

    def recorder(self, text: str) -> Recorder:
        @cache
        def phones(written: str) -> object:
            alone = next(self._voice._engine.front_end.analyse(written), None)
            return alone and [word.citation for word in alone.words]

        def name(word: WordMark) -> object:
            return self.help_key, phones(word.text) if word.text.isalpha() else ()

        voice = Voice(self._voice._engine.remembering())
        recorder = Recorder(
            text, partial(voice.synthesize, options=self._options), self.modes, name
        )
        holders = self._holders()
        recorder.known = {
            each for each, key in holders.items() if self._needed(key, holders) is not None
        }
        return recorder

    def store(self, batches: Iterator[list[tuple[str, Record]]]) -> None:
        """A worker encodes one batch while the next is spoken."""
        rate, waiting = self._voice.sample_rate, list[tuple[str, Record]]()
        with closing(start_worker(lambda batch: [each.as_json(rate) for each in batch])) as worker:
            worker.submit([])
            for batch in chain(batches, [[]]):
                for (key, record), content in zip(waiting, worker.collect(), strict=True):
                    write_text(
                        path := self._folder / SOUNDS / f"{digest(content)}.js", as_script(content)
                    )
                    header = record.header | {"file": f"{SOUNDS}/{path.name}"}
                    entry = {"header": header, "needs": _needs(record), "digest": file_digest(path)}
                    self._journal.record(key, entry)
                    self._entries[key] = entry
                worker.submit([record for _, record in batch])
                waiting = batch

    def headers(self, passages: Sequence[tuple[str, Passage]]) -> list[Entry]:
        holders, entries = self._holders(), self._entries
        passages = [pair for pair in passages if pair[0] in entries]
        helps = sorted({each for key, _ in passages for each in self._needed(key, holders) or ()})
        return [
            *(entries[key]["header"] for key in (self.click_key, *helps)),
            *(entries[key]["header"] | {"offset": passage.start} for key, passage in passages),
        ]

    def remove_all_but(self, files: set[str]) -> None:
        for path in (self._folder / SOUNDS).glob("*.js"):
            if f"{SOUNDS}/{path.name}" not in files and re.fullmatch("[0-9a-f]{24}", path.stem):
                path.unlink()

    def _holders(self) -> dict[str, str]:
        """For the id of each help and clip, the key of its record."""
        entries = self._entries.items()
        return {each: key for key, entry in entries for each in entry["header"].get("ids", ())}

    def _needed(self, key: str, holders: dict[str, str]) -> set[str] | None:
        """The keys of the records that it leads to, or None if one is lost."""
        found, waiting = set[str](), [key]
        while waiting:
            needs = self._entries[waiting.pop()]["needs"]
            if not holders.keys() >= set(needs):
                return None
            waiting += (new := {holders[each] for each in needs} - found)
            found |= new
        return found


def _needs(record: Record) -> list[str]:
    modes = (
        steps for helps in record.content.get("helps", {}).values() for steps in helps.values()
    )
    clips = {clip for steps in modes for _, clip, _ in steps}
    return sorted(clips | {word[-1] for word in record.content.get("words", ())})
