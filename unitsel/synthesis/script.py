"""Utterances with directions for saying them."""

from collections.abc import Sequence
from typing import NamedTuple

from unitsel.utterance import Utterance

RATE_RANGE = (0.4, 2.5)
PITCH_RANGE = (0.5, 2.0)


class Cue(NamedTuple):
    """How to say one word."""

    rate: float = 1.0
    pitch: float = 1.0
    gain: float = 1.0
    silence: float | None = None  # exact seconds before the word, in place of the usual pause
    durations: tuple[float, ...] = ()  # seconds for each phone; 0 leaves a phone as it is
    bookmarks: tuple[tuple[str, int, float], ...] = ()  # name, offset, share of that silence gone


class Line(NamedTuple):
    """An utterance, or none for the silence and bookmarks of `cues[0]` after the last word."""

    utterance: Utterance | None
    cues: Sequence[Cue]  # one for each word
    ends_sentence: bool = True
    splits_token: bool = False  # the next line goes on with the same written token
