"""A first pairing of sentences with stretches between pauses, by their lengths alone.

It is Gale and Church's way to pair translations. It needs no model of the speech, and enough of its
pairs are right to train one.
"""

import numpy as np

from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel

_MOST_STRETCHES = 16  # in a sentence
_SPREAD = 0.13  # of a sentence's log duration
_UNREAD_COST, _UNWRITTEN_COST = 4.0, 4.0
_PAUSE_WEIGHT = 2.5  # a sentence likes to end at a long pause
_SLOWER = (0.85, 1.0, 1.15, 1.35, 1.7)  # tempos to try, since some text may be unread


def pair_by_lengths(sizes: Integers, pauses: Integers) -> Integers:
    """The first frame and the end of each sentence of `sizes` phones; equal if it has none."""
    speech = np.r_[0, np.cumsum(pauses[1:, 0] - pauses[:-1, 1])].astype(float)
    lengths = np.log(np.maximum(pauses[:, 1] - pauses[:, 0], 1))
    rank = max(0.0, 100 * (1 - len(sizes) / len(pauses)))
    rewards = _PAUSE_WEIGHT * (lengths - np.percentile(lengths, rank)).clip(-1, 0.5)
    usual = (sizes + 2) * speech[-1] / (sizes + 2).sum()
    _, places = min(
        (_pair(usual * s, speech, rewards) for s in _SLOWER), key=lambda found: found[0]
    )
    first, last = places.T
    starts = pauses[first].mean(axis=1).clip(pauses[first, 1] - 20)
    ends = np.minimum(pauses[last].mean(axis=1), pauses[last, 0] + 20)
    return np.column_stack([starts, ends]).astype(np.int64) * (first < last)[:, None]


@kernel
def _pair(expected: Floats, speech: Floats, rewards: Floats) -> tuple[float, Integers]:
    """The cost, and the pauses before and after each sentence."""
    count = len(speech)
    taken = np.zeros((len(expected) + 1, count), np.int8)  # stretches; -1 passes one over
    total = np.arange(count) * _UNWRITTEN_COST
    taken[0] = -1
    for sentence in range(len(expected)):
        new = total + _UNREAD_COST
        for last in range(1, count):
            for size in range(1, min(last, _MOST_STRETCHES) + 1):
                ratio = (speech[last] - speech[last - size] + 1) / expected[sentence]
                if ratio > 2:
                    break
                if ratio > 0.5:
                    cost = total[last - size] + (np.log(ratio) / _SPREAD) ** 2 / 2 - rewards[last]
                    if cost < new[last]:
                        new[last], taken[sentence + 1, last] = cost, size
            if new[last - 1] + _UNWRITTEN_COST < new[last]:
                new[last], taken[sentence + 1, last] = new[last - 1] + _UNWRITTEN_COST, -1
        total = new
    places, sentence, last = np.zeros((len(expected), 2), np.int64), len(expected), count - 1
    while sentence > 0:
        size = taken[sentence, last]
        if size >= 0:
            sentence -= 1
            places[sentence, 0], places[sentence, 1] = last - size, last
        last -= abs(size)
    return total[-1], places
