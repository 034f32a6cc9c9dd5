"""Pulls joined units towards what is usual for their place, and gives a phrase its tone."""

from typing import NamedTuple

import numpy as np

from unitsel.dsp.coupling import Periods
from unitsel.dsp.frames import ENERGY_STEP, PITCH_STEP, PITCH_ZERO
from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.runtime.kernels import kernel_with_gil, uncached_helper
from unitsel.selection.costs.norms import DURATION, LEVEL, PITCH

_DURATION_TOLERANCE = 0.1  # in log duration
_LEVEL_TOLERANCE = 2.0  # dB
_PITCH_TOLERANCE = 1.0  # semitones
_MOST_STRETCH = 0.6  # in log duration
_MOST_GAIN = 9.0  # dB
_MOST_SHIFT = 12.0  # semitones
_SEMITONE, _DECIBEL = np.log(2) / 12, np.log(10) / 20


class Correction(NamedTuple):
    """The `correction` settings, and what is needed of the voice."""

    duration: float
    level: float
    pitch: float
    question_rise: float
    middle_pitch: float  # in packed steps
    sample_rate: int
    hop: int


class Ratios(NamedTuple):
    """For each period."""

    stretch: Floats
    pitch: Floats
    gain: Floats


@kernel_with_gil
def correct(
    ratios: Ratios,
    periods: Periods,
    usual: Floats,
    is_vowel: Booleans,
    direction: int,
    correction: Correction,
) -> None:
    """Multiply `ratios` in place. `usual` (the norms) and `is_vowel` are of the target's phones.

    `direction` is 1 for a phrase that must end high, -1 for one that must end low, and else 0.
    """
    stretch, pitch, gain = ratios
    count = len(usual)
    phone, time = np.empty(len(pitch), np.int64), np.empty(len(pitch))
    lengths, middles, clock = np.zeros(count), np.empty(count), 0.0
    for i, length in enumerate(periods.length):
        phone[i], time[i], clock = (periods.piece[i] + 1) // 2, clock + length / 2, clock + length
        lengths[phone[i]] += length
    clock = 0.0
    for p in range(count):
        middles[p], clock = clock + lengths[p] / 2, clock + lengths[p]

    levels = _interpolate(middles, time, periods.energy)
    longer, louder = np.zeros(count), np.zeros(count)
    for p in range(1, count - 1):
        short = usual[p, DURATION] - np.log((lengths[p] + 1e-9) / correction.hop)
        weak = (usual[p, LEVEL] - levels[p]) * ENERGY_STEP
        longer[p] = correction.duration * _beyond(short, _DURATION_TOLERANCE, _MOST_STRETCH)
        louder[p] = correction.level * _beyond(weak, _LEVEL_TOLERANCE, _MOST_GAIN)
    decibels = _interpolate(time, middles[1:-1], louder[1:-1])

    # The height of each voiced period of a vowel, in semitones.
    vowel_periods, heights, found = np.empty(len(pitch), np.int64), np.empty(len(pitch)), 0
    for i, length in enumerate(periods.length):
        if periods.voiced[i] and is_vowel[phone[i]]:
            hertz = pitch[i] * correction.sample_rate / length
            vowel_periods[found], heights[found], found = (
                i,
                np.log(hertz / PITCH_ZERO) / _SEMITONE,
                found + 1,
            )
    higher = _pitch_shifts(
        vowel_periods[:found], heights, phone, time, middles, usual, correction.pitch
    )
    if found and correction.question_rise:
        _reach_tone(higher, vowel_periods[:found], heights, phone, time, direction, correction)

    for i in range(len(pitch)):
        stretch[i] *= np.exp(longer[phone[i]])
        pitch[i] *= np.exp(higher[i] * _SEMITONE)
        gain[i] *= np.exp(decibels[i] * _DECIBEL)


@uncached_helper
def _pitch_shifts(
    vowel_periods: Integers,
    heights: Floats,
    phone: Integers,
    time: Floats,
    middles: Floats,
    usual: Floats,
    share: float,
) -> Floats:
    """Semitones for each period, gliding from the middle of one vowel to that of the next."""
    places, shifts, vowels = np.empty(len(usual)), np.empty(len(usual)), 0
    first, total = 0, 0.0
    for k in range(len(vowel_periods)):
        vowel, total = phone[vowel_periods[k]], total + heights[k]
        if k + 1 == len(vowel_periods) or phone[vowel_periods[k + 1]] != vowel:
            low = usual[vowel, PITCH] * PITCH_STEP - total / (k + 1 - first)
            places[vowels] = middles[vowel]
            shifts[vowels] = share * _beyond(low, _PITCH_TOLERANCE, _MOST_SHIFT)
            vowels, first, total = vowels + 1, k + 1, 0.0
    return _interpolate(time, places[:vowels], shifts[:vowels])


@uncached_helper
def _reach_tone(
    shifts: Floats,
    vowel_periods: Integers,
    heights: Floats,
    phone: Integers,
    time: Floats,
    direction: int,
    correction: Correction,
) -> None:
    """Add to `shifts` what takes the last vowel high or low enough for its tone."""
    first = len(vowel_periods) - 1
    while first and phone[vowel_periods[first - 1]] == phone[vowel_periods[-1]]:
        first -= 1
    late = range((first + len(vowel_periods)) // 2, len(vowel_periods))
    height, moment = -correction.middle_pitch * PITCH_STEP, 0.0
    for k in late:
        height += (heights[k] + shifts[vowel_periods[k]]) / len(late)
        moment += time[vowel_periods[k]] / len(late)
    missing = 0.0
    if direction > 0:
        missing = min(max(0.0, correction.question_rise - height), _MOST_SHIFT)
    elif direction < 0:
        missing = max(min(0.0, -height), -_MOST_SHIFT)
    start = time[vowel_periods[first - 1]] if first else time[vowel_periods[0]] - 1
    start = max(start, time[vowel_periods[first]] - 0.1 * correction.sample_rate)
    for i in range(len(shifts)):
        shifts[i] += missing * max(min((time[i] - start) / (moment - start), 1.2), 0.0)


@uncached_helper
def _interpolate(wanted: Floats, places: Floats, values: Floats) -> Floats:
    """np.interp for rising `wanted`, which numba is slow to compile; zeros if no place is known."""
    found, k = np.zeros(len(wanted)), 0
    for i in range(len(wanted) if len(places) else 0):
        while k < len(places) and places[k] <= wanted[i]:
            k += 1
        if k == 0 or k == len(places):
            found[i] = values[max(k - 1, 0)]
        else:
            share = (wanted[i] - places[k - 1]) / (places[k] - places[k - 1])
            found[i] = values[k - 1] + share * (values[k] - values[k - 1])
    return found


@uncached_helper
def _beyond(excess: float, tolerance: float, most: float) -> float:
    return min(max(excess - min(max(excess, -tolerance), tolerance), -most), most)
