"""Has Kokoro plan a sentence, and moves the plan to given durations."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from unitsel.phones import SILENCE, PhoneSet
from voices.recipe.intonation import shape_f0
from voices.recipe.kokoro import FRAME_RATE, LOWEST_VOICED_F0, Kokoro, Plan
from voices.recipe.transcription import Transcription

MARGIN = 0.1  # seconds of silence at each end
SILENT_ENERGY = -9.0  # what the model plans in a pause
FADE = 4  # frames of a pause over which the sound comes and goes


def plan_sentence(
    kokoro: Kokoro, transcription: Transcription, seconds: np.ndarray, settings: Mapping[str, Any]
) -> Plan:
    """A plan whose items are the segments. `seconds` is for those between the outer silences.

    Kokoro whispers the last vowel of an utterance and adds a vowel after a last consonant. So it
    plans a carrier word too, which is left out.
    """
    edges = FRAME_RATE * np.cumsum([0, MARGIN, *seconds, MARGIN])
    centres = np.arange(2 * int(np.ceil(edges[-1] / 2))) + 0.5
    own, said, planned = _plan_and_warp(kokoro, transcription, edges, settings)
    places = np.interp(centres, said, planned)

    frames = np.arange(len(own.f0)) + 0.5
    is_voiced = own.f0 > LOWEST_VOICED_F0
    f0 = np.interp(places, frames[is_voiced], own.f0[is_voiced])
    content = own.content[:, places.astype(int) // 2]
    content = (content[:, ::2] + content[:, 1::2]) / 2

    # The model's F0 runs on through voiceless sounds, and stops only in a pause.
    is_pause = np.array([segment.phone == SILENCE for segment in transcription.segments])
    is_silent = np.append(is_pause, True)[np.searchsorted(edges, centres) - 1]
    hush = np.convolve(np.pad(is_silent, FADE, "edge"), np.ones(2 * FADE + 1), "valid")
    hush = np.clip((hush - FADE) / (FADE + 1), 0, 1)
    f0[hush == 1] = 0
    energy = np.interp(places, frames, own.energy) * (1 - hush) + hush * SILENT_ENERGY
    f0 = shape_f0(f0, edges, transcription, settings)
    if transcription.is_lone_consonant:
        f0 = (
            (f0 > 0) * np.interp(centres, edges[1:3], settings["held"]["hertz"]) * settings["pitch"]
        )
    return Plan(edges, f0.astype(np.float32), energy.astype(np.float32), content)


def _plan_and_warp(
    kokoro: Kokoro, transcription: Transcription, edges: np.ndarray, settings: Mapping[str, Any]
) -> tuple[Plan, np.ndarray, np.ndarray]:
    """Kokoro's own plan, and matching frames of what is to be said and of that plan."""
    spellings = [segment.symbols for segment in transcription.segments]
    if transcription.is_lone_consonant:
        held = settings["held"]
        spellings = [held["before"], 2 * spellings[1].rstrip(","), held["after"] + ", "]
    own = kokoro.plan("".join(spellings) + settings["carrier"], settings["speed"])
    source = own.edges[np.cumsum([0, *map(len, spellings)])].astype(float)
    source[0] = max(0, source[1] - MARGIN * FRAME_RATE)
    if transcription.is_lone_consonant:
        return own, edges, np.full(len(edges), source[1:3].mean())
    if (vowel := transcription.lone_vowel) is None:
        return own, edges, source
    # Its vowel starts late and fades at once, so its middle is reached soon, and held.
    said, planned = (
        np.insert(frames, vowel + 1, np.interp(shares, [0, 1], frames[vowel : vowel + 2]))
        for frames, shares in [
            (edges, settings["lone_vowel"]["steady"]),
            (source, settings["lone_vowel"]["planned"]),
        ]
    )
    return own, said, planned


def devoiced(plan: Plan, transcription: Transcription, phone_set: PhoneSet) -> Plan:
    """Without F0 inside voiceless sounds, where Kokoro may hum, above all beside a pause."""
    f0, first = plan.f0.copy(), 0
    for is_voiced, run in groupby(phone_set[s.phone].voiced for s in transcription.segments):
        end = first + len(list(run))
        if not is_voiced:
            f0[round(plan.edges[first] + 1) : round(plan.edges[end] - 1)] = 0
        first = end
    return replace(plan, f0=f0)
