"""Cuts tokens such as "5kg" and "7–9" into pieces, which keep their span, and settles signs."""

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.sentence import Sentence
from unitsel_polish.normalisation.cutting.mending import (
    joined,
    share,
    with_currency_last,
    with_factors,
    with_whole_words,
)
from unitsel_polish.normalisation.numbers.units import find_unit
from unitsel_polish.resources import read_rows
from unitsel_polish.text import Token
from unitsel_polish.text.notation import italic

_NUMBER = r"-?[0-9]+(?:[ .,:/][0-9]+)*"
_TERM = re.compile(r"^-?[0-9][0-9 ,./]*(?<!/)|[0-9][0-9 ,./]*(?<!/)|[-–:/]|[^\W\d_]+")
_MAY_BE_CUT = re.compile("x|l|st|pkt|[IVX]+[a-h]")  # of the tokens that are all letters


class Rewrite(NamedTuple):
    pattern: re.Pattern[str]
    pieces: list[str]
    conditions: list[str]


def cut(tokens: Sequence[Token], overrides: Callable[[str], bool]) -> Sequence[Token]:
    tokens = with_whole_words(tokens)
    if all(token.text.isalpha() and not _MAY_BE_CUT.fullmatch(token.text) for token in tokens):
        return tokens
    tokens = with_currency_last(_rewritten(tokens, "pieces.tsv", overrides))
    return with_factors(_rewritten(tokens, "signs.tsv", overrides))


@cache
def rewrites(name: str) -> list[Rewrite]:
    return [
        Rewrite(
            re.compile(
                pattern.replace("<n>", _NUMBER).replace("<unit>", r"(?P<unit>[^-–\d][^-–]*)")
            ),
            pieces.split(),
            "".join(conditions).split(),
        )
        for pattern, pieces, *conditions in read_rows(f"normalisation/{name}")
    ]


@lru_cache(maxsize=20_000)
def _matches(name: str, text: str) -> list[tuple[re.Match[str], Rewrite]]:
    found = ((row.pattern.fullmatch(text), row) for row in rewrites(name))
    return [(match, row) for match, row in found if match and _has_real_unit(match)]


def _has_real_unit(match: re.Match[str]) -> bool:
    written = match.groupdict().get("unit")
    return not written or written in ("r", "w") or bool(find_unit(written))


def _rewritten(tokens: Sequence[Token], name: str, overrides: Callable[[str], bool]) -> list[Token]:
    sentence, done = Sentence(tokens), list[Token]()
    for index, token in enumerate(tokens):
        matches = [] if token.hint or overrides(token.text) else _matches(name, token.text)
        context = Context(sentence, index) if matches else None
        for match, row in matches:
            if context and context.holds(row.conditions):
                _add(done, token, [p for piece in row.pieces for p in _expand(match, piece)])
                break
        else:
            done.append(token)
    return done


def _expand(match: re.Match[str], piece: str) -> list[str]:
    if piece == "TERMS":
        return [italic(term) for term in _TERM.findall(match[0])]
    text = match.expand(piece.removeprefix("'"))
    return [italic(text) if piece[0] == "'" else text] if text else []


def _add(done: list[Token], token: Token, texts: list[str]) -> None:
    """A piece in brackets is punctuation, and one after & is glued to the token before it."""
    for piece in share(token, texts):
        if piece.text[0] == "&" and done:
            done[-1] = joined(done[-1], piece, done[-1].text + piece.text[1:])
        elif piece.text[0] != "[":
            done.append(piece)
        elif done:
            marks = piece.prepunctuation + piece.text[1:-1] + piece.punctuation
            done[-1] = done[-1]._replace(punctuation=done[-1].punctuation + marks)
