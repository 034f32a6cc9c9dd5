"""Reads symbols, and the brackets of sums."""

from unitsel.utterance import PartOfSpeech
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, only, say
from unitsel_polish.resources import read_rows
from unitsel_polish.text.tokens import BLANK, GAP

SYMBOLS = {row[0]: row[1] for row in read_rows("normalisation/symbols.tsv")}
SYMBOLS |= {BLANK: "ile", GAP: "luka"}
_SUM_WORDS = frozenset(("plus", "minus", "razy", "podzielić"))
_BINDING_WORDS = _SUM_WORDS - {"plus"} | {"przez", "do", "z", "potęgi"}
_POWER = frozenset(["do"])


def sign(context: Context) -> list[Candidate]:
    """By its usual name. Those that depend on the sentence are in abbreviations.tsv."""
    return only(say(context.token, SYMBOLS[context.token.text].split(), PartOfSpeech.SYM))


def with_named_brackets(words: list[SpokenWord]) -> list[SpokenWord]:
    """Those that change a sum's value: they hold an operator, and stand beside another."""
    opened, named = list[int](), list[tuple[int, int, str]]()
    for place, word in enumerate(words):
        before, after = words[max(place - 1, 0) : place], words[place + 1 : place + 2]
        if not any(own.span == word.span and own.prepunctuation for own in before):
            opened += [place] * word.prepunctuation.count("(")
        closed = 0 if after and after[0].span == word.span else word.punctuation.count(")")
        for _ in range(closed):
            first = opened.pop() if opened else place
            is_sum = any(_is_sign(own, _SUM_WORDS) for own in words[first + 1 : place])
            beside = (*words[max(first - 1, 0) : first], *after)
            is_base = words[first].text == "minus" and any(_is_sign(w, _POWER) for w in after)
            if is_base or (is_sum and any(_is_sign(own, _BINDING_WORDS) for own in beside)):
                named += [(first, first, "otwórz"), (place + 1, place, "zamknij")]
    result = list(words)
    for at, owner, verb in sorted(named, reverse=True):
        sign = SpokenWord(verb, words[owner].span, PartOfSpeech.SYM)
        result[at:at] = [sign, sign._replace(text="nawias")]
    return result


def _is_sign(word: SpokenWord, names: frozenset[str]) -> bool:
    return word.text in names and word.part_of_speech == PartOfSpeech.SYM
