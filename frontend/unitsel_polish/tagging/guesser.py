"""The part of speech of a word out of context, from word lists and endings."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.resources import read_rows

SHORTEST_STEM = 2


def _table(file: str) -> dict[str, PartOfSpeech]:
    return {key: PartOfSpeech[name] for name, keys in read_rows(file) for key in keys.split()}


_LISTED = _table("tagging/closed_classes.tsv")
_SUFFIXES = _table("tagging/suffixes.tsv")
_LONGEST_SUFFIX = max(map(len, _SUFFIXES))


def look_up(word: str) -> PartOfSpeech | None:
    return _LISTED.get(word)


def guess(word: str) -> PartOfSpeech:
    """The class of the longest known ending, or a noun."""
    for length in range(min(_LONGEST_SUFFIX, len(word) - SHORTEST_STEM), 0, -1):
        if found := _SUFFIXES.get(word[-length:]):
            return found
    return PartOfSpeech.NOUN
