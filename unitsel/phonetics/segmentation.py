"""Divides frames into stationary segments.

A segment's dispersion is the sum of its frames' squared distances from their mean. Every method
starts from the same blocks, which end at quiet frames, and returns rising frame numbers that bound
the segments.
"""

import heapq
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel, uncached_helper

_LONGEST_BLOCK = 800  # frames
_SEARCH_STEPS = 60


class Frames:
    """Running sums, from which the dispersion of any segment follows at once."""

    def __init__(self, features: Floats, level: Floats) -> None:
        values = features.astype(np.float64) - features.mean(axis=0)
        self._sums = np.pad(np.cumsum(values, axis=0), ((1, 0), (0, 0)))
        self._squares = np.pad(np.cumsum((values**2).sum(axis=1)), (1, 0))
        edges = [0]
        while len(level) - edges[-1] > _LONGEST_BLOCK:
            first = edges[-1] + _LONGEST_BLOCK // 4
            edges.append(first + int(np.argmin(level[first : edges[-1] + _LONGEST_BLOCK])))
        self.blocks = np.array([*edges, len(level)])

    def dispersions(self, edges: Integers) -> Floats:
        sums = np.diff(self._sums[edges], axis=0)
        return np.diff(self._squares[edges]) - (sums**2).sum(axis=1) / np.diff(edges)

    def bisection(self, count: int) -> Integers:
        """Split the worst segment in two at the best place, until there are `count`."""
        return self._refine(count, with_neighbours=False)

    def three_into_four(self, count: int) -> Integers:
        """Divide the worst segment and its two neighbours into four in the best way."""
        return self._refine(count, with_neighbours=True)

    def optimum(self, count: int) -> Integers:
        """The least total dispersion that any segmentation with so many segments has.

        A price on each segment makes the problem one-dimensional, and its solution is exactly
        optimal for the number of segments that it has. If no price gives `count`, the result is
        the optimum for the nearest lower number that some price gives.
        """
        return self._search(_cheapest, count)

    def minimax(self, count: int) -> Integers:
        """At most `count` segments, the worst of which is as good as it can be."""
        return self._search(_longest_within, count)

    def _search(
        self, solve: Callable[[Floats, Floats, Integers, float], Integers], count: int
    ) -> Integers:
        low, high, best = 1e-6, float(self._squares[-1]) + 1, self.blocks
        for _ in range(_SEARCH_STEPS):
            middle = (low * high) ** 0.5
            edges = solve(self._sums, self._squares, self.blocks, middle)
            if len(edges) - 1 > count:
                low = middle
            else:
                high, best = middle, edges
        return best

    def _refine(self, count: int, with_neighbours: bool) -> Integers:
        fixed = set(self.blocks.tolist())
        after: dict[int, int] = {}
        before: dict[int, int] = {}
        worst: list[tuple[float, int, int]] = []

        def enter(edges: Integers) -> None:
            for (a, b), value in zip(
                pairwise(edges.tolist()), self.dispersions(edges), strict=True
            ):
                after[a], before[b] = b, a
                if b - a > 1:
                    heapq.heappush(worst, (-value, a, b))

        enter(self.blocks)
        while worst and len(after) < count:
            _, start, end = heapq.heappop(worst)
            if after.get(start) != end:  # it has been divided anew since
                continue
            first = before[start] if with_neighbours and start not in fixed else start
            last = after[end] if with_neighbours and end not in fixed else end
            inside = {start, end} - {first, last}
            for edge in inside:
                del after[edge], before[edge]
            enter(_divide(self._sums, self._squares, first, last, len(inside) + 2))
        return np.array([*sorted(after), self.blocks[-1]])


@uncached_helper
def _dispersion(sums: Floats, squares: Floats, start: int, end: int) -> float:
    explained = 0.0
    for column in range(sums.shape[1]):
        explained += (sums[end, column] - sums[start, column]) ** 2
    return squares[end] - squares[start] - explained / (end - start)


@kernel
def _divide(sums: Floats, squares: Floats, first: int, last: int, parts: int) -> Integers:
    """The division that trying all of them would find, in quadratic time."""
    size = last - first
    total = np.full((size + 1, parts + 1), 1e300)
    came_from = np.zeros((size + 1, parts + 1), np.int64)
    total[0, 0] = 0.0
    for end in range(1, size + 1):
        for start in range(end if parts > 2 or end == size else 1):
            own = _dispersion(sums, squares, first + start, first + end)
            for part in range(parts):
                if total[start, part] + own < total[end, part + 1]:
                    total[end, part + 1], came_from[end, part + 1] = total[start, part] + own, start
    edges = np.full(parts + 1, last)
    for part in range(parts, 0, -1):
        edges[part - 1] = first + came_from[edges[part] - first, part]
    return edges


@kernel
def _cheapest(sums: Floats, squares: Floats, blocks: Integers, price: float) -> Integers:
    """Splitting never adds dispersion, so a start that trails by the price can never win again."""
    total, came_from = np.zeros(len(squares)), np.zeros(len(squares), np.int64)
    starts, costs = np.zeros(len(squares), np.int64), np.zeros(len(squares))
    for block in range(len(blocks) - 1):
        starts[0], alive = blocks[block], 1
        for end in range(blocks[block] + 1, blocks[block + 1] + 1):
            total[end] = 1e300
            for i in range(alive):
                costs[i] = total[starts[i]] + _dispersion(sums, squares, starts[i], end)
                if costs[i] + price < total[end]:
                    total[end], came_from[end] = costs[i] + price, starts[i]
            kept = 0
            for i in range(alive):
                if costs[i] < total[end]:
                    starts[kept] = starts[i]
                    kept += 1
            starts[kept], alive = end, kept + 1
    starts[0], count = blocks[-1], 0
    while starts[count] > 0:
        starts[count + 1] = came_from[starts[count]]
        count += 1
    return starts[: count + 1][::-1].copy()


@kernel
def _longest_within(sums: Floats, squares: Floats, blocks: Integers, limit: float) -> Integers:
    """Growing never lowers dispersion, so taking the longest segment each time needs the fewest."""
    edges, count = np.zeros(len(squares), np.int64), 0
    for block in range(len(blocks) - 1):
        for end in range(blocks[block] + 2, blocks[block + 1] + 1):
            if _dispersion(sums, squares, edges[count], end) > limit:
                count += 1
                edges[count] = end - 1
        count += 1
        edges[count] = blocks[block + 1]
    return edges[: count + 1]
