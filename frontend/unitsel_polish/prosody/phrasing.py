"""Decides where phrases end and where a reader pauses."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from unitsel.utterance import PartOfSpeech, Pause
from unitsel_polish.draft import WordDraft

LONGEST_PHRASE = 20
SHORTEST_PIECE = 4

_CLOSING_MARKS = frozenset(",;:.!?…-‐‑‒–—―()[]{}")
_OPENING_MARKS = frozenset("…-‐‑‒–—―()[]{}")
_BREAK_BEFORE = {PartOfSpeech.SCONJ: 5, PartOfSpeech.CCONJ: 4, PartOfSpeech.ADP: 3}


def clauses(words: Sequence[WordDraft]) -> Iterator[Sequence[WordDraft]]:
    """The stretches of a sentence between its phrase punctuation."""
    start = 0
    for stop, (left, right) in enumerate(pairwise(words), 1):
        if (left.punctuation and not _CLOSING_MARKS.isdisjoint(left.punctuation)) or (
            right.prepunctuation and not _OPENING_MARKS.isdisjoint(right.prepunctuation)
        ):
            yield words[start:stop]
            start = stop
    yield words[start:]


def place_pauses(words: Sequence[WordDraft]) -> None:
    """Give a pause to the last word of each phrase of a sentence."""
    for clause in clauses(words):
        for end in _phrase_ends(clause):
            clause[end - 1].pause = Pause.MEDIUM
    words[-1].pause = Pause.HEAVY


def _phrase_ends(words: Sequence[WordDraft]) -> Iterator[int]:
    """Cut a clause into phrases that can be said in one breath."""
    start, stop = 0, len(words)
    while stop - start > LONGEST_PHRASE:
        ideal = start + min((stop - start) / 2, LONGEST_PHRASE * 0.7)
        last = min(start + LONGEST_PHRASE, stop - SHORTEST_PIECE)
        _, start = max(
            (_break_quality(words[cut - 1], words[cut]) - abs(cut - ideal) / 4, cut)
            for cut in range(start + SHORTEST_PIECE, last + 1)
        )
        yield start
    yield stop


def _break_quality(left: WordDraft, right: WordDraft) -> int:
    quality = _BREAK_BEFORE.get(right.part_of_speech, 0)
    if left.part_of_speech in _BREAK_BEFORE:
        quality -= 10
    elif not left.is_content or left.part_of_speech in (PartOfSpeech.ADJ, PartOfSpeech.NUM):
        quality -= 2
    if right.part_of_speech in (PartOfSpeech.PRON, PartOfSpeech.AUX):
        quality -= 2
    return quality - 6 if left.span == right.span else quality
