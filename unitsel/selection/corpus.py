"""A voice's index, laid out for the search under one set of weights."""

from typing import NamedTuple

import numpy as np

from unitsel.arrays import Booleans, Floats, Integers
from unitsel.kernels import kernel, unsigned
from unitsel.selection.weights import Weights
from unitsel.voice.index import FEATURE_BLOCK, Index

_SAMPLED_PAIRS = 512


class Corpus(NamedTuple):
    """The parts of an index that the lattice is made from."""

    phones: Integers
    opens: Integers
    features: Integers
    oddness: Floats  # (phones,) weighted, for each half
    usable: Booleans
    sequences: Integers
    syllables: Integers
    words: Integers
    phrases: Integers


class Sketches(NamedTuple):
    """The few features that do most to tell the units of one diphone apart.

    They lie side by side in the order of `Corpus.sequences`, where whole rows of features lie all
    over memory. So every unit of a diphone can be given a lower bound on its cost, and only the
    promising ones a price.
    """

    firsts: Integers  # (2, phone count, phone count) where each diphone's units begin and end
    features: Integers  # (len(sequences), FEATURE_BLOCK)
    oddness: Floats  # of both halves; infinite if the unit cannot be used
    columns: Integers  # counted through the features of the first phone and then the second
    weights: Integers  # (1, FEATURE_BLOCK)


def weigh_corpus(index: Index, weights: Weights) -> Corpus:
    corpus = Corpus(*(getattr(index, name) for name in Corpus._fields))
    return corpus._replace(oddness=_weigh(index.oddness, weights.oddness))


def sketch_diphones(corpus: Corpus, weights: Weights, phone_count: int) -> Sketches:
    starts = corpus.sequences
    seconds = np.minimum(starts + 1, len(corpus.phones) - 1)
    diphones = corpus.phones.take(starts).astype(np.intp) * phone_count + corpus.phones[seconds]
    counts = np.bincount(diphones, minlength=phone_count**2)
    firsts = np.stack([counts.cumsum() - counts, counts.cumsum()])

    # Compare some units with others of their diphone, to see which features cost most.
    sample = np.arange(0, len(starts), len(starts) // _SAMPLED_PAIRS + 1)
    others = (firsts.sum(axis=0)[diphones[sample]] - 1 - sample).clip(0, len(starts) - 1)
    differences = [
        (corpus.features[phones[sample]] != corpus.features[phones[others]]).sum(axis=0)
        for phones in (starts, seconds)
    ]
    halves = weights.target[::-1].ravel()  # a diphone is a right half, then a left half
    columns = np.argsort(-np.concatenate(differences) * halves, kind="stable")[:FEATURE_BLOCK]

    is_usable = corpus.usable.take(starts) & corpus.usable[seconds] & (seconds > starts)
    return Sketches(
        firsts.reshape(2, phone_count, phone_count),
        _pick_columns(corpus.features, columns).take(starts, axis=0),
        np.where(is_usable, corpus.oddness.take(starts) + corpus.oddness[seconds], np.inf),
        columns,
        halves[columns].reshape(1, -1),
    )


@kernel
def _weigh(values: Floats, weights: Floats) -> Floats:
    """A matrix product whose sums do not depend on how many threads BLAS has."""
    sums = np.zeros(len(values), np.float32)
    for row in range(len(values)):
        for column in range(len(weights)):
            sums[row] += values[row, column] * weights[column]
    return sums


@kernel
def _pick_columns(features: Integers, columns: Integers) -> Integers:
    width = features.shape[1]
    picked = np.zeros((len(features), len(columns)), np.uint8)
    later, own = columns // width, columns % width
    for row in range(len(features) - 1):
        for i in range(len(columns)):
            picked[row, i] = features[unsigned(row + later[i]), unsigned(own[i])]
    return picked
