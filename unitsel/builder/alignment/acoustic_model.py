"""Gaussian mixtures for the states of left-to-right phone HMMs."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from unitsel.dsp.spectrum import cepstra
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel

STATES = 3  # for each phone; those of silence share the mixture of state 0
_DYNAMIC_RANGE = 70.0  # dB; below it, all silences look alike
_FRAMES_PER_COMPONENT = 80
_SILENCE_COMPONENT_FACTOR = 3
_VARIANCE_FLOOR = 0.02  # of the overall variance
_PRIOR_FRAMES = 20  # how strongly a variance is drawn to the pooled one
_BLOCK_FRAMES = 2048


def alignment_features(mel: Floats) -> Floats:
    """MFCC with first and second differences, shape (frames, 39)."""
    relative = mel.astype(np.float32) - np.float32(np.percentile(mel.max(axis=1), 95))
    static = cepstra(np.logaddexp(relative / 4, np.float32(-_DYNAMIC_RANGE / 4)) * 4)
    slope = _slope(static)
    return np.hstack([static, slope, _slope(slope)])


def _slope(values: Floats) -> Floats:
    padded = np.pad(values, ((2, 2), (0, 0)), mode="edge")
    return (padded[3:-1] - padded[1:-3] + 2 * (padded[4:] - padded[:-4])) / 5


@dataclass(frozen=True)
class AcousticModel:
    """One row for each mixture component, sorted by state."""

    state: Integers
    log_weight: Floats
    mean: Floats
    variance: Floats

    @cached_property
    def _linear_form(self) -> tuple[Floats, Floats]:
        precision = 1 / self.variance
        matrix = np.hstack([self.mean * precision, -0.5 * precision]).T
        constant = self.log_weight - 0.5 * (self.mean**2 * precision + np.log(self.variance)).sum(1)
        return matrix.astype(np.float32), constant.astype(np.float32)

    def scores(self, features: Floats) -> Floats:
        """The log likelihood of each frame in each state, by its best component."""
        matrix, constant = self._linear_form
        count = int(self.state[-1]) + 1
        limits = np.searchsorted(self.state, np.arange(count + 1))
        scores = np.empty((len(features), count), np.float32)
        for start in range(0, len(features), _BLOCK_FRAMES):
            block = features[start : start + _BLOCK_FRAMES]
            by_component = np.hstack([block, block**2]) @ matrix + constant
            _best_components(by_component, limits, scores[start : start + _BLOCK_FRAMES])
        scores[:, 1:STATES] = scores[:, :1]
        return scores


@kernel
def _best_components(by_component: Floats, limits: Integers, scores: Floats) -> None:
    for frame in range(len(scores)):
        for state in range(len(limits) - 1):
            best = np.float32(-1e20)
            for component in range(limits[state], limits[state + 1]):
                best = max(best, by_component[frame, component])
            scores[frame, state] = best


def estimate_model(
    features: Floats,
    states: Integers,
    phone_count: int,
    components: int,
    previous: AcousticModel | None,
) -> AcousticModel:
    """One step of re-estimation from frames with known states, with up to `components` each.

    With 0 components, the states of a phone share one Gaussian.
    """
    is_tied = components == 0
    states = np.where((states < STATES) | is_tied, states - states % STATES, states)
    order = np.argsort(states, kind="stable")
    limits = np.searchsorted(states[order], np.arange(STATES * phone_count + 1))
    groups = [features[order[low:high]] for low, high in itertools.pairwise(limits)]
    overall = features[::7].var(axis=0) + 1e-3
    pooled = sum(group.var(axis=0) * len(group) for group in groups if len(group)) / len(features)

    rows: list[tuple[Any, ...]] = []
    for state, group in enumerate(groups):
        if is_tied and state % STATES:
            rows.append(([state], *rows[-1][1:]))
            continue
        if len(group) == 0:  # a phone that the corpus lacks may be anything
            rows.append(([state], [0.0], features[::7].mean(axis=0)[None], overall[None]))
            continue
        most = components * (_SILENCE_COMPONENT_FACTOR if state == 0 else 1)
        wanted = max(1, min(most, len(group) // _FRAMES_PER_COMPONENT))
        share = _responsibilities(group, wanted, previous, state)
        counts = share.sum(axis=0)[:, None]
        mean = share.T @ group / counts
        scatter = share.T @ group**2 - counts * mean**2
        variance = (scatter + _PRIOR_FRAMES * pooled) / (counts + _PRIOR_FRAMES)
        variance = np.maximum(variance, _VARIANCE_FLOOR * overall)
        rows.append(([state] * len(mean), np.log(counts[:, 0] / len(group)), mean, variance))
    return AcousticModel(*map(np.concatenate, zip(*rows, strict=True)))


def _responsibilities(
    group: Floats, wanted: int, previous: AcousticModel | None, state: int
) -> Floats:
    """Each frame's share in each component, after splitting the heaviest ones to reach `wanted`."""
    if previous is None or wanted == 1:
        return np.ones((len(group), 1), np.float32)
    own = previous.state == state
    mean, variance, log_weight = (
        previous.mean[own],
        previous.variance[own],
        previous.log_weight[own],
    )
    split = np.argsort(-log_weight)[: max(0, wanted - len(mean))]
    nudge = 0.2 * np.sqrt(variance[split]) * np.where(np.arange(mean.shape[1]) % 3, 1, -1)
    mean = np.vstack([mean, mean[split] + nudge])
    mean[split] -= nudge
    variance = np.vstack([variance, variance[split]])
    log_weight = np.concatenate([log_weight, log_weight[split]])
    matrix, constant = AcousticModel(own, log_weight, mean, variance)._linear_form
    scores = np.hstack([group, group**2]) @ matrix + constant
    share = np.exp(np.maximum(scores - scores.max(axis=1, keepdims=True), -30))
    share /= share.sum(axis=1, keepdims=True)
    totals = share.sum(axis=0)
    return share[:, totals >= min(5, totals.max())]
