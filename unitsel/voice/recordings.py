"""What a voice remembers of each recording, so that its index can be made again."""

import gzip
import io
import json
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from unitsel.errors import VoiceError
from unitsel.utterance import (
    Accent,
    PartOfSpeech,
    Pause,
    Phrase,
    Stress,
    Syllable,
    Tone,
    Utterance,
    Word,
)
from unitsel.voice.store import RECORDINGS, StoredVoice

SPEECH = "speech"  # the key of a measure, in seconds
BORROWED_PREFIX = "borrowed/"  # so that any list of units shows which are not the speaker's


@dataclass
class Recording:
    """An aligned recording.

    Its segments are a silence, then each word's phones, with a silence after each word that has
    a pause. The first and the last silence may be empty.
    """

    name: str
    text: str
    start: int  # its first sample in the voice's audio
    utterances: list[Utterance]  # as spoken
    keys: list[int]  # of the sentences as the front end reads them
    boundaries: list[int]  # in samples from `start`; one more than there are segments
    misfit: list[float]  # for each segment, how much better other phones fit, in nats a frame
    excluded: list[int] = field(default_factory=list)  # segments that labels or the user rule out
    is_labelled: bool = False  # its boundaries come from a label file
    # Of its sound, and of its fit to the text.
    measures: dict[str, float] = field(default_factory=dict)
    is_borrowed: bool = False  # a donor's, converted
    is_replaced: bool = False  # by a retake; all of it is excluded

    @property
    def is_own(self) -> bool:
        """Whether it is the speaker's, and still in use."""
        return not (self.is_borrowed or self.is_replaced)


def own_minutes(recordings: Iterable[Recording], sample_rate: int) -> float:
    """Of the speaker's speech, without its pauses."""
    seconds = (r.measures.get(SPEECH) or _aligned(r) / sample_rate for r in recordings if r.is_own)
    return sum(seconds) / 60


def _aligned(recording: Recording) -> int:
    """The samples of its words, for a recording that an earlier release did not measure."""
    edges, first, total = recording.boundaries, 1, 0
    for word in (word for utterance in recording.utterances for word in utterance.words):
        total += edges[first + len(word.phones)] - edges[first]
        first += word.segment_count
    return total


def encode_recordings(recordings: Iterable[Recording]) -> bytes:
    """The content of recordings.jsonl.gz."""
    packed = io.BytesIO()
    with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=6, mtime=0) as file:
        for recording in recordings:
            row = {**vars(recording), "utterances": [_flatten(u) for u in recording.utterances]}
            for flag in ("is_borrowed", "is_replaced"):
                if not row[flag]:
                    del row[flag]  # earlier releases know no such key
            file.write(json.dumps(row, ensure_ascii=False, separators=(",", ":")).encode() + b"\n")
    return packed.getvalue()


def read_recordings(voice: StoredVoice) -> list[Recording]:
    """A voice's recordings, in the order of its index."""
    path = voice.folder / voice.manifest.index / RECORDINGS
    try:
        with gzip.open(path) as lines:
            return [
                Recording(**{**row, "utterances": [_restore(u) for u in row["utterances"]]})
                for row in map(json.loads, lines)
            ]
    except (OSError, EOFError, zlib.error, ValueError, TypeError, KeyError) as error:
        raise VoiceError(f"{path} is missing or damaged") from error


def _flatten(utterance: Utterance) -> list[Any]:
    return [[phrase.tone, [_flatten_word(w) for w in phrase.words]] for phrase in utterance.phrases]


def _flatten_word(word: Word) -> list[Any]:
    syllables = [[" ".join(s.phones), s.letters, s.stress, s.accent] for s in word.syllables]
    return [
        *(word.spoken, *word.span, syllables, word.part_of_speech, word.is_content),
        *(word.is_capitalized, word.prepunctuation, word.punctuation, word.pause),
    ]


def _restore(phrases: list[Any]) -> Utterance:
    return Utterance(
        tuple(Phrase(tuple(map(_restore_word, words)), Tone(tone)) for tone, words in phrases)
    )


def _restore_word(row: list[Any]) -> Word:
    spoken, start, end, rows, tag, is_content, is_capitalized, before, after, pause = row
    syllables = tuple(
        Syllable(tuple(phones.split()), letters, Stress(stress), Accent(accent))
        for phones, letters, stress, accent in rows
    )
    return Word(
        *(spoken, (start, end), syllables, syllables, PartOfSpeech(tag), is_content),
        *(is_capitalized, before, after, Pause(pause)),
    )
