"""Moves a take's pitch and formants, and leaves its timing alone."""

import librosa
import numpy as np

from unitsel.builder.borrowing.donors import Shift
from unitsel.builder.borrowing.takes import LabelledTake
from unitsel.dsp.coupling import Periods
from unitsel.dsp.frames import hop_length
from unitsel.dsp.pitch_marks import find_pitch_marks
from unitsel.dsp.psola import overlap_add
from unitsel.runtime.arrays import from_pcm16, to_pcm16

_MARGIN = 2048  # samples of silence, for the outer grains


def shifted(take: LabelledTake, shift: Shift, sample_rate: int) -> LabelledTake:
    """Resampling scales every frequency; PSOLA then restores the length, and sets the pitch."""
    scaled = librosa.resample(
        from_pcm16(take.samples), orig_sr=take.sample_rate * shift.tract, target_sr=sample_rate
    )
    edges = np.append(take.marks * len(scaled) // len(take.samples), len(scaled))
    zeros, ones = np.zeros(len(take.marks), np.int64), np.ones(len(take.marks))
    periods = Periods(
        centre=edges[:-1] + _MARGIN,
        length=np.diff(edges).clip(1),
        voiced=take.voiced.copy(),
        energy=ones,
        piece=zeros,
        after_join=zeros.astype(bool),
        partner=zeros,
        blend=zeros.astype(float),
    )
    audio = to_pcm16(np.pad(scaled, _MARGIN))
    samples = overlap_add(
        audio, periods, ones * shift.tract, ones * shift.pitch / shift.tract, ones
    )[0]
    boundaries = take.boundaries * sample_rate // take.sample_rate
    samples = librosa.util.fix_length(samples, size=boundaries[-1])
    frames = np.arange(1 + len(samples) // hop_length(sample_rate)) * hop_length(sample_rate)
    before = frames * take.sample_rate / sample_rate / hop_length(take.sample_rate)
    f0 = shift.pitch * take.f0.take(before.round().astype(int), mode="clip")
    marks, voiced = find_pitch_marks(samples, sample_rate, f0)
    return take._replace(
        samples=to_pcm16(samples),
        sample_rate=sample_rate,
        marks=marks,
        voiced=voiced,
        f0=f0,
        boundaries=boundaries,
    )
