"""Mends a lone word's waveform where Kokoro fails: a sharp affricate, a held sound, a trill."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

from unitsel.phones import SILENCE, PhoneSet
from voices.recipe.kokoro import FRAME, SAMPLE_RATE, Plan
from voices.recipe.transcription import Transcription

BURST_RISE, HELD_RISE, HELD_DECAY = 0.004, 0.04, 0.08  # seconds
VOICE_BAR = butter(4, 400, fs=SAMPLE_RATE, output="sos")  # all that is heard of a voiced closure
TRILL_DEPTH = 0.8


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
    if transcription.is_lone_consonant:
        start, end = edges[1:3]
        samples = samples * np.interp(
            times, [start, start + HELD_RISE, end - HELD_DECAY, end], [0, 1, 1, 0]
        )
        if transcription.segments[1].phone == "r":
            taps = np.sin(np.pi * settings["held"]["trill_hertz"] * (times - start)) ** 4
            samples = samples * (1 - TRILL_DEPTH * taps)
    return samples.astype(np.float32)
