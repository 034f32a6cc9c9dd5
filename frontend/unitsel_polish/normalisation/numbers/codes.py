"""Reads digits that name rather than count: telephones, codes, house numbers, versions."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.sentence import REACH
from unitsel_polish.normalisation.numbers.numerals import cardinal, digit_by_digit, read_digits
from unitsel_polish.normalisation.reading import Candidate, only, say

DIGIT_GROUPS = re.compile(r"[0-9]+(?:[ -][0-9]+)*")
_SHORTEST_TELEPHONE = 7


def grouped_words(text: str) -> list[str]:
    """Each group of digits as a number; a long group is cut as people say it."""
    words = []
    for group in re.findall("[0-9]+", text):
        start = 0
        while start < len(group):
            size = 2 if len(group) - start in (2, 4) else 3
            words += read_digits(group[start : start + size])
            start += size
    return words


def groups(context: Context) -> list[Candidate]:
    return only(say(context.token, grouped_words(context.token.text), PartOfSpeech.NUM))


def code(context: Context) -> list[Candidate]:
    return only(say(context.token, digit_by_digit(context.token.text), PartOfSpeech.NUM))


def telephone(context: Context) -> list[Candidate]:
    """A run of groups, if it is long enough."""
    sentence, end = context.sentence, context.index
    while (
        end - context.index < REACH
        and sentence.tokens[end].punctuation in ("", ")", "-")
        and DIGIT_GROUPS.fullmatch(sentence.text(end + 1))
    ):
        end += 1
    run = sentence.tokens[context.index : end + 1]
    digits = re.sub("[^0-9]", "", "".join(each.text for each in run))
    if context.has("dialled"):
        is_long = len(digits) >= _SHORTEST_TELEPHONE or context.has("emergency_number")
    else:
        is_long = len(digits) == 9 and (len(run) > 2 or context.has("mobile_number"))
    if not is_long or digits.endswith("000000") or context.at(end).unit:
        return []
    said = (say(each, grouped_words(each.text), PartOfSpeech.NUM) for each in run)
    return only([word for words in said for word in words], len(run))


def slashed(context: Context) -> list[Candidate]:
    top, bottom = map(int, context.token.text.split("/"))
    link = "na" if (top, bottom) == (24, 7) else "przez"
    return only(say(context.token, [*cardinal(top), link, *cardinal(bottom)], PartOfSpeech.NUM))


def version(context: Context) -> list[Candidate]:
    parts = context.token.text.split(".")
    words = [word for part in parts for word in ("kropka", *read_digits(part))]
    return only(say(context.token, words[1:], PartOfSpeech.NUM))
