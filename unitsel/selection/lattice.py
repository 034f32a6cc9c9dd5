"""Finds and prices the candidates of every level.

A target of n phones has half-phones 1 to 2n - 2: it runs from the middle of its first silence to
the middle of its last. Half-phone numbers are called positions in the target and units in the
corpus.
"""

from typing import NamedTuple

import numpy as np

from unitsel.arrays import Booleans, Floats, Integers
from unitsel.kernels import inner, kernel, prefetch, variable
from unitsel.selection.targets import Target
from unitsel.selection.weights import Weights
from unitsel.voice.index import ODDITIES, SORT_DEPTH, Level

# No more matches than this many times N are priced; those kept share the most right context.
_SCAN_FACTOR = 3
_ODDITY_COUNT = len(ODDITIES)
_LOOK_AHEAD = 8
_LONG_SHARE = 4  # a long target keeps N / _LONG_SHARE candidates
_HALF_PHONE, _DIPHONE, _SYLLABLE, _WORD, _PHRASE, _SEQUENCE = map(variable, Level)
Row = tuple[int, int, int, int, float]  # one candidate of a Lattice


class Corpus(NamedTuple):
    """The parts of an index that the lattice is made from."""

    phones: Integers
    opens: Integers
    features: Integers
    oddness: Floats
    usable: Booleans
    sequences: Integers
    syllables: Integers
    words: Integers
    phrases: Integers


class Wishes(NamedTuple):
    """Weighted log durations and pitches, shape (phones, 2); empty if none are asked for."""

    wanted: Floats  # NaN for "any"
    measured: Floats  # of the corpus


NO_WISHES = Wishes(np.zeros((0, 2), np.float32), np.zeros((0, 2), np.float32))


class Lattice(NamedTuple):
    """Candidates in the order of their positions."""

    position: Integers
    length: Integers  # in half-phones
    unit: Integers  # the first half-phone in the corpus
    level: Integers
    cost: Floats


@inner
def _prices(
    corpus: Corpus, target: Target, weights: Weights, position: int, length: int, starts: Integers
) -> Floats:
    """The target cost of `length` half-phones from each of the phones `starts`."""
    features, oddness, oddness_weights = corpus.features, corpus.oddness, weights.oddness
    costs = np.zeros(len(starts))
    for half in range(position, position + length):
        wanted, feature_weights = target.features[half // 2], weights.target[half % 2]
        for i in range(len(starts)):
            # The rows lie far apart, and waiting for each takes longer than pricing it.
            later = starts[min(i + _LOOK_AHEAD, len(starts) - 1)] + half // 2 - position // 2
            for byte in range(0, len(wanted) + 32, 64):
                prefetch(variable(features.ctypes.data) + later * len(wanted) + byte)
            prefetch(variable(oddness.ctypes.data) + later * oddness.strides[0])
            phone = np.uint64(starts[i] + half // 2 - position // 2)
            # 16-bit sums let one instruction weigh 16 or 32 features.
            mismatch = np.uint16(0)
            for column in range(len(wanted)):
                differs = np.uint16(features[phone, column] != wanted[column])
                mismatch = np.uint16(mismatch + np.uint16(differs * feature_weights[column]))
            cost = mismatch * weights.target_step
            for column in range(_ODDITY_COUNT):
                cost += oddness_weights[column] * oddness[phone, column]
            costs[i] += cost
    return costs


@inner
def _bound(phones: Integers, table: Integers, wanted: Integers, edge: int) -> int:
    """Where the entries of `table` that start with `wanted` begin (`edge` 0) or end (1)."""
    low, high = 0, len(table)
    while low < high:
        middle = (low + high) // 2
        start, order = table[middle], 0
        for step in range(min(len(wanted), SORT_DEPTH)):
            found = variable(phones[start + step]) if start + step < len(phones) else -1
            order = found - variable(wanted[step])
            if order != 0:
                break
        if order < edge:
            low = middle + 1
        else:
            high = middle
    return low


@inner
def _matches(
    corpus: Corpus, table: Integers, wanted: Integers, size: int, level: int, limit: int
) -> Integers:
    """Where the first `size` phones of `wanted` stand, usable and whole at their level."""
    phones, usable, before, past = corpus.phones, corpus.usable, variable(0), variable(1)
    low = _bound(phones, table, wanted[:size], before)
    high = _bound(phones, table, wanted[:size], past)
    if high - low > limit:
        low = min(max(low, _bound(phones, table, wanted, before) - limit // 2), high - limit)
        high = low + limit
    found = np.empty(max(0, high - low), np.int64)
    count = 0
    for start in table[low:high]:
        fits = start + size <= len(phones)
        for step in range(size):
            fits = fits and usable[start + step] and phones[start + step] == wanted[step]
        if fits and _SYLLABLE <= level <= _PHRASE:
            fits = start + size < len(phones) and corpus.opens[start + size] >= level
        if fits:
            found[count] = start
            count += 1
    return found[:count]


@kernel
def longest_match(corpus: Corpus, wanted: Integers) -> int:
    """How many of the first phones of `wanted` stand together somewhere in the corpus."""
    size = 1
    while size < len(wanted):
        if not len(
            _matches(corpus, corpus.sequences, wanted, size + 1, _SEQUENCE, len(corpus.phones))
        ):
            break
        size += 1
    return size


@inner
def _add_best(
    rows: list[Row],
    corpus: Corpus,
    target: Target,
    weights: Weights,
    wishes: Wishes,
    kind: tuple[int, int, int],
    starts: Integers,
    keep: int,
) -> None:
    """Add the `keep` cheapest candidates of one (position, length, level), by first phone.

    With `keep` 0, add all.
    """
    position, length, level = kind
    costs = _prices(corpus, target, weights, position, length, starts)
    if len(wishes.wanted):
        for i in range(len(starts)):
            for step in range(position % 2, position % 2 + length):
                for column in range(2):
                    wish = wishes.wanted[position // 2 + step // 2, column]
                    miss = abs(wish - wishes.measured[starts[i] + step // 2, column])
                    costs[i] += 0.0 if np.isnan(miss) else miss
    worst = 1e30
    if keep > 0 and weights.margin > 0:
        for cost in costs:
            worst = min(worst, cost + weights.margin)
    affordable = 0
    for cost in costs:
        affordable += int(cost <= worst)
    if 0 < keep < affordable:
        worst = kth_smallest(costs, keep - 1)
    ties = keep
    for cost in costs:
        ties -= int(cost < worst)
    for i in range(len(starts)):
        if costs[i] < worst or (costs[i] == worst and ties > 0):
            ties -= int(costs[i] == worst)
            rows.append((position, length, 2 * starts[i] + position % 2, level, costs[i]))


@inner
def kth_smallest(values: Floats, k: int) -> float:
    """Quickselect; numpy's partition takes numba many seconds to compile."""
    pool = np.empty(len(values))
    for i in range(len(values)):
        pool[i] = values[i]
    low, high = 0, len(pool) - 1
    while low < high:
        pivot, i, j = pool[k], low, high
        while i <= j:
            while pool[i] < pivot:
                i += 1
            while pool[j] > pivot:
                j -= 1
            if i <= j:
                pool[i], pool[j] = pool[j], pool[i]
                i, j = i + 1, j - 1
        if j < k:
            low = i
        if k < i:
            high = j
    return float(pool[k])


@kernel
def build_lattice(
    corpus: Corpus, target: Target, weights: Weights, wishes: Wishes, spans: Integers
) -> Lattice:
    """The lattice of a target whose phones all occur in the corpus.

    Each row of `spans` is a long target: (first phone, phone count, level), sorted by first phone.
    """
    phones, keep = target.phones, weights.candidates
    limit = _SCAN_FACTOR * keep
    rows = [(0, 0, 0, 0, 0.0)][:0]
    # ending[p]: for each candidate that stops before position p, the phone in which it stops.
    ending = [[0][:0] for _ in range(2 * len(phones))]
    listed = np.zeros(len(corpus.phones), np.bool_)
    span, one, two = 0, variable(1), variable(2)
    for phone in range(len(phones) - 1):
        position, first_row, ahead = 2 * phone + 1, len(rows), phones[phone:]
        diphone = (position, two, _DIPHONE)
        found = _matches(corpus, corpus.sequences, ahead, two, _DIPHONE, limit)
        _add_best(rows, corpus, target, weights, wishes, diphone, found, keep)
        successors = _unlisted_successors(
            corpus, rows, first_row, ending[position], ahead[1], listed
        )
        _add_best(rows, corpus, target, weights, wishes, diphone, successors, variable(0))

        while span < len(spans) and spans[span, 0] == phone:
            size, level = spans[span, 1], spans[span, 2]
            tables = (corpus.syllables, corpus.words, corpus.phrases, corpus.sequences)
            long = _matches(
                corpus, tables[level - _SYLLABLE], ahead, size, level, limit // _LONG_SHARE
            )
            kind = (position, 2 * size - 2, level)
            _add_best(
                rows, corpus, target, weights, wishes, kind, long, max(1, keep // _LONG_SHARE)
            )
            span += 1

        if len(found) < max(1, weights.scarce):
            for side in range(2):
                alone = _matches(
                    corpus, corpus.sequences, ahead[side:], one, _HALF_PHONE, 4 * limit
                )
                kind = (position + side, one, _HALF_PHONE)
                _add_best(rows, corpus, target, weights, wishes, kind, alone, keep)
                if side == 0:
                    # A path must be able to go on in its own recording up to the phone's end.
                    own = np.array(ending[position])
                    _add_best(rows, corpus, target, weights, wishes, kind, own, variable(0))
        for row in range(first_row, len(rows)):
            start, length, unit, _, _ = rows[row]
            ending[start + length].append((unit + length) >> 1)

    table, costs = np.empty((4, len(rows)), np.int64), np.empty(len(rows))
    for i in range(len(rows)):
        table[0, i], table[1, i], table[2, i], table[3, i], costs[i] = rows[i]
    return Lattice(table[0], table[1], table[2], table[3], costs)


@inner
def _unlisted_successors(
    corpus: Corpus,
    rows: list[Row],
    first_row: int,
    following: list[int],
    second: int,
    listed: Booleans,
) -> Integers:
    """Those of the phones `following` that `second` follows and that pruning dropped."""
    for row in range(first_row, len(rows)):
        listed[rows[row][2] >> 1] = True
    phones, usable = corpus.phones, corpus.usable
    missing = np.empty(len(following), np.int64)
    count = 0
    for phone in following:
        after = phone + 1
        if after < len(phones) and phones[after] == second and usable[after] and not listed[phone]:
            listed[phone] = True
            missing[count] = phone
            count += 1
    for row in range(first_row, len(rows)):
        listed[rows[row][2] >> 1] = False
    for phone in following:
        listed[phone] = False
    return missing[:count]
