"""The cheapest path through a lattice."""

from typing import NamedTuple

import numpy as np

from unitsel.arrays import Floats, Integers
from unitsel.dsp.frames import CEPSTRA, ENERGY, PITCH, VOICELESS
from unitsel.kernels import inner, kernel, variable
from unitsel.selection.lattice import Lattice, kth_smallest
from unitsel.selection.weights import JoinWeights

_UNREACHED = 1e30


class Edges(NamedTuple):
    """Where to find the sound at the start of each half-phone."""

    cuts: Integers
    marks: Integers
    frames: Integers
    hop: int


class Path(NamedTuple):
    candidates: Integers  # rows of the lattice
    join_costs: Floats  # before each


@kernel
def best_path(
    lattice: Lattice, edges: Edges, join: JoinWeights, beam: int, margin: float = 0.0
) -> Path:
    """Search from the lattice's first position to its last; the path is empty if there is none.

    Corpus neighbours always join for free. Other joins are tried from the `beam` best paths at
    each position that are within half the `margin` of the best; 0 lifts either limit.
    """
    position, length, _unit, _, cost = lattice
    count = len(position)
    end = 0
    for row in range(count):
        end = max(end, position[row] + length[row])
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
            _extend(lattice, edges, join, table, rows, first, stop, total, came_from, join_cost)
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
    path = Path(np.empty(steps, np.int64), np.empty(steps))
    for step in range(steps - 1, -1, -1):
        path.candidates[step], path.join_costs[step] = best, join_cost[best]
        best = came_from[best]
    return path


@inner
def _slot(keys: Integers, key: int) -> int:
    slot = (key * 40503 >> 4) & (len(keys) - 1)
    while keys[slot] >= 0 and keys[slot] != key:
        slot = (slot + 1) & (len(keys) - 1)
    return slot


@inner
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


@inner
def _within_beam(slots: Integers, total: Floats, beam: int, margin: float) -> Integers:
    rows, costs, count = np.empty(len(slots), np.int64), np.empty(len(slots)), 0
    limit = _UNREACHED
    for row in slots:
        if row >= 0 and margin > 0:
            limit = min(limit, total[row] + margin)
    for row in slots:
        if row >= 0 and total[row] <= limit:
            rows[count], costs[count] = row, total[row]
            count += 1
    if 0 < beam < count:
        worst, kept = kth_smallest(costs[:count], beam - 1), 0
        for i in range(count):
            if costs[i] <= worst:
                rows[kept] = rows[i]
                kept += 1
        count = kept
    return rows[:count]


@inner
def _extend(
    lattice: Lattice,
    edges: Edges,
    join: JoinWeights,
    table: tuple[Integers, Integers],
    rows: Integers,
    first: int,
    stop: int,
    total: Floats,
    came_from: Integers,
    join_cost: Floats,
) -> None:
    """Give each of the candidates `first` to `stop` its best predecessor."""
    cuts, marks, frames, hop = edges
    position, length, unit, _, cost = lattice
    keys, neighbours = table
    floor = _UNREACHED
    for row in rows:
        floor = min(floor, total[row])
    # One column for each predecessor, so that the inner loop runs over contiguous floats.
    sound = np.empty((PITCH + 1, len(rows)), np.float32)
    has_pitch, so_far = np.empty(len(rows), np.float32), np.empty(len(rows), np.float32)
    for i, row in enumerate(rows):
        frame = (marks[cuts[unit[row] + length[row]]] + hop // 2) // hop
        for column in range(PITCH + 1):
            sound[column, i] = frames[frame, column]
        has_pitch[i], so_far[i] = frames[frame, PITCH] != VOICELESS, total[row] - floor
    constant = join.adjacency + (join.phone_edge if position[first] % 2 == 0 else 0.0)
    spectrum_weight, energy_weight = np.float32(join.spectrum), np.float32(join.energy)
    own, through = np.empty(PITCH + 1, np.float32), np.empty(len(rows), np.float32)

    for row in range(first, stop):
        source = neighbours[_slot(keys, unit[row])]
        best = total[source] if source >= 0 else _UNREACHED
        if best > floor + constant:
            frame = (marks[cuts[unit[row]]] + hop // 2) // hop
            for column in range(PITCH + 1):
                own[column] = frames[frame, column]
            pitch_weight = np.float32(join.pitch * (frames[frame, PITCH] != VOICELESS))
            for i in range(len(rows)):
                squares = np.float32(0)
                for column in range(CEPSTRA):
                    step = sound[column, i] - own[column]
                    squares += step * step
                through[i] = (
                    so_far[i]
                    + spectrum_weight * np.sqrt(squares)
                    + energy_weight * abs(sound[ENERGY, i] - own[ENERGY])
                    + pitch_weight * has_pitch[i] * abs(sound[PITCH, i] - own[PITCH])
                )
            nearest, least = 0, through[0]
            for i in range(1, len(rows)):
                if through[i] < least:
                    nearest, least = i, through[i]
            if floor + constant + least < best:
                source, best = rows[nearest], floor + constant + least
        total[row], came_from[row], join_cost[row] = best + cost[row], source, best - total[source]
