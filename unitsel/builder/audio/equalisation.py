"""Evens out level and timbre between takes.

A take's colour is how its phones differ, on average, from the same phones in the whole corpus.
One short take says little, so it borrows from nearby takes with the same background noise.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import scipy.ndimage
import scipy.signal

from unitsel.dsp.spectrum import MEL_BANDS, band_centres
from unitsel.runtime.arrays import Floats, Integers

_NEIGHBOURS = 12  # takes on each side
_SAME_NOISE = 3.0  # dB RMS between two noise spectra
_OWN_WEIGHT = 2.0
_PRIOR_PHONES = 25.0
_LEVEL_PRIOR_PHONES = 2.0
_NEGLIGIBLE = 1.0  # dB RMS; smaller differences in colour are the speech's own
_NEAR_FLOOR = -80.0  # dB; a clean closure cannot show that a take is duller or quieter
_LARGEST = 12.0  # dB


class Colour(NamedTuple):
    """Sums over the middles of a take's phones."""

    counts: Floats  # (phones,)
    sums: Floats  # (phones, MEL_BANDS) dB
    noise: Floats  # (MEL_BANDS,) dB


def measure_colour(mel: Floats, phones: Integers, frames: Integers, phone_count: int) -> Colour:
    """`frames` bound the segments, whose phones are `phones`."""
    middles = np.minimum((frames[:-1] + frames[1:]) // 2, len(mel) - 1)
    sums = np.zeros((phone_count, MEL_BANDS), np.float32)
    np.add.at(sums, phones, mel[middles])
    counts = np.bincount(phones, minlength=phone_count).astype(np.float32)
    counts[0] = sums[0] = 0
    loudness = mel.mean(axis=1)
    return Colour(counts, sums, mel[loudness <= np.percentile(loudness, 10)].mean(axis=0))


def average_spectra(colours: Sequence[Colour]) -> Floats:
    """Each phone's mean spectrum; NaN for a phone that never occurs."""
    counts = sum((colour.counts for colour in colours), np.zeros(1))[:, None]
    return sum(colour.sums for colour in colours) / np.where(counts > 0, counts, np.nan)


def corrections(colours: Sequence[Colour], reference: Floats) -> Floats:
    """The gain in dB for each take and mel band that brings it to the reference spectra."""
    known = reference.mean(axis=1) > _NEAR_FLOOR  # false also for a phone that never occurs
    counts = np.array([colour.counts[known].sum() for colour in colours])
    excess = np.array(
        [c.sums[known].sum(axis=0) - c.counts[known] @ reference[known] for c in colours]
    )
    level = excess.mean(axis=1, keepdims=True)
    shape = excess - level
    noise = np.array([colour.noise - colour.noise.mean() for colour in colours])

    pooled = np.zeros_like(shape)
    for take in range(len(colours)):
        near = slice(max(0, take - _NEIGHBOURS), take + _NEIGHBOURS + 1)
        weight = np.exp(-np.mean((noise[near] - noise[take]) ** 2, axis=1) / _SAME_NOISE**2)
        weight[take - near.start] = _OWN_WEIGHT
        pooled[take] = weight @ shape[near] / (weight @ counts[near] + _PRIOR_PHONES)
    pooled = scipy.ndimage.gaussian_filter1d(pooled, 0.6, axis=1, mode="nearest")
    pooled[pooled.std(axis=1) < _NEGLIGIBLE] = 0
    level /= counts[:, None] + _LEVEL_PRIOR_PHONES
    return -(pooled.clip(-_LARGEST, _LARGEST) + level.clip(-_LARGEST, _LARGEST))


def equalise(samples: Floats, sample_rate: int, gains: Floats) -> Floats:
    """Apply `gains` (dB for each mel band) without moving any pitch mark, and without clipping."""
    if np.ptp(gains) < 0.01:
        samples = samples * 10 ** (gains[0] / 20)
    else:
        hertz = np.r_[0, band_centres(sample_rate), sample_rate / 2]
        amplitudes = 10 ** (np.pad(gains, 1, mode="edge") / 20)
        taps = scipy.signal.firwin2(sample_rate // 80 * 2 + 1, hertz, amplitudes, fs=sample_rate)
        samples = scipy.signal.oaconvolve(samples, taps, "same")
    return (samples * min(1.0, 0.99 / (np.abs(samples).max() + 1e-9))).astype(np.float32)
