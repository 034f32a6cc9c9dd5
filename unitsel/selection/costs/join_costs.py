"""The terms of the join cost.

To add one, add an entry to JOIN_COSTS. Its weight is `join.NAME` in the settings, and 0 if they
give none.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from unitsel.dsp.frames import CEPSTRA, CEPSTRUM_STEP, ENERGY_STEP, PITCH_STEP
from unitsel.runtime.kernels import uncached_helper


class Edge(NamedTuple):
    """The frame on one side of a join, as float32 in the steps of `unitsel.dsp.frames`."""

    cepstra: tuple[np.float32, ...]  # MFCC 1 to 12
    squares: np.float32  # the sum of their squares
    energy: np.float32
    pitch: np.float32  # has no meaning unless it is voiced
    is_voiced: np.float32  # 1 or 0


class JoinCost(NamedTuple):
    """A distance between the frame that would have followed one unit and the next unit's first."""

    name: str
    step: float  # what a distance of 1 is in the unit that the weight is for
    distance: Callable[[Edge, Edge], Any]  # compiled by numba; float32 arithmetic is quickest


def _cepstral_distance(left: Edge, right: Edge) -> np.float32:
    # Frames hold small whole numbers, so this way to the Euclidean distance loses nothing.
    product = np.float32(0)
    for k in range(CEPSTRA):
        product += left.cepstra[k] * right.cepstra[k]
    return np.sqrt(left.squares + right.squares - product - product)


JOIN_COSTS = (
    JoinCost("spectrum", CEPSTRUM_STEP, _cepstral_distance),
    JoinCost("energy", ENERGY_STEP, lambda a, b: abs(a.energy - b.energy)),
    JoinCost("pitch", PITCH_STEP, lambda a, b: a.is_voiced * b.is_voiced * abs(a.pitch - b.pitch)),
)

_Sum = Callable[[np.float32, tuple[np.float32, ...], Edge, Edge], np.float32]


def _sum_of(count: int) -> _Sum:
    """numba cannot loop over functions, so each term is compiled around those before it."""
    if count == 0:
        return uncached_helper(lambda total, weights, left, right: total)
    last, earlier = count - 1, _sum_of(count - 1)
    distance = uncached_helper(JOIN_COSTS[last].distance)
    return uncached_helper(
        lambda total, weights, left, right: (
            earlier(total, weights, left, right) + weights[last] * np.float32(distance(left, right))
        )
    )


# add_join_costs(total, weights, left, right) adds each term, times its weight, to the total.
add_join_costs = _sum_of(len(JOIN_COSTS))
