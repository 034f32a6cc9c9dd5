"""Decides whether capitals are spelt or read as a word, and inflects acronyms."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import analyse, closed_class
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, lower, only, say
from unitsel_polish.normalisation.words.letters import has_vowel, say_letters, spell
from unitsel_polish.resources import read_rows
from unitsel_polish.text import Token
from unitsel_polish.word_lists import word_list

_CAPITAL = "[A-ZĄĆĘŁŃÓŚŹŻ]"
_INFLECTED = re.compile(rf"({_CAPITAL}[^\W\d_]{{0,6}}?{_CAPITAL})['-]?([a-ząćęłńóśźż]{{1,8}})")
_READINGS = {row[0]: row[1].split() for row in read_rows("normalisation/acronym_readings.tsv")}
_SPELT = word_list("normalisation/acronyms.tsv", "spelt")
_WORDS = word_list("normalisation/acronyms.tsv", "word")
_DIGRAPH = re.compile("ch|cz|sz|rz|dz|dż|dź")
_SOUNDS_LIKE_A_WORD = re.compile(r"(?:c{0,2}|c{3}(?=.{3}))v+(?:c{1,4}v+)*c{0,2}")
_LONGEST_ACRONYM = 5
CONSONANT = "(?:ch|cz|sz|rz|dz|dż|dź|[bcćdfghjklłmnńprsśtwzźż])"
OPEN_SYLLABLE = re.compile(f"{CONSONANT}(?:i?[aąeęoóu]|[iy])")


def is_listed_acronym(text: str) -> bool:
    return text in _SPELT or text in _READINGS


def may_be_acronym(text: str) -> bool:
    return bool((len(text) > 1 and text.isalpha() and text.isupper()) or _INFLECTED.fullmatch(text))


def acronym(context: Context) -> list[Candidate]:
    sentence, index = context.sentence, context.index
    token = context.token
    text = token.text
    if not (match := _INFLECTED.fullmatch(text)):
        neighbours = (sentence.text(index - 1), sentence.text(index + 1))
        among_capitals = sentence.is_shouted or any(
            each.isupper() and (len(each) > _LONGEST_ACRONYM or analyse(each.lower()).lemma)
            for each in neighbours
        )
        return only(say_capitals(token, text, among_capitals))
    if not (match[2] in listed("acronym_ending") or match[2].startswith("ow")):
        return []
    stem, ending = match.groups()
    names = _letter_names(stem.upper(), False) if stem.isupper() or not has_vowel(stem) else None
    *first, last = names or [lower(stem)]
    if names and ending.startswith(("et", "ec")) and last.endswith("et"):
        last = last[:-2]  # MSZ-etu
    elif (last[-1] == "t" and ending == "cie") or last[-1] == ending[0]:
        last = last[:-1]  # w PIT-cie, PKP-em
    if names:
        return only(say_letters(token, [*first, last + ending]))
    return only(say(token, [last + ending], PartOfSpeech.PROPN))


def say_capitals(token: Token, text: str, among_capitals: bool = False) -> list[SpokenWord]:
    names = _letter_names(text, among_capitals)
    return say_letters(token, names) if names else say(token, [lower(text)])


def _letter_names(text: str, among_capitals: bool) -> list[str] | None:
    """How an acronym is spelt, or None for capitals that are read as a word."""
    word = lower(text)
    if text in _READINGS:
        return _READINGS[text]
    if text in _WORDS or (closed_class(word) and (among_capitals or text not in _SPELT)):
        return None
    if text in _SPELT or not has_vowel(word):
        return spell(word)
    if len(text) > _LONGEST_ACRONYM or OPEN_SYLLABLE.fullmatch(word):
        return None
    analysis = analyse(word)
    if analysis.lemma or (among_capitals and not analysis.is_guessed):
        return None
    shape = "".join("v" if has_vowel(letter) else "c" for letter in _DIGRAPH.sub("c", word))
    if among_capitals:
        is_word = not shape.startswith("ccccc") and not shape.endswith("cccc")
    elif len(text) <= 3:
        is_word = shape in ("cvc", "cvv")
    else:
        is_word = bool(_SOUNDS_LIKE_A_WORD.fullmatch(shape)) or not analysis.is_guessed
    return None if is_word else spell(word)
