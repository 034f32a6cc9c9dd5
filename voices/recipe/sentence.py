"""Renders one sentence with clean ends.

Kokoro whispers the last vowel of an utterance and adds a vowel after a last consonant. So the
sentence is followed by a comma and a carrier word, which is cut off.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from voices.recipe.intonation import shape_f0
from voices.recipe.kokoro import FRAME, MOST_SYMBOLS, Kokoro
from voices.recipe.transcription import Transcription

MARGIN = 8  # frames of silence at each end of a clip
SILENCE = 10 ** (-40 / 20)  # of the loudest frame
SILENT_ENERGY = -9.0  # what the model plans in a pause
HIGHEST_PEAK = 0.98
GAP_SPEED = 0.7
CARRIER_SPEED = 1.5


def render_sentence(
    kokoro: Kokoro, transcription: Transcription, settings: Mapping[str, Any]
) -> np.ndarray:
    symbols = f"{transcription.symbols} {settings['carrier']}"
    speeds = [*transcription.speeds, GAP_SPEED, *[CARRIER_SPEED] * len(settings["carrier"])]
    style = kokoro.blend(settings["speakers"], min(len(symbols), MOST_SYMBOLS))
    plan = kokoro.plan(symbols, style, speeds, settings["mixtures"])
    f0 = shape_f0(plan, transcription.endings, settings)

    comma = len(transcription.symbols) - 1
    end, carrier = plan.edges[comma + 1], plan.edges[comma + 3]
    if symbols[comma - 1] in settings["voiceless"]:
        f0[plan.edges[comma - 1] + 2 : carrier] = 0
    hush = np.interp(np.arange(len(f0)), [end - 2, end + 2, carrier - 1, carrier], [0, 1, 1, 0])
    energy = (plan.energy + hush * (SILENT_ENERGY - plan.energy)).astype(np.float32)
    samples = kokoro.voice(replace(plan, f0=f0, energy=energy))

    samples = samples[: (end + 2) * FRAME]
    samples[-3 * FRAME :] *= np.linspace(1, 0, 3 * FRAME)
    samples = trim(samples)
    return samples * min(1.0, HIGHEST_PEAK / np.abs(samples).max())


def trim(samples: np.ndarray) -> np.ndarray:
    """Fade out the ticks and hum around the speech, and leave an even margin of silence."""
    padded = np.pad(samples, MARGIN * FRAME)
    levels = padded.reshape(-1, FRAME).std(axis=1)
    is_loud = levels > SILENCE * levels.max()
    # A tick is shorter than three frames.
    (runs,) = np.nonzero(is_loud[:-2] & is_loud[1:-1] & is_loud[2:])
    first, last = runs[0], runs[-1] + 3
    corners = FRAME * np.array([first - 3, first - 1, last + 1, last + 3])
    faded = padded * np.interp(np.arange(len(padded)), corners, [0, 1, 1, 0])
    return faded[(first - MARGIN) * FRAME : (last + MARGIN) * FRAME]
