"""Describes an utterance phone by phone. Corpus and target go through the same code."""

import hashlib
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Integers
from unitsel.phones import MANNERS, PhoneSet
from unitsel.utterance import Pause, Phrase, Stress, Syllable, Utterance
from unitsel.voice.index import Level

# Each feature with the number of neighbours on each side that are compared as well.
SEGMENT_FEATURES = {
    "phone": 3,
    "pause": 3,
    "manner": 1,
    "place": 1,
    "voicing": 1,
    "position_in_syllable": 0,
}
SYLLABLE_FEATURES = {
    "syllable_phones": 0,
    "onset_type": 3,
    "coda_type": 3,
    "onset_size": 3,
    "nucleus_size": 3,
    "coda_size": 3,
    "stress": 3,
    "accent": 3,
    "is_accented": 3,
    "position_in_word": 0,
    "syllables_to_phrase_end": 0,
    "final_tone": 0,
    "syllables_since_stress": 0,
    "syllables_to_stress": 0,
    "stresses_since_break": 0,
    "stresses_to_break": 0,
    "syllables_since_accent": 0,
    "syllables_to_accent": 0,
    "accents_since_break": 0,
    "accents_to_break": 0,
}
WORD_FEATURES = {
    "part_of_speech": 3,
    "is_content": 3,
    "has_accent": 3,
    "is_capitalized": 3,
    "position_in_phrase": 3,
    "punctuation": 3,
    "prepunctuation": 3,
    "tone": 0,
    "words_since_break": 0,
    "words_to_break": 0,
    "content_words_since_break": 0,
    "content_words_to_break": 0,
}
FEATURES = {"segment": SEGMENT_FEATURES, "syllable": SYLLABLE_FEATURES, "word": WORD_FEATURES}
_COUNT_LIMIT = 4  # larger counts all sound alike
_REACH = 3
_ABSENT = 255
_ROW_BYTES = 32  # rows are padded to a multiple of this, so that comparing them vectorises


class Column(NamedTuple):
    tier: str
    feature: str
    offset: int

    @property
    def name(self) -> str:
        return f"{self.feature}{self.offset:+d}" if self.offset else self.feature


COLUMNS = [
    Column(tier, feature, offset)
    for tier, features in FEATURES.items()
    for feature, reach in features.items()
    for offset in range(-reach, reach + 1)
]
COLUMN_NAMES = [column.name for column in COLUMNS] + [""] * (-len(COLUMNS) % _ROW_BYTES)


class Target(NamedTuple):
    """n phones, the first and the last of which are silences."""

    phones: Integers  # (n,) uint8
    opens: Integers  # (n,) uint8, the highest Level that starts at each phone
    features: Integers  # (n, len(COLUMN_NAMES)) uint8

    def between(self, first: int, last: int) -> "Target":
        return Target(*(array[first : last + 1] for array in self))

    def feature(self, name: str) -> Integers:
        return self.features[:, COLUMN_NAMES.index(name)]


def sentence_key(utterance: Utterance) -> int:
    """A hash of all that decides how a sentence is said."""
    parts = [
        f"{phrase.tone:d}{word.pause:d}"
        + "".join(f"{' '.join(s.phones)}{s.stress:d}{s.accent:d}" for s in word.syllables)
        for phrase in utterance.phrases
        for word in phrase.words
    ]
    digest = hashlib.blake2b("#".join(parts).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little")


class Describer:
    def __init__(self, phone_set: PhoneSet) -> None:
        self._phone_set = phone_set
        places = sorted({phone.place for phone in phone_set.phones})
        self._classes = np.array(
            [(MANNERS.index(p.manner), places.index(p.place), p.voiced) for p in phone_set.phones],
            np.uint8,
        )
        self._shape = lru_cache(maxsize=1 << 14)(self._syllable_shape)
        # For each tier: which value of which neighbour each column holds.
        self._layout = {
            tier: (
                np.array([c.offset + _REACH for c in COLUMNS if c.tier == tier]),
                np.array([list(names).index(c.feature) for c in COLUMNS if c.tier == tier]),
            )
            for tier, names in FEATURES.items()
        }

    def describe(self, utterances: Sequence[Utterance]) -> Target:
        """The phones of consecutive sentences, which share the silences between them."""
        parts = [self._describe(utterance) for utterance in utterances]
        if len(parts) == 1:
            return parts[0]
        parts[1:] = [part.between(1, len(part.phones)) for part in parts[1:]]
        return Target(*map(np.concatenate, zip(*parts, strict=True)))

    def _describe(self, utterance: Utterance) -> Target:
        # A segment is (phone, pause, position in syllable, opens, syllable, word).
        segments = [(0, int(Pause.HEAVY), 0, int(Level.PHRASE), -1, -1)]
        syllables: list[tuple[int, ...]] = []
        words: list[tuple[int, ...]] = []
        word_of_syllable: list[int] = []
        for phrase in utterance.phrases:
            opens = Level.PHRASE
            for word in phrase.words:
                for syllable in word.syllables:
                    for phone, position in self._shape(syllable.phones)[0]:
                        owner = (len(word_of_syllable), len(words))
                        segments.append((phone, 0, position, opens, *owner))
                        opens = Level.DIPHONE
                    word_of_syllable.append(len(words))
                    opens = Level.SYLLABLE
                if word.pause:
                    segments.append((0, word.pause, 0, Level.PHRASE, -1, -1))
                words.append(())
                opens = Level.WORD
            words[-len(phrase.words) :] = _word_rows(phrase)
            syllables += self._syllable_rows(phrase)

        table = np.array(segments)
        phones = table[:, 0].astype(np.uint8)
        own = np.column_stack([table[:, :2], self._classes[phones], table[:, 2]])
        features = np.zeros((len(phones), len(COLUMN_NAMES)), np.uint8)
        features[:, : len(COLUMNS)] = np.hstack(
            [
                self._with_neighbours("segment", own)[:-1],
                self._with_neighbours("syllable", syllables, word_of_syllable)[table[:, 4]],
                self._with_neighbours("word", words)[table[:, 5]],
            ]
        )
        return Target(phones, table[:, 3].astype(np.uint8), features)

    def _with_neighbours(
        self, tier: str, rows: Sequence[tuple[int, ...]] | Integers, groups: Sequence[int] = ()
    ) -> Integers:
        """A tier's columns, and a last row for silence. Neighbours stay within their group."""
        offsets, values = self._layout[tier]
        padded = np.full((len(rows) + 2 * _REACH, len(FEATURES[tier])), _ABSENT, np.uint8)
        padded[_REACH:-_REACH] = rows
        neighbours = np.arange(len(rows))[:, None] + offsets
        columns = np.full((len(rows) + 1, len(offsets)), _ABSENT, np.uint8)
        columns[:-1] = padded[neighbours, values]
        if groups:
            group = np.array([-1] * _REACH + list(groups) + [-1] * _REACH)
            columns[:-1][group[neighbours] != group[_REACH:-_REACH, None]] = _ABSENT
        return columns

    def _syllable_shape(
        self, symbols: tuple[str, ...]
    ) -> tuple[tuple[tuple[int, int], ...], tuple[int, ...]]:
        """Each phone with its position, and the features that depend on the phones alone."""
        phones = [self._phone_set[symbol] for symbol in symbols]
        vowels = [i for i, phone in enumerate(phones) if phone.is_vowel]
        first, end = (vowels[0], vowels[-1] + 1) if vowels else (len(phones), len(phones))
        numbers = [self._phone_set.numbers[symbol] for symbol in symbols]
        positions = [1 + (i >= first) + (i >= end) + 3 * (i == 0) for i in range(len(phones))]

        def cluster_type(start: int, stop: int) -> int:
            """None, sonorants only, with a voiced obstruent, or with a voiceless one."""
            obstruent = MANNERS.index("fricative")
            kinds = (
                1 if MANNERS.index(phone.manner) < obstruent else 3 - phone.voiced
                for phone in phones[start:stop]
            )
            return max(kinds, default=0)

        identity = hashlib.blake2b(bytes(numbers), digest_size=1).digest()[0] % _ABSENT
        sizes = (min(size, _COUNT_LIMIT) for size in (first, end - first, len(phones) - end))
        shape = (identity, cluster_type(0, first), cluster_type(end, len(phones)), *sizes)
        return tuple(zip(numbers, positions, strict=True)), shape

    def _syllable_rows(self, phrase: Phrase) -> list[tuple[int, ...]]:
        syllables: list[Syllable] = []
        places = []
        for word in phrase.words:
            syllables += word.syllables
            places += _places(len(word.syllables))
        stresses = _distances([syllable.stress == Stress.PRIMARY for syllable in syllables])
        accents = _distances([bool(syllable.accent) for syllable in syllables])
        rows = []
        for i, syllable in enumerate(syllables):
            remaining = len(syllables) - 1 - i
            rows.append(
                (
                    *self._shape(syllable.phones)[1],
                    *(syllable.stress, syllable.accent, bool(syllable.accent), places[i]),
                    *(min(remaining, _COUNT_LIMIT), phrase.tone + 1 if remaining < 2 else 0),
                    *stresses[i],
                    *accents[i],
                )
            )
        return rows


def _word_rows(phrase: Phrase) -> list[tuple[int, ...]]:
    count = len(phrase.words)
    content = _distances([word.is_content for word in phrase.words])
    return [
        (
            *(word.part_of_speech, word.is_content, any(s.accent for s in word.syllables)),
            *(word.is_capitalized, place),
            *(mark_code(word.punctuation), mark_code(word.prepunctuation), phrase.tone),
            *(min(i, _COUNT_LIMIT), min(count - 1 - i, _COUNT_LIMIT), *content[i][2:]),
        )
        for i, (word, place) in enumerate(zip(phrase.words, _places(count), strict=True))
    ]


def _places(count: int) -> list[int]:
    """For each of `count` items: 0 inside, 1 first, 2 last, 3 alone."""
    return [(i == 0) + 2 * (i == count - 1) for i in range(count)]


def _distances(flags: list[bool]) -> list[tuple[int, int, int, int]]:
    """For each item: steps since and to a flagged one, and flagged ones before and after it."""

    def looking_back(items: list[bool]) -> list[tuple[int, int]]:
        result, steps, seen = [], _COUNT_LIMIT, 0
        for flag in items:
            result.append((steps, seen))
            steps = 1 if flag else min(steps + 1, _COUNT_LIMIT)
            seen = min(seen + flag, _COUNT_LIMIT)
        return result

    both = zip(looking_back(flags), reversed(looking_back(flags[::-1])), strict=True)
    return [(back[0], ahead[0], back[1], ahead[1]) for back, ahead in both]


@lru_cache(maxsize=256)
def mark_code(marks: str) -> int:
    """One number for a run of punctuation: its strongest mark."""
    return next((i + 2 for i, mark in enumerate("?!….;:,—–-()") if mark in marks), int(bool(marks)))
