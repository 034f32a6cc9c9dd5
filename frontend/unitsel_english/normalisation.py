"""Turns a sentence's tokens into the words that are spoken."""

import re
import warnings
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from unitsel.errors import UnitselWarning
from unitsel_english import dictionary
from unitsel_english.calendar import read_calendar
from unitsel_english.numbers import read_number, spell, symbols
from unitsel_english.resources import members
from unitsel_english.tokens import Token, fold, sentences

_LONGEST_INITIALISM = 4


class SpokenWord(NamedTuple):
    text: str
    is_letter: bool = False


def normalise(tokens: Sequence[Token], listed: Container[str]) -> list[list[SpokenWord]]:
    """The words of each token; none if it cannot be said. `listed` are in the user's lexicon."""
    spoken = [list(_read(tokens, place, listed)) for place in range(len(tokens))]
    for token, amount, scale in zip(tokens, spoken, spoken[1:], strict=False):
        is_scaled = len(scale) == 1 and scale[0].text in members("scales")
        if is_scaled and len(amount) > 1 and (names := symbols("currency").get(token.text[:1])):
            amount.pop()  # $2 million
            scale.append(SpokenWord(names[1]))
    return spoken


def _read(tokens: Sequence[Token], place: int, listed: Container[str]) -> Iterator[SpokenWord]:
    token, word = tokens[place], fold(tokens[place].text)
    earlier = [fold(each.text) for each in tokens[max(0, place - 2) : place]]
    following = tokens[place + 1] if place + 1 < len(tokens) else None
    ahead = following.text if following and not token.after else ""
    after_number = bool(earlier) and earlier[-1][-1:].isdigit()
    if token.hint:
        yield from _read_hinted(token, listed)
    elif word in listed:
        yield SpokenWord(word)
    elif said := read_calendar(word, earlier, ahead) or read_number(word, earlier, ahead):
        yield from map(SpokenWord, said.split())
    elif after_number and (unit := symbols("unit").get(token.text)):
        yield from map(SpokenWord, unit[earlier[-1] != "1"].split())
    elif said := token.expansion or symbols("sign").get(word, [""])[0]:
        yield from map(SpokenWord, said.split())
    elif not re.fullmatch(r"[a-z][a-z'.]*", word):
        return
    elif _is_initialism(token, word) or (after_number and word in ("am", "pm")):
        yield from _spelt(word)
    else:
        yield SpokenWord(
            word, len(word) == 1 and word != "i" and bool(token.after or not following)
        )


def _is_initialism(token: Token, word: str) -> bool:
    if "." in word:
        return True
    is_short = token.text.isupper() and len(word) <= _LONGEST_INITIALISM
    return (is_short or not re.search("[aeiouy]", word)) and not dictionary.readings(word)


def _spelt(word: str) -> Iterator[SpokenWord]:
    for character in re.findall("[a-z0-9]", word):
        yield SpokenWord(spell(character) if character.isdigit() else character, True)


def _read_hinted(token: Token, listed: Container[str]) -> Iterator[SpokenWord]:
    assert token.hint is not None
    _, kind, value, _ = token.hint
    text = fold(token.text).strip()
    if kind == "phones":
        yield SpokenWord("".join(text.split()))
    elif kind == "say-as" and value in ("characters", "spell-out", "digits", "telephone"):
        yield from _spelt(text)
    elif kind == "say-as" and value in ("cardinal", "ordinal") and re.fullmatch("[0-9]+", text):
        yield from map(SpokenWord, spell(text, value).split())
    else:
        if kind == "say-as" and value not in (
            "cardinal",
            "number",
            "date",
            "time",
            "currency",
            "unit",
        ):
            warnings.warn(f"{value!r} is read as plain text", UnitselWarning, stacklevel=2)
        for inner in sentences(value if kind == "alias" else token.text, ()):
            for words in normalise(inner, listed):
                yield from words
