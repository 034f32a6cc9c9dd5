"""Places phone boundaries between frames."""

from itertools import pairwise

import numpy as np

from unitsel.builder.alignment.acoustic_model import STATES
from unitsel.builder.alignment.aligner import Alignment
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats, Integers

_REACH = 4  # frames on each side
_KEPT = 2  # frames that each phone keeps
_TEMPERATURE = 10.0  # neighbouring frames are far from independent, so their scores overstate
_VOICE_BANDS = slice(1, 6)  # about 150 to 600 Hz
_VOICE_ONSET = 10.0  # dB under the vowel's peak


def refine_boundaries(scores: Floats, alignment: Alignment) -> Floats:
    """Each boundary's expected place, in fractional frames, in place of its likeliest one."""
    boundaries, phones = alignment.boundaries, alignment.phone
    by_phone = scores.reshape(len(scores), -1, STATES)
    places = boundaries[1:-1, None] + np.arange(-_REACH, _REACH + 1)
    frames = places.clip(0, len(scores) - 1)
    leaving = by_phone[frames, phones[:-1, None], 1:].max(axis=2)
    entering = by_phone[frames, phones[1:, None], :-1].max(axis=2)
    advantage = leaving - entering
    fit = (np.cumsum(advantage, axis=1) - advantage) / _TEMPERATURE
    fit[
        (places < boundaries[:-2, None] + _KEPT) | (places > boundaries[2:, None] - _KEPT)
    ] = -np.inf
    weight = np.exp(fit - fit.max(axis=1, keepdims=True))
    expected = (weight * places).sum(axis=1) / weight.sum(axis=1)
    # The aligner's boundary k lies between the centres of frames k - 1 and k.
    return np.maximum.accumulate(np.r_[0.0, expected - 0.5, boundaries[-1]])


def await_voicing(boundaries: Floats, phones: Integers, mel: Floats, phone_set: PhoneSet) -> Floats:
    """Starts a vowel after a voiceless fricative or affricate no sooner than its voice does.

    Rounded lips colour the end of the noise, which the aligner then takes for the vowel.
    """
    boundaries, level = boundaries.copy(), mel[:, _VOICE_BANDS].max(axis=1)
    for at, (before, own) in enumerate(pairwise(phone_set.phones[n] for n in phones), 1):
        if own.is_vowel and not before.voiced and before.manner in ("fricative", "affricate"):
            first, end = round(boundaries[at]), round(boundaries[at + 1])
            if end - first > _KEPT:
                is_loud = level[first:end] > level[first:end].max() - _VOICE_ONSET
                if late := min(int(is_loud.argmax()), end - first - _KEPT, _REACH):
                    boundaries[at] = first + late - 0.5
    return boundaries
