"""The symbolic target features: table 3 of Latacz, Kong, Mattheyses and Verhelst (2008).

To add one, add an entry to FEATURES, anywhere. Its weight is `target.NAME` in the settings, and 0
if they give none.
"""

from collections.abc import Callable, Iterable
from enum import IntEnum
from typing import NamedTuple

from unitsel.selection.targets.tiers import (
    LARGEST_COUNT,
    Tiers,
    flagged_after,
    flagged_before,
    mark_code,
    places,
    steps_since,
    steps_to,
)
from unitsel.voice.index import FEATURE_BLOCK


class Tier(IntEnum):
    """What a feature describes. Every phone of a syllable or a word shares its value."""

    SEGMENT = 0
    SYLLABLE = 1  # its neighbours are those in the same word
    WORD = 2


class Feature(NamedTuple):
    """A category that a unit either shares with its target or does not."""

    name: str
    tier: Tier
    reach: int  # the neighbours on each side that are compared as well, up to 3
    values: Callable[[Tiers], Iterable[int]]  # 0 to 253 for each item of the tier, in order


SEGMENT, SYLLABLE, WORD = Tier


def _syllables_to_phrase_end(tiers: Tiers) -> list[int]:
    sizes = map(len, tiers.stresses)
    return [min(left, LARGEST_COUNT) for size in sizes for left in reversed(range(size))]


def _final_tone(tiers: Tiers) -> list[int]:
    """The phrase's tone in its last two syllables, which carry it, and 0 before them."""
    pairs = zip(tiers.phrases, map(len, tiers.stresses), strict=True)
    return [(p.tone + 1) * (left < 2) for p, size in pairs for left in reversed(range(size))]


FEATURES = (
    Feature("phone", SEGMENT, 3, lambda t: t.phones),
    Feature("pause", SEGMENT, 3, lambda t: t.pauses),
    Feature("manner", SEGMENT, 1, lambda t: t.phones.translate(t.classes.manners)),
    Feature("place", SEGMENT, 1, lambda t: t.phones.translate(t.classes.places)),
    Feature("voicing", SEGMENT, 1, lambda t: t.phones.translate(t.classes.voicing)),
    Feature("position_in_syllable", SEGMENT, 0, lambda t: t.syllable_positions),
    Feature("syllable_phones", SYLLABLE, 0, lambda t: [s.identity for s in t.shapes]),
    Feature("onset_type", SYLLABLE, 3, lambda t: [s.onset_type for s in t.shapes]),
    Feature("coda_type", SYLLABLE, 3, lambda t: [s.coda_type for s in t.shapes]),
    Feature("onset_size", SYLLABLE, 3, lambda t: [s.onset_size for s in t.shapes]),
    Feature("nucleus_size", SYLLABLE, 3, lambda t: [s.nucleus_size for s in t.shapes]),
    Feature("coda_size", SYLLABLE, 3, lambda t: [s.coda_size for s in t.shapes]),
    Feature("stress", SYLLABLE, 3, lambda t: [s.stress for s in t.syllables]),
    Feature("accent", SYLLABLE, 3, lambda t: [s.accent for s in t.syllables]),
    Feature("is_accented", SYLLABLE, 3, lambda t: b"".join(t.accents)),
    Feature("position_in_word", SYLLABLE, 0, lambda t: places(w.syllables for w in t.words)),
    Feature("syllables_to_phrase_end", SYLLABLE, 0, _syllables_to_phrase_end),
    Feature("final_tone", SYLLABLE, 0, _final_tone),
    Feature("syllables_since_stress", SYLLABLE, 0, lambda t: steps_since(t.stresses)),
    Feature("syllables_to_stress", SYLLABLE, 0, lambda t: steps_to(t.stresses)),
    Feature("stresses_since_break", SYLLABLE, 0, lambda t: flagged_before(t.stresses)),
    Feature("stresses_to_break", SYLLABLE, 0, lambda t: flagged_after(t.stresses)),
    Feature("syllables_since_accent", SYLLABLE, 0, lambda t: steps_since(t.accents)),
    Feature("syllables_to_accent", SYLLABLE, 0, lambda t: steps_to(t.accents)),
    Feature("accents_since_break", SYLLABLE, 0, lambda t: flagged_before(t.accents)),
    Feature("accents_to_break", SYLLABLE, 0, lambda t: flagged_after(t.accents)),
    Feature("part_of_speech", WORD, 3, lambda t: [w.part_of_speech for w in t.words]),
    Feature("is_content", WORD, 3, lambda t: b"".join(t.content_words)),
    Feature("has_accent", WORD, 3, lambda t: [any(s.accent for s in w.syllables) for w in t.words]),
    Feature("is_capitalized", WORD, 3, lambda t: [w.is_capitalized for w in t.words]),
    Feature("position_in_phrase", WORD, 3, lambda t: places(p.words for p in t.phrases)),
    Feature("punctuation", WORD, 3, lambda t: [mark_code(w.punctuation) for w in t.words]),
    Feature("prepunctuation", WORD, 3, lambda t: [mark_code(w.prepunctuation) for w in t.words]),
    Feature("tone", WORD, 0, lambda t: [p.tone for p in t.phrases for _ in p.words]),
    Feature("words_since_break", WORD, 0, lambda t: flagged_before(t.all_words)),
    Feature("words_to_break", WORD, 0, lambda t: flagged_after(t.all_words)),
    Feature("content_words_since_break", WORD, 0, lambda t: flagged_before(t.content_words)),
    Feature("content_words_to_break", WORD, 0, lambda t: flagged_after(t.content_words)),
)


class Column(NamedTuple):
    """A feature of the item `offset` places after a phone's own, as a voice stores it."""

    feature: Feature
    offset: int

    @property
    def name(self) -> str:
        return f"{self.feature.name}{self.offset:+d}" if self.offset else self.feature.name


COLUMNS = [
    Column(feature, offset)
    for feature in FEATURES
    for offset in range(-feature.reach, feature.reach + 1)
]
COLUMN_NAMES = [column.name for column in COLUMNS] + [""] * (-len(COLUMNS) % FEATURE_BLOCK)
