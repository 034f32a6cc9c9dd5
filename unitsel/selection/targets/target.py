"""What is wanted of the units for a stretch of speech."""

import hashlib
from string import digits
from typing import NamedTuple

from unitsel.runtime.arrays import Integers
from unitsel.selection.targets.features import COLUMN_NAMES
from unitsel.utterance import Utterance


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
