"""Reads abbreviated days of the week: "pon.–pt.", "w sob."."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.reading import Reading, say
from unitsel_polish.normalisation.sentence import Sentence
from unitsel_polish.resources import read_rows

_DAYS = {
    spelling: forms
    for spellings, *forms in read_rows("normalisation/weekdays.tsv")
    for spelling in spellings.split()
}
_RANGE = re.compile(r"(\w+)\.?[-–](\w+)")
_FORM_AFTER = {"od": 1, "do": 1, "oprócz": 1, "w": 2, "we": 2, "na": 2}


def read_weekday(sentence: Sentence, index: int) -> Reading | None:
    token, word = sentence.tokens[index], sentence.word(index)
    if (both := _RANGE.fullmatch(word)) and both[1] in _DAYS and both[2] in _DAYS:
        lead = ["od"] * (sentence.before(index) != "od")
        return Reading(say(token, [*lead, _DAYS[both[1]][1], "do", _DAYS[both[2]][1]]))
    if word not in _DAYS:
        return None
    if token.punctuation.strip(".") in ("-", "–") and sentence.word(index + 1) in _DAYS:
        lead = ["od"] * (sentence.before(index) != "od")
        words = say(token._replace(punctuation=""), [*lead, _DAYS[word][1]])
        last = ["do", _DAYS[sentence.word(index + 1)][1]]
        return Reading(words + say(sentence.tokens[index + 1], last), 2)
    previous = sentence.before(index)
    # "Pt." is also "pod tytułem", "pn." is "pod nazwą", and "śr." is "średnio".
    is_sure = word not in ("pt", "śr", "pn") or previous in _FORM_AFTER
    if word == "pn" and (sentence.is_name(index - 1) or _precedes_place(sentence, index)):
        return None
    is_listed = sentence.has_nearby(index, frozenset(_DAYS), 2) or (
        word == "pn" and (sentence.word(index + 1) in _DAYS or sentence.is_numeric(index + 1))
    )
    if not token.is_dotted or not (is_sure or is_listed):
        return None
    return Reading(say(token, [_DAYS[word][_FORM_AFTER.get(previous, 0)]], PartOfSpeech.NOUN))


def _precedes_place(sentence: Sentence, index: int) -> bool:
    """ "Pn." is also the north."""
    following = sentence.word(index + 1)
    is_side = following in ("wsch", "zach") or following.startswith("częś")
    is_from = following == "od" and sentence.is_name(index + 2)
    return is_side or is_from or (sentence.joins(index) and sentence.is_name(index + 1))


def is_weekday(word: str) -> bool:
    return word in _DAYS
