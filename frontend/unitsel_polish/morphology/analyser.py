"""Asks the word lists, then the dictionary, then the guesser."""

import os
from collections.abc import Callable
from functools import lru_cache, partial

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import dictionary
from unitsel_polish.morphology.declension import listed_noun
from unitsel_polish.morphology.forms import Analysis
from unitsel_polish.morphology.guesser import adjective_forms, guess
from unitsel_polish.resources import read_rows

_CACHED_WORDS = 20_000
_CLOSED = {
    word: PartOfSpeech[name]
    for name, words in read_rows("tagging/closed_classes.tsv")
    for word in words.split()
}


def closed_class(word: str) -> PartOfSpeech | None:
    return _CLOSED.get(word)


def analyse(written: str) -> Analysis:
    """The readings of a word. A capital letter lets it be a name."""
    return current_analyser()(written)


def current_analyser() -> Callable[[str], Analysis]:
    """`analyse` for many words: it reads the environment once."""
    return _ANALYSERS[os.environ.get("UNITSEL_MORPHOLOGY") != "builtin"]


def has_dictionary() -> bool:
    return current_analyser() is _ANALYSERS[True] and dictionary.is_installed()


def _analyse(use_dictionary: bool, written: str) -> Analysis:
    word = written.lower()
    if not word[:1].isalpha():
        return Analysis()
    closed = _CLOSED.get(word)
    if closed and (settled := _function_word(word, closed)):
        return settled
    listed = listed_noun(word)
    is_open = not listed or written != word
    found = dictionary.look_up(written) if use_dictionary and is_open else None
    if listed:
        lemma, forms = listed
        is_name = found and found.classes == (PartOfSpeech.PROPN,)
        classes = (PartOfSpeech.PROPN if is_name else PartOfSpeech.NOUN,)
        adjective = adjective_forms(word) if lemma.endswith("y") else frozenset()  # "złoty"
        return Analysis(classes, forms, adjective, lemma=lemma)
    found = found or guess(word)
    return found._replace(classes=(closed,)) if closed else found


def _function_word(word: str, closed: PartOfSpeech) -> Analysis | None:
    if closed in (PartOfSpeech.DET, PartOfSpeech.ADJ):
        return Analysis((closed,), adjective=adjective_forms(word))
    if closed == PartOfSpeech.NUM and (scale := listed_noun(word)):
        return Analysis((closed,), scale[1], lemma=scale[0])
    return None if closed == PartOfSpeech.NOUN else Analysis((closed,))


_ANALYSERS = {
    use_dictionary: lru_cache(maxsize=_CACHED_WORDS)(partial(_analyse, use_dictionary))
    for use_dictionary in (False, True)
}
