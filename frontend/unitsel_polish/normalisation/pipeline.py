"""Tries the rules on each token in turn."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace

from unitsel_polish.normalisation.letters import read_letters
from unitsel_polish.normalisation.numbers import read_number
from unitsel_polish.normalisation.reading import Reading, Rule, SpokenWord, say
from unitsel_polish.normalisation.symbols import read_symbol
from unitsel_polish.text import Token

# The first rule that gives a reading wins, so narrow rules come first.
RULES: tuple[Rule, ...] = (read_number, read_symbol, read_letters)

_PART = re.compile(r"^-?[0-9][0-9 ]*(?:,[0-9]+(?![0-9,]))?|[0-9]+|[^-0-9 .,:/–]+")


def normalise(tokens: Sequence[Token], overrides: Callable[[str], bool]) -> list[SpokenWord]:
    """The spoken words of a sentence. A token that `overrides` accepts is left as written."""
    words: list[SpokenWord] = []
    index = 0
    while index < len(tokens):
        token = tokens[index]
        if overrides(token.text):
            reading = Reading(say(token, [_lower(token.text)]))
        else:
            reading = _apply_rules(tokens, index) or _read_plainly(token, overrides)
        words += reading.words
        index += reading.length
    return words


def _apply_rules(tokens: Sequence[Token], index: int) -> Reading | None:
    for rule in RULES:
        if reading := rule(tokens, index):
            return reading
    return None


def _read_plainly(token: Token, overrides: Callable[[str], bool]) -> Reading:
    """Say a word as it is written, and a compound ("biało-czerwony", "A4") part by part."""
    parts = [token.text] if token.text.isalpha() else _PART.findall(token.text)
    if parts == [token.text]:
        return Reading(say(token, [_lower(token.text)]))
    return Reading(
        [word for part in parts for word in normalise([replace(token, text=part)], overrides)]
    )


def _lower(written: str) -> str:
    return unicodedata.normalize("NFC", written.lower())
