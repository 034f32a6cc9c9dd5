"""Spells the variables of equations, and chemical formulas."""

import re
import unicodedata

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.numbers.numerals import read_digits
from unitsel_polish.normalisation.numbers.signs import SYMBOLS
from unitsel_polish.normalisation.numbers.units import find_unit
from unitsel_polish.normalisation.reading import Candidate, only, say
from unitsel_polish.normalisation.words.letters import say_letters, spell

_PART = re.compile("[A-Z][a-z]?|[0-9]{1,2}")


def variable(context: Context) -> list[Candidate]:
    letters = unicodedata.normalize("NFKC", context.token.text)
    names = (SYMBOLS.get(letter, "").split() or spell(letter.lower()) for letter in letters)
    return only(say_letters(context.token, [word for name in names for word in name]))


def is_formula(text: str) -> bool:
    parts = _PART.findall(text)
    symbols = set(filter(str.isalpha, parts))
    is_whole = "".join(parts) == text and not find_unit(text)
    return is_whole and bool(symbols) and symbols <= listed("element").words


def formula(context: Context) -> list[Candidate]:
    """Symbols of elements, such as H2O and NaCl."""
    words = []
    for part in _PART.findall(context.token.text):
        if part.isdigit():
            words += say(context.token, read_digits(part), PartOfSpeech.NUM)
        else:
            words += say_letters(context.token, spell(part.lower()))
    return only(words)
