"""Reads digits that name rather than count: telephones, postcodes, house numbers, versions."""

import re

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.agreement import head_after
from unitsel_polish.normalisation.numbers.measures import unit_after
from unitsel_polish.normalisation.numbers.numerals import cardinal, digit_by_digit, read_digits
from unitsel_polish.normalisation.reading import Reading, SpokenWord, say
from unitsel_polish.normalisation.sentence import REACH, Sentence, listed, listed_stems

_DIGIT_GROUPS = re.compile(r"[0-9]+(?:[ -][0-9]+)*")
_MOBILE = re.compile(r"[0-9]{3} [0-9]{3} (?!000)[0-9]{3}")
_DOTTED = re.compile(r"[0-9]+(?:\.[0-9]+)+")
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


def read_code(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    if not _DIGIT_GROUPS.fullmatch(token.text):
        return _read_house_number(sentence, index) or _read_version(sentence, index)
    if (
        sentence.has_nearby(index, listed("code_cue"), 3)
        and token.text.isdigit()
        and len(token.text) >= 4
        and not unit_after(sentence, index)
    ):
        return Reading(say(token, digit_by_digit(token.text), PartOfSpeech.NUM))
    end = index
    while (
        end - index < REACH
        and sentence.tokens[end].punctuation in ("", ")", "-")
        and _DIGIT_GROUPS.fullmatch(sentence.text(end + 1))
    ):
        end += 1
    run = sentence.tokens[index : end + 1]
    digits = sum(character.isdigit() for each in run for character in each.text)
    is_cued = sentence.has_nearby(index, listed("phone_cue"), 4)
    is_long = digits >= _SHORTEST_TELEPHONE and not sentence.text(end).endswith("000 000")
    is_telephone = (
        (is_long and (is_cued or sentence.before(index) in ("+", "nr", "numer", "numerem")))
        or (is_long and len(run) > 2 and digits == 9 and len(token.text) > 1)
        or (is_cued and digits == 3 and token.text[0] in "19")
        or (_MOBILE.fullmatch(token.text) and not head_after(sentence, index).forms)
    )
    if not is_telephone or unit_after(sentence, end):
        return None
    words: list[SpokenWord] = []
    for each in run:
        words += say(each, grouped_words(each.text), PartOfSpeech.NUM)
    return Reading(words, len(run))


def _read_house_number(sentence: Sentence, index: int) -> Reading | None:
    number = sentence.number(index)
    if not number or not number.fraction or number.whole:
        return None
    top, bottom = number.fraction
    if top > 1000 and bottom in (top + 1, (top + 1) % 100):
        return None  # a school year
    is_address = sentence.has_nearby(index, listed("address_cue"), 5) or (
        sentence.is_name(index - 1) and sentence.joins(index - 1)
    )
    is_address = is_address or (
        bottom > top + 20
        and any(sentence.analysis(index - n).lemma in listed("before_slash") for n in (1, 2, 3))
    )
    if not is_address and not (max(top, bottom) > 1000 or (top, bottom) == (24, 7)):
        return None
    words = [*cardinal(top), "na" if (top, bottom) == (24, 7) else "przez", *cardinal(bottom)]
    return Reading(say(sentence.tokens[index], words, PartOfSpeech.NUM))


def _read_version(sentence: Sentence, index: int) -> Reading | None:
    """A dot between digits is a decimal point only before a unit or a noun."""
    token = sentence.tokens[index]
    number = sentence.number(index)
    if not _DOTTED.fullmatch(token.text) or (number and number.is_whole):
        return None
    is_section = sentence.before(index).startswith(listed_stems("before_section"))
    if (
        number
        and not is_section
        and (unit_after(sentence, index) or head_after(sentence, index).lemma)
    ):
        return None
    words = [word for part in token.text.split(".") for word in ("kropka", *read_digits(part))]
    return Reading(say(token, words[1:], PartOfSpeech.NUM))
