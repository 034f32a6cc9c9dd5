"""Synthesized sound, with the times of what is said in it."""

import copy
import os
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import IO

import numpy as np

from unitsel.document import LONGEST_BREAK
from unitsel.errors import UnitselError
from unitsel.renderers.protocol import Unit
from unitsel.runtime.arrays import Floats

_LOWEST_RATE, _HIGHEST_RATE = 8000, 192_000


@dataclass(slots=True)
class PhoneMark:
    """A phone, when it is heard, its mouth shape, and the letters that it stands for."""

    symbol: str
    start: float
    end: float
    viseme: int = 0
    text_start: int = 0
    text_end: int = 0


@dataclass(slots=True)
class SyllableMark:
    """Its span is that of its own letters, or the whole token's if it is not written out ("21")."""

    text: str
    text_start: int
    text_end: int
    start: float
    end: float
    phones: list[PhoneMark]


@dataclass(slots=True)
class WordMark:
    """A written word or number, with all that is said for it."""

    text: str
    text_start: int
    text_end: int
    start: float
    end: float
    syllables: list[SyllableMark]
    spoken: str
    voice: str = ""  # the name of the voice that says it


@dataclass(slots=True)
class SentenceMark:
    """A sentence, its offsets in the text, and the seconds between which it is heard."""

    text: str
    text_start: int
    text_end: int
    start: float
    end: float


@dataclass(slots=True)
class Bookmark:
    """An SSML `mark`."""

    name: str
    text_start: int
    start: float


@dataclass(eq=False)
class Speech:
    """Mono float32 samples with their marks.

    Times are seconds from the start of the whole text, also in a chunk of a stream, whose own
    first sample is at `start`. Text offsets count characters of the input as given.
    """

    samples: Floats
    sample_rate: int
    words: list[WordMark] = field(default_factory=list)
    sentences: list[SentenceMark] = field(default_factory=list)
    bookmarks: list[Bookmark] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)
    start: float = 0.0

    @property
    def duration(self) -> float:
        return len(self.samples) / self.sample_rate

    def save(
        self,
        path: str | os.PathLike[str] | IO[bytes],
        *,
        format: str | None = None,
        sample_rate: int | None = None,
    ) -> None:
        """Write the sound or the marks, to a path or to a file that is open for bytes.

        The format is by default the path's suffix: wav, flac, ogg, mp3, opus or m4b for sound, and
        json, vtt, srt or TextGrid for marks.
        """
        from unitsel.synthesis.saving import save

        save(self if sample_rate is None else self._resampled(sample_rate), path, format)

    @classmethod
    def join(cls, parts: Iterable["Speech"], *, pause: float = 0.0) -> "Speech":
        """In turn, with `pause` seconds between. Offsets stay those of each one's text."""
        if not (parts := list(parts)) or not 0 <= pause <= LONGEST_BREAK:
            raise UnitselError(
                f"joining needs some speech, and a pause of 0 to {LONGEST_BREAK:g} s"
            )
        rate, moved, clock = parts[0].sample_rate, [], 0
        for place, given in enumerate(parts):
            part, gap = copy.deepcopy(given._resampled(rate)), round(pause * rate) if place else 0
            move_marks(part, clock + gap - round(part.start * rate))
            moved.append(replace(part, samples=np.pad(part.samples, (gap, 0)), start=clock / rate))
            clock += gap + len(part.samples)
        return join_chunks(moved)

    def __add__(self, other: "Speech") -> "Speech":
        return Speech.join([self, other]) if isinstance(other, Speech) else NotImplemented

    def _repr_html_(self) -> str:
        from unitsel.formats.html import audio_player

        label = " ".join(sentence.text for sentence in self.sentences)[:200]
        return str(audio_player(self.samples, self.sample_rate, label))

    def _resampled(self, rate: int) -> "Speech":
        if not (hasattr(rate, "__index__") and _LOWEST_RATE <= rate <= _HIGHEST_RATE):
            limits = f"a whole number from {_LOWEST_RATE:,} to {_HIGHEST_RATE:,}"
            raise UnitselError(f"a sample rate must be {limits}, not {rate!r}")
        if rate == self.sample_rate:
            return self
        import soxr

        samples = soxr.resample(self.samples, self.sample_rate, rate).clip(-1, 1)
        return replace(self, samples=samples, sample_rate=rate)


def spanning_marks(speech: Speech) -> list[SentenceMark | WordMark | SyllableMark | PhoneMark]:
    syllables = [syllable for word in speech.words for syllable in word.syllables]
    phones = [phone for syllable in syllables for phone in syllable.phones]
    return [*speech.sentences, *speech.words, *syllables, *phones]


def move_marks(speech: Speech, samples: int) -> None:
    """Later in time. By way of whole samples, so that a time does not depend on any cuts."""
    rate = speech.sample_rate
    for mark in spanning_marks(speech):
        mark.start = (round(mark.start * rate) + samples) / rate
        mark.end = (round(mark.end * rate) + samples) / rate
    for bookmark in speech.bookmarks:
        bookmark.start += samples / rate
    for unit in speech.units:
        unit.start += samples / rate
        unit.end += samples / rate


def join_chunks(chunks: Iterable[Speech]) -> Speech:
    """The consecutive chunks of a stream as one `Speech`."""
    parts = list(chunks)
    if len(parts) == 1:
        return parts[0]
    return Speech(
        np.concatenate([part.samples for part in parts]),
        parts[0].sample_rate,
        [word for part in parts for word in part.words],
        [sentence for part in parts for sentence in part.sentences],
        [bookmark for part in parts for bookmark in part.bookmarks],
        [unit for part in parts for unit in part.units],
        parts[0].start,
    )
