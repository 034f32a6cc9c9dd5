"""Shares a change of rate among sounds as a speaker does: vowels give most, bursts least."""

import numpy as np

from unitsel.arrays import Floats
from unitsel.phones import PhoneSet

# For the left and the right half of a phone.
_ELASTICITY = {
    "silence": (1.0, 1.0),
    "vowel": (1.0, 1.0),
    "glide": (0.7, 0.7),
    "liquid": (0.5, 0.5),
    "nasal": (0.8, 0.8),
    "fricative": (0.8, 0.8),
    "affricate": (0.7, 0.5),
    "stop": (0.8, 0.25),
}


def elasticities(phone_set: PhoneSet) -> Floats:
    """Shape (phones, 2)."""
    return np.array([_ELASTICITY[phone.manner] for phone in phone_set.phones])


def stretch_for(rate: Floats, elasticity: Floats, lengths: Floats) -> Floats:
    """Duration ratios under which the pieces with each rate together last 1 / rate as long."""
    stretch = np.ones(len(rate))
    for value in set(rate[rate != 1].tolist()):
        chosen = rate == value
        give, length = elasticity[chosen], lengths[chosen]
        effort = -np.log(value)
        for _ in range(4):  # Newton's method on the logarithm of the total
            new = length * np.exp(effort * give)
            effort -= np.log(new.sum() * value / length.sum()) * new.sum() / (new * give).sum()
        stretch[chosen] = np.exp(effort * give)
    return stretch
