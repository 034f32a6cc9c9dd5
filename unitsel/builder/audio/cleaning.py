"""Removes what is not speech from a recording."""

import numpy as np
import scipy.ndimage
import scipy.signal

from unitsel.dsp.filters import without_rumble
from unitsel.dsp.spectrum import energy, mel_spectrum
from unitsel.runtime.arrays import Floats
from unitsel.runtime.kernels import kernel

SPEECH_LEVEL = -20.0  # dB of full scale, for the loud frames
NOISY_BELOW = 25.0  # dB of signal to noise; cleaner recordings are not denoised
_PERCENTILE_BIAS = 4.0  # dB by which the quietest moments of steady noise lie under its mean
_GAIN_FLOOR = 0.25  # taking off more than 12 dB blurs weak consonants
# How far the quickest decays fall in 50 ms, in dB: in a dry room, and in an echoing one.
_DRY_DECAY, _LIVE_DECAY = -23.0, -17.0
_LIVE_ECHO = 0.25  # the share of the power of 50 ms ago that is still heard there
_ECHO_DELAY = 6  # hops of 8 ms
_FRAMES_PER_SECOND = 50
_LEAST_PAUSE = 9  # frames; a shorter gap is the closure of a stop
_LONGEST_THUMP = 6  # frames
_THUMP_DISTANCE = 11  # frames from speech; the burst of a final stop comes sooner
_CLICK_CONTRAST = 6.0  # against anything else within _CLICK_SURROUND
_CLICK_SECONDS, _CLICK_SURROUND = 0.0005, 0.02


def frame_levels(samples: Floats, sample_rate: int) -> Floats:
    """The level of each 20 ms in dB of full scale."""
    size = sample_rate // _FRAMES_PER_SECOND
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    return 10 * np.log10(np.mean(frames**2, axis=1) + 1e-12)


def speech_level(levels: Floats) -> float:
    return float(np.percentile(levels[levels > np.percentile(levels, 97) - 20], 75))


def speech_seconds(samples: Floats, sample_rate: int) -> float:
    """How long a take's speech lasts without its pauses. It needs no text, and so no build."""
    levels = frame_levels(without_rumble(samples, sample_rate), sample_rate)
    is_loud = levels > max(speech_level(levels) - 30, float(np.percentile(levels, 5)) + 6)
    is_speech = scipy.ndimage.binary_closing(np.pad(is_loud, _LEAST_PAUSE), np.ones(_LEAST_PAUSE))
    return float(is_speech.sum()) / _FRAMES_PER_SECOND


def clipped_share(samples: Floats) -> float:
    """The share of samples that lie in flat runs at the recording's peak, or above full scale."""
    size = np.abs(samples)
    at_peak = size >= min(0.995 * size.max(), 0.999)
    return float(np.mean(at_peak[2:] & at_peak[1:-1] & at_peak[:-2]))


def clean(samples: Floats, sample_rate: int) -> tuple[Floats, float]:
    """The recording at a standard level, and its signal-to-noise ratio in dB before cleaning."""
    samples = without_rumble(_without_clicks(samples, sample_rate), sample_rate)
    levels = frame_levels(samples, sample_rate)
    snr = min(speech_level(levels) - float(np.percentile(levels, 5)), 90.0)
    # With no pause in it, a recording's quietest frames are speech and tell nothing of the noise.
    has_pause = np.mean(levels < np.percentile(levels, 5) + 4) * len(levels) >= 8
    if not has_pause:
        snr = min(max(snr, _snr_between_sounds(samples, sample_rate)), 90.0)
    is_noisy, echo = snr < NOISY_BELOW and bool(has_pause), _echo_share(samples, sample_rate)
    if is_noisy or echo:
        samples = _with_less_noise(samples, sample_rate, is_noisy, echo)
    samples = _without_thumps(samples, sample_rate)
    gain = 10 ** ((SPEECH_LEVEL - speech_level(frame_levels(samples, sample_rate))) / 20)
    return samples * np.float32(min(gain, 0.98 / (np.abs(samples).max() + 1e-9))), snr


def _snr_between_sounds(samples: Floats, sample_rate: int) -> float:
    """Each band is nearly free of speech at some moment, and noise is in it even then."""
    mel = mel_spectrum(samples, sample_rate)[2:-2]
    if not len(mel):
        return 0.0
    floor = energy(np.percentile(mel, 3, axis=0, keepdims=True))[0] + _PERCENTILE_BIAS
    return speech_level(energy(mel)) - float(floor)


def _without_clicks(samples: Floats, sample_rate: int) -> Floats:
    """Bridge spikes of a few samples. A stop's burst goes on for longer, so it is left alone."""
    jolt = np.abs(np.diff(samples, 2, prepend=samples[0], append=samples[-1]))
    half, reach = round(_CLICK_SECONDS * sample_rate), round(_CLICK_SURROUND * sample_rate) // 2
    peaks = np.pad(scipy.ndimage.maximum_filter1d(jolt, 2 * reach + 1), reach + half + 1)
    surround = np.maximum(peaks[: len(jolt)], peaks[-len(jolt) :])
    is_click = jolt > _CLICK_CONTRAST * surround + 0.05 * np.abs(samples).max()
    if not is_click.any():
        return samples
    is_click = scipy.ndimage.binary_dilation(is_click, iterations=half)
    bridged = samples.copy()
    bridged[is_click] = np.interp(
        np.flatnonzero(is_click), np.flatnonzero(~is_click), samples[~is_click]
    )
    return bridged


def _without_thumps(samples: Floats, sample_rate: int) -> Floats:
    """Turn down short noises well before or after the speech, such as a mouse button."""
    levels = frame_levels(samples, sample_rate)
    quiet = np.percentile(levels, 10)
    is_loud = levels > max(quiet + 10, np.percentile(levels, 95) - 30)
    reach = np.ones(_THUMP_DISTANCE, bool)
    events = scipy.ndimage.find_objects(
        scipy.ndimage.label(scipy.ndimage.binary_dilation(is_loud, reach))[0]
    )
    is_short = [is_loud[event].sum() <= _LONGEST_THUMP for event in events]
    gain = np.ones(len(levels))
    for end in (0, -1) if events and not all(is_short) else ():
        if is_short[end]:
            gain[events[end]] = 10 ** (np.minimum(0, quiet - levels[events[end]]) / 20)
    centres = (np.arange(len(levels)) + 0.5) * (sample_rate // _FRAMES_PER_SECOND)
    gain = scipy.ndimage.minimum_filter1d(gain, 3)
    return samples * np.interp(np.arange(len(samples)), centres, gain).astype(np.float32)


def _echo_share(samples: Floats, sample_rate: int) -> float:
    """No sound dies away faster than its room lets it, so the quickest decays measure the room."""
    mel = mel_spectrum(samples, sample_rate)[:, 4:20]
    is_loud = mel[:-5] > np.maximum(np.percentile(mel, 10, axis=0) + 20, mel.max(axis=0) - 20)
    if is_loud.sum() < 20:
        return 0.0
    decay = np.percentile((mel[5:] - mel[:-5])[is_loud], 10)
    return float(np.interp(decay, [_DRY_DECAY, _LIVE_DECAY], [0, _LIVE_ECHO]))


def _with_less_noise(samples: Floats, sample_rate: int, is_noisy: bool, echo: float) -> Floats:
    size = 4 * round(0.008 * sample_rate)
    framing = {"nperseg": size, "noverlap": 3 * size // 4}
    spectrum = scipy.signal.stft(samples, **framing)[2].T
    power = np.ascontiguousarray(spectrum.real**2 + spectrum.imag**2, np.float32)
    whole = power[2:-3]
    loudness = np.log(whole + 1e-16).mean(axis=1)
    noise = whole[loudness <= np.percentile(loudness, 15)].mean(axis=0) * is_noisy
    gain = _wiener_gain(power, scipy.ndimage.uniform_filter1d(noise, 3) + np.float32(1e-16), echo)
    return scipy.signal.istft((spectrum * gain).T, **framing)[1][: len(samples)].astype(np.float32)


@kernel
def _wiener_gain(power: Floats, noise: Floats, echo: float) -> Floats:
    """Decision-directed: each frame's clean power is guessed partly from the one before."""
    gain = np.empty_like(power)
    before, tail = np.zeros(len(noise)), np.zeros(len(noise))
    for frame in range(len(power)):
        for band in range(len(noise)):
            if frame >= _ECHO_DELAY:
                tail[band] = 0.7 * tail[band] + 0.3 * power[frame - _ECHO_DELAY, band]
            unwanted = noise[band] + echo * tail[band]
            ratio = (0.9 * before[band] + 0.1 * max(power[frame, band] - unwanted, 0.0)) / unwanted
            gain[frame, band] = max(_GAIN_FLOOR, ratio / (1 + ratio))
            before[band] = gain[frame, band] ** 2 * power[frame, band]
    return gain
