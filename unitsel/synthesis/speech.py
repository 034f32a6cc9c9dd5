"""Synthesized sound, with the times of what is said in it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from unitsel.formats.audio_output import audio_writer
from unitsel.renderers.protocol import Unit
from unitsel.runtime.arrays import Floats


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

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a .wav, .flac, .ogg, .mp3, .opus or .m4b file."""
        with audio_writer(Path(path), self.sample_rate) as append:
            append(self.samples)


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
