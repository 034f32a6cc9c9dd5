"""Finds the words that were not said as written, and speech that was not written at all."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from unitsel.voice.recordings import Recording

_LEAST_MISFIT = 3.5  # nats a frame; below it a word is sound, however even the corpus is
_SPREADS = 4.0
_GRAVE = 1.8  # times the limit: another word, and not just another way to say this one
_SHORT_WORD = 2.0  # phones; a mean over so few is half believed
_WRONG_TEXT_SHARE = 0.4  # with so much of it misread, the rest of a text fits only by chance
_UNWRITTEN = "(speech that is not in the text)"


class Stretch(NamedTuple):
    """A word or a silence of a recording."""

    text: str
    segments: range
    misfit: float


class Suspect(NamedTuple):
    recording: int
    stretches: list[Stretch]
    is_grave: bool
    is_all_wrong: bool

    def ruled_out(self, recording: Recording) -> list[int]:
        if self.is_all_wrong:
            return list(range(len(recording.misfit)))
        return [segment for stretch in self.stretches for segment in stretch.segments]


def screen(recordings: Sequence[Recording], sample_rate: int) -> list[Suspect]:
    """The recordings with stretches that fit far worse than the rest of the corpus, worst first."""
    stretches = [list(_stretches(recording, sample_rate)) for recording in recordings]
    misfits = [s.misfit for own in stretches for s in own if s.text != _UNWRITTEN]
    middle, high = np.percentile(misfits, [50, 84])
    limit = max(_LEAST_MISFIT, middle + _SPREADS * (high - middle))
    suspects = []
    for number, (recording, own) in enumerate(zip(recordings, stretches, strict=True)):
        wrong = [stretch for stretch in own if stretch.misfit > limit]
        if wrong and not recording.is_labelled:
            share = sum(len(stretch.segments) for stretch in wrong) / len(recording.misfit)
            is_all_wrong = share > _WRONG_TEXT_SHARE and len(wrong) > 2
            is_grave = is_all_wrong or max(stretch.misfit for stretch in wrong) > _GRAVE * limit
            suspects.append(Suspect(number, wrong, is_grave, is_all_wrong))
    return sorted(suspects, key=lambda s: -sum(w.misfit * len(w.segments) for w in s.stretches))


def _stretches(recording: Recording, sample_rate: int) -> Iterator[Stretch]:
    def silence(segment: int) -> Stretch:
        seconds = (recording.boundaries[segment + 1] - recording.boundaries[segment]) / sample_rate
        return Stretch(
            _UNWRITTEN,
            range(segment, segment + 1),
            recording.misfit[segment] * min(1.0, seconds / 0.3),
        )

    yield silence(0)
    first = 1
    for utterance in recording.utterances:
        for word in utterance.words:
            end = first + len(word.phones)
            yield Stretch(
                word.spoken,
                range(first, end),
                sum(recording.misfit[first:end]) / (end - first + _SHORT_WORD),
            )
            if word.pause:
                yield silence(end)
            first += word.segment_count
