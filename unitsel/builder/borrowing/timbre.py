"""Learns how a speaker's phones differ from a donor's, by their labels and contexts.

No frames are paired, so the two need not have said the same words, and a slurred phone of the
speaker's is averaged with her others rather than copied.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import scipy.sparse

from unitsel.builder.borrowing.envelopes import BANDS, POINTS, filtered, measure_envelopes
from unitsel.builder.borrowing.takes import LabelledTake
from unitsel.runtime.arrays import Floats, Integers
from unitsel.selection.targets.features import COLUMN_NAMES

# An envelope is a sum of terms, each looked up by the values of some features. A term with a low
# weight needs more examples before it counts, so a rare phone sounds like its class.
_TERMS = {
    ("manner", "voicing"): 2.0,
    ("phone",): 1.0,
    ("manner", "stress"): 0.5,
    ("manner", "manner-1"): 0.5,
    ("manner", "manner+1"): 0.5,
    ("manner", "place-1"): 0.4,
    ("manner", "place+1"): 0.4,
    ("syllables_to_phrase_end",): 0.5,
    ("syllables_since_stress",): 0.3,
    ("words_since_break",): 0.5,
    ("words_to_break",): 0.5,
}
_DONOR_PENALTY, _SPEAKER_PENALTY = 1.0, 10.0
_DONOR_HABITS = 0.35  # the share that is taken away of what a unit has beyond its context's mean
_LARGEST_GAIN = 30.0  # dB


class ContextModel(NamedTuple):
    """A ridge regression from a phone's context to its envelopes."""

    cells: Integers  # sorted
    weights: Floats  # (cells, len(POINTS) * BANDS)
    mean: Floats

    @classmethod
    def fit(cls, features: Integers, envelopes: Floats, penalty: float) -> "ContextModel":
        cells, values = np.unique(_cells(features)), envelopes.reshape(len(features), -1)
        design, mean = _design(features, cells), values.mean(axis=0)
        gram = (design.T @ design).toarray() + penalty * np.eye(len(cells))
        return cls(cells, np.linalg.solve(gram, design.T @ (values - mean)), mean)

    def predict(self, features: Integers) -> Floats:
        values = _design(features, self.cells) @ self.weights + self.mean
        return values.reshape(-1, len(POINTS), BANDS)


class Timbre(NamedTuple):
    donor: ContextModel
    difference: ContextModel  # the speaker's envelopes, less the donor's

    @classmethod
    def learn(cls, own: Iterable[LabelledTake], lent: Iterable[LabelledTake]) -> "Timbre":
        donor = ContextModel.fit(*_examples(lent), _DONOR_PENALTY)
        features, envelopes = _examples(own)
        differences = envelopes - donor.predict(features)
        return cls(donor, ContextModel.fit(features, differences, _SPEAKER_PENALTY))

    def apply(self, take: LabelledTake) -> Floats:
        """The samples of a donor's take, in the speaker's timbre."""
        habits = measure_envelopes(take) - self.donor.predict(take.features)
        gains = self.difference.predict(take.features) - _DONOR_HABITS * habits
        return filtered(take, gains.clip(max=_LARGEST_GAIN))


def _examples(takes: Iterable[LabelledTake]) -> tuple[Integers, Floats]:
    pairs = [(t.features[t.is_trusted], measure_envelopes(t)[t.is_trusted]) for t in takes]
    features, envelopes = map(np.concatenate, zip(*pairs, strict=True))
    return features, envelopes


def _cells(features: Integers) -> Integers:
    """A number for each phone and term, shape (phones, terms)."""
    cells = np.tile(np.arange(len(_TERMS)) << 16, (len(features), 1))
    for term, names in enumerate(_TERMS):
        for place, name in enumerate(names):
            cells[:, term] += features[:, COLUMN_NAMES.index(name)].astype(int) << 8 * place
    return cells


def _design(features: Integers, known: Integers) -> scipy.sparse.csr_matrix:
    """A cell that is not `known` adds nothing."""
    cells = _cells(features)
    columns = known.searchsorted(cells).clip(max=len(known) - 1)
    values = np.where(known[columns] == cells, list(_TERMS.values()), 0)
    limits = np.arange(len(cells) + 1) * len(_TERMS)
    return scipy.sparse.csr_matrix(
        (values.ravel(), columns.ravel(), limits), (len(cells), len(known))
    )
