"""Picks the cheapest of many candidates, in loops that vectorise."""

import numpy as np

from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import uncached_helper, unsigned

_ALL_BUT_EQUAL = 1e-4
_MOST_STEPS = 2**16 - 1


@uncached_helper
def keep_cheapest(items: Integers, costs: Floats, margin: float, most: int) -> int:
    """Move the `most` cheapest to the front, in order, and count them.

    With a `margin`, none may trail the cheapest by more. The limit is found by halving, since
    counting vectorises and sorting does not. Of costs that are all but equal, the first are kept.
    """
    low, high = extremes(costs)
    low, high = low - 1, low + margin if margin > 0 else high
    below, up_to_high = 0, count_up_to(costs, high)
    while up_to_high > most and high - low > _ALL_BUT_EQUAL * (1 + high):
        middle = (low + high) / 2
        count = count_up_to(costs, middle)
        if count < most:
            low, below = middle, count
        else:
            high, up_to_high = middle, count
    if up_to_high > most:
        for i in range(len(costs)):
            if low < costs[i] <= high:
                below += 1
                costs[i] = costs[i] if below <= most else np.inf
    kept = 0
    for i in range(len(costs)):  # without a branch, which would be mispredicted
        cost = costs[i]
        items[unsigned(kept)], costs[unsigned(kept)] = items[i], cost
        kept += cost <= high
    return kept


@uncached_helper
def extremes(costs: Floats) -> tuple[float, float]:
    """Floats that are not negative are ordered as their bits are, and whole numbers vectorise."""
    bits, found = costs.view(np.int64), np.empty(2, np.int64)
    least, dearest = bits[0] if len(bits) else 0, 0
    for i in range(len(bits)):
        least, dearest = min(least, bits[i]), max(dearest, bits[i])
    found[0], found[1] = least, dearest
    return found.view(np.float64)[0], found.view(np.float64)[1]


@uncached_helper
def count_up_to(costs: Floats, limit: float) -> int:
    """How many of the costs are at most `limit`."""
    count = 0
    for i in range(len(costs)):
        count += costs[i] <= limit
    return count


@uncached_helper
def within(steps: Integers, margin: float) -> Integers:
    """The places of the values that trail the lowest by at most `margin`."""
    lowest = np.uint16(_MOST_STEPS)
    for i in range(len(steps)):
        lowest = min(lowest, steps[i])
    places, count, limit = np.empty(len(steps), np.int64), 0, int(min(lowest + margin, _MOST_STEPS))
    for i in range(len(steps)):
        places[unsigned(count)] = i
        count += steps[i] <= limit
    return places[:count]
