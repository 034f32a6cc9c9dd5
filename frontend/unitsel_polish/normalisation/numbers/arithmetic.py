"""Reads symbols, and the terms of sums."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form
from unitsel_polish.morphology.forms import FEMININE, GEN, NOM
from unitsel_polish.normalisation.numbers.measures import read_measure, unit_after
from unitsel_polish.normalisation.numbers.number_words import number_words
from unitsel_polish.normalisation.numbers.numerals import cardinal, ordinal
from unitsel_polish.normalisation.reading import Reading, SpokenWord, say
from unitsel_polish.normalisation.sentence import Sentence, governing
from unitsel_polish.resources import read_rows
from unitsel_polish.text.tokens import BLANK, GAP

SYMBOLS = {row[0]: row[1] for row in read_rows("normalisation/symbols.tsv")}
_SIGN_NAMES = {row[0]: row[2] for row in read_rows("normalisation/symbols.tsv") if row[2:]}
_BEFORE_GENITIVE = ("<", ">", "√")
_OPERATORS = frozenset("+−±=≠≈<>≤≥×⋅∙÷√²³^")
_SUM_WORDS = frozenset(("plus", "minus", "razy", "podzielić"))
_BINDING_WORDS = _SUM_WORDS - {"plus"} | {"przez", "do"}


def read_symbol(sentence: Sentence, index: int) -> Reading | None:
    token = sentence.tokens[index]
    name = {BLANK: "ile", GAP: "luka"}.get(token.text) or SYMBOLS.get(token.text)
    if not name:
        return None
    is_bare = not sentence.joins(index) or sentence.after(index) in governing("conjunction")
    if token.text in _SIGN_NAMES and is_bare and not sentence.is_numeric(index - 1):
        if any(word.startswith("znak") for word in sentence.words[max(0, index - 8) : index]):
            name = _SIGN_NAMES[token.text]
        elif token.text != "=":
            name = name.split()[1]
    elif token.text in "<>" and not (
        index and (sentence.is_numeric(index - 1) or len(sentence.text(index - 1)) == 1)
    ):
        name = "poniżej" if token.text == "<" else "powyżej"
    if token.text == "△" and len(sentence.text(index + 1)) == 1:
        name = SYMBOLS["∆"]
    if token.text == "×" and unit_after(sentence, index + 1) and not _is_sum(sentence):
        name = "na"  # "20 × 30 cm"
    return Reading(say(token, name.split(), PartOfSpeech.SYM))


def read_remainder(sentence: Sentence, index: int) -> Reading | None:
    """The "r." of "17 : 5 = 3 r. 2"."""
    is_result = sentence.word(index - 2) == "=" and sentence.natural(index - 1) is not None
    remainder = sentence.natural(index + 1)
    if sentence.word(index) != "r" or not is_result or remainder is None:
        return None
    words = say(sentence.tokens[index]._replace(punctuation=""), ["reszta"], PartOfSpeech.NOUN)
    return Reading(
        words + say(sentence.tokens[index + 1], cardinal(remainder), PartOfSpeech.NUM), 2
    )


def _is_sum(sentence: Sentence) -> bool:
    return "=" in sentence.words


def read_term(sentence: Sentence, index: int) -> Reading | None:
    """A number beside an operator is outside the grammar of the sentence."""
    number, previous = sentence.number(index), sentence.word(index - 1)
    is_signed = previous in ("+", "−", "±") and not sentence.is_numeric(index - 2)
    if not number or (is_signed and sentence.after(index) not in _OPERATORS):
        return None
    if previous not in _OPERATORS and sentence.after(index) not in _OPERATORS:
        return None
    token = sentence.tokens[index]
    if previous == "^" and number.is_whole:
        words = ["minus"] * number.is_negative + ordinal(number.whole, Form(GEN, FEMININE))
        return Reading(say(token, words, PartOfSpeech.ADJ))
    case = GEN if previous in _BEFORE_GENITIVE else NOM
    if unit := unit_after(sentence, index):
        return read_measure(sentence, index, number, case, unit)
    if case == NOM and sentence.joins(index) and sentence.analysis(index + 1).lemma:
        return None  # "2 jabłka + 2 gruszki"
    return Reading(say(token, number_words(number, Form(case)), PartOfSpeech.NUM))


def with_named_brackets(words: list[SpokenWord]) -> list[SpokenWord]:
    """Those that change a sum's value: they hold an operator, and stand beside another."""
    opened, named = list[int](), list[tuple[int, int, str]]()
    for place, word in enumerate(words):
        before, after = words[max(place - 1, 0) : place], words[place + 1 : place + 2]
        if not any(own.span == word.span and own.prepunctuation for own in before):
            opened += [place] * word.prepunctuation.count("(")
        for _ in range(word.punctuation.count(")") * all(own.span != word.span for own in after)):
            first = opened.pop() if opened else place
            is_sum = any(_is_sign(own, _SUM_WORDS) for own in words[first + 1 : place])
            beside = (*words[max(first - 1, 0) : first], *after)
            if is_sum and any(_is_sign(own, _BINDING_WORDS) for own in beside):
                named += [(first, first, "otwórz"), (place + 1, place, "zamknij")]
    result = list(words)
    for at, owner, verb in sorted(named, reverse=True):
        sign = SpokenWord(verb, words[owner].span, PartOfSpeech.SYM)
        result[at:at] = [sign, sign._replace(text="nawias")]
    return result


def _is_sign(word: SpokenWord, names: frozenset[str]) -> bool:
    return word.text in names and word.part_of_speech == PartOfSpeech.SYM
