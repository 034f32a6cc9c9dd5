"""Says a word that is in no class as it is written, and a compound ("A4") part by part."""

import re
from collections.abc import Callable

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.numbers.numerals import read_digits
from unitsel_polish.normalisation.reading import SpokenWord, lower, say
from unitsel_polish.normalisation.words.acronyms import say_capitals
from unitsel_polish.normalisation.words.letters import has_vowel, say_letters, spell
from unitsel_polish.text import Token

_PART = re.compile(r"[0-9]+|(?<=[0-9])/(?=[0-9])|[^-0-9 .,:/–]+")


def read_by_parts(token: Token, overrides: Callable[[str], bool]) -> list[SpokenWord]:
    if token.text.isalpha():
        return say(token, [lower(token.text)])
    words = say(token, ["minus"] if token.text.startswith("-") else [])
    for part in _PART.findall(token.text):
        words += say(token, [lower(part)]) if overrides(part) else _read_part(token, part)
    return words


def _read_part(token: Token, part: str) -> list[SpokenWord]:
    if part[0] in "0123456789":
        return say(token, read_digits(part), PartOfSpeech.NUM)
    if part == "/":
        return say(token, ["przez"])
    if part in listed("one_letter_word") and re.fullmatch(r"\w+/[^\W\d]+", token.text):
        return say(token, [part])
    if part.isalpha() and (len(part) == 1 or not has_vowel(part)):
        return say_letters(token, spell(lower(part)))
    if part.isalpha() and part.isupper():
        return say_capitals(token, part, token.text.isupper() and len(token.text) > 9)
    return say(token, [lower(part)])
