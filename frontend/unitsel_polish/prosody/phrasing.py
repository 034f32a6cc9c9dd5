"""Decides where phrases end and where a reader pauses."""

from collections.abc import Iterator, Sequence

from unitsel.utterance import PartOfSpeech, Pause, Word

LONGEST_PHRASE = 20
SHORTEST_PIECE = 4

_CLOSING_MARKS = frozenset(",;:.!?…-‐‑‒–—―()[]{}")
_OPENING_MARKS = frozenset("…-‐‑‒–—―()[]{}")
_BREAK_BEFORE = {PartOfSpeech.SCONJ: 5, PartOfSpeech.CCONJ: 4, PartOfSpeech.ADP: 3}


def is_punctuated(words: Sequence[Word], index: int) -> bool:
    """Whether phrase punctuation, or the end of the sentence, follows a word."""
    return (
        index == len(words) - 1
        or not _CLOSING_MARKS.isdisjoint(words[index].punctuation)
        or not _OPENING_MARKS.isdisjoint(words[index + 1].prepunctuation)
    )


def predict_pauses(words: Sequence[Word]) -> list[Pause]:
    """The pause after each word of a sentence."""
    pauses = [Pause.NONE] * len(words)
    start = 0
    for index in range(len(words)):
        if is_punctuated(words, index):
            for end in _phrase_ends(words, start, index + 1):
                pauses[end - 1] = Pause.MEDIUM
            start = index + 1
    pauses[-1] = Pause.HEAVY
    return pauses


def _phrase_ends(words: Sequence[Word], start: int, stop: int) -> Iterator[int]:
    """Cut a stretch without punctuation into phrases that can be said in one breath."""
    while stop - start > LONGEST_PHRASE:
        ideal = start + min((stop - start) / 2, LONGEST_PHRASE * 0.7)
        last = min(start + LONGEST_PHRASE, stop - SHORTEST_PIECE)
        _, start = max(
            (_break_quality(words[cut - 1], words[cut]) - abs(cut - ideal) / 4, cut)
            for cut in range(start + SHORTEST_PIECE, last + 1)
        )
        yield start
    yield stop


def _break_quality(left: Word, right: Word) -> int:
    quality = _BREAK_BEFORE.get(right.part_of_speech, 0)
    if left.part_of_speech in _BREAK_BEFORE:
        quality -= 10
    elif not left.is_content or left.part_of_speech in (PartOfSpeech.ADJ, PartOfSpeech.NUM):
        quality -= 2
    if right.part_of_speech in (PartOfSpeech.PRON, PartOfSpeech.AUX):
        quality -= 2
    return quality - 6 if left.span == right.span else quality
