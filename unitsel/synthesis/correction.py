"""Pulls joined units towards what is usual for their place, and gives a question its rise."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from unitsel.arrays import Booleans, Floats, Integers
from unitsel.dsp.coupling import Periods
from unitsel.dsp.frames import ENERGY_STEP, PITCH_STEP, PITCH_ZERO
from unitsel.selection import norms
from unitsel.selection.targets import Target
from unitsel.utterance import Tone

_DURATION_TOLERANCE = 0.1  # in log duration
_LEVEL_TOLERANCE = 2.0  # dB
_PITCH_TOLERANCE = 1.0  # semitones
_MOST_STRETCH = 0.6  # in log duration
_MOST_GAIN = 9.0  # dB
_MOST_SHIFT = 12.0  # semitones
_FALLING = (Tone.STATEMENT, Tone.WH_QUESTION, Tone.EXCLAMATION)


class Ratios(NamedTuple):
    """For each period."""

    stretch: Floats
    pitch: Floats
    gain: Floats


class Corrector:
    def __init__(
        self,
        table: Floats,
        sample_rate: int,
        hop: int,
        is_vowel: Booleans,
        settings: Mapping[str, float],
    ) -> None:
        self._table, self._sample_rate, self._hop = table, sample_rate, hop
        self._is_vowel = is_vowel
        self._settings = settings

    def correct(self, target: Target, periods: Periods, phone: Integers, pitch: Floats) -> Ratios:
        """`phone` is each period's place in the target; `pitch` holds the ratios so far."""
        settings, count = self._settings, len(target.phones)
        usual = norms.expected(self._table, target.features)
        length = periods.length
        lengths = np.bincount(phone, length, count) + 1e-9
        time = np.cumsum(length) - length / 2
        middles = (np.cumsum(lengths) - lengths / 2)[1:-1]

        short = usual[:, norms.DURATION] - np.log(lengths / self._hop)
        stretch = settings["duration"] * _beyond(short, _DURATION_TOLERANCE, _MOST_STRETCH)
        stretch[0] = stretch[-1] = 0

        level = np.interp(middles, time, periods.energy)
        weak = (usual[1:-1, norms.LEVEL] - level) * ENERGY_STEP
        gain = np.interp(
            time, middles, settings["level"] * _beyond(weak, _LEVEL_TOLERANCE, _MOST_GAIN)
        )

        shift = np.zeros(len(length))
        in_vowel = periods.voiced & self._is_vowel[target.phones][phone]
        if in_vowel.any():
            height = 12 * np.log2(pitch * self._sample_rate / (length * PITCH_ZERO))
            counts = np.bincount(phone, in_vowel, count)
            vowels = np.flatnonzero(counts)
            heights = np.bincount(phone, height * in_vowel, count)[vowels] / counts[vowels]
            low = usual[vowels, norms.PITCH] * PITCH_STEP - heights
            shifts = settings["pitch"] * _beyond(low, _PITCH_TOLERANCE, _MOST_SHIFT)
            shift = np.interp(time, middles[vowels - 1], shifts)
            shift += self._ending(
                target, time[in_vowel], (height + shift)[in_vowel], phone[in_vowel], time
            )
        return Ratios(np.exp(stretch)[phone], pitch * 2 ** (shift / 12), 10 ** (gain / 20))

    def _ending(
        self, target: Target, times: Floats, heights: Floats, phones: Integers, time: Floats
    ) -> Floats | float:
        """The shift in semitones that takes the last vowel high or low enough for its tone."""
        tone = target.feature("tone")[-2]
        last = np.flatnonzero(phones == phones[-1])
        late = last[len(last) // 2 :]
        height = heights[late].mean() - self._table[-1, norms.PITCH] * PITCH_STEP
        if tone == Tone.YES_NO_QUESTION:
            missing = max(0.0, self._settings["question_rise"] - height)
        else:
            missing = min(0.0, -height) if tone in _FALLING else 0.0
        if not missing or not self._settings["question_rise"]:
            return 0.0
        start = times[last[0] - 1] if last[0] else times[0] - 1
        start = max(start, times[last[0]] - 0.1 * self._sample_rate)
        reached = np.minimum((time - start) / (times[late].mean() - start), 1.2).clip(0)
        return reached * min(max(missing, -_MOST_SHIFT), _MOST_SHIFT)


def _beyond(excess: Floats, tolerance: float, most: float) -> Floats:
    return np.minimum(
        np.maximum(excess - np.minimum(np.maximum(excess, -tolerance), tolerance), -most), most
    )
