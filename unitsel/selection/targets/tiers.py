"""A sentence as flat lists of segments, syllables and words, for target features to read."""

import hashlib
from collections.abc import Callable, Iterable, Sequence, Sized
from functools import lru_cache
from typing import NamedTuple

from unitsel.phones import MANNERS, PhoneSet
from unitsel.utterance import Pause, Stress, Utterance

LARGEST_COUNT = 4  # larger counts all sound alike
_OBSTRUENT = MANNERS.index("fricative")


class SyllableShape(NamedTuple):
    """What depends on the phones of a syllable alone."""

    phones: bytes  # their numbers
    positions: bytes  # 1 onset, 2 nucleus, 3 coda, and 3 more for the first phone
    identity: int  # a hash of the phones
    onset_type: int  # 0 none, 1 sonorants only, 2 a voiced obstruent, 3 a voiceless one
    coda_type: int
    onset_size: int
    nucleus_size: int
    coda_size: int


class PhoneClasses:
    """A phone set's manners, places and voicing, as tables for `bytes.translate`."""

    def __init__(self, phone_set: PhoneSet) -> None:
        self._phone_set, phones = phone_set, phone_set.phones
        names = sorted({phone.place for phone in phones})
        self.manners = bytes(MANNERS.index(phone.manner) for phone in phones).ljust(256)
        self.places = bytes(names.index(phone.place) for phone in phones).ljust(256)
        self.voicing = bytes(phone.voiced for phone in phones).ljust(256)
        self.shape = lru_cache(maxsize=1 << 14)(self._shape)

    def _shape(self, symbols: tuple[str, ...]) -> SyllableShape:
        numbers = bytes(self._phone_set.numbers[symbol] for symbol in symbols)
        vowels = [i for i, symbol in enumerate(symbols) if self._phone_set[symbol].is_vowel]
        count = len(symbols)
        first, end = (vowels[0], vowels[-1] + 1) if vowels else (count, count)
        kinds = [1 if self.manners[n] < _OBSTRUENT else 3 - self.voicing[n] for n in numbers]
        return SyllableShape(
            numbers,
            bytes(1 + (i >= first) + (i >= end) + 3 * (i == 0) for i in range(count)),
            hashlib.blake2b(numbers, digest_size=1).digest()[0] % 255,
            max(kinds[:first], default=0),
            max(kinds[end:], default=0),
            *(min(size, LARGEST_COUNT) for size in (first, end - first, count - end)),
        )


class Tiers:
    """One sentence. Its segments are a silence, then each word's phones and its pause, if any."""

    def __init__(self, utterance: Utterance, classes: PhoneClasses) -> None:
        self.classes = classes
        self.phrases = utterance.phrases
        self.words = utterance.words
        self.syllables = [syllable for word in self.words for syllable in word.syllables]
        self.shapes = [classes.shape(syllable.phones) for syllable in self.syllables]

        # For each segment.
        self.phones = bytearray(1)
        self.pauses = bytearray([Pause.HEAVY])
        self.syllable_positions = bytearray(1)
        shapes = iter(self.shapes)
        for word in self.words:
            for _, shape in zip(word.syllables, shapes, strict=False):
                self.phones += shape.phones
                self.syllable_positions += shape.positions
            if word.pause:
                self.pauses += bytes(len(self.phones) - len(self.pauses))
                self.pauses.append(word.pause)
                self.phones.append(0)
                self.syllable_positions.append(0)
        self.pauses += bytes(len(self.phones) - len(self.pauses))

        # For each phrase, a flag for each of its syllables or words.
        syllables = [[s for word in p.words for s in word.syllables] for p in self.phrases]
        primary = Stress.PRIMARY
        self.stresses = [bytes([s.stress == primary for s in own]) for own in syllables]
        self.accents = [bytes([s.accent > 0 for s in own]) for own in syllables]
        self.content_words = [bytes([word.is_content for word in p.words]) for p in self.phrases]
        self.all_words = [b"\1" * len(phrase.words) for phrase in self.phrases]


def places(groups: Iterable[Sized]) -> bytes:
    """For each item of each group: 0 inside, 1 first, 2 last, 3 alone."""
    return b"".join([b"\1%b\2" % bytes(n - 2) if n > 1 else b"\3" * n for n in map(len, groups)])


def _in_each_phrase(
    count: Callable[[bytes], Iterable[int]], step: int
) -> Callable[[Sequence[bytes]], bytes]:
    @lru_cache(maxsize=4096)
    def in_phrase(flags: bytes) -> bytes:
        return bytes(min(number, LARGEST_COUNT) for number in count(flags[::step]))[::step]

    return lambda phrases: b"".join(map(in_phrase, phrases))


def _steps(flags: bytes) -> Iterable[int]:
    steps = LARGEST_COUNT
    for flag in flags:
        yield steps
        steps = 1 if flag else steps + 1


def _flagged(flags: bytes) -> Iterable[int]:
    seen = 0
    for flag in flags:
        yield seen
        seen += flag


# From the flags of each phrase to a count for each item, within its phrase.
steps_since, steps_to = _in_each_phrase(_steps, 1), _in_each_phrase(_steps, -1)
flagged_before, flagged_after = _in_each_phrase(_flagged, 1), _in_each_phrase(_flagged, -1)


@lru_cache(maxsize=256)
def mark_code(marks: str) -> int:
    """One number for a run of punctuation: its strongest mark."""
    return next((i + 2 for i, mark in enumerate("?!….;:,—–-()") if mark in marks), int(bool(marks)))
