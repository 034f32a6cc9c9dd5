"""Counts the errors in a typed answer by sound, so that a homophone is no error."""

import unicodedata
import warnings
from itertools import chain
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


class Word(NamedTuple):
    spoken: str
    syllables: list[Sounds]

    @property
    def sounds(self) -> Sounds:
        return tuple(chain(*self.syllables))


class Edit(NamedTuple):
    place: int  # among the text's phones
    said: str  # empty for a phone that was added
    heard: str


class Scorer:
    def __init__(self, front_end: FrontEnd) -> None:
        self._front_end = front_end
        self._known: dict[str, list[Word]] = {}

    def errors(self, text: str, typed: str) -> Errors:
        return self._best_reading(text, typed)[0]

    def edits(self, text: str, typed: str) -> tuple[list[Sounds], list[Edit]]:
        """The text's syllables, and how its phones were changed."""
        syllables = [own for word in self._words(text) for own in word.syllables]
        said, heard = [*chain(*syllables)], [*chain(*self._best_reading(text, typed)[1])]
        return syllables, [
            Edit(
                min(edit.src_pos, len(said) - 1),
                "" if edit.tag == "insert" else said[edit.src_pos],
                "" if edit.tag == "delete" else heard[edit.dest_pos],
            )
            for edit in Levenshtein.editops(said, heard)
        ]

    def _best_reading(self, text: str, typed: str) -> tuple[Errors, list[Sounds]]:
        """Capitals may be an acronym or Caps Lock."""
        said = self._words(text)
        readings = (self._respaced(self._words(each), said) for each in (typed, typed.lower()))
        return min((_compare([word.sounds for word in said], own), own) for own in readings)

    def _words(self, text: str) -> list[Word]:
        if text not in self._known:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UnitselWarning)
                self._known[text] = [
                    Word(word.spoken, [own.phones for own in word.citation])
                    for utterance in self._front_end.analyse(unicodedata.normalize("NFC", text))
                    for word in utterance.words
                ]
        return self._known[text]

    def _as_one(self, words: list[Word]) -> set[Sounds]:
        """Their sounds in a row, and those of their letters written together."""
        together = self._words("".join(word.spoken for word in words))
        return {tuple(p for word in own for p in word.sounds) for own in (words, together)}

    def _respaced(self, typed: list[Word], said: list[Word]) -> list[Sounds]:
        """Forgive a missing or surplus space, which cannot be heard either."""
        runs = (said[at : at + length] for length in (3, 2) for at in range(len(said) - length + 1))
        parts = {own: [word.sounds for word in run] for run in runs for own in self._as_one(run)}
        right, words, at = {word.sounds for word in said}, list[Sounds](), 0
        while at < len(typed):
            pair, sounds = typed[at : at + 2], typed[at].sounds
            if len(pair) == 2 and (joined := (self._as_one(pair) & right) - parts.keys()):
                words, at = [*words, min(joined)], at + 2
            else:
                words += [sounds] if sounds in right else parts.get(sounds, [sounds])
                at += 1
        return words


def _compare(said: list[Sounds], typed: list[Sounds]) -> Errors:
    said_phones, typed_phones = ([p for word in words for p in word] for words in (said, typed))
    return Errors(
        min(len(said), Levenshtein.distance(said, typed)),
        len(said),
        min(len(said_phones), Levenshtein.distance(said_phones, typed_phones)),
        len(said_phones),
    )
