"""Measures the spectral envelope at three points of each phone, and changes it there."""

from functools import cache

import numpy as np
import scipy.fft
import scipy.ndimage
from numpy.lib.stride_tricks import sliding_window_view

from unitsel.builder.borrowing.takes import LabelledTake
from unitsel.dsp.frames import hop_length
from unitsel.runtime.arrays import Floats, from_pcm16

BANDS = 64  # on the mel scale, up to half the sample rate
POINTS = np.array([1, 3, 5]) / 6  # of a phone
_WINDOW_SECONDS = 0.032
_HARMONIC_BLUR, _VOICELESS_HZ = 0.7, 150.0
_FLOOR = 3e-8  # of power; what is quieter than this is not imitated
_SMOOTHING_FRAMES = 0.6


def measure_envelopes(take: LabelledTake) -> Floats:
    """In dB, shape (segments, len(POINTS), BANDS)."""
    window = np.hanning(round(_WINDOW_SECONDS * take.sample_rate)).astype(np.float32)
    padded = np.pad(from_pcm16(take.samples), (len(window) // 2, len(window)))
    moments, size = _moments(take).astype(int), _fft_size(take.sample_rate)
    frames = sliding_window_view(padded, len(window))[moments] * window
    power = np.abs(scipy.fft.rfft(frames, size)) ** 2 / np.sum(window**2)
    f0 = take.f0.take(moments // hop_length(take.sample_rate), mode="clip")
    # Averaging over most of the distance between two harmonics leaves the envelope.
    hertz = np.where(f0 > 0, f0, _VOICELESS_HZ) * _HARMONIC_BLUR
    widths = 1 + 2 * (hertz * size / take.sample_rate // 2).astype(int)
    for width in np.unique(widths):
        alike = widths == width
        power[alike] = scipy.ndimage.uniform_filter1d(power[alike], width, mode="mirror")
    bands = _bands(take.sample_rate)
    return 10 * np.log10(power.clip(0) @ bands.T / bands.sum(axis=1) + _FLOOR)


def filtered(take: LabelledTake, gains: Floats) -> Floats:
    """The samples through a minimum-phase filter that glides between `gains`, shaped as envelopes.

    Those of silences are ignored. Filtering the waveform keeps the detail that a vocoder would
    lose (Kobayashi and Toda, 2014).
    """
    hop, size = hop_length(take.sample_rate), _fft_size(take.sample_rate)
    count = len(take.samples) // hop + 2
    moments, gains = (
        _moments(take)[take.is_speech].ravel(),
        gains[take.is_speech].reshape(-1, BANDS),
    )
    before, share = np.divmod(np.interp(np.arange(count) * hop, moments, range(len(moments))), 1)
    early, late = (gains.take(before.astype(int) + step, 0, mode="clip") for step in (0, 1))
    glide = scipy.ndimage.gaussian_filter1d(
        (early + share[:, None] * (late - early)).astype(np.float32), _SMOOTHING_FRAMES, axis=0
    )
    magnitudes, phases = _minimum_phase(take.sample_rate)
    angle = glide @ phases
    response = np.exp(glide @ magnitudes) * (np.cos(angle) + 1j * np.sin(angle))

    padded = np.pad(from_pcm16(take.samples), (hop, 3 * hop))
    window = np.hanning(2 * hop + 1)[:-1].astype(np.float32)
    frames = sliding_window_view(padded, 2 * hop)[::hop][:count] * window
    parts = scipy.fft.irfft(scipy.fft.rfft(frames, size) * response, size).reshape(count, -1, hop)
    samples = np.zeros((count + parts.shape[1], hop), np.float32)
    for delay in range(parts.shape[1]):
        samples[delay : delay + count] += parts[:, delay]
    return samples.ravel()[hop : hop + len(take.samples)]


def _moments(take: LabelledTake) -> Floats:
    return take.boundaries[:-1, None] + np.diff(take.boundaries)[:, None] * POINTS


def _fft_size(sample_rate: int) -> int:
    """A frame of two hops, and as much again for the filter to ring in."""
    return 4 * hop_length(sample_rate)


@cache
def _bands(sample_rate: int) -> Floats:
    """Triangles that sum to 1 at every frequency, shape (BANDS, bins)."""
    mel = np.log1p(np.fft.rfftfreq(_fft_size(sample_rate), 1 / sample_rate) / 700)
    centres = np.linspace(0, mel[-1], BANDS)
    return np.array([np.interp(mel, centres, peak) for peak in np.eye(BANDS)], np.float32)


@cache
def _minimum_phase(sample_rate: int) -> tuple[Floats, Floats]:
    """The log magnitude and the phase that one dB in each band adds to the filter."""
    cepstra = np.fft.irfft(_bands(sample_rate) * np.log(10) / 20)
    half = cepstra.shape[1] // 2
    cepstra[:, 1:half] *= 2
    cepstra[:, half + 1 :] = 0
    response = np.fft.rfft(cepstra)
    return response.real.astype(np.float32), response.imag.astype(np.float32)
