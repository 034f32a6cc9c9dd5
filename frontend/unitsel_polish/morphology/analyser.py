"""Asks the word lists, then the dictionary, then the guesser."""

import os
from functools import lru_cache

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
    return _analyse(written, os.environ.get("UNITSEL_MORPHOLOGY") != "builtin")


@lru_cache(maxsize=_CACHED_WORDS)
def _analyse(written: str, use_dictionary: bool) -> Analysis:
    word = written.lower()
    if not word[:1].isalpha():
        return Analysis()
    closed = _CLOSED.get(word)
    if closed in (PartOfSpeech.DET, PartOfSpeech.ADJ):
        return Analysis((closed,), adjective=adjective_forms(word))
    if closed == PartOfSpeech.NUM and (scale := listed_noun(word)):
        return Analysis((closed,), scale[1], lemma=scale[0])
    if closed and closed != PartOfSpeech.NOUN:
        return Analysis((closed,))
    listed = listed_noun(word)
    is_open = not listed or written != word
    found = dictionary.look_up(written) if use_dictionary and is_open else None
    if listed:
        lemma, forms = listed
        is_name = found and found.classes == (PartOfSpeech.PROPN,)
        return Analysis((PartOfSpeech.PROPN if is_name else PartOfSpeech.NOUN,), forms, lemma=lemma)
    found = found or guess(word)
    return found._replace(classes=(closed,)) if closed else found
