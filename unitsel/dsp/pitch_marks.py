"""Pitch marks at one phase of the fundamental.

Marks that follow the fundamental have none of the jitter of picked peaks, and they sit at the
same point of the cycle in every recording, which is what a join needs.
"""

import numpy as np

from unitsel.dsp.frames import hop_length
from unitsel.runtime.arrays import Booleans, Floats, Integers

_VOICELESS_SPACING = 0.006  # seconds


def find_pitch_marks(samples: Floats, sample_rate: int, f0: Floats) -> tuple[Integers, Booleans]:
    """Rising sample numbers, from 0, and whether each mark starts a voiced period.

    `f0` is in Hz for each 10 ms frame. Voiceless stretches get evenly spaced marks.
    """
    glottal = _glottal_marks(samples, sample_rate, f0) if f0.any() else np.zeros(0, np.int64)
    anchors = np.unique(np.concatenate([[0], glottal, [len(samples)]]))
    gaps = np.diff(anchors)
    expected = f0[np.round(anchors[:-1] / hop_length(sample_rate)).astype(int).clip(0, len(f0) - 1)]
    is_period = np.isin(anchors[:-1], glottal) & np.isin(anchors[1:], glottal)
    is_period &= gaps * expected < 1.6 * sample_rate
    parts = np.maximum(1, np.round(gaps / (_VOICELESS_SPACING * sample_rate))).astype(np.int64)
    parts[is_period] = 1
    gap = np.repeat(np.arange(len(gaps)), parts)
    part = np.arange(len(gap)) - np.repeat(np.cumsum(parts) - parts, parts)
    return anchors[gap] + gaps[gap] * part // parts[gap], is_period[gap]


def _glottal_marks(samples: Floats, sample_rate: int, f0: Floats) -> Integers:
    hop = hop_length(sample_rate)
    time = np.arange(len(samples))
    voiced_frames = np.flatnonzero(f0)
    cycles = np.cumsum(np.interp(time, voiced_frames * hop, f0[voiced_frames])) / sample_rate
    cycle = cycles.astype(np.int64)
    angle = (2 * np.pi * (cycles - cycle)).astype(np.float32)
    cosine, sine = np.cos(angle), np.sin(angle)

    def demodulate(signal: Floats) -> np.ndarray:
        return np.bincount(cycle, signal * cosine) - 1j * np.bincount(cycle, signal * sine)

    fundamental = np.convolve(demodulate(samples), [1, 2, 1])[1:-1]
    phase = np.unwrap(np.angle(fundamental))

    # Each period's energy peaks just after the glottis closes; put the marks there.
    power = np.diff(samples, prepend=samples[:1]) ** 2
    pulses = demodulate(power) * np.exp(-1j * phase) / np.sqrt(np.bincount(cycle, power) + 1e-12)
    middles = np.interp(np.arange(len(phase)) + 0.5, cycles, time)
    is_voiced = f0[np.minimum(np.round(middles / hop).astype(int), len(f0) - 1)] > 0
    offset = np.angle(pulses[is_voiced].sum())

    mark_phase = np.maximum.accumulate(np.arange(len(phase)) + 0.5 + (phase + offset) / (2 * np.pi))
    whole = np.arange(np.ceil(mark_phase[0]), mark_phase[-1])
    marks = np.round(np.interp(whole, mark_phase, middles)).astype(np.int64)
    return marks[f0[np.minimum((marks + hop // 2) // hop, len(f0) - 1)] > 0]
