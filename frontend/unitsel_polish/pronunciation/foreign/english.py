"""English in Polish spelling, by contexts learnt from a dictionary."""

from collections.abc import Iterator
from functools import cache

from unitsel_polish.resources import read_rows

# Letters to the left and to the right.
WINDOWS = ((0, 0), (0, 1), (1, 1), (1, 2), (2, 2), (2, 3), (3, 3), (3, 4), (4, 5))


@cache
def _spellings() -> dict[str, str]:
    rows = read_rows("pronunciation/foreign/english.tsv")
    return {context: spelling.strip("-") for spelling, own in rows for context in own.split()}


def contexts(word: str, place: int) -> Iterator[str]:
    """From the narrowest."""
    before, letter, after = f"_{word[:place]}", word[place].upper(), f"{word[place + 1 :]}_"
    return (before[len(before) - min(a, len(before)) :] + letter + after[:b] for a, b in WINDOWS)


def respell_english(word: str) -> list[str]:
    """The spelling of each letter."""
    known = _spellings()
    return [
        next((known[c] for c in reversed([*contexts(word, place)]) if c in known), letter)
        for place, letter in enumerate(word)
    ]
