"""Mel spectra, MFCC and energy. For building and analysis: it imports scipy and librosa."""

from functools import cache

import librosa
import numpy as np
import scipy.fft

from unitsel.dsp.frames import hop_length
from unitsel.runtime.arrays import Floats

MEL_BANDS = 26
_WINDOW_SECONDS = 0.025
_LOWEST_HZ, _HIGHEST_HZ = 60.0, 7800.0
_POWER_FLOOR = 1e-10  # keeps digital silence near the quietest real silence
_BLOCK_FRAMES = 4096


def mel_spectrum(samples: Floats, sample_rate: int, *, hop: int | None = None) -> Floats:
    """Power in dB of full scale, shape (1 + len(samples) // hop, MEL_BANDS). A hop is 10 ms."""
    hop = hop or hop_length(sample_rate)
    window, size, filters = _analysis_tables(sample_rate)
    padded = np.pad(samples.astype(np.float32), (len(window) // 2, len(window)))
    count = 1 + len(samples) // hop
    frames = np.lib.stride_tricks.sliding_window_view(padded, len(window))[::hop][:count]
    power = np.empty((count, MEL_BANDS), np.float32)
    for start in range(0, count, _BLOCK_FRAMES):
        block = slice(start, start + _BLOCK_FRAMES)
        spectrum = scipy.fft.rfft(frames[block] * window, size)
        power[block] = (spectrum.real**2 + spectrum.imag**2) @ filters
    return 10 * np.log10(power + _POWER_FLOOR)


def band_centres(sample_rate: int) -> Floats:
    """The middle of each mel band, in Hz."""
    highest = min(_HIGHEST_HZ, sample_rate / 2)
    return librosa.mel_frequencies(MEL_BANDS + 2, fmin=_LOWEST_HZ, fmax=highest, htk=True)[1:-1]


def cepstra(mel: Floats, count: int = 13) -> Floats:
    """MFCC 0 to `count` - 1, scaled so that a Euclidean distance is in dB RMS over the bands."""
    return scipy.fft.dct(mel, norm="ortho")[:, :count] / np.float32(np.sqrt(MEL_BANDS))


def energy(mel: Floats) -> Floats:
    """The level of each frame in dB of full scale."""
    return 10 * np.log10((10 ** (mel / 10)).sum(axis=1))


@cache
def _analysis_tables(sample_rate: int) -> tuple[Floats, int, Floats]:
    window = np.hanning(round(_WINDOW_SECONDS * sample_rate)).astype(np.float32)
    size = 1 << (len(window) - 1).bit_length()
    highest = min(_HIGHEST_HZ, sample_rate / 2)
    filters = librosa.filters.mel(
        sr=sample_rate,
        n_fft=size,
        n_mels=MEL_BANDS,
        fmin=_LOWEST_HZ,
        fmax=highest,
        htk=True,
        norm=None,
    )
    return window, size, (filters.T * 2 / (size * np.sum(window**2))).astype(np.float32)
