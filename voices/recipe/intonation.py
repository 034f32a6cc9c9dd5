"""Gives each phrase its closing melody. Left alone, Kokoro says a question like a statement."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from unitsel.utterance import Tone
from voices.recipe.kokoro import LOWEST_VOICED_F0
from voices.recipe.transcription import Transcription

# In frames of 12.5 ms.
APPROACH = 8  # the glide from the model's own curve into the melody
RELEASE = 4  # how long the melody's last value is held


def shape_f0(
    f0: np.ndarray, edges: np.ndarray, transcription: Transcription, settings: Mapping[str, Any]
) -> np.ndarray:
    """The planned F0, drawn towards each ending's targets from its nucleus on."""
    frames, middle = np.arange(len(f0)), settings["middle_hertz"] * settings["pitch"]
    f0 = middle * (f0 / middle) ** settings["melody_range"]
    for ending in transcription.endings:
        melody = settings["melodies"][ending.tone.name.lower()]
        if transcription.lone_vowel and ending.tone == Tone.STATEMENT:
            melody = settings["melodies"]["lone_syllable"]
        start, stop = edges[ending.nucleus : ending.nucleus + 2]
        last_start, last_stop = edges[ending.last_vowel : ending.last_vowel + 2]
        if ending.nucleus == ending.last_vowel:
            stop = last_start = start + (stop - start) / 3
        elif melody["hertz"][-1] > melody["hertz"][1]:
            stop = last_start - 2  # a rise waits for the last syllable
        target = np.interp(frames, [start, stop, last_stop], melody["hertz"]) * settings["pitch"]
        end = edges[ending.end]
        is_inside = (frames >= edges[ending.start] - APPROACH) & (frames < end + RELEASE)
        f0 = f0 * 2 ** (melody.get("lift", 0) * is_inside / 12)
        reach = [start - APPROACH, start, end + RELEASE, end + RELEASE + 2]
        weight = melody["weight"] * np.interp(frames, reach, [0, 1, 1, 0])
        f0 = np.where(f0 > LOWEST_VOICED_F0, f0 + weight * (target - f0), f0)
    return f0
