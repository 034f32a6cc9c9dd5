"""Spreads the jumps in pitch and level at joins over the periods around them."""

import numpy as np

from unitsel.dsp.coupling import Periods
from unitsel.dsp.frames import ENERGY_STEP
from unitsel.runtime.arrays import Floats
from unitsel.runtime.kernels import kernel_with_gil, uncached_helper

_LARGEST_PITCH_JUMP = 0.4  # in log F0; a larger one is a tracking error or creak
_LARGEST_LEVEL_JUMP = 8.0  # dB


@kernel_with_gil
def smooth_joins(
    periods: Periods, pitch_reach: float, level_reach: float
) -> tuple[Floats, Floats, Floats]:
    """Ratios of duration, pitch and amplitude for each period. Reaches are samples, each way."""
    length, voiced = periods.length, periods.voiced
    log_pitch, log_gain = np.zeros(len(length)), np.zeros(len(length))
    for i in range(1, len(length)):
        if not (periods.after_join[i] and voiced[i] and voiced[i - 1]):
            continue
        rise = np.log(length[i - 1] / length[i])
        if abs(rise) < _LARGEST_PITCH_JUMP:
            _spread(log_pitch, periods, i, rise, pitch_reach)
        rise = (periods.energy[i] - periods.energy[i - 1]) * ENERGY_STEP
        rise = min(max(rise, -_LARGEST_LEVEL_JUMP), _LARGEST_LEVEL_JUMP)
        _spread(log_gain, periods, i, rise * np.log(10) / 20, level_reach)
    stretch, pitch, gain = np.ones(len(length)), log_pitch, log_gain
    for i in range(len(length)):
        pitch[i], gain[i] = np.exp(log_pitch[i]), np.exp(log_gain[i])
        if voiced[i]:  # periods move closer or apart, and none is repeated or dropped
            stretch[i] = 1 / pitch[i]
    return stretch, pitch, gain


@uncached_helper
def _spread(correction: Floats, periods: Periods, join: int, rise: float, reach: float) -> None:
    for i, step in ((join - 1, -1), (join, 1)):
        distance = 0
        while 0 <= i < len(correction) and distance < reach:
            correction[i] -= step * 0.5 * rise * (1 - distance / reach)
            distance += periods.length[i]
            i += step
