"""Loudness, speech-shaped noise and beeps."""

from collections.abc import Iterable

import numpy as np
import pyloudnorm
import scipy.signal

from unitsel.runtime.arrays import Floats

NOISE_MARGIN = 0.4  # seconds of noise before and after the speech
_FRAME = 0.02  # seconds
_ACTIVE_RANGE = 30  # dB below the loudest frame
_SPECTRUM_SIZE = 1024


def loudness(samples: Floats, rate: int) -> float:
    """LUFS by ITU-R BS.1770; minus infinity for silence."""
    if not np.any(samples):
        return -np.inf
    # The meter needs 0.4 s, so a short word is measured on a loop. Scaling lifts a very quiet
    # recording over the meter's absolute gate.
    peak = float(np.abs(samples).max())
    looped = np.tile(samples, -(-2 * rate // len(samples))) if len(samples) < rate / 2 else samples
    level = pyloudnorm.Meter(rate).integrated_loudness(looped.astype(np.float64) / peak)
    return float(level + 20 * np.log10(peak))


def active_power(samples: Floats, rate: int) -> float:
    """The mean square of speech, leaving out its pauses."""
    size = round(_FRAME * rate)
    frames = np.pad(samples.astype(np.float64), (0, -len(samples) % size)).reshape(-1, size)
    power = np.mean(frames**2, axis=1)
    return float(power[power >= power.max() * 10 ** (-_ACTIVE_RANGE / 10)].mean())


def long_term_spectrum(clips: Iterable[Floats]) -> Floats:
    """The mean power spectrum, in which every clip counts the same."""
    total = np.zeros(_SPECTRUM_SIZE // 2 + 1)
    for clip in clips:
        padded = np.pad(clip, _SPECTRUM_SIZE // 2)
        power = scipy.signal.welch(padded, nperseg=_SPECTRUM_SIZE)[1]
        total += power / power.sum()
    return total


def shaped_noise(spectrum: Floats, length: int, generator: np.random.Generator) -> Floats:
    """Gaussian noise with that spectrum and a mean square of 1."""
    white = np.fft.rfft(generator.standard_normal(length))
    gains = np.interp(np.linspace(0, 1, len(white)), np.linspace(0, 1, len(spectrum)), spectrum)
    noise = np.fft.irfft(white * np.sqrt(gains), length)
    return noise / np.sqrt(np.mean(noise**2))


def in_noise(
    speech: Floats, rate: int, snr: float, spectrum: Floats, generator: np.random.Generator
) -> Floats:
    """`snr` is in dB: the active speech against the noise that sounds during the clip."""
    margin = round(NOISE_MARGIN * rate)
    noise = shaped_noise(spectrum, len(speech) + 2 * margin, generator)
    during = np.mean(noise[margin:-margin] ** 2)
    noise *= np.sqrt(active_power(speech, rate) / during / 10 ** (snr / 10))
    return np.pad(speech, margin) + faded(noise, rate)


def faded(samples: Floats, rate: int) -> Floats:
    return samples * scipy.signal.windows.tukey(len(samples), 0.04 * rate / len(samples))


def beeps(count: int, rate: int) -> Floats:
    tone = faded(np.sin(2 * np.pi * 660 * np.arange(rate // 6) / rate), rate)
    return np.tile(np.pad(tone, rate // 8), count)


def headphone_tones(order: str, rate: int) -> Floats:
    """Woods and others' check (2017), in stereo: a plain tone, a quiet one, and one in antiphase.

    Loudspeakers cancel the last, so that it passes for the quiet one.
    """
    tone = 0.08 * faded(np.sin(2 * np.pi * 200 * np.arange(rate) / rate), rate)
    channels = {"p": (1, 1), "q": (0.5, 0.5), "a": (1, -1)}
    return np.vstack([np.outer(np.pad(tone, rate // 4), channels[kind]) for kind in order])
