"""Removes what is not speech from a recording, and measures what was wrong with it."""

import numpy as np
import scipy.signal

from unitsel.arrays import Floats

SPEECH_LEVEL = -20.0  # dB of full scale, for the loud frames
_RUMBLE_HZ = 55.0


def frame_levels(samples: Floats, sample_rate: int) -> Floats:
    """The level of each 20 ms in dB of full scale."""
    size = sample_rate // 50
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    return 10 * np.log10(np.mean(frames**2, axis=1) + 1e-12)


def clean(samples: Floats, sample_rate: int) -> Floats:
    high_pass = scipy.signal.butter(4, _RUMBLE_HZ, "highpass", fs=sample_rate, output="sos")
    samples = scipy.signal.sosfiltfilt(high_pass, samples).astype(np.float32)
    levels = frame_levels(samples, sample_rate)
    loud = np.percentile(levels[levels > levels.max() - 25], 75)
    return samples * min(10 ** ((SPEECH_LEVEL - loud) / 20), 0.98 / np.abs(samples).max())
