"""Where a stretch of speech begins and ends, and where its phones lie."""

import numpy as np

from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel_with_gil

_SHORTEST_FADE = 32  # samples


@kernel_with_gil
def trim_silences(
    begins: Integers,
    ends: Integers,
    halves: Integers,
    cuts: Integers,
    marks: Integers,
    kept: tuple[int, int],
) -> None:
    """Move the outermost pitch marks, to keep so many samples of the first and the last silence."""
    mark = ends[0]
    while mark > cuts[halves[0] - 1] and marks[mark - 1] >= marks[ends[0]] - kept[0]:
        mark -= 1
    begins[0], mark = mark, begins[-1]
    while mark < cuts[halves[-1] + 2] and marks[mark] < marks[begins[-1]] + kept[1]:
        mark += 1
    ends[-1] = mark


@kernel_with_gil
def time_halves(starts: Integers, pieces: Integers, count: int) -> tuple[Integers, Integers]:
    """The sample at which each of `count` half-phones starts, and each phone; then the length.

    `starts` and `pieces` are those of each period.
    """
    times, period = np.empty(count + 1, np.int64), 0
    for half in range(count + 1):
        while period < len(pieces) and pieces[period] < half:
            period += 1
        times[half] = starts[period]
    boundaries = np.empty(count // 2 + 2, np.int64)
    for phone in range(len(boundaries)):
        boundaries[phone] = times[min(max(2 * phone - 1, 0), count)]
    return times, boundaries


@kernel_with_gil
def fade_silences(samples: Floats, boundaries: Integers) -> None:
    """Fade the first and the last silence in place. `boundaries` are those of a `Sound`."""
    lead = min(max(boundaries[1], _SHORTEST_FADE), len(samples))
    tail = min(max(boundaries[-1] - boundaries[-2], _SHORTEST_FADE), len(samples))
    for n in range(lead):
        samples[n] *= min(1, 2 * n / lead)
    for n in range(tail):
        samples[len(samples) - tail + n] *= (tail - n) / tail
