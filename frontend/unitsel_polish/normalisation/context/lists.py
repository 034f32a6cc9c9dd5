"""Sets of words in the data files: `kot` itself, `kot*` by its start, `kot+` in any form."""

from collections.abc import Iterable
from functools import cache

from unitsel_polish.word_lists import word_list


class WordSet:
    def __init__(self, entries: Iterable[str]) -> None:
        self.words = frozenset(entries)
        self.stems = tuple(each[:-1] for each in self.words if each[1:].endswith("*"))
        self.lemmas = frozenset(each[:-1] for each in self.words if each[1:].endswith("+"))

    def __contains__(self, word: str) -> bool:
        return word in self.words or word.startswith(self.stems) or word in self.lemmas


@cache
def listed(name: str) -> WordSet:
    if not (entries := word_list("normalisation/words.tsv", name)):
        raise KeyError(f"words.tsv has no list {name!r}")
    return WordSet(entries)
