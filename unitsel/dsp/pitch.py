"""F0 by normalised cross-correlation, with a Viterbi choice among its peaks."""

import numpy as np
import scipy.signal

from unitsel.dsp.frames import hop_length
from unitsel.runtime.arrays import Floats
from unitsel.runtime.kernels import kernel

_RATE = 8000
_WINDOW = 160  # samples at _RATE
_CANDIDATES = 6
_VOICING_THRESHOLD = 0.5
_SILENCE_LEVEL = 0.02  # of the loudest frames
_SUBHARMONIC_COST = 0.04  # for each octave down
_JUMP_COST = 0.6  # for each octave between frames
_VOICING_CHANGE_COST = 0.2
_OUT_OF_RANGE_COST = 0.5  # for each octave beyond _USUAL_RANGE
_USUAL_RANGE = 0.7  # octaves around the recording's median
_BAND_PASS = scipy.signal.butter(2, (55, 1400), "bandpass", fs=_RATE, output="sos")


def track_f0(
    samples: Floats, sample_rate: int, *, lowest: float = 55.0, highest: float = 600.0
) -> Floats:
    """F0 in Hz of each 10 ms frame, 0 where voiceless; shape (1 + len(samples) // hop,)."""
    hop = hop_length(sample_rate)
    longest = int(_RATE / lowest) + 1
    margin = longest + _WINDOW
    low = np.pad(scipy.signal.resample_poly(samples, _RATE, sample_rate), margin)
    low = np.ascontiguousarray(scipy.signal.sosfiltfilt(_BAND_PASS, low), np.float32)
    centres = margin + np.arange(1 + len(samples) // hop) * hop * _RATE // sample_rate
    f0, strength, level = _correlation_peaks(low, centres, int(_RATE / highest), longest)

    octaves = np.log2(np.maximum(f0, 1.0))
    cost = np.where(f0 > 0, _SUBHARMONIC_COST * (np.log2(highest / 4) - octaves) - strength, 9.0)
    quietness = np.maximum(0.0, 1 - level / (_SILENCE_LEVEL * np.percentile(level, 99) + 1e-9))
    cost[:, 0] = -_VOICING_THRESHOLD - 1.5 * quietness
    track = _cheapest_track(f0, octaves, cost)
    if not track.any():
        return track
    distance = np.abs(octaves[:, 1:] - np.log2(np.median(track[track > 0])))
    cost[:, 1:] += _OUT_OF_RANGE_COST * np.maximum(0.0, distance - _USUAL_RANGE)
    return _cheapest_track(f0, octaves, cost)


@kernel
def _correlation_peaks(
    low: Floats, centres: np.ndarray, shortest: int, longest: int
) -> tuple[Floats, Floats, Floats]:
    """Each frame's best candidates and its level. Column 0 stands for "voiceless"."""
    f0 = np.zeros((len(centres), _CANDIDATES))
    strength = np.zeros((len(centres), _CANDIDATES))
    level = np.zeros(len(centres))
    correlation = np.zeros(longest + 2)
    for frame, centre in enumerate(centres):
        middle = low[centre - _WINDOW // 2 : centre + _WINDOW // 2]
        level[frame] = np.sqrt(np.mean(middle * middle))
        for lag in range(shortest - 1, longest + 2):
            start = centre - (_WINDOW + lag) // 2
            early, late = low[start : start + _WINDOW], low[start + lag : start + lag + _WINDOW]
            cross = early_power = late_power = np.float32(0)
            for i in range(_WINDOW):
                cross += early[i] * late[i]
                early_power += early[i] * early[i]
                late_power += late[i] * late[i]
            correlation[lag] = cross / (np.sqrt(early_power * late_power) + 1e-12)
        for lag in range(shortest, longest + 1):
            before, peak, after = correlation[lag - 1], correlation[lag], correlation[lag + 1]
            if peak > 0.25 and peak > before and peak >= after:
                shift = 0.5 * (before - after) / (before - 2 * peak + after)
                height = peak - 0.25 * (before - after) * shift
                weakest = 1 + np.argmin(strength[frame, 1:])
                # The margin keeps the true period when its multiples fill the list.
                if height > strength[frame, weakest] + 0.03:
                    strength[frame, weakest] = height
                    f0[frame, weakest] = _RATE / (lag + shift)
    return f0, strength, level


@kernel
def _cheapest_track(f0: Floats, octaves: Floats, cost: Floats) -> Floats:
    total = cost.copy()
    came_from = np.zeros(cost.shape, np.int64)
    for frame in range(1, len(cost)):
        for now in range(_CANDIDATES):
            best = np.inf
            for before in range(_CANDIDATES):
                step = total[frame - 1, before]
                if now > 0 and before > 0:
                    step += _JUMP_COST * abs(octaves[frame, now] - octaves[frame - 1, before])
                elif now != before:
                    step += _VOICING_CHANGE_COST
                if step < best:
                    best = step
                    came_from[frame, now] = before
            total[frame, now] += best
    track = np.zeros(len(cost))
    choice = np.argmin(total[-1])
    for frame in range(len(cost) - 1, -1, -1):
        track[frame] = f0[frame, choice]
        choice = came_from[frame, choice]
    return track
