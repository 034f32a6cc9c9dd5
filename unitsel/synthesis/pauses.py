"""How long each kind of pause is."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

from unitsel.synthesis.script import Cue
from unitsel.utterance import Pause


class Boundary(IntEnum):
    """What lies between two sentences. Of several, the last in this order counts."""

    SENTENCE = 0
    PARAGRAPH = 1
    SCENE = 2
    CHAPTER = 3
    TITLE_END = 4


# Seconds at rate 1.
PAUSE_SECONDS = {Pause.NONE: 0.05, Pause.LIGHT: 0.15, Pause.MEDIUM: 0.28, Pause.HEAVY: 0.65}
BOUNDARY_SECONDS = dict(zip(Boundary, (0.65, 1.1, 1.8, 0.5, 1.25), strict=True))
_CHAPTER_CLOSING = 2.1  # the rest of a chapter's pause, which ends the chapter before
_SHORTEST_CLOSING = 0.35  # at any rate: an encoded book is cut and joined in this silence


def boundary_between(boundaries: Iterable[tuple[int, Boundary]], start: int, end: int) -> Boundary:
    return max((kind for at, kind in boundaries if start <= at <= end), default=Boundary.SENTENCE)


def closing_seconds(pauses: float, rate: float) -> float:
    return max(_CHAPTER_CLOSING * pauses / rate, _SHORTEST_CLOSING)


class Opening(NamedTuple):
    """How a stretch of sound begins."""

    cue: Cue
    has_words: bool
    onset: int  # samples before its first phone


class Ending(NamedTuple):
    """How one ends."""

    pause: float = PAUSE_SECONDS[Pause.NONE]  # seconds that its last word asks for, at rate 1
    quiet: int = 0  # samples since that word


def gap_between(ending: Ending, opening: Opening, sample_rate: int) -> int:
    """The samples of silence to add."""
    cue = opening.cue
    if cue.silence is not None:
        seconds = cue.silence
    elif opening.has_words:
        seconds = (ending.pause if cue.pause is None else cue.pause) / cue.rate
    else:
        seconds = 0.0
    return max(0, round(sample_rate * seconds) - ending.quiet - opening.onset)
