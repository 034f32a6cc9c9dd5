"""Optimal coupling (Conkie and Isard): where exactly to cut two units, and how to blend them."""

from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import CEPSTRA, ENERGY, PITCH, VOICELESS
from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.runtime.kernels import kernel_with_gil, uncached_helper, unsigned, variable

_SEARCH_STEPS = 4  # cut points tried on each side of the middle
_SEARCH_REACH = 0.3  # of the phone
_MOVE_COST = 2.0  # in packed frame steps, for the farthest move
_VOICING_MISMATCH_COST = 12.0
_BLEND_PERIODS = 2  # on each side of a cut
_LANES = 32


class Source(NamedTuple):
    """Analysed audio."""

    audio: Integers  # int16
    marks: Integers  # rising sample numbers
    voiced: Booleans  # whether the period after each mark is voiced
    frames: Integers  # see unitsel.dsp.frames
    hop: int


class Periods(NamedTuple):
    """A chain of pitch periods of a source; each field has one value for each period."""

    centre: Integers  # the sample at which the period starts
    length: Integers
    voiced: Booleans
    energy: Floats  # in packed frame steps
    piece: Integers  # which of the joined pieces it belongs to
    after_join: Booleans
    partner: Integers  # the matching sample across a nearby join
    blend: Floats  # the partner's share


@kernel_with_gil
def couple(source: Source, cuts: Integers, halves: Integers) -> tuple[Integers, Integers]:
    """The first mark and the end mark of each half-phone, after moving the mid-phone cuts.

    Half-phone h runs from mark `cuts[h]` to `cuts[h + 1]`; an odd h is a right half. Both cuts
    move to the same fraction of their phones, so the joined phone keeps a natural length.
    """
    begins, ends = cuts[halves].astype(np.int64), cuts[halves + 1].astype(np.int64)
    for k in range(1, len(halves)):
        left, right = halves[k - 1], halves[k]
        if right == left + 1 or right % 2 == 0:
            continue
        left_size, right_size = cuts[left + 2] - cuts[left], cuts[right + 1] - cuts[right - 1]
        best = np.inf
        for step in range(-_SEARCH_STEPS, _SEARCH_STEPS + 1):
            move = _SEARCH_REACH * step / _SEARCH_STEPS
            end = cuts[left + 1] + round(move * left_size)
            begin = cuts[right] + round(move * right_size)
            if not (
                cuts[left] < end < cuts[left + 2] and cuts[right - 1] < begin < cuts[right + 1]
            ):
                continue
            cost = _mismatch(source, end, begin) + _MOVE_COST * abs(step) / _SEARCH_STEPS
            if cost < best:
                best, ends[k - 1], begins[k] = cost, end, begin
    return begins, ends


@uncached_helper
def _frame_at(source: Source, mark: int) -> Integers:
    return source.frames[(source.marks[mark] + source.hop // 2) // source.hop]


@uncached_helper
def _mismatch(source: Source, left_mark: int, right_mark: int) -> float:
    left, right = _frame_at(source, left_mark), _frame_at(source, right_mark)
    squares = 0.0
    for column in range(CEPSTRA):
        squares += (float(left[column]) - float(right[column])) ** 2
    cost = np.sqrt(squares) + 0.7 * abs(float(left[ENERGY]) - float(right[ENERGY]))
    if (left[PITCH] == VOICELESS) != (right[PITCH] == VOICELESS):
        return cost + _VOICING_MISMATCH_COST
    return cost + 0.5 * abs(float(left[PITCH]) - float(right[PITCH]))


@kernel_with_gil
def chain_periods(source: Source, begins: Integers, ends: Integers) -> Periods:
    """List the periods from mark `begins[k]` up to `ends[k]` of each piece k, in order.

    At a voiced join the later piece is shifted into phase, and the nearest periods are blended.
    """
    count = 0
    for k in range(len(begins)):
        count += max(0, ends[k] - begins[k])
    chain = Periods(
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
        np.zeros(count, np.bool_),
        np.zeros(count),
        np.zeros(count, np.int64),
        np.zeros(count, np.bool_),
        np.zeros(count, np.int64),
        np.zeros(count),
    )
    marks = source.marks
    i, expected, shift, run_start = 0, variable(-1), 0, 0
    blend_left, left_shift = 0, variable(0)
    left_mark = 0  # where the earlier piece would have gone on
    for k in range(len(begins)):
        for mark in range(begins[k], ends[k]):
            if expected >= 0 and mark != expected:
                chain.after_join[i] = True
                left_mark, left_shift, shift, blend_left = expected, shift, 0, 0
                if _is_voiced_around(source, expected) and _is_voiced_around(source, mark):
                    shift = _phase_shift(source, marks[expected] + left_shift, mark)
                    blend_left = _BLEND_PERIODS
                    for back in range(1, min(_BLEND_PERIODS, i - run_start + 1)):
                        chain.partner[i - back] = marks[mark - back] + shift
                        chain.blend[i - back] = 0.5 * (1 - back / _BLEND_PERIODS)
                run_start = i
            chain.centre[i] = marks[mark] + shift
            chain.length[i] = marks[mark + 1] - marks[mark]
            chain.voiced[i] = source.voiced[mark]
            chain.energy[i] = _frame_at(source, mark)[ENERGY]
            chain.piece[i] = k
            if blend_left > 0:
                chain.partner[i] = marks[left_mark + i - run_start] + left_shift
                chain.blend[i] = 0.5 * blend_left / _BLEND_PERIODS
                blend_left -= 1
            expected = mark + 1
            i += 1
    return chain


@uncached_helper
def _is_voiced_around(source: Source, mark: int) -> bool:
    if mark < _BLEND_PERIODS or mark + _BLEND_PERIODS >= len(source.marks):
        return False
    for near in range(mark - 1, mark + _BLEND_PERIODS):  # noqa: SIM110 (numba has no all())
        if not source.voiced[near]:
            return False
    return True


@uncached_helper
def _phase_shift(source: Source, left: int, mark: int) -> int:
    """The shift of `mark` that makes its period most like the one at sample `left`."""
    audio, right = source.audio, source.marks[mark]
    period = source.marks[mark + 1] - right
    half, reach = period // 2, period // 3
    if min(left, right) < period or max(left, right) + period >= len(audio):
        return 0
    # Padded, so that the loops over shifts leave no remainder for scalar code.
    shifts = (2 * reach + _LANES) // _LANES * _LANES
    near, cross = np.zeros(2 * half + shifts + 4, np.float32), np.zeros(shifts, np.float32)
    model = np.zeros(2 * half + 4, np.float32)
    for i in range(2 * (half + reach)):
        near[i] = audio[unsigned(right - half - reach + i)]
    for i in range(2 * half):
        model[i] = audio[unsigned(left - half + i)]
    for step in range((2 * half + 3) // 4):
        i = 4 * step
        a, b, c, d = model[i], model[i + 1], model[i + 2], model[i + 3]
        for shift in range(shifts):
            at = i + shift
            cross[shift] += a * near[at] + b * near[at + 1] + c * near[at + 2] + d * near[at + 3]
    best, best_shift = np.float32(0), 0
    for shift in range(2 * reach + 1):
        if cross[shift] > best:
            best, best_shift = cross[shift], shift - reach
    return best_shift
