"""Utterances with directions for saying them."""

from collections.abc import Sequence
from typing import NamedTuple

from unitsel.options import PITCH_RANGE, RATE_RANGE
from unitsel.utterance import Utterance
from unitsel.voice.messages import Message

LOUDEST = 4.0  # times the voice's own amplitude


class Cue(NamedTuple):
    """How to say one word."""

    rate: float = 1.0
    pitch: float = 1.0
    gain: float = 1.0
    silence: float | None = None  # exact seconds before the word, in place of the usual pause
    durations: tuple[float, ...] = ()  # seconds for each phone; 0 leaves a phone as it is
    bookmarks: tuple[tuple[str, int, float], ...] = ()  # name, offset, share of that silence gone
    pause: float | None = None  # seconds at rate 1 before the word, where the text's layout asks
    mode: str = "normal"
    voice: str = ""  # its key in the cast; the narrator has none
    is_lone_syllable: bool = False  # an open one, of a teaching mode

    def scaled(self, rate: float, pitch: float, gain: float) -> "Cue":
        return self._replace(
            rate=min(max(self.rate * rate, RATE_RANGE[0]), RATE_RANGE[1]),
            pitch=min(max(self.pitch * pitch, PITCH_RANGE[0]), PITCH_RANGE[1]),
            gain=self.gain * gain,
        )


class Line(NamedTuple):
    """An utterance, or none for the silence and bookmarks of `cues[0]` after the last word."""

    utterance: Utterance | None
    cues: Sequence[Cue]  # one for each word
    ends_sentence: bool = True
    splits_token: bool = False  # the next line goes on with the same written token
    message: Message | None = None  # a recording that is played in place of the words
