"""Describes an utterance phone by phone. Corpus and target go through the same code."""

import hashlib
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from unitsel.phones import MANNERS, PhoneSet
from unitsel.selection.targets import COLUMN_NAMES, COLUMNS, FEATURES, Target, mark_code
from unitsel.utterance import Pause, Phrase, Stress, Utterance
from unitsel.voice.index import Level

_COUNT_LIMIT = 4  # larger counts all sound alike
_REACH = 3
_ABSENT = 255
_OBSTRUENT = MANNERS.index("fricative")

# Each tier is a table of bytes with a row for each segment, syllable or word. A margin stands where
# there are no neighbours. So every column lies at a fixed distance from a phone's own row.
_WIDTHS = [len(names) for names in FEATURES.values()]
_SEGMENT_MARGIN, _SYLLABLE_MARGIN, _WORD_MARGIN = (
    bytes([_ABSENT] * _REACH * width) for width in _WIDTHS
)
_TIER_SIZES = [sum(column.tier == tier for column in COLUMNS) for tier in FEATURES]
_DISTANCES = np.array(
    [c.offset * len(FEATURES[c.tier]) + list(FEATURES[c.tier]).index(c.feature) for c in COLUMNS]
)
# Silences belong to no syllable and no word, so they point into the middle of this.
_NOWHERE = bytes([_ABSENT] * (2 * _REACH + 1) * max(_WIDTHS))


class _Shape(NamedTuple):
    """What depends on the phones of a syllable alone."""

    segments: bytes  # their rows
    features: bytes  # the start of the syllable's row


class Describer:
    def __init__(self, phone_set: PhoneSet) -> None:
        self._phone_set = phone_set
        places = sorted({phone.place for phone in phone_set.phones})
        self._classes = [
            (MANNERS.index(p.manner), places.index(p.place), p.voiced) for p in phone_set.phones
        ]
        self._silences = [bytes([0, pause, *self._classes[0], 0]) for pause in Pause]
        self._shape = lru_cache(maxsize=1 << 14)(self._syllable_shape)

    def describe(self, utterances: Sequence[Utterance]) -> Target:
        """The phones of consecutive sentences, which share the silences between them."""
        parts = [self._describe(utterance) for utterance in utterances]
        if len(parts) == 1:
            return parts[0]
        parts[1:] = [part.between(1, len(part.phones)) for part in parts[1:]]
        return Target(*map(np.concatenate, zip(*parts, strict=True)))

    def _describe(self, utterance: Utterance) -> Target:
        words = bytearray(_NOWHERE + _WORD_MARGIN)
        word_row = len(words)
        for phrase in utterance.phrases:
            words += _word_rows(phrase)
        table = words + _WORD_MARGIN + _SYLLABLE_MARGIN

        # A run is a syllable or a silence: its size, the level it opens, its rows in `table`.
        silent_run = (1, Level.PHRASE, *[_REACH * max(_WIDTHS)] * 2)
        runs, segments = list(silent_run), bytearray(self._silences[Pause.HEAVY])
        for phrase in utterance.phrases:
            opens, row_ends = Level.PHRASE, iter(_syllable_row_ends(phrase))
            for word in phrase.words:
                for syllable in word.syllables:
                    shape = self._shape(syllable.phones)
                    runs += (len(syllable.phones), opens, len(table), word_row)
                    segments += shape.segments
                    table += shape.features + next(row_ends)
                    opens = Level.SYLLABLE
                if word.pause:
                    runs += silent_run
                    segments += self._silences[word.pause]
                table += _SYLLABLE_MARGIN
                opens, word_row = Level.WORD, word_row + _WIDTHS[2]

        by_run = np.fromiter(runs, np.intp).reshape(-1, 4)
        sizes = by_run[:, 0]
        rows = by_run[:, 1:].repeat(sizes, axis=0)
        rows[:, 0] = np.arange(0, len(segments), _WIDTHS[0]) + len(table) + len(_SEGMENT_MARGIN)
        table += _SEGMENT_MARGIN + segments + _SEGMENT_MARGIN
        values = np.frombuffer(table, np.uint8)
        features = np.zeros((len(rows), len(COLUMN_NAMES)), np.uint8)
        features[:, : len(COLUMNS)] = values.take(rows.repeat(_TIER_SIZES, axis=1) + _DISTANCES)
        levels = np.full(len(rows), Level.DIPHONE.value, np.uint8)
        levels[sizes.cumsum() - sizes] = by_run[:, 1]
        return Target(values.take(rows[:, 0]), levels, features)

    def _syllable_shape(self, symbols: tuple[str, ...]) -> _Shape:
        phones = [self._phone_set[symbol] for symbol in symbols]
        vowels = [i for i, phone in enumerate(phones) if phone.is_vowel]
        first, end = (vowels[0], vowels[-1] + 1) if vowels else (len(phones), len(phones))
        numbers = [self._phone_set.numbers[symbol] for symbol in symbols]
        segments = b"".join(
            bytes([number, 0, *self._classes[number], 1 + (i >= first) + (i >= end) + 3 * (i == 0)])
            for i, number in enumerate(numbers)
        )

        def cluster_type(start: int, stop: int) -> int:
            """None, sonorants only, with a voiced obstruent, or with a voiceless one."""
            kinds = (
                1 if MANNERS.index(phone.manner) < _OBSTRUENT else 3 - phone.voiced
                for phone in phones[start:stop]
            )
            return max(kinds, default=0)

        identity = hashlib.blake2b(bytes(numbers), digest_size=1).digest()[0] % _ABSENT
        sizes = (min(size, _COUNT_LIMIT) for size in (first, end - first, len(phones) - end))
        types = (cluster_type(0, first), cluster_type(end, len(phones)))
        return _Shape(segments, bytes([identity, *types, *sizes]))


def _syllable_row_ends(phrase: Phrase) -> list[bytes]:
    """The features of each syllable that depend on its place in the phrase."""
    syllables = [syllable for word in phrase.words for syllable in word.syllables]
    places = b"".join([_places(len(word.syllables)) for word in phrase.words])
    primary = Stress.PRIMARY
    stresses = _distances(tuple([syllable.stress == primary for syllable in syllables]))
    accents = _distances(tuple([syllable.accent > 0 for syllable in syllables]))
    endings = _endings(len(syllables), phrase.tone)
    return [
        bytes((s.stress, s.accent, s.accent > 0, places[i])) + endings[i] + stresses[i] + accents[i]
        for i, s in enumerate(syllables)
    ]


def _word_rows(phrase: Phrase) -> bytearray:
    count, rows = len(phrase.words), bytearray()
    content, places = _distances(tuple([word.is_content for word in phrase.words])), _places(count)
    for i, word in enumerate(phrase.words):
        rows.extend((word.part_of_speech, word.is_content, any(s.accent for s in word.syllables)))
        rows.extend((word.is_capitalized, places[i]))
        rows.extend((mark_code(word.punctuation), mark_code(word.prepunctuation), phrase.tone))
        rows.extend((min(i, _COUNT_LIMIT), min(count - 1 - i, _COUNT_LIMIT), *content[i][2:]))
    return rows


@lru_cache(maxsize=256)
def _places(count: int) -> bytes:
    """For each of `count` items: 0 inside, 1 first, 2 last, 3 alone."""
    return bytes((i == 0) + 2 * (i == count - 1) for i in range(count))


@lru_cache(maxsize=256)
def _endings(count: int, tone: int) -> list[bytes]:
    """For each syllable of a phrase: how many remain, and in the last two the tone."""
    return [
        bytes((min(remaining, _COUNT_LIMIT), tone + 1 if remaining < 2 else 0))
        for remaining in reversed(range(count))
    ]


@lru_cache(maxsize=4096)
def _distances(flags: tuple[bool, ...]) -> list[bytes]:
    """For each item: steps since and to a flagged one, and flagged ones before and after it."""

    def looking_back(items: Sequence[bool]) -> list[tuple[int, int]]:
        result, steps, seen = [], _COUNT_LIMIT, 0
        for flag in items:
            result.append((steps, seen))
            steps = 1 if flag else steps + (steps < _COUNT_LIMIT)
            seen += flag and seen < _COUNT_LIMIT
        return result

    both = zip(looking_back(flags), reversed(looking_back(flags[::-1])), strict=True)
    return [bytes((back[0], ahead[0], back[1], ahead[1])) for back, ahead in both]
