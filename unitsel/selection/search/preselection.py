"""A voice's index, laid out for the search under one set of weights."""

from typing import NamedTuple

import numpy as np

from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.runtime.intrinsics import prefetch
from unitsel.runtime.kernels import kernel, uncached_helper, unsigned
from unitsel.selection.costs.weights import Weights
from unitsel.voice.index import Index

LANES = 64  # units in a block, whose costs are summed as vectors
_PRESELECTION_COLUMNS = 32
_SAMPLED_PAIRS = 512


class UnitDatabase(NamedTuple):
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


class Preselection(NamedTuple):
    """The few features that do most to tell the units of one diphone apart.

    Those of a diphone's units lie side by side, where their whole rows of features lie all over
    memory. So every unit of a diphone can be given a rough cost, and only the promising ones their
    full target cost.
    """

    phone_count: int
    firsts: Integers  # (phone count² + 1,) where each diphone's units begin
    starts: Integers  # (units,) the first phone of each
    features: Integers  # (blocks, _SKETCH_SIZE, LANES)
    oddness: Integers  # (blocks, LANES) of both halves, in steps
    columns: Integers  # counted through the features of the first phone and then the second
    weights: Integers  # in steps
    step: float


def unit_database(index: Index, weights: Weights, is_borrowed: Booleans) -> UnitDatabase:
    """The index's own arrays, with the kinds of oddness and the price of borrowing as one cost."""
    corpus = UnitDatabase(*(getattr(index, name) for name in UnitDatabase._fields))
    costs = _weigh(index.oddness, weights.oddness)
    costs[is_borrowed] += weights.borrowed
    return corpus._replace(oddness=costs)


def prepare_preselection(
    corpus: UnitDatabase, weights: Weights, phone_count: int, columns: Integers | None = None
) -> Preselection:
    """Sort some feature columns by diphone: by default, those that cost most in this voice."""
    starts = corpus.sequences[corpus.sequences < len(corpus.phones) - 1]
    starts = starts[corpus.usable.take(starts) & corpus.usable.take(starts + 1)]
    diphones = corpus.phones.take(starts).astype(np.intp) * phone_count + corpus.phones[starts + 1]
    firsts = np.pad(np.bincount(diphones, minlength=phone_count**2).cumsum(), (1, 0))

    halves = weights.target[::-1].ravel()  # a diphone is a right half, then a left half
    if columns is None:  # compare some units with others of their diphone
        sample = np.arange(0, len(starts), len(starts) // _SAMPLED_PAIRS + 1)
        others = firsts[diphones[sample]] + firsts[diphones[sample] + 1] - 1 - sample
        pairs = starts.take([sample, others], mode="clip")
        differences = [np.not_equal(*corpus.features[pairs + side]).sum(axis=0) for side in (0, 1)]
        dearest = np.argsort(-np.concatenate(differences) * halves, kind="stable")
        columns = dearest[:_PRESELECTION_COLUMNS]

    shares = halves[columns] * weights.target_step
    oddness = corpus.oddness.take(starts) + corpus.oddness.take(starts + 1)
    step = float(shares.sum() + oddness.max(initial=1)) / 65000  # so that a sum fits 16 bits
    # numpy asks for huge pages, which make a large array quicker to read, and numba does not.
    picked = np.zeros((-(-len(starts) // LANES), _PRESELECTION_COLUMNS, LANES), np.uint8)
    _pick_columns(corpus.features, starts, columns, picked)
    return Preselection(
        phone_count,
        firsts,
        starts,
        picked,
        np.pad((oddness / step).astype(np.uint16), (0, -len(starts) % LANES)).reshape(-1, LANES),
        columns,
        np.round(shares / step).astype(np.uint16),
        step,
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
def _pick_columns(
    features: Integers, starts: Integers, columns: Integers, picked: Integers
) -> None:
    # First in the corpus's order, since short rows are quicker to fetch from all over memory.
    width, flat = features.shape[1], features.reshape(features.size)
    rows = np.empty((len(features), _PRESELECTION_COLUMNS), np.uint8)
    for phone in range(len(features) - 1):
        for k in range(_PRESELECTION_COLUMNS):
            rows[phone, k] = flat[unsigned(phone * width + columns[k])]
    for i in range(len(starts)):
        prefetch(rows, starts[min(i + 32, len(starts) - 1)])
        phone, block, lane = unsigned(starts[i]), unsigned(i // LANES), unsigned(i % LANES)
        for k in range(_PRESELECTION_COLUMNS):
            picked[block, k, lane] = rows[phone, k]


@uncached_helper
def preselection_costs(
    preselection: Preselection, wanted: Integers, low: int, high: int
) -> Integers:
    """Rough target costs of the units `low` to `high`, (high - low,) uint16 in steps."""
    features, oddness, first = preselection.features, preselection.oddness, low // LANES
    steps = np.empty(((high + LANES - 1) // LANES - first, LANES), np.uint16)
    for block in range(len(steps)):
        stored = unsigned(first + block)
        if block + 2 < len(steps):
            prefetch(features, first + block + 2)
        for i in range(LANES):
            steps[block, i] = oddness[stored, i]
        for k in range(features.shape[1]):
            value, weight = wanted[preselection.columns[k]], preselection.weights[k]
            for i in range(LANES):
                steps[block, i] += weight * (features[stored, k, i] != value)
    return steps.reshape(steps.size)[low % LANES : high - first * LANES]
