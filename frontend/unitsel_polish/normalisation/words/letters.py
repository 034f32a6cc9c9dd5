"""Spells lone letters and tokens without a vowel."""

import unicodedata
from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.reading import Reading, SpokenWord, say
from unitsel_polish.normalisation.sentence import Sentence
from unitsel_polish.resources import read_rows
from unitsel_polish.text import Token
from unitsel_polish.word_lists import word_list

_NAMES = {letter: name.split() for letter, name in read_rows("normalisation/letters.tsv")}
_VOWELS = word_list("normalisation/words.tsv", "vowel")
_ONE_LETTER_WORDS = word_list("normalisation/words.tsv", "one_letter_word")
_BEFORE_LETTER = word_list("normalisation/words.tsv", "before_letter")
_AFTER_LETTER = word_list("normalisation/words.tsv", "after_letter")
_BEFORE_EXAMPLE = word_list("normalisation/words.tsv", "before_example")
_OPERATORS = frozenset("+−=×÷<>²³")
_INTERJECTIONS = word_list("normalisation/words.tsv", "vowelless_interjection")


def has_vowel(letters: str) -> bool:
    letters = letters.lower()
    return not _VOWELS.isdisjoint(letters) or not _VOWELS.isdisjoint(map(_base, letters))


def say_letters(token: Token, names: Sequence[str]) -> list[SpokenWord]:
    """Letter names said as one word, with the main stress on the last."""
    words = say(token, names, PartOfSpeech.PROPN if len(names) > 1 else PartOfSpeech.NOUN)
    return [w._replace(is_spelt=True, is_weak=n < len(words)) for n, w in enumerate(words, 1)]


def read_letters(sentence: Sentence, index: int) -> Reading | None:
    tokens = sentence.tokens
    token = tokens[index]
    letters = token.text.lower()
    if is_one_letter_word(tokens, index) or (len(letters) > 1 and has_vowel(letters)):
        return None
    if not letters.isalpha():
        return None
    if letters in _INTERJECTIONS and not token.text.isupper():
        return Reading(say(token, [letters], PartOfSpeech.INTJ))
    return Reading(say_letters(token, spell(letters)))


def spell(letters: str) -> list[str]:
    """The names of lower-case letters. A foreign letter takes the name of its base letter."""
    return [
        word
        for letter in letters
        for word in _NAMES.get(letter) or _NAMES.get(_base(letter), [letter])
    ]


def _base(letter: str) -> str:
    return unicodedata.normalize("NFD", letter)[0]


def is_one_letter_word(tokens: Sequence[Token], index: int) -> bool:
    """Whether a token is a lone letter that is a preposition or a conjunction here."""
    token = tokens[index]
    if token.text.lower() not in _ONE_LETTER_WORDS or index == len(tokens) - 1 or token.is_dotted:
        return False
    is_graded = index > 1 and tokens[index - 1].span[0] <= tokens[index - 2].span[1]  # "5+ z"
    is_graded = is_graded and tokens[index - 1].text in "+−" and len(tokens[index + 1].text) > 1
    follows_operator = index and tokens[index - 1].text in _OPERATORS and not is_graded
    if tokens[index + 1].text in _OPERATORS or follows_operator:
        return False
    is_bracketed = token.punctuation == ")" and token.prepunctuation == "("
    is_beside_sign = token.punctuation in ("#", "/", "]") or is_bracketed
    if token.punctuation and not (is_beside_sign and len(tokens[index + 1].text) > 1):
        # "O, kot!" and "Wyszedł z… domu" against "w, x, y" and "litera „w” jest".
        return token.punctuation == "…" or (token.text.lower() in _VOWELS and index == 0)
    if token.text.lower() not in _VOWELS and tokens[index + 1].text.lower() in _AFTER_LETTER:
        return False
    if _is_example(token.text.lower(), tokens[index + 1 : index + 4]):
        return False
    # A preposition follows these nouns just as well ("litera w zeszycie"), but in lower case.
    return not (index and token.text.isupper() and tokens[index - 1].text.lower() in _BEFORE_LETTER)


def _is_example(letter: str, following: Sequence[Token]) -> bool:
    """Whether a letter is followed by its example: "Z jak zebra", not "z jak największą"."""
    return (
        len(following) >= 2
        and following[0].text.lower() in _BEFORE_EXAMPLE
        and following[1].text.lower().startswith(letter)
        and (len(following) == 2 or bool(following[1].punctuation))
    )
