"""Describes speech as a .pho file does."""

from collections.abc import Iterable

import numpy as np

from unitsel.dsp.frames import hop_length
from unitsel.formats.labels.segments import Segment, with_tracked_pitch
from unitsel.phones import SILENCE
from unitsel.synthesis.speech import Speech


def spoken_segments(chunks: Iterable[Speech]) -> list[Segment]:
    """The phones and pauses of speech, with the pitch that is measured in its sound."""
    from unitsel.dsp.pitch import track_f0

    segments: list[Segment] = []
    times, f0, clock, duration = [], [], 0.0, 0.0
    for chunk in chunks:
        rate, duration = chunk.sample_rate, chunk.start + chunk.duration
        f0.append(track_f0(chunk.samples, rate))
        times.append(chunk.start + np.arange(len(f0[-1])) * hop_length(rate) / rate)
        for phone in (p for word in chunk.words for s in word.syllables for p in s.phones):
            if phone.start > clock:
                segments.append(Segment(SILENCE, clock, phone.start))
            segments.append(Segment(phone.symbol, phone.start, phone.end))
            clock = phone.end
    segments.append(Segment(SILENCE, clock, max(clock, duration)))
    return with_tracked_pitch(segments, np.concatenate(times), np.concatenate(f0))
