"""Shares a change of rate among sounds as a speaker does: vowels give most, bursts least."""

import numpy as np

from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats, Integers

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


def steadiness(places: Floats) -> Floats:
    """How freely each place (0 to 1) in a phone gives. The transitions keep their pace."""
    return 0.25 + 0.75 * np.sin(np.pi * places)


def stretch_to(totals: Floats, group: Integers, elasticity: Floats, lengths: Floats) -> Floats:
    """Duration ratios that bring the pieces of each group to its total; a total of 0 leaves it."""
    count = len(totals)
    is_free = (totals <= 0) | (np.bincount(group, minlength=count) == 0)
    effort = np.zeros(count)
    for _ in range(5):  # Newton's method on the logarithm of each total
        new = lengths * np.exp(effort[group] * elasticity)
        reached, give = (np.bincount(group, v, count) + 1e-9 for v in (new, new * elasticity))
        effort -= np.log(reached / np.where(is_free, reached, totals)) * reached / give
    return np.exp(effort[group] * elasticity)
