"""Reads symbols that have a name."""

from collections.abc import Sequence

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.resources import read_rows
from unitsel_polish.text import Token

_NAMES = {symbol: name.split() for symbol, name in read_rows("normalisation/symbols.tsv")}


def read_symbol(tokens: Sequence[Token], index: int) -> Reading | None:
    name = _NAMES.get(tokens[index].text)
    return Reading(say(tokens[index], name, PartOfSpeech.SYM)) if name else None
