"""Finds the numerals that a text spells out, with their values."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

from unitsel_polish.morphology.forms import CASES, GENDERS, Form
from unitsel_polish.normalisation.numbers.numerals import AGREEING, cardinal, ordinal

_LONGEST = 3  # words


class Numeral(NamedTuple):
    value: int
    is_ordinal: bool
    words: tuple[str, ...]
    span: tuple[int, int]


def alike(words: Sequence[str]) -> tuple[str, ...]:
    """One spelling for the forms that the norm allows alike: dwu and dwóch, pięciu and pięcioma."""
    same = {"dwu": "dwóch", "dwom": "dwóch", "dwóm": "dwóch", "dwiema": "dwoma", "dwoma": "dwoma"}
    return tuple(same.get(word) or re.sub("oma$", "u", word) for word in words)


@cache
def _values() -> dict[tuple[str, ...], tuple[int, bool]]:
    found = {
        alike(ordinal(value, Form(*form))): (value, True)
        for value in range(1, 40)
        for form in product(CASES, GENDERS, (False, True))
    }
    return found | {
        alike(cardinal(value, case, gender)): (value, False)
        for value in range(1, 1000)
        for case, gender in product(CASES, [*GENDERS, AGREEING])
    }


@cache
def _first_word() -> re.Pattern[str]:
    starts = sorted({words[0][:3] for words in _values()} | {"dwu"})
    return re.compile(rf"\b(?:{'|'.join(starts)})\w*", re.IGNORECASE)


def numerals_in(text: str) -> list[Numeral]:
    found: list[Numeral] = []
    for first in _first_word().finditer(text):
        start = first.start()
        if (found and start < found[-1].span[1]) or alike([first[0].lower()]) not in _values():
            continue
        words = re.match(r"\w+(?: \w+)*", text[start : start + 60].lower())[0].split()
        for count in range(min(_LONGEST, len(words)), 0, -1):
            if known := _values().get(alike(words[:count])):
                end = start + len(" ".join(words[:count]))
                found.append(Numeral(*known, tuple(words[:count]), (start, end)))
                break
    return found
