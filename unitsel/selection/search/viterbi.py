"""The cheapest path through a lattice."""

from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import CEPSTRA, ENERGY, PITCH, VOICELESS
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.intrinsics import prefetch
from unitsel.runtime.kernels import kernel, uncached_helper, unsigned, variable
from unitsel.selection.costs.join_costs import Edge, add_join_costs
from unitsel.selection.costs.weights import JoinWeights
from unitsel.selection.search.lattice import Lattice
from unitsel.selection.search.pruning import keep_cheapest

_UNREACHED = 1e30
_LANES = 16  # loops over a multiple of this leave no remainder for scalar code
# The rows of a table of sounds, after the columns of a packed frame.
_IS_VOICED, _SQUARES, _SOUND_ROWS = range(PITCH + 1, PITCH + 4)


class BestPath(NamedTuple):
    """The chosen candidates, in order."""

    candidates: Integers  # rows of the lattice
    join_costs: Floats  # before each


@kernel
def best_path(
    lattice: Lattice, edges: Integers, join: JoinWeights, beam: int, margin: float = 0.0
) -> BestPath:
    """Search from the lattice's first position to its last; the path is empty if there is none.

    This is the Viterbi search of Hunt and Black (1996), over candidates of any length.
    `edges` holds the packed frame at the start of each half-phone of the corpus. Neighbours
    there always join for free. Other joins are tried from the `beam` best paths at each position
    that are within half the `margin` of the best; 0 lifts either limit.
    """
    position, length, unit, _, cost = lattice
    count = len(position)
    end = 0
    for row in range(count):
        end = max(end, position[row] + length[row])
        prefetch(edges, unit[row])
    total = np.full(count, _UNREACHED)
    came_from = np.full(count, -1)
    join_cost = np.zeros(count)
    # Candidates that end at the same position form a linked list.
    last_ending, next_ending = np.full(end + 1, -1), np.full(count, -1)

    first = variable(0)
    while first < count:
        here, stop = position[first], first
        while stop < count and position[stop] == here:
            stop += 1
        if first == 0:
            for row in range(stop):
                total[row] = cost[row]
        elif last_ending[here] >= 0:
            table = _best_by_successor(lattice, total, last_ending[here], next_ending)
            rows = _within_beam(table[1], total, beam, margin / 2)
            sources, totals = _best_joins(lattice, edges, join, rows, total, first, stop)
            for row in range(first, stop):
                source, best = sources[row - first], totals[row - first]
                neighbour = table[1][_slot(table[0], unit[row])]
                if neighbour >= 0 and total[neighbour] <= best:
                    source, best = neighbour, total[neighbour]
                total[row], came_from[row] = best + cost[row], source
                join_cost[row] = best - total[source]
        for row in range(first, stop):
            if total[row] < _UNREACHED:
                next_ending[row] = last_ending[here + length[row]]
                last_ending[here + length[row]] = row
        first = stop

    best = row = last_ending[end]
    while row >= 0:
        best = row if total[row] <= total[best] else best
        row = next_ending[row]
    steps, row = 0, best
    while row >= 0:
        steps, row = steps + 1, came_from[row]
    path = BestPath(np.empty(steps, np.int64), np.empty(steps))
    for step in range(steps - 1, -1, -1):
        path.candidates[step], path.join_costs[step] = best, join_cost[best]
        best = came_from[best]
    return path


@uncached_helper
def _slot(keys: Integers, key: int) -> int:
    slot = (key * 40503 >> 4) & (len(keys) - 1)
    while keys[slot] >= 0 and keys[slot] != key:
        slot = (slot + 1) & (len(keys) - 1)
    return slot


@uncached_helper
def _best_by_successor(
    lattice: Lattice, total: Floats, head: int, next_ending: Integers
) -> tuple[Integers, Integers]:
    """A hash table from a unit to the cheapest listed candidate that it follows in the corpus."""
    count, row = 0, head
    while row >= 0:
        count, row = count + 1, next_ending[row]
    size = 4
    while size < 2 * count:
        size *= 2
    keys, rows = np.full(size, -1), np.full(size, -1)
    unit, length, row = lattice.unit, lattice.length, head
    while row >= 0:
        slot = _slot(keys, unit[row] + length[row])
        # The list runs backwards, so on a tie the candidate that began earlier wins.
        if rows[slot] < 0 or total[row] <= total[rows[slot]] + 1e-3:
            keys[slot], rows[slot] = unit[row] + length[row], row
        row = next_ending[row]
    return keys, rows


@uncached_helper
def _within_beam(slots: Integers, total: Floats, beam: int, margin: float) -> Integers:
    rows, costs, count = np.empty(len(slots), np.int64), np.empty(len(slots)), 0
    for i in range(len(slots)):
        rows[count] = slots[i]
        count += slots[i] >= 0
    for i in range(count):
        costs[i] = total[rows[i]]
    return rows[: keep_cheapest(rows, costs[:count], margin, beam if beam > 0 else count)]


@uncached_helper
def _sounds(edges: Integers, units: Integers) -> Floats:
    """One column for each unit, so that comparing them runs over contiguous floats."""
    sounds = np.zeros((_SOUND_ROWS, (len(units) + _LANES - 1) // _LANES * _LANES), np.float32)
    for i in range(len(units)):
        unit, squares = unsigned(units[i]), 0
        for column in range(PITCH + 1):
            sounds[column, i] = edges[unit, column]
        for column in range(CEPSTRA):
            squares += variable(edges[unit, column]) ** 2
        sounds[_IS_VOICED, i], sounds[_SQUARES, i] = edges[unit, PITCH] != VOICELESS, squares
    return sounds


@uncached_helper
def _edge(sounds: Floats, unit: int) -> Edge:
    """As plain numbers, which stay in registers. numba makes a tuple only from a list of items."""
    s, i = sounds, unsigned(unit)
    low = (s[0, i], s[1, i], s[2, i], s[3, i], s[4, i], s[5, i])
    high = (s[6, i], s[7, i], s[8, i], s[9, i], s[10, i], s[11, i])
    return Edge(low + high, s[_SQUARES, i], s[ENERGY, i], s[PITCH, i], s[_IS_VOICED, i])


@uncached_helper
def _best_joins(
    lattice: Lattice,
    edges: Integers,
    join: JoinWeights,
    rows: Integers,
    total: Floats,
    first: int,
    stop: int,
) -> tuple[Integers, Floats]:
    """For the candidates `first` to `stop`: which of `rows` to join, and the total with it."""
    position, length, unit, _, _ = lattice
    following, floor = np.empty(len(rows), np.int64), _UNREACHED
    for i in range(len(rows)):
        following[i], floor = unit[rows[i]] + length[rows[i]], min(floor, total[rows[i]])
    before, after = _sounds(edges, following), _sounds(edges, unit[first:stop])
    nearest = np.zeros(after.shape[1], np.int32)
    least = np.full(after.shape[1], _UNREACHED, np.float32)
    for i in range(len(rows)):
        so_far, source = np.float32(total[rows[i]] - floor), np.int32(rows[i])
        left = _edge(before, i)
        for j in range(len(least)):
            through = add_join_costs(so_far, join.terms, left, _edge(after, j))
            nearest[j] = source if through < least[j] else nearest[j]
            least[j] = through if through < least[j] else least[j]
    floor += join.adjacency + (join.phone_edge if position[first] % 2 == 0 else 0.0)
    totals = np.empty(len(least))
    for j in range(len(least)):
        totals[j] = floor + least[j]
    return nearest, totals
