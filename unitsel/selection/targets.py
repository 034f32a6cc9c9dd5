"""The symbolic features of a phone, and the targets that they make up."""

import hashlib
from functools import lru_cache
from string import digits
from typing import NamedTuple

from unitsel.arrays import Integers
from unitsel.utterance import Utterance
from unitsel.voice.index import FEATURE_BLOCK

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
COLUMN_NAMES = [column.name for column in COLUMNS] + [""] * (-len(COLUMNS) % FEATURE_BLOCK)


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
        digits[phrase.tone]
        + digits[word.pause]
        + "".join(
            [" ".join(s.phones) + digits[s.stress] + digits[s.accent] for s in word.syllables]
        )
        for phrase in utterance.phrases
        for word in phrase.words
    ]
    digest = hashlib.blake2b("#".join(parts).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little")


@lru_cache(maxsize=256)
def mark_code(marks: str) -> int:
    """One number for a run of punctuation: its strongest mark."""
    return next((i + 2 for i, mark in enumerate("?!….;:,—–-()") if mark in marks), int(bool(marks)))
