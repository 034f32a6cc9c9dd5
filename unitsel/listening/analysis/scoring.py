"""Counts the errors in a typed answer by sound, so that a homophone is no error."""

import unicodedata
import warnings
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from unitsel.errors import UnitselWarning
from unitsel.language import FrontEnd

Sounds = tuple[str, ...]


class Errors(NamedTuple):
    """Edits are capped at the length of the text, so one rambling answer cannot swamp the rest."""

    word_edits: int
    words: int
    phone_edits: int
    phones: int


class Scorer:
    def __init__(self, front_end: FrontEnd) -> None:
        self._front_end = front_end
        self._known: dict[str, list[Sounds]] = {}

    def errors(self, text: str, typed: str) -> Errors:
        said = self._words(text)
        # Capitals may be an acronym or Caps Lock: the better reading counts.
        return min(_compare(said, self._words(each)) for each in (typed, typed.lower()))

    def _words(self, text: str) -> list[Sounds]:
        if text not in self._known:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UnitselWarning)
                self._known[text] = [
                    tuple(phone for syllable in word.citation for phone in syllable.phones)
                    for utterance in self._front_end.analyse(unicodedata.normalize("NFC", text))
                    for word in utterance.words
                ]
        return self._known[text]


def _compare(said: list[Sounds], typed: list[Sounds]) -> Errors:
    said_phones, typed_phones = ([p for word in words for p in word] for words in (said, typed))
    return Errors(
        min(len(said), Levenshtein.distance(said, _respaced(typed, said))),
        len(said),
        min(len(said_phones), Levenshtein.distance(said_phones, typed_phones)),
        len(said_phones),
    )


def _respaced(typed: list[Sounds], said: list[Sounds]) -> list[Sounds]:
    """Forgive a missing or surplus space, which cannot be heard either."""
    run_together = {left + right: [left, right] for left, right in pairwise(said)}
    words: list[Sounds] = []
    for word in typed:
        if words and words[-1] + word in said and words[-1] + word not in run_together:
            words[-1] += word
        else:
            words += [word] if word in said else run_together.get(word, [word])
    return words
