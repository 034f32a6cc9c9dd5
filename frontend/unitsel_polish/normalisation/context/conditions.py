"""Compiles the conditions of the data files, whose notation conditions.tsv explains."""

import re
from collections.abc import Callable, Sequence
from functools import cache, reduce
from operator import attrgetter
from typing import Any, Protocol

from unitsel_polish.normalisation.context.lists import WordSet, listed
from unitsel_polish.normalisation.context.properties import PROPERTIES, Property
from unitsel_polish.normalisation.context.sentence import REACH, Sentence
from unitsel_polish.resources import read_rows

_CONDITION = re.compile(r"([a-z_]*)(?:([-+]?\d+)(?:\.\.([-+]?\d+))?)?(?:([=~])(.+))?")


class Surroundings(Protocol):
    sentence: Sentence
    index: int

    def holds(self, conditions: Sequence[str]) -> bool: ...


Test = Callable[[Surroundings], bool]


@cache
def named_conditions() -> dict[str, list[list[str]]]:
    """For each name, its rows, of which one must hold."""
    named: dict[str, list[list[str]]] = {}
    for name, *conditions in read_rows("normalisation/conditions.tsv"):
        named.setdefault(name, []).append("".join(conditions).split())
    return named


@cache
def compile_condition(text: str) -> Test:
    if text[0] == "!":
        denied = compile_condition(text[1:])
        return lambda context: not denied(context)
    if rows := named_conditions().get(text):
        return lambda context: any(map(context.holds, rows))
    if text.startswith("is_"):
        return attrgetter(text)
    if not (parts := _CONDITION.fullmatch(text)):
        raise ValueError(f"{text!r} is no condition")
    anchor, first, last, operator, value = parts.groups()
    accepts = {"=": _any_of, "~": _matching}[operator](value) if operator else lambda s, at: True
    if anchor == "near":
        return _at_any(attrgetter("index"), [*range(-REACH, 0), *range(1, REACH)], accepts)
    offsets = range(int(first or 0), int(last or first or 0) + 1)
    return _at_any(attrgetter(anchor or "index"), offsets, accepts)


def _at_any(
    anchor: Callable[[Surroundings], Any], offsets: Sequence[int], accepts: Property
) -> Test:
    """`anchor` gives one place, several, or None."""

    def test(context: Surroundings) -> bool:
        sentence, place = context.sentence, anchor(context)
        if not isinstance(place, int):
            return place is not None and any(accepts(sentence, at) for at in place)
        count = len(sentence.words)
        for offset in offsets:
            if 0 <= place + offset < count and accepts(sentence, place + offset):
                return True
        return False

    return test


def _matching(pattern: str) -> Property:
    search = re.compile(pattern).search
    return lambda sentence, at: search(sentence.written(at))


def _any_of(values: str) -> Property:
    entries: list[str] = []
    tests: list[Property] = []
    for value in values.split("|"):
        if value[1:] and value[0] == "@":
            entries += listed(value[1:]).words
        elif test := _property(value):
            tests.append(test)
        else:
            entries.append(value)
    if entries:
        tests.append(_among(WordSet(entries)))
    return reduce(lambda first, second: lambda s, at: first(s, at) or second(s, at), tests)


def _among(listed_words: WordSet) -> Property:
    words, stems = listed_words.words, listed_words.stems
    if listed_words.lemmas:
        return lambda s, at: s.is_in(at, listed_words)
    return lambda s, at: s.words[at] in words or s.words[at].startswith(stems)


def _property(value: str) -> Property | None:
    if value[1:] and value[0] == ":":
        return PROPERTIES[value[1:]]
    if value[0] == "[":
        return lambda sentence, at: sentence.was(at, value[1:-1])
    if bounds := re.fullmatch(r"(\d+)\.\.(\d+)", value):
        low, high = map(int, bounds.groups())
        return lambda s, at: (number := s.natural(at)) is not None and low <= number <= high
    return None
