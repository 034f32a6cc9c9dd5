"""A voice's recordings, each with what conversion needs to know of it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import frame_f0, hop_length
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.selection.targets.description import Describer
from unitsel.voice.index import Index
from unitsel.voice.recordings import Recording


class LabelledTake(NamedTuple):
    samples: Integers  # int16
    sample_rate: int
    marks: Integers  # from 0
    voiced: Booleans  # for each mark
    f0: Floats  # Hz for each 10 ms, 0 where voiceless
    boundaries: Integers  # samples; one more than there are segments
    features: Integers  # (segments, columns) symbolic
    is_speech: Booleans  # for each segment
    is_trusted: Booleans  # speech that the voice uses


def labelled_takes(
    recordings: Sequence[Recording],
    index: Index,
    audio: Integers,
    sample_rate: int,
    phone_set: PhoneSet,
) -> Iterator[LabelledTake]:
    hop, describer, first = hop_length(sample_rate), Describer(phone_set), 0
    for recording in recordings:
        start, count = recording.start, recording.boundaries[-1]
        marks = slice(*index.marks.searchsorted([start, start + count]))
        segments = slice(first, first := first + len(recording.misfit))
        is_speech = index.phones[segments] > 0
        yield LabelledTake(
            audio[start : start + count],
            sample_rate,
            index.marks[marks] - start,
            index.voiced[marks],
            frame_f0(index.frames[start // hop :][: 1 + count // hop]),
            np.array(recording.boundaries),
            # Not the index's features, which may be those of another release.
            describer.describe(recording.utterances).features,
            is_speech,
            is_speech & index.usable[segments],
        )
