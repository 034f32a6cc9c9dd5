"""Reads web and mail addresses."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.numbers.numerals import digit_by_digit, read_digits
from unitsel_polish.normalisation.reading import Candidate, lower, only, say
from unitsel_polish.normalisation.words.letters import has_vowel, spell
from unitsel_polish.resources import read_rows

_NAMES = {row[0]: row[1].split() for row in read_rows("normalisation/web.tsv")}
_PART = re.compile(r"[^\W\d_]+|[0-9]+|.")
_LONGEST_NUMBER = 4


def address(context: Context) -> list[Candidate]:
    token = context.token
    words: list[str] = []
    for part in _PART.findall(lower(token.text)):
        if part in _NAMES:
            words += _NAMES[part]
        elif part.isascii() and part.isdigit():
            words += read_digits(part) if len(part) <= _LONGEST_NUMBER else digit_by_digit(part)
        elif part.isalpha():
            words += [part] if has_vowel(part) and len(part) > 1 else spell(part)
    return only(say(token, words, PartOfSpeech.NOUN))
