"""What a class of tokens offers: candidates, and their spoken words."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from unitsel.utterance import PartOfSpeech, Syllable
from unitsel_polish.morphology import Form
from unitsel_polish.text import Token


class SpokenWord(NamedTuple):
    """A lower-case word, with the span and the punctuation of the token it came from."""

    text: str
    span: tuple[int, int]
    part_of_speech: PartOfSpeech | None = None  # set where the rule knows it
    is_capitalized: bool = False
    prepunctuation: str = ""
    punctuation: str = ""
    is_weak: bool = False  # a letter of an acronym, which leaves the main stress to the last
    is_spelt: bool = False  # the name of a letter
    syllables: tuple[Syllable, ...] = ()  # set where markup or a rule gives the phones
    durations: tuple[float, ...] = ()  # seconds for each phone that is held
    is_cut_off: bool = False  # a gap in the written word follows


class Candidate(NamedTuple):
    """One way to read `length` tokens in a row. Its words are made only if it is chosen."""

    tags: tuple[str, ...]  # what cues and weights know it by: ("ordinal", "loc", "f", "agrees")
    verbalise: Callable[[], Sequence[SpokenWord]]
    length: int = 1
    form: Form | None = None
    lemma: str = ""  # of the noun that an abbreviation stands for
    next_form: Form | None = None  # that which it asks of an abbreviated noun after it
    prior: float = 0.0


def only(words: Sequence[SpokenWord], length: int = 1) -> list[Candidate]:
    """The candidates of a token that has just one reading in its class."""
    return [Candidate(("only",), lambda: words, length)]


def say(
    token: Token, words: Iterable[str], part_of_speech: PartOfSpeech | None = None
) -> list[SpokenWord]:
    return [say_word(token, word, part_of_speech) for word in words]


def say_word(token: Token, word: str, part_of_speech: PartOfSpeech | None = None) -> SpokenWord:
    text, span, prepunctuation, punctuation = token[:4]
    return SpokenWord(word, span, part_of_speech, text[:1].isupper(), prepunctuation, punctuation)


def lower(written: str) -> str:
    return unicodedata.normalize("NFC", written.lower())
