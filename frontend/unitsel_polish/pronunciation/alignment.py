"""Shares a word's letters among syllables that were made from another spelling or from phones."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from unitsel.utterance import Syllable
from unitsel_polish.pronunciation.letters import read_letters
from unitsel_polish.pronunciation.syllables import VOWELS


def _distance(first: str, second: str) -> int:
    if first == second:
        return 0
    return 2 if (first in VOWELS) == (second in VOWELS) else 5


def with_letters(word: str, syllables: tuple[Syllable, ...]) -> tuple[Syllable, ...]:
    """The same syllables, spelling out `word`."""
    pieces = _share_letters(word, [syllable.phones for syllable in syllables])
    return tuple(
        Syllable(syllable.phones, letters, syllable.stress)
        for syllable, letters in zip(syllables, pieces, strict=True)
    )


def _share_letters(word: str, syllables: Sequence[tuple[str, ...]]) -> list[str]:
    """One piece of `word` for each syllable's phones; none is empty if there are enough letters."""
    if len(syllables) == 1:
        return [word]
    read, offsets, offset = [], [], 0
    for step in read_letters(word):
        for index, phone in enumerate(step.phones):
            read.append(phone)
            offsets.append(offset + (len(step.letters) if index else 0))
        offset += len(step.letters)
    said = [phone for syllable in syllables for phone in syllable]
    matched = _align(read, said)
    offsets.append(len(word))
    cuts = [0]
    for number, start in enumerate(accumulate(map(len, syllables[:-1])), 1):
        latest = len(word) - (len(syllables) - number)
        cuts.append(min(max(min(offsets[matched[start]], latest), cuts[-1] + 1), len(word)))
    return [word[start:end] for start, end in pairwise([*cuts, len(word)])]


def _align(read: Sequence[str], said: Sequence[str]) -> list[int]:
    """For each phone said, its place among those read, by least edit distance."""
    gap = 2
    cost = [
        [gap * (row + column) for column in range(len(said) + 1)] for row in range(len(read) + 1)
    ]
    for row, first in enumerate(read):
        for column, second in enumerate(said):
            cost[row + 1][column + 1] = min(
                cost[row][column] + _distance(first, second),
                cost[row][column + 1] + gap,
                cost[row + 1][column] + gap,
            )
    matched = [0] * len(said)
    row, column = len(read), len(said)
    while row and column:
        if cost[row][column] == cost[row - 1][column - 1] + _distance(
            read[row - 1], said[column - 1]
        ):
            row, column = row - 1, column - 1
            matched[column] = row
        elif cost[row][column] == cost[row - 1][column] + gap:
            row -= 1
        else:
            column -= 1
            matched[column] = row
    return matched
