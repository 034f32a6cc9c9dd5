"""Prepares sound for the recogniser, and tells speech from what only makes it imagine some."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import scipy.signal

from unitsel.dsp.filters import without_rumble
from unitsel.dsp.pitch import track_f0
from unitsel.runtime.arrays import Floats

SAMPLE_RATE = 16_000
_WINDOW, _HOP = 400, 160  # samples, as Whisper has them
_FRAME_RATE = SAMPLE_RATE // _HOP
_LONGEST_WINDOW, _SHORTEST_WINDOW = 28, 14  # seconds
_SILENT, _LEAST_CONTRAST = -65.0, 6.0  # dB
_LEAST_VOICED = 5  # frames
_HIGH_PASS = scipy.signal.butter(2, 80, "highpass", fs=SAMPLE_RATE, output="sos")


def standardised(samples: Floats, sample_rate: int) -> Floats:
    """At SAMPLE_RATE, without rumble. Anything louder than silence gets the same peak."""
    samples = np.nan_to_num(samples).astype(np.float32)
    if len(samples) < sample_rate // 10:
        samples = np.pad(samples, (0, sample_rate // 10))
    samples = without_rumble(samples, sample_rate)
    samples = scipy.signal.resample_poly(samples, SAMPLE_RATE, sample_rate)
    peak = float(np.abs(samples).max())
    return (samples * (0.7 / peak if peak > 10 ** (_SILENT / 20) else 0)).astype(np.float32)


def levels(samples: Floats) -> Floats:
    """In dB, for each 10 ms."""
    frames = scipy.signal.sosfilt(_HIGH_PASS, samples)[: len(samples) // _HOP * _HOP]
    power = np.convolve((frames.reshape(-1, _HOP) ** 2).mean(axis=1), np.ones(3) / 3, "same")
    return 10 * np.log10(power + 1e-12)


def has_speech(samples: Floats) -> bool:
    """Speech rises and falls, and has a pitch. Noise, hum and clicks lack one or the other."""
    floor, top = np.percentile(own := levels(samples), [5, 99])
    is_voiced = track_f0(samples, SAMPLE_RATE)[: len(own)] > 0
    is_loud = own > max(floor + _LEAST_CONTRAST, top - 20)
    return bool(top > _SILENT and np.sum(is_voiced & is_loud) >= _LEAST_VOICED)


def trimmed(start: float, end: float, all_levels: Floats) -> tuple[float, float]:
    """The recogniser's times for a word take in the silence beside it."""
    first = int(start * _FRAME_RATE)
    own = all_levels[first : int(end * _FRAME_RATE) + 1]
    if not len(own):
        return start, end
    floor = np.percentile(all_levels, 5) + _LEAST_CONTRAST
    loud = np.flatnonzero(own >= min(own.max(), max(own.max() - 25, floor)))
    return float((first + loud[0]) / _FRAME_RATE), float((first + loud[-1] + 1) / _FRAME_RATE)


def windows(samples: Floats) -> Iterator[tuple[int, int]]:
    """The first and the end sample of each, cut at the quietest moments."""
    first = 0
    while len(samples) - first > _LONGEST_WINDOW * SAMPLE_RATE:
        start = first + _SHORTEST_WINDOW * SAMPLE_RATE
        stop = min(first + _LONGEST_WINDOW * SAMPLE_RATE, len(samples) - SAMPLE_RATE)
        quiet = np.convolve(levels(samples[start:stop]), np.ones(25), "valid")
        cut = start + (int(quiet.argmin()) + 12) * _HOP
        yield first, cut
        first = cut
    yield first, len(samples)


def log_mel(samples: Floats, seconds: float, bands: int) -> Floats:
    """Shape (bands, frames), padded to `seconds`, as in Radford and others (2022)."""
    count = round(seconds * _FRAME_RATE / 2) * 2
    padded = np.pad(samples, (_WINDOW // 2, count * _HOP + _WINDOW - len(samples)))
    frames = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::_HOP][:count]
    power = np.abs(np.fft.rfft(frames * scipy.signal.get_window("hann", _WINDOW))) ** 2
    mel = np.log10(_filters(bands) @ power.T + 1e-10)
    return np.ascontiguousarray((np.maximum(mel, mel.max() - 8) + 4) / 4, np.float32)


@cache
def _filters(bands: int) -> Floats:
    from librosa.filters import mel

    return mel(sr=SAMPLE_RATE, n_fft=_WINDOW, n_mels=bands)
