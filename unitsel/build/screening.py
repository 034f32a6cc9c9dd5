"""Finds the words that were not said as written."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from unitsel.voice.recordings import Recording

_LEAST_MISFIT = 3.0  # nats a frame; below it a word is sound, however even the corpus is
_SPREADS = 5.0


class WordFit(NamedTuple):
    recording: int
    spoken: str
    segments: range
    misfit: float


def word_fits(recordings: Sequence[Recording]) -> Iterator[WordFit]:
    for number, recording in enumerate(recordings):
        first = 1
        for utterance in recording.utterances:
            for word in utterance.words:
                end = first + len(word.phones)
                misfit = sum(recording.misfit[first:end]) / (end - first)
                yield WordFit(number, word.spoken, range(first, end), misfit)
                first = end + bool(word.pause)


def misread_words(recordings: Sequence[Recording]) -> list[WordFit]:
    """The words that fit their phones far worse than the rest of the corpus does."""
    fits = list(word_fits(recordings))
    middle, high = np.percentile([fit.misfit for fit in fits], [50, 84])
    limit = max(_LEAST_MISFIT, middle + _SPREADS * (high - middle))
    return [fit for fit in fits if fit.misfit > limit and not recordings[fit.recording].is_labelled]
