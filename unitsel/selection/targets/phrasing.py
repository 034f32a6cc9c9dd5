"""Predicts a speaker's pauses from a window of five words."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from unitsel.errors import VoiceError
from unitsel.runtime.arrays import Floats
from unitsel.selection.targets.tiers import mark_code
from unitsel.utterance import Pause, Word
from unitsel.voice.store import StoredVoice

REACH = 2


def window_features(words: Sequence[Word]) -> list[list[str]]:
    """What is known of the gap after each word but the last."""
    edge = [("edge",)] * REACH
    tokens = [
        (
            f"tag={word.part_of_speech:d}",
            f"before={mark_code(word.prepunctuation)}",
            f"after={mark_code(word.punctuation)}",
            f"word={word.spoken}",
        )
        for word in words
    ]
    padded = [*edge, *tokens, *edge]
    return [
        [f"{offset}{fact}" for offset in range(2 * REACH + 1) for fact in padded[gap + offset]]
        for gap in range(len(words) - 1)
    ]


def is_punctuated(word: Word, following: Word) -> bool:
    """Whether a mark other than a quote stands between two words."""
    return max(mark_code(word.punctuation), mark_code(following.prepunctuation)) > 1


@dataclass(frozen=True)
class PhrasingModel:
    """A linear classifier: one row of weights for each feature and one column for each Pause."""

    rows: dict[str, int]
    weights: Floats  # row 0 is all zero, for unknown features; the last row is the bias

    @classmethod
    def of(cls, voice: StoredVoice) -> "PhrasingModel | None":
        if not voice.has_array("phrasing_weights"):
            return None
        names, weights = voice.lines("phrasing_features"), voice.array("phrasing_weights")
        if weights.shape != (len(names) + 2, len(Pause)):
            raise VoiceError(f"the phrasing model of {voice.folder} is damaged")
        return cls({name: row for row, name in enumerate(names, 1)}, weights)

    def pauses(self, words: Sequence[Word]) -> list[Pause]:
        pauses = []
        for word, following, features in zip(
            words, words[1:], window_features(words), strict=False
        ):
            if word.span == following.span or (word.pause and not is_punctuated(word, following)):
                pauses.append(word.pause)  # inside a number, or a breath in a very long phrase
                continue
            scores = self.weights[[self.rows.get(name, 0) for name in features] + [-1]].sum(axis=0)
            pauses.append(min(likeliest_pause(scores), Pause.MEDIUM))
        return [*pauses, Pause.HEAVY]


def likeliest_pause(scores: Floats) -> Pause:
    """No pause, unless the three kinds together are likelier."""
    if np.logaddexp.reduce(scores[1:]) <= scores[0]:
        return Pause.NONE
    return Pause(1 + int(np.argmax(scores[1:])))
