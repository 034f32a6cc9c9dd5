"""Tries the rules on each token in turn."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.calendar.clock import read_ratio, read_time
from unitsel_polish.normalisation.calendar.dates import (
    read_day,
    read_numeric_date,
    read_roman_month,
    read_year,
)
from unitsel_polish.normalisation.calendar.weekdays import is_weekday, read_weekday
from unitsel_polish.normalisation.hints import read_hinted
from unitsel_polish.normalisation.numbers.arithmetic import (
    read_remainder,
    read_symbol,
    read_term,
    with_named_brackets,
)
from unitsel_polish.normalisation.numbers.bare_numbers import read_bare_number
from unitsel_polish.normalisation.numbers.codes import read_code
from unitsel_polish.normalisation.numbers.compounds import read_suffixed
from unitsel_polish.normalisation.numbers.measures import read_lone_unit
from unitsel_polish.normalisation.numbers.numerals import read_digits
from unitsel_polish.normalisation.numbers.ordinals import (
    read_dotted,
    read_label,
    read_milestone,
    read_roman,
)
from unitsel_polish.normalisation.numbers.quantities import read_quantity
from unitsel_polish.normalisation.numbers.units import is_unit
from unitsel_polish.normalisation.pieces import cut
from unitsel_polish.normalisation.reading import Reading, SpokenWord, lower, say, say_word
from unitsel_polish.normalisation.sentence import RANGE, Rule, Sentence, listed
from unitsel_polish.normalisation.words.abbreviations import is_abbreviation, read_abbreviation
from unitsel_polish.normalisation.words.acronyms import read_acronym, say_capitals
from unitsel_polish.normalisation.words.formulas import read_formula, read_variable
from unitsel_polish.normalisation.words.letters import (
    has_vowel,
    read_letters,
    say_letters,
    spell,
)
from unitsel_polish.normalisation.words.primer import (
    HELD,
    read_gapped,
    read_held,
    read_passage,
    read_sound,
    read_stammer,
)
from unitsel_polish.normalisation.words.syllables import read_syllables
from unitsel_polish.normalisation.words.verses import may_open_verse, read_verse
from unitsel_polish.normalisation.words.web import read_address
from unitsel_polish.text import Skipped, Token

# The first rule that gives a reading wins, so narrow rules come first.
NUMBER_RULES: tuple[Rule, ...] = (
    read_address,
    read_formula,
    read_suffixed,
    read_numeric_date,
    read_day,
    read_time,
    read_code,
    read_term,
    read_ratio,
    read_year,
    read_milestone,
    read_dotted,
    read_label,
    read_bare_number,
    read_quantity,
)
WORD_RULES: tuple[Rule, ...] = (
    read_variable,
    read_formula,
    read_address,
    read_gapped,
    read_remainder,
    read_sound,
    read_syllables,
    read_stammer,
    read_weekday,
    read_abbreviation,
    read_roman_month,
    read_roman,
    read_held,
    read_lone_unit,
    read_symbol,
    read_acronym,
    read_letters,
)

_CACHED_WORDS = 20_000
_SHORT_WORDS = listed("one_letter_word")
_PART = re.compile(r"[0-9]+|(?<=[0-9])/(?=[0-9])|[^-0-9 .,:/–]+")


def normalise(
    tokens: Sequence[Token], overrides: Callable[[str], bool], skipped: Skipped | None = None
) -> list[SpokenWord]:
    """The spoken words of a sentence. A token that `overrides` accepts is left as written."""
    skipped = Skipped() if skipped is None else skipped
    sentence = Sentence(cut(tokens, overrides))
    words: list[SpokenWord] = []
    index = 0
    while index < len(sentence.tokens):
        token = sentence.tokens[index]
        if not token.hint and (plain := _plain_word(token.text)):
            words.append(say_word(token, plain))
            index += 1
            continue
        if token.hint and token.hint.kind == "passage":
            reading = read_passage(sentence, index, token.hint.value)
        elif token.hint:
            reading = Reading(
                read_hinted(
                    sentence,
                    index,
                    token.hint,
                    lambda inner: normalise(inner, overrides, skipped),
                    skipped,
                )
            )
        elif token.text == RANGE:
            reading = Reading([])
        elif (verse := read_verse(sentence, index)) and not overrides(token.text):
            reading = verse
        elif _is_ordinary(token.text) or overrides(token.text):
            reading = Reading(say(token, [lower(token.text)]))
        else:
            reading = _apply_rules(sentence, index) or _read_by_parts(token, overrides)
        words += _with_literal_tokens(reading, sentence, index)
        index += reading.length
    has_brackets = any("(" in token.prepunctuation for token in tokens)
    return _merge_overlaps(with_named_brackets(words) if has_brackets else words)


def _with_literal_tokens(reading: Reading, sentence: Sentence, index: int) -> list[SpokenWord]:
    """A number's rule also reads the tokens after it ("5 km"), but may not expand literal ones."""
    words = list(reading.words)
    for later in range(index + 1, index + reading.length):
        token = sentence.tokens[later]
        own = [place for place, word in enumerate(words) if word.span == token.span]
        if own and token.hint and "literal" in token.hint.value and token.hint.kind == "passage":
            words[own[0] : own[-1] + 1] = read_passage(sentence, later, token.hint.value).words
    return words


@lru_cache(maxsize=_CACHED_WORDS)
def _plain_word(text: str) -> str:
    """The spoken form of a token that no rule can apply to, which most are; else nothing."""
    return lower(text) if _is_ordinary(text) and not may_open_verse(text) else ""


def _is_ordinary(text: str) -> bool:
    word = text.lower()
    return (
        text.isalpha()
        and text[1:].islower()
        and has_vowel(word)
        and not is_abbreviation(word)
        and not is_unit(word)
        and not is_weekday(word)
        and text not in listed("element")
        and not HELD.search(word)
    )


def _apply_rules(sentence: Sentence, index: int) -> Reading | None:
    text = sentence.text(index)
    if (
        text in _SHORT_WORDS
        and not sentence.tokens[index].is_dotted
        and index not in sentence.lemmas
    ):
        return read_sound(sentence, index) or read_letters(sentence, index)
    for rule in NUMBER_RULES if text[0] in "-0123456789" else WORD_RULES:
        if reading := rule(sentence, index):
            return reading
    return None


def _read_by_parts(token: Token, overrides: Callable[[str], bool]) -> Reading:
    """Say a word as it is written, and a compound ("biało-czerwony", "A4") part by part."""
    if token.text.isalpha():
        return Reading(say(token, [lower(token.text)]))
    words = say(token, ["minus"] * token.text.startswith("-"))
    for part in _PART.findall(token.text):
        if overrides(part):
            words += say(token, [lower(part)])
        elif part[0] in "0123456789":
            words += say(token, read_digits(part), PartOfSpeech.NUM)
        elif part == "/":
            words += say(token, ["przez"])
        elif part in _SHORT_WORDS and re.fullmatch(r"\w+/[^\W\d]+", token.text):
            words += say(token, [part])
        elif part.isalpha() and (len(part) == 1 or not has_vowel(part)):
            words += say_letters(token, spell(lower(part)))
        elif part.isalpha() and part.isupper():
            words += say_capitals(token, part, token.text.isupper() and len(token.text) > 9)
        else:
            words += say(token, [lower(part)])
    return Reading(words)


def _merge_overlaps(words: list[SpokenWord]) -> list[SpokenWord]:
    """Where a rule joined tokens that other words also came from, all share the one span."""
    if all(a.span[1] <= b.span[0] or a.span == b.span for a, b in pairwise(words)):
        return words
    runs: list[tuple[int, int, int]] = []
    for index, word in enumerate(words):
        first, (start, end) = index, word.span
        while runs and start < runs[-1][2]:
            first, earlier_start, earlier_end = runs.pop()
            start, end = min(start, earlier_start), max(end, earlier_end)
        runs.append((first, start, end))
    stop = len(words)
    for first, *span in reversed(runs):
        for index in range(first, stop):
            if words[index].span != (span[0], span[1]):
                words[index] = words[index]._replace(span=(span[0], span[1]))
        stop = first
    return words
