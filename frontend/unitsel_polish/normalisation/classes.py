"""The classes of tokens, and the choice among those whose pattern a token fits."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from unitsel_polish.normalisation.agreement.choice import Score, best, scores
from unitsel_polish.normalisation.calendar import clock, dates, weekdays
from unitsel_polish.normalisation.context.abbreviation_table import MEANINGS
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.numbers import codes, compounds, measures, quantities, signs
from unitsel_polish.normalisation.numbers.units import find_unit, is_unit
from unitsel_polish.normalisation.numbers.written_numbers import parse_number, parse_roman
from unitsel_polish.normalisation.reading import Candidate, SpokenWord
from unitsel_polish.normalisation.words import (
    abbreviations,
    acronyms,
    formulas,
    letters,
    primer,
    syllables,
    verses,
    web,
)
from unitsel_polish.text.tokens import ADDRESS, HOLE, is_variable


class TokenClass(NamedTuple):
    name: str
    fits: Callable[[str], object]
    candidates: Callable[[Context], Sequence[Candidate]]  # none, if it declines
    prior: float  # cues.tsv adds to this; a class needs a sum above 0


def pattern(regex: str) -> Callable[[str], object]:
    return re.compile(regex).fullmatch


CLASSES = (
    TokenClass("verse", verses.may_open_verse, verses.verse, 60),
    TokenClass("variable", is_variable, formulas.variable, 50),
    TokenClass("address", ADDRESS.fullmatch, web.address, 50),
    TokenClass("formula", formulas.is_formula, formulas.formula, -1),
    TokenClass("gapped", lambda text: HOLE in text, primer.gapped, 40),
    TokenClass("sound", lambda text: primer.is_sound(text.lower()), primer.sound, 36),
    TokenClass("syllables", syllables.are_syllables, syllables.syllables, 34),
    TokenClass("stammer", pattern(r"(\w{1,4}-)+\w+"), primer.stammer, 32),
    TokenClass("weekday", weekdays.is_weekday, weekdays.weekday, -1),
    TokenClass("unit", lambda text: find_unit(text) or text in MEANINGS, measures.unit, 38),
    TokenClass("abbreviation", lambda text: text.lower() in MEANINGS, abbreviations.expand, 26),
    TokenClass("month", pattern("I{1,3}|I[VX]|VI{0,3}|XI{0,2}"), dates.month, -1),
    TokenClass("roman", parse_roman, quantities.numeral, -1),
    TokenClass("held", lambda text: primer.HELD.search(text.lower()), primer.held, 16),
    TokenClass("lone_unit", find_unit, measures.lone_unit, -1),
    TokenClass("sign", signs.SYMBOLS.__contains__, signs.sign, 12),
    TokenClass("acronym", acronyms.may_be_acronym, acronyms.acronym, 4),
    TokenClass("letters", letters.may_be_spelt, letters.letters, 2),
    TokenClass("item", pattern("[0-9]{1,3}|[IVX]"), quantities.item, -1),
    TokenClass("prefix", pattern("[1-9][0-9]{0,2}"), compounds.detached_prefix, -1),
    TokenClass("suffixed", compounds.SUFFIXED.fullmatch, compounds.suffixed, 30),
    TokenClass("date", dates.parse_date, dates.date, -1),
    TokenClass("day", pattern("0?[1-9]|[12][0-9]|3[01]"), dates.day, -1),
    TokenClass("duration", clock.DURATION.fullmatch, clock.duration, -1),
    TokenClass("time", clock.TIME.fullmatch, clock.time, -1),
    TokenClass("ratio", clock.RATIO.fullmatch, clock.ratio, 1),
    TokenClass("code", pattern("[0-9]{4,}"), codes.code, -1),
    TokenClass("telephone", codes.DIGIT_GROUPS.fullmatch, codes.telephone, -1),
    TokenClass("season", dates.is_season, dates.season, 14),
    TokenClass("slashed", pattern("[0-9]{1,4}/[1-9][0-9]{0,3}"), codes.slashed, -1),
    TokenClass("version", pattern(r"[0-9]+(\.[0-9]+)+"), codes.version, -1),
    TokenClass("decade", pattern("[1-9][0-9]{0,2}0"), dates.decade, -1),
    TokenClass("year", pattern("[1-9][0-9]{0,3}"), dates.year, -1),
    TokenClass("number", parse_number, quantities.numeral, 0.5),
)
# These give the same digits different meanings, so a close call among them reads just the digits.
_RIVALS, _CLEAR_LEAD = {"time", "duration", "ratio", "date"}, 1.0


def is_ordinary(text: str) -> bool:
    word = text.lower()
    is_word = text.isalpha() and text[1:].islower() and letters.has_vowel(word)
    is_short = word in MEANINGS or is_unit(word) or weekdays.is_weekday(word)
    is_symbol = text in listed("element") or verses.may_open_verse(text)
    return is_word and not (is_short or is_symbol or primer.HELD.search(word))


def classify(context: Context, score: Score) -> Sequence[Candidate]:
    """The candidates of the best class that has any."""
    token, follows_number = context.token, context.prev in context.sentence.chosen
    if token.text in listed("one_letter_word") and not (token.is_dotted or follows_number):
        return primer.sound(context) or letters.letters(context)  # common, so kept quick
    fitting = _fitting(context.token.text)
    options = [
        Candidate((each.name,), partial(_best_words, each, context), prior=each.prior)
        for each in fitting
    ]
    found = zip(score(context, options) if options else (), fitting, strict=True)
    ranked = sorted((pair for pair in found if pair[0] > 0), key=lambda pair: -pair[0])
    for place, (top, each) in enumerate(ranked):
        rivals = [own.name for total, own in ranked[place:] if total > top - _CLEAR_LEAD]
        if each.name in _RIVALS and len(_RIVALS.intersection(rivals)) > 1:
            return codes.groups(context)
        if candidates := each.candidates(context):
            return candidates
    return ()


def _best_words(token_class: TokenClass, context: Context) -> Sequence[SpokenWord]:
    """For the trace."""
    candidates = token_class.candidates(context)
    return best(context, candidates, scores).verbalise() if candidates else ()


@lru_cache(maxsize=4096)
def _fitting(text: str) -> list[TokenClass]:
    return [each for each in CLASSES if each.fits(text)]
