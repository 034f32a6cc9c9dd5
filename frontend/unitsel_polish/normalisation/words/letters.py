"""Spells lone letters and tokens without a vowel."""

import unicodedata
from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, only, say
from unitsel_polish.resources import read_rows
from unitsel_polish.text import Token
from unitsel_polish.word_lists import word_list

_NAMES = {letter: name.split() for letter, name in read_rows("normalisation/letters.tsv")}
_VOWELS = word_list("normalisation/words.tsv", "vowel")


def has_vowel(text: str) -> bool:
    text = text.lower()
    return not _VOWELS.isdisjoint(text) or not _VOWELS.isdisjoint(map(_base, text))


def say_letters(token: Token, names: Sequence[str]) -> list[SpokenWord]:
    """Letter names said as one word, with the main stress on the last."""
    words = say(token, names, PartOfSpeech.PROPN if len(names) > 1 else PartOfSpeech.NOUN)
    return [w._replace(is_spelt=True, is_weak=n < len(words)) for n, w in enumerate(words, 1)]


def may_be_spelt(text: str) -> bool:
    return text.isalpha() and (len(text) == 1 or not has_vowel(text))


def letters(context: Context) -> list[Candidate]:
    token, written = context.token, context.token.text.lower()
    if is_one_letter_word(context):
        return []
    if written in listed("vowelless_interjection") and not token.text.isupper():
        return only(say(token, [written], PartOfSpeech.INTJ))
    return only(say_letters(token, spell(written)))


def spell(text: str) -> list[str]:
    """The names of lower-case letters. A foreign letter takes the name of its base letter."""
    return [
        word
        for letter in text
        for word in _NAMES.get(letter) or _NAMES.get(_base(letter), [letter])
    ]


def _base(letter: str) -> str:
    return unicodedata.normalize("NFD", letter)[0]


def is_one_letter_word(context: Context) -> bool:
    """Whether a token is a lone letter that is a preposition or a conjunction here."""
    sentence, token, index = context.sentence, context.token, context.index
    if sentence.word(index) not in listed("one_letter_word") or token.is_dotted:
        return False
    following = sentence.word(index + 1)
    is_plain = token.text.islower() and not token.punctuation and len(following) > 4
    if is_plain and sentence.word(index - 1).isalpha():  # most are, so this is kept quick
        return True
    return context.has("one_letter_word") and not _is_example(context)


def _is_example(context: Context) -> bool:
    """Whether a letter is followed by its example: "Z jak zebra", not "z jak największą"."""
    letter, example = context.token.text.lower(), context.sentence.word(context.index + 2)
    return example.startswith(letter) and context.has("+1=jak", "!+2=:joins")
