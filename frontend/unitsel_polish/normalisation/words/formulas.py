"""Spells the variables of equations, and chemical formulas."""

import re
import unicodedata

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.numbers.arithmetic import SYMBOLS
from unitsel_polish.normalisation.numbers.numerals import read_digits
from unitsel_polish.normalisation.numbers.units import find_unit
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import Sentence, listed
from unitsel_polish.normalisation.words.letters import say_letters, spell
from unitsel_polish.text.tokens import is_variable

_PART = re.compile("[A-Z][a-z]?|[0-9]{1,2}")


def read_variable(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    if not is_variable(token.text):
        return None
    letters = unicodedata.normalize("NFKC", token.text)
    names = (SYMBOLS.get(letter, "").split() or spell(letter.lower()) for letter in letters)
    return Reading(say_letters(token, [word for name in names for word in name]))


def read_formula(sentence: Sentence, index: int) -> Reading | None:
    """Symbols of elements, with a digit or in mixed case, so that they are no word: H2O, NaCl."""
    token = sentence.tokens[index]
    parts = _PART.findall(token.text)
    symbols = [part for part in parts if part.isalpha()]
    if "".join(parts) != token.text or not symbols or not listed("element").issuperset(symbols):
        return None
    is_mixed = len(symbols) > 1 and not token.text.isupper()
    is_cued = index and len(parts[0]) == 2 and sentence.has_stem(index, "chemistry_cue")
    if find_unit(token.text) or not (is_mixed or is_cued or len(parts) > len(symbols)):
        return None
    words = []
    for part in parts:
        is_number = part.isdigit()
        words += (
            say(token, read_digits(part), PartOfSpeech.NUM)
            if is_number
            else say_letters(token, spell(part.lower()))
        )
    return Reading(words)
