"""Mends a lone word's waveform where Kokoro fails: a sharp affricate, a held sound, a trill."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt, welch

from unitsel.phones import SILENCE, Phone, PhoneSet
from voices.recipe.kokoro import FRAME, SAMPLE_RATE, Plan
from voices.recipe.transcription import Transcription

BURST_RISE, HELD_RISE, HELD_DECAY = 0.004, 0.04, 0.08  # seconds
VOICE_BAR = butter(4, 400, fs=SAMPLE_RATE, output="sos")  # all that is heard of a voiced closure
TRILL_DEPTH, VOICELESS_LEVEL = 0.8, 0.5
NOISE_WINDOW = 128  # samples: too few to resolve a buzz's harmonics


def articulated(
    samples: np.ndarray,
    transcription: Transcription,
    plan: Plan,
    phone_set: PhoneSet,
    settings: Mapping[str, Any],
) -> np.ndarray:
    if sum(segment.opens_word for segment in transcription.segments) > 1:
        return samples
    times, edges = np.arange(len(samples)) / SAMPLE_RATE, plan.edges * FRAME / SAMPLE_RATE
    for at, (before, own) in enumerate(pairwise(transcription.segments), 1):
        phone = phone_set[own.phone]
        if before.phone == SILENCE and phone.manner == "affricate":
            noise = settings["affricate_noise"]["voiced" if phone.voiced else "voiceless"]
            middle, release = edges[at - 1 : at + 1].mean(), max(edges[at], edges[at + 1] - noise)
            is_open = np.interp(
                times, [middle, middle + 0.01, release, release + BURST_RISE], [1, 0, 0, 1]
            )
            closure = sosfiltfilt(VOICE_BAR, samples) * phone.voiced
            samples = is_open * samples + (1 - is_open) * closure
    if (vowel := transcription.lone_vowel) == len(transcription.segments) - 2:
        samples = (
            samples * np.interp(times - edges[vowel], settings["lone_vowel"]["fade"], [1, 0]) ** 1.5
        )
    if transcription.is_lone_consonant:
        samples = _held(
            samples, times, edges[1:3], phone_set[transcription.segments[1].phone], settings["held"]
        )
    return samples.astype(np.float32)


def _held(
    samples: np.ndarray, times: np.ndarray, edges: np.ndarray, phone: Phone, held: Mapping[str, Any]
) -> np.ndarray:
    start, end = edges
    is_inside = (start + HELD_RISE < times) & (times < end - HELD_RISE)
    if not phone.voiced:  # a steady plan makes the noise repeat itself, which buzzes
        hertz, power = welch(samples[is_inside], SAMPLE_RATE, nperseg=NOISE_WINDOW)
        noise = np.fft.rfft(np.random.default_rng(0).standard_normal(len(samples)))
        shape = np.interp(np.fft.rfftfreq(len(samples), 1 / SAMPLE_RATE), hertz, np.sqrt(power))
        samples = np.fft.irfft(noise * shape, len(samples))
    level = held["level"] * (1 if phone.voiced else VOICELESS_LEVEL) / samples[is_inside].std()
    gain = np.interp(times, [start, start + HELD_RISE, end - HELD_DECAY, end], [0, level, level, 0])
    if phone.symbol == "r":
        gain *= 1 - TRILL_DEPTH * np.sin(np.pi * held["trill_hertz"] * (times - start)) ** 4
    return samples * gain
