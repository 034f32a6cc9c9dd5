"""Sorts a speaker's pauses into light, medium and heavy (Latacz and others, 2008)."""

import numpy as np

from unitsel.runtime.arrays import Floats, Integers
from unitsel.utterance import Pause

_KINDS = np.array([Pause.LIGHT, Pause.MEDIUM, Pause.HEAVY])


def label_pauses(seconds: Floats, expected: Integers) -> Integers:
    """The kind of pause after each word, given its length and the kind that punctuation suggests.

    Each pause moves to the kind with the nearest mean length until none moves.
    """
    is_pause = seconds > 0
    lengths = seconds[is_pause]
    labels = np.maximum(expected[is_pause], Pause.LIGHT)
    while len(lengths):
        means = np.sort(
            [lengths[labels == kind].mean() for kind in _KINDS if (labels == kind).any()]
        )
        kinds = np.array([kind for kind in _KINDS if (labels == kind).any()])
        nearest = kinds[np.abs(lengths[:, None] - means).argmin(axis=1)]
        if np.array_equal(nearest, labels):
            break
        labels = nearest
    result = np.zeros(len(seconds), np.int64)
    result[is_pause] = labels
    return result
