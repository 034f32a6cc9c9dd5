"""Measures the sound of every half-phone, and learns to predict it from symbolic features."""

import numpy as np
from sklearn.neural_network import MLPRegressor
from threadpoolctl import threadpool_limits

from unitsel.dsp.frames import PITCH, VOICELESS
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats, Integers
from unitsel.selection.costs import acoustics
from unitsel.selection.costs.acoustics import POINT_SIZE, POINTS, WIDTH, AcousticNetwork
from unitsel.selection.costs.settings import default_settings
from unitsel.selection.targets.features import COLUMNS, Tier
from unitsel.voice.index import Index

_FEWEST_PHONES = 2000  # under about three minutes, there is little to learn or to choose from
_MOST_PHONES = 60_000
_FEWEST_INSTANCES = 10  # of a feature's value
_HIDDEN, _LEARNING_RATE, _PENALTY = 128, 3e-3, 0.2
_STEPS, _BATCHES_PER_STEP, _BATCH = 100, 16, 256


def learn_acoustics(index: Index, phone_set: PhoneSet, hop: int) -> dict[str, np.ndarray]:
    """The arrays that `AcousticPredictor` reads; none if the corpus is too small."""
    examples = np.flatnonzero(index.usable)
    if len(examples) < _FEWEST_PHONES:
        return {}
    units = measure_half_phones(index, phone_set, hop)
    examples = np.random.default_rng(0).permutation(examples)[:_MOST_PHONES]
    network = _train(index.features[examples], units.reshape(-1, 2 * WIDTH)[examples])
    return {
        f"acoustic_{name}": array for name, array in {**network._asdict(), "units": units}.items()
    }


def measure_half_phones(index: Index, phone_set: PhoneSet, hop: int) -> Integers:
    """Shape (2 * phones, WIDTH), laid out as `unitsel.selection.costs.acoustics` says."""
    frames, edges = index.frames, index.marks[index.cuts] / hop
    voiced = np.flatnonzero(frames[:, PITCH] != VOICELESS)
    heights = frames[voiced, PITCH] if len(voiced) else np.zeros(1)
    has_pitch = np.array([phone.voiced for phone in phone_set.phones])[index.phones].repeat(2)
    units = np.zeros((len(edges) - 1, WIDTH), np.int8)
    for number, share in enumerate(POINTS):
        at = np.round(edges[:-1] + share * np.diff(edges)).astype(int).clip(0, len(frames) - 1)
        point = frames[at, :POINT_SIZE]
        units[:, acoustics.VOICING] += (point[:, PITCH] != VOICELESS) * np.int8(
            1 / acoustics.VOICING_STEP / len(POINTS)
        )
        pitch = np.interp(at, voiced if len(voiced) else [0], heights)
        point[:, PITCH] = np.where(has_pitch, np.round(pitch), np.median(heights))
        units[:, number * POINT_SIZE : (number + 1) * POINT_SIZE] = point
    octaves = np.log2(np.diff(edges[::2]).clip(1, 200)).repeat(2)
    units[:, acoustics.DURATION] = np.round(octaves / acoustics.DURATION_STEP)
    # Only the half of a silence that touches speech is heard, and never for its own length.
    units[index.phones.repeat(2) == 0, acoustics.DURATION] = 0
    return units


def _train(features: Integers, sounds: Integers) -> AcousticNetwork:
    rows = _input_rows(features)
    inputs = np.zeros((len(features), rows.max() + 1), np.uint8)
    for column, own in enumerate(rows):
        inputs[np.arange(len(features)), own[features[:, column]]] = 1
    mean, scale = sounds.mean(axis=0), _scales()
    outputs = ((sounds - mean) / scale).astype(np.float32)
    model = MLPRegressor(
        hidden_layer_sizes=(_HIDDEN, _HIDDEN),
        alpha=_PENALTY,
        batch_size=_BATCH,
        learning_rate_init=_LEARNING_RATE,
        shuffle=False,
        random_state=0,
    )
    random, late = np.random.default_rng(0), []
    with threadpool_limits(1):  # so that the voice is the same with any number of cores
        for step in range(_STEPS):
            some = random.integers(len(inputs), size=_BATCH * _BATCHES_PER_STEP)
            model.partial_fit(inputs[some, 1:].astype(np.float32), outputs[some])
            if step >= _STEPS // 2:
                late.append([part.copy() for part in (*model.coefs_, *model.intercepts_)])
    # The mean of the late weights is steadier than the last, as with a falling learning rate.
    first, second, third, *biases = (np.mean(parts, axis=0) for parts in zip(*late, strict=True))
    layers = (
        np.vstack([biases[0], first]),
        np.vstack([second, biases[1]]),
        np.vstack([third * scale, biases[2] * scale + mean]),
    )
    return AcousticNetwork(rows, *(layer.astype(np.float32) for layer in layers))


def _input_rows(features: Integers) -> Integers:
    """An input for each common value of the nearer columns, but for the commonest."""
    rows, count = np.zeros((features.shape[1], 256), np.int16), 0
    for number, (feature, offset) in enumerate(COLUMNS):
        if (
            abs(offset) > (2 if feature.tier == Tier.SEGMENT else 1)
            or feature.name == "syllable_phones"
            or not default_settings()["target"][feature.name]  # so that a new one changes nothing
        ):
            continue
        counts = np.bincount(features[:, number], minlength=256)
        counts[counts.argmax()] = 0
        values = np.flatnonzero(counts >= _FEWEST_INSTANCES)
        rows[number, values] = count + 1 + np.arange(len(values))
        count += len(values)
    return rows


def _scales() -> Floats:
    """Errors of these sizes, in packed steps, count alike in training."""
    point = [4.0] * (POINT_SIZE - 2) + [8.0, 5.0]
    return np.tile([*point, *point, 5.0, 12.0, 1.0, 1.0], 2)
