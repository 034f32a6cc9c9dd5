"""Reads digits joined to letters: "7-letni", "30-go", "2-ka"."""

import re
from collections.abc import Iterator
from functools import partial

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, inflect_adjective
from unitsel_polish.morphology.declension import decline_feminine
from unitsel_polish.morphology.forms import CASES, FEMININE, GEN, MASCULINE, NEUTER
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.heads import pick
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.numbers.numerals import cardinal, number_noun, ordinal, prefix
from unitsel_polish.normalisation.reading import Candidate, only, say

SUFFIXED = re.compile(r"([0-9]{1,6})(,5)?(?:-([0-9]{1,6}))?(['-]?)([^\W\d_]+(?:-[^\W\d_]+)?)")
_LONGEST_ENDING = 5
_GENDERS = (MASCULINE, FEMININE, NEUTER)


def detached_prefix(context: Context) -> list[Candidate]:
    """The first half of "2- i 3-letnie", and of "10 minutowa"."""
    token = context.token._replace(punctuation=context.token.punctuation.removeprefix("-"))
    return only(say(token, [prefix(int(token.text))], PartOfSpeech.ADJ))


def suffixed(context: Context) -> list[Candidate]:
    token = context.token
    if not (match := SUFFIXED.fullmatch(token.text.lower())):
        return []
    digits, half, second, hyphen, suffix = match.groups()
    is_ending = len(suffix) <= _LONGEST_ENDING and (hyphen or len(suffix) > 1)
    if is_ending and not half and not second and token.text[-1].islower():
        for words in _inflections(int(digits)):
            if words[-1].endswith(suffix):
                return [Candidate(("inflected",), partial(say, token, words))]
    if suffix == "proc":
        form = pick(context.noun.forms, context.government.cases)
        suffix = inflect_adjective("procentowy", form or Form())
    suffix, stems = suffix.replace("-", ""), listed("compound_stem").stems
    if len(suffix) < 4 or not (hyphen or any(stem in suffix for stem in stems)):
        return []
    firsts = [_first_part(int(digits), bool(half)), *([prefix(int(second))] if second else [])]
    # The writer may have repeated the end of the numeral: "5-cioletni".
    links = (n for n in (4, 3, 2, 1) if firsts[-1].endswith(suffix[:n]))
    suffix = next((suffix[n:] for n in links if suffix[n:].startswith(stems)), suffix)
    return only(say(token, [*firsts[:-1], firsts[-1] + suffix]))


def _first_part(value: int, and_a_half: bool) -> str:
    return (
        {0: "pół", 1: "półtora"}.get(value, prefix(value) + "ipół") if and_a_half else prefix(value)
    )


def _inflections(value: int) -> Iterator[list[str]]:
    """All that a number with a written ending may stand for, the likeliest first."""
    for plural in (False, True):
        for gender in _GENDERS:
            for case in CASES:
                yield ordinal(value, Form(case, gender, plural))
    for case in (GEN, *CASES):
        yield cardinal(value, case)
    yield [prefix(value)]
    if noun := number_noun(value):
        yield from ([form] for form in decline_feminine(noun))
