"""Chooses whether a dot is a full stop, belongs to its token, or both."""

from collections.abc import Sequence

from unitsel_polish.normalisation.agreement.choice import Score, best
from unitsel_polish.normalisation.calendar.weekdays import is_weekday
from unitsel_polish.normalisation.context.abbreviation_table import MEANINGS
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.sentence import Sentence
from unitsel_polish.normalisation.numbers.units import is_unit
from unitsel_polish.normalisation.reading import Candidate, SpokenWord
from unitsel_polish.text import Token
from unitsel_polish.text.segmentation import Dot


def _reading(tags: str, note: str) -> Candidate:
    """Its words are only for the trace."""
    return Candidate(tuple(tags.split()), lambda: [SpokenWord(note, (0, 0))])


_READINGS = [
    _reading("stop", "the dot ends the sentence"),
    _reading("own", "the dot belongs to the token"),
    _reading("own stop", "the dot does both"),
]


def read_dot(tokens: Sequence[Token], index: int, score: Score) -> Dot:
    """The token at `index` comes as it would be if the dot were its own."""
    text = tokens[index].text
    word, is_last = text.lower(), index == len(tokens) - 1
    is_word = text.isalpha() and text[1:].islower()
    is_word = is_word and not (word in MEANINGS or is_unit(word) or is_weekday(word))
    if is_word and (is_last or tokens[index + 1].span[0] > tokens[index].span[1] + 1):
        return Dot(is_own=False, is_stop=True)
    tags = best(Context(Sentence(tokens), index), _READINGS, score).tags
    return Dot("own" in tags, "stop" in tags)
