"""Tells a primer's syllables (PA, ma me mo, LA-LA) from acronyms, numerals and abbreviations."""

import re
from itertools import takewhile

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.context.sentence import REACH, Sentence
from unitsel_polish.normalisation.reading import Candidate, lower, only, say_word
from unitsel_polish.normalisation.words.acronyms import CONSONANT, OPEN_SYLLABLE, is_listed_acronym
from unitsel_polish.pronunciation import read_literally
from unitsel_polish.pronunciation.syllables import VOWELS, coda_length

_SYLLABLE = re.compile(f"{CONSONANT}{{0,3}}i?[aąeęioóuy]{CONSONANT}{{0,2}}")


def are_syllables(text: str) -> bool:
    return text not in listed("never_syllables") and all(map(_is_syllable, text.split("-")))


def syllables(context: Context) -> list[Candidate]:
    sentence, index = context.sentence, context.index
    token = context.token
    parts = token.text.split("-")
    if len(parts) > 1:
        is_syllabic = token.text.isupper() and not any(map(_is_acronym, parts))
    else:
        is_syllabic = len(token.text) > 1 and _stands_as_syllable(sentence, index)
    if not is_syllabic:
        return []
    words = [say_word(token, lower(part), PartOfSpeech.NOUN) for part in parts]
    return only([word._replace(syllables=read_literally(word.text)) for word in words])


def _stands_as_syllable(sentence: Sentence, index: int) -> bool:
    """After "sylaba", alone, or in a row of others like it."""
    text = sentence.text(index)
    if sentence.word(index - 1) in listed("before_syllable"):
        return True
    is_open = bool(OPEN_SYLLABLE.fullmatch(text.lower()))
    if len(sentence.tokens) == 1:
        return is_open or (text.isupper() and not is_listed_acronym(text))
    if is_open and all(OPEN_SYLLABLE.fullmatch(word) for word in sentence.words):
        return True
    row = []
    for step in (-1, 1):
        beside = (sentence.text(index + step * distance) for distance in range(REACH))
        row += list(takewhile(lambda each: each.isupper() and _is_syllable(each), beside))[1:]
    return any(
        not is_listed_acronym(each)
        and (len(each) == len(text) or (is_open and OPEN_SYLLABLE.fullmatch(each.lower())))
        for each in row
    )


def _is_acronym(part: str) -> bool:
    return is_listed_acronym(part) and not OPEN_SYLLABLE.fullmatch(part.lower())


def _is_syllable(text: str) -> bool:
    """One vowel, after consonants that can begin a syllable."""
    if not _SYLLABLE.fullmatch(text.lower()):
        return False
    phones = read_literally(text.lower())[0].phones
    onset = next((phones[:place] for place, p in enumerate(phones) if p in VOWELS), phones)
    return coda_length(onset) == 0
