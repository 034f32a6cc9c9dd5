"""Acoustic targets: how each half-phone should sound, predicted from its symbolic features.

This is hybrid unit selection, as in USTC's Blizzard entries and Edinburgh's DNN-guided Multisyn.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import CEPSTRA, CEPSTRUM_STEP, ENERGY_STEP, PITCH_STEP
from unitsel.errors import VoiceError
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.intrinsics import prefetch
from unitsel.runtime.kernels import kernel, uncached_helper, unsigned
from unitsel.voice.store import StoredVoice

# The sound of a half-phone is a row of int8: two packed frames without their spare columns, then
# the log duration of its phone and the voiced share of its frames. Part of the voice format.
POINTS = (0.25, 0.75)
POINT_SIZE = CEPSTRA + 2
DURATION, VOICING, WIDTH = 2 * POINT_SIZE, 2 * POINT_SIZE + 1, 32
DURATION_STEP = 1 / 16  # octaves, from 10 ms
VOICING_STEP = 1 / 32
_LOOK_AHEAD = 8


class AcousticNetwork(NamedTuple):
    """A perceptron with two hidden layers, from a phone's features to the sound of its halves."""

    rows: Integers  # (features, 256) int16: the row of `first` for each value, or 0
    first: Floats  # (rows, hidden) float32; row 0 is the bias
    second: Floats  # (hidden + 1, hidden); the last row is the bias
    third: Floats  # (hidden + 1, 2 * WIDTH)


class AcousticTargets(NamedTuple):
    """What the lattice compares. It is empty for a voice without a model."""

    wanted: Integers  # (half-phones of the target, WIDTH) int8
    measured: Integers  # (half-phones of the corpus, WIDTH) int8
    weights: Integers  # (WIDTH,) int16, for squared differences
    step: float  # what 1 stands for in the root of their sum


NO_ACOUSTIC_TARGETS = AcousticTargets(
    np.zeros((0, WIDTH), np.int8), np.zeros((0, WIDTH), np.int8), np.zeros(WIDTH, np.int16), 0.0
)
NO_ACOUSTIC_TARGETS.measured.flags.writeable = False  # as a voice's is, or numba compiles twice


class AcousticPredictor:
    """A voice's network and the sounds of its units, under the `acoustic` settings."""

    def __init__(self, voice: StoredVoice, weights: Mapping[str, float]) -> None:
        names = AcousticNetwork._fields
        self._network = AcousticNetwork(*(voice.array(f"acoustic_{name}") for name in names))
        measured = voice.array("acoustic_units")
        if not _is_valid(self._network, measured, *voice.index.features.shape):
            raise VoiceError(f"the acoustic model of {voice.folder} is damaged")
        point = [weights["spectrum"] * CEPSTRUM_STEP] * CEPSTRA
        point += [weights["energy"] * ENERGY_STEP, weights["pitch"] * PITCH_STEP]
        rest = [weights["duration"] * DURATION_STEP, weights["voicing"] * VOICING_STEP, 0, 0]
        scales = np.r_[np.tile(point, 2) / np.sqrt(2), rest]
        step = float(scales.max()) / 30 or 1.0  # so that a sum of squares fits 32 bits
        squares = np.round((scales / step) ** 2).astype(np.int16)
        self._targets = AcousticTargets(NO_ACOUSTIC_TARGETS.wanted, measured, squares, step)

    @classmethod
    def of(cls, voice: StoredVoice, weights: Mapping[str, float]) -> "AcousticPredictor | None":
        """None if the voice has no model, or the weights no use for one."""
        is_used = voice.has_array("acoustic_units") and weights["share"] > 0
        return cls(voice, weights) if is_used else None

    def targets(self, features: Integers) -> AcousticTargets:
        """For phones with these features, (phones, the voice's columns) uint8."""
        return self._targets._replace(wanted=predict(self._network, features))


def _is_valid(network: AcousticNetwork, measured: Integers, phones: int, columns: int) -> bool:
    rows, first = network.rows, network.first
    hidden = first.shape[-1] if first.ndim == 2 else -1
    expected = [
        ((columns, 256), "<i2"),
        ((*first.shape[:1], hidden), "<f4"),
        ((hidden + 1, hidden), "<f4"),
        ((hidden + 1, 2 * WIDTH), "<f4"),
        ((2 * phones, WIDTH), "i1"),
    ]
    pairs = zip((*network, measured), expected, strict=True)
    fits = all((a.shape, a.dtype) == want and not np.isfortran(a) for a, want in pairs)
    return fits and bool(0 <= rows.min() <= rows.max() < len(first))


@kernel
def predict(network: AcousticNetwork, features: Integers) -> Integers:
    """The sound of each half-phone, (2 * phones, WIDTH) int8."""
    rows, first, second, third = network
    sounds = np.empty((2 * len(features), WIDTH), np.int8)
    low, high = np.empty(first.shape[1], np.float32), np.empty(first.shape[1], np.float32)
    out = np.empty(2 * WIDTH, np.float32)
    for phone in range(len(features)):
        for k in range(len(low)):
            low[k] = first[0, k]
        for column in range(len(rows)):
            row = unsigned(rows[column, features[phone, column]])
            if row:
                for k in range(len(low)):
                    low[k] += first[row, k]
        _layer(low, second, high)
        _layer(high, third, out)
        for k in range(2 * WIDTH):
            sounds[2 * phone + k // WIDTH, k % WIDTH] = min(max(np.rint(out[k]), -127), 127)
    return sounds


@uncached_helper
def _layer(inputs: Floats, weights: Floats, outputs: Floats) -> None:
    """Row by row, which skips the inputs that the rectifier makes 0 and reorders no sum."""
    for k in range(len(outputs)):
        outputs[k] = weights[unsigned(len(inputs)), k]
    for row in range(len(inputs)):
        value = inputs[row]
        if value > 0:
            for k in range(len(outputs)):
                outputs[k] += value * weights[row, k]


@uncached_helper
def add_acoustic_costs(
    costs: Floats, targets: AcousticTargets, position: int, length: int, starts: Integers
) -> None:
    """Add each candidate's distance from the targets of `length` half-phones from `position`."""
    wanted, measured, weights, step = targets
    if not len(wanted):
        return
    for i in range(len(starts)):
        prefetch(measured, 2 * starts[min(i + _LOOK_AHEAD, len(starts) - 1)] + position % 2)
        for k in range(length):
            unit, half = unsigned(2 * starts[i] + position % 2 + k), unsigned(position + k)
            squares = np.int32(0)
            for column in range(WIDTH):
                miss = np.int32(measured[unit, column]) - np.int32(wanted[half, column])
                squares = np.int32(squares + np.int32(miss * miss) * np.int32(weights[column]))
            costs[i] += step * np.sqrt(np.float32(squares))
