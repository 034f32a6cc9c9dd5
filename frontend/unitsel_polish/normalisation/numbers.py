"""Reads a number written in digits as a cardinal."""

import re
from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.numerals import MAX_DIGITS, cardinal
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.text import Token
from unitsel_polish.word_lists import word_list

_NUMBER = re.compile(r"(-)?([0-9]+|[1-9][0-9]{0,2}(?:[ .][0-9]{3})+)(?:,([0-9]+))?")
(_MINUS,) = word_list("normalisation/words.tsv", "minus_sign")
(_COMMA,) = word_list("normalisation/words.tsv", "decimal_comma")


def read_number(tokens: Sequence[Token], index: int) -> Reading | None:
    token = tokens[index]
    match = _NUMBER.fullmatch(token.text)
    if not match:
        return None
    sign, whole, fraction = match.groups()
    words = [_MINUS] if sign else []
    words += _read_digits(whole.replace(" ", "").replace(".", ""))
    if fraction:
        words += [_COMMA, *_read_digits(fraction)]
    return Reading(say(token, words, PartOfSpeech.NUM))


def _read_digits(digits: str) -> list[str]:
    """Leading zeros are said, and a number too large to have a name goes digit by digit."""
    significant = digits.lstrip("0")
    if not significant or len(significant) > MAX_DIGITS:
        return [word for digit in digits for word in cardinal(int(digit))]
    return cardinal(0) * (len(digits) - len(significant)) + cardinal(int(significant))
