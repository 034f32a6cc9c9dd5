"""Gives each phrase its closing melody. Left alone, Kokoro says a question like a statement."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from voices.recipe.kokoro import Plan
from voices.recipe.transcription import Ending

# In frames of 12.5 ms.
APPROACH = 8  # the glide from the model's own curve into the melody
RELEASE = 4  # how long the melody's last value is held
LOWEST_VOICED_F0 = 60.0


def shape_f0(plan: Plan, endings: Sequence[Ending], settings: Mapping[str, Any]) -> np.ndarray:
    """The planned F0, drawn towards each ending's targets from its nucleus on."""
    frames = np.arange(len(plan.f0))
    edges = plan.edges
    f0 = plan.f0.copy()
    for ending in endings:
        melody = settings["melodies"].get(ending.tone.name.lower())
        if melody is None:
            continue
        start, stop = edges[list(ending.nucleus)]
        last_start, last_stop = edges[list(ending.last_vowel)]
        if ending.nucleus == ending.last_vowel:
            stop = last_start = start + (stop - start) / 3
        elif melody["hertz"][-1] > melody["hertz"][1]:
            stop = last_start - 2  # a rise waits for the last syllable
        target = np.interp(frames, [start, stop, last_stop], melody["hertz"])
        end = edges[ending.end]
        reach = [start - APPROACH, start, end + RELEASE, end + RELEASE + 2]
        weight = melody["weight"] * np.interp(frames, reach, [0, 1, 1, 0])
        # Frames planned as voiceless stay so, unless the model lets the last vowel die early.
        in_last_vowel = (frames >= last_start) & (frames < last_stop)
        fading = in_last_vowel & (f0 < min(melody["hertz"]))
        f0[fading] = min(melody["hertz"])
        f0 = np.where(f0 > LOWEST_VOICED_F0, f0 + weight * (target - f0), f0)
    return f0
