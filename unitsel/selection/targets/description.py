"""Describes an utterance phone by phone. Corpus and target go through the same code."""

from collections.abc import Sequence

import numpy as np

from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Integers
from unitsel.runtime.kernels import kernel_with_gil, unsigned
from unitsel.selection.targets.features import COLUMN_NAMES, COLUMNS, FEATURES, Tier
from unitsel.selection.targets.target import Target
from unitsel.selection.targets.tiers import PhoneClasses, Tiers
from unitsel.utterance import Utterance
from unitsel.voice.index import Level

_ABSENT = 255  # there is no such neighbour, or the phone is a silence in no syllable or word
_FEATURE_TIERS = np.array([feature.tier for feature in FEATURES])
_COLUMNS = np.array([(FEATURES.index(c.feature), c.feature.tier, c.offset) for c in COLUMNS])
_WIDTH = len(COLUMN_NAMES)
_SEGMENT, _SYLLABLE, _WORD = map(int, Tier)
_OPENS_PHONE, _OPENS_SYLLABLE, _OPENS_WORD, _OPENS_PHRASE = map(int, list(Level)[1:5])


class Describer:
    """Evaluates every entry of FEATURES for the sentences of one language."""

    def __init__(self, phone_set: PhoneSet) -> None:
        self._phone_set, self._classes = phone_set, PhoneClasses(phone_set)

    def describe(self, utterances: Sequence[Utterance]) -> Target:
        """The phones of consecutive sentences, which share the silences between them."""
        parts = [self._describe(Tiers(utterance, self._classes)) for utterance in utterances]
        if len(parts) == 1:
            return parts[0]
        parts[1:] = [part.between(1, len(part.phones)) for part in parts[1:]]
        return Target(*map(np.concatenate, zip(*parts, strict=True)))

    def _describe(self, tiers: Tiers) -> Target:
        sizes, values = (len(tiers.phones), len(tiers.syllables), len(tiers.words)), bytearray()
        for name, tier, _, function in FEATURES:
            own = bytes(function(tiers))
            if len(own) != sizes[tier]:
                raise ValueError(f"{name} gives {len(own)} values for {sizes[tier]} items")
            values += own
        words = [
            (len(word.syllables), word.pause, place == 0)
            for phrase in tiers.phrases
            for place, word in enumerate(phrase.words)
        ]
        opens, features = _spread_over_phones(
            np.frombuffer(values, np.uint8),
            np.array(words, np.int64),
            np.array([len(shape.phones) for shape in tiers.shapes], np.int64),
            sizes[0],
        )
        return Target(np.frombuffer(tiers.phones, np.uint8), opens, features)


@kernel_with_gil
def _spread_over_phones(
    values: Integers, words: Integers, syllable_sizes: Integers, count: int
) -> tuple[Integers, Integers]:
    """`Target.opens` and `Target.features` for `count` phones.

    `values` are those of each feature in turn. A row of `words` is the number of syllables, the
    pause, and whether the word opens a phrase.
    """
    # For each phone and tier: its own item, and the range of those that count as neighbours.
    items, opens = np.zeros((count, 3, 3), np.int64), np.full(count, _OPENS_PHRASE, np.uint8)
    phone, first = 1, 0
    for word in range(len(words)):
        end, level = first + words[word, 0], _OPENS_PHRASE if words[word, 2] else _OPENS_WORD
        for syllable in range(first, end):
            for _ in range(syllable_sizes[syllable]):
                own = items[phone]
                own[_SYLLABLE, 0], own[_SYLLABLE, 1], own[_SYLLABLE, 2] = syllable, first, end
                own[_WORD, 0], own[_WORD, 2] = word, len(words)
                opens[phone], level, phone = level, _OPENS_PHONE, phone + 1
            level = _OPENS_SYLLABLE
        phone, first = phone + (words[word, 1] > 0), end

    sizes, starts = (
        (count, len(syllable_sizes), len(words)),
        np.zeros(len(_FEATURE_TIERS), np.int64),
    )
    for feature in range(1, len(starts)):
        starts[feature] = starts[feature - 1] + sizes[_FEATURE_TIERS[feature - 1]]
    features = np.zeros((count, _WIDTH), np.uint8)
    for phone in range(count):
        items[phone, _SEGMENT, 0], items[phone, _SEGMENT, 2] = phone, count
        for column in range(len(_COLUMNS)):
            feature, tier = unsigned(_COLUMNS[column, 0]), unsigned(_COLUMNS[column, 1])
            item = items[phone, tier, 0] + _COLUMNS[column, 2]
            is_there = items[phone, tier, 1] <= item < items[phone, tier, 2]
            features[phone, column] = values[starts[feature] + item] if is_there else _ABSENT
    return opens, features
