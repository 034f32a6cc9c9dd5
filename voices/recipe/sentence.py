"""Renders planned sentences with clean ends."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import torch

from voices.recipe.adapter import Adapter
from voices.recipe.kokoro import FRAME, Kokoro, Plan
from voices.recipe.transcription import Transcription

HIGHEST_PEAK = 0.98
FADE = 3 * FRAME


def render_together(
    kokoro: Kokoro,
    adapter: Adapter,
    settings: Mapping[str, Any],
    sentences: Sequence[tuple[Transcription, Plan]],
) -> list[np.ndarray]:
    """The samples of each sentence.

    The decoder normalises over time, which would distort a lone syllable. So short sentences
    are said in one breath, and cut apart.
    """
    plans = [plan for _, plan in sentences]
    offsets = torch.hstack([_strengths(*own, settings) * adapter(*own) for own in sentences])
    whole = Plan(
        np.cumsum([0, *(len(plan.f0) for plan in plans)]),
        np.hstack([plan.f0 for plan in plans]),
        np.hstack([plan.energy for plan in plans]),
        np.hstack([plan.content for plan in plans]),
    )
    samples = kokoro.generate(adapter.decode(kokoro, whole, offsets), torch.from_numpy(whole.f0))
    samples *= min(1.0, HIGHEST_PEAK / np.abs(samples).max())
    clips = np.split(samples, FRAME * whole.edges[1:-1])
    for clip in clips:
        clip[:FADE] *= np.linspace(0, 1, FADE)
        clip[-FADE:] *= np.linspace(1, 0, FADE)
    return clips


def _strengths(
    transcription: Transcription, plan: Plan, settings: Mapping[str, Any]
) -> torch.Tensor:
    """For each pair of frames."""
    strengths = np.full(len(plan.f0), settings["strength"], np.float32)
    for at, (first, second) in enumerate(pairwise(transcription.segments)):
        for contrast in settings["contrasts"]:
            if first.phone in contrast["first"] and second.phone in contrast["second"]:
                strengths[round(plan.edges[at]) : round(plan.edges[at + 2])] = contrast["strength"]
    return torch.from_numpy(strengths.reshape(-1, 2).mean(1))
