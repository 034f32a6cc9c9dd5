"""Gives a recording new durations and a new melody with PSOLA, in its own voice."""

from collections.abc import Sequence

import numpy as np

from unitsel.dsp.coupling import Source, chain_periods
from unitsel.dsp.psola import overlap_add
from unitsel.formats.labels.segments import Segment, contour
from unitsel.runtime.arrays import Floats


def resynthesize(
    source: Source, sample_rate: int, before: Sequence[Segment], after: Sequence[Segment]
) -> Floats:
    """Pitch changes by the ratio of the two melodies, so what is left alone keeps its samples."""
    periods = chain_periods(source, np.array([0]), np.array([len(source.marks) - 1]))
    old, new = (np.array([0, *(s.end for s in segments)]) for segments in (before, after))
    marks = source.marks / sample_rate
    moved = np.interp(marks, old, new)
    stretch = (np.diff(moved) / np.diff(marks)).round(6)
    pitch = np.ones(len(stretch))
    if any(segment.pitch for segment in before):
        wanted = np.interp((moved[:-1] + moved[1:]) / 2, *contour(after))
        pitch = (wanted / np.interp((marks[:-1] + marks[1:]) / 2, *contour(before))).round(6)
    return overlap_add(source.audio, periods, stretch, pitch, np.ones(len(pitch)))[0].clip(-1, 1)
