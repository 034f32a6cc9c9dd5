"""Matches the sounds of a transcript to those of a text, wherever either cuts its words."""

import warnings
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from unitsel.errors import UnitselWarning
from unitsel.language import LETTER_READING, FrontEnd, Hint, LetterReadings, optional_part

_GAP, _UNLIKE, _ALIKE = 1.0, 1.2, 0.8  # costs of a phone that is added or lost, or replaced
_SPLIT = 0.01  # settles ties in favour of keeping a word's phones together


class Token(NamedTuple):
    """A written word, and its phones as it is said alone."""

    span: tuple[int, int]
    phones: tuple[str, ...]


class Match(NamedTuple):
    """What became of one word of the text."""

    edits: int
    lost: int  # phones for which nothing was heard
    heard: list[int]  # the places of the heard words that it has phones of


def tokens_of(text: str, front_end: FrontEnd, is_literal: bool = False) -> list[Token]:
    is_literal = is_literal and optional_part(front_end, LetterReadings) is not None
    hints = [Hint((0, len(text)), LETTER_READING, "literal")] if is_literal else []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        words = [word for own in front_end.analyse(text, hints) for word in own.words]
    tokens = []
    for span, group in groupby(words, lambda word: word.span):
        phones = tuple(phone for word in group for s in word.citation for phone in s.phones)
        tokens.append(Token(span, phones))
    return tokens


def match(
    wanted: Sequence[Token], heard: Sequence[Token], front_end: FrontEnd
) -> tuple[list[Match], list[tuple[int, int]]]:
    """A match for each wanted word; and each added word's place, with the next wanted one's."""
    first, second = _flattened(wanted), _flattened(heard)
    edits, lost = np.zeros(len(wanted), int), np.zeros(len(wanted), int)
    partners: list[list[int]] = [[] for _ in wanted]
    used, loose = np.zeros(len(heard), int), dict[int, list[int]]()
    next_word = 0
    for own, other in _alignment(first, second, front_end):
        if own is None:
            loose.setdefault(second[other or 0][1], []).append(next_word)
            continue
        phone, word = first[own]
        next_word = word + 1
        if other is None:
            edits[word], lost[word] = edits[word] + 1, lost[word] + 1
        else:
            edits[word] += phone != second[other][0]
            partners[word].append(second[other][1])
            used[second[other][1]] += 1
    added = [(place, before[0]) for place, before in loose.items() if not used[place]]
    for place, before in loose.items():  # a heard word's other phones count against its partner
        owners = [word for word, own in enumerate(partners) if place in own]
        for following in before if owners else ():
            edits[min(owners, key=lambda word: abs(word - following + 0.9))] += 1
    matches = map(Match, edits.tolist(), lost.tolist(), (sorted(set(own)) for own in partners))
    return list(matches), added


def _flattened(tokens: Sequence[Token]) -> list[tuple[str, int]]:
    return [(phone, place) for place, token in enumerate(tokens) for phone in token.phones]


def _alignment(
    first: list[tuple[str, int]], second: list[tuple[str, int]], front_end: FrontEnd
) -> list[tuple[int | None, int | None]]:
    """Pairs of places, by least cost. None stands for a phone that the other side lacks."""
    phone_set = front_end.phone_set
    numbers = np.array([phone_set.numbers[phone] for phone, _ in second], int)
    is_vowel = np.array([phone.is_vowel for phone in phone_set.phones])
    replacing = np.where(is_vowel[:, None] == is_vowel, _ALIKE, _UNLIKE) * (
        1 - np.eye(len(is_vowel))
    )
    # For each place between two phones, whether it is inside a word.
    inside, inside_heard = (
        np.array([0, *(a[1] == b[1] for a, b in pairwise(own)), 0])[: len(own) + 1] * _SPLIT
        for own in (first, second)
    )
    steps = np.arange(len(second) + 1)
    cost, moves = steps * _GAP, [np.full(len(second) + 1, 2, np.int8)]
    for row, (phone, _) in enumerate(first, 1):
        down = cost + _GAP + inside_heard
        across = np.r_[np.inf, cost[:-1] + replacing[phone_set.numbers[phone], numbers]]
        across[1:] += abs(inside_heard[1:] - inside[row])  # a word's end goes with a word's end
        best, adding = np.minimum(down, across), steps * (_GAP + inside[row])
        cost = np.minimum.accumulate(best - adding) + adding
        moves.append(np.where(cost < best - 1e-6, 2, down < across - 1e-6).astype(np.int8))
    pairs: list[tuple[int | None, int | None]] = []
    row, column = len(first), len(second)
    while row or column:
        move = moves[row][column]
        row, column = row - (move != 2), column - (move != 1)
        pairs.append((None if move == 2 else int(row), None if move == 1 else int(column)))
    return pairs[::-1]
