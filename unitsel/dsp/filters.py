"""Filters for building and analysis: it imports scipy."""

import numpy as np
import scipy.signal

from unitsel.runtime.arrays import Floats

_RUMBLE_HZ = 55.0


def without_rumble(samples: Floats, sample_rate: int) -> Floats:
    high_pass = scipy.signal.butter(4, _RUMBLE_HZ, "highpass", fs=sample_rate, output="sos")
    return scipy.signal.sosfiltfilt(high_pass, samples).astype(np.float32)
