"""Finds and prices the candidates of every level.

A target of n phones has half-phones 1 to 2n - 2: it runs from the middle of its first silence to
the middle of its last. Half-phone numbers are called positions in the target and units in the
corpus.
"""

from typing import NamedTuple

import numpy as np

from unitsel.arrays import Booleans, Floats, Integers
from unitsel.kernels import inner, kernel, unsigned, variable
from unitsel.selection.corpus import Corpus, Sketches
from unitsel.selection.intrinsics import mismatch, prefetch
from unitsel.selection.targets import Target
from unitsel.selection.weights import Weights
from unitsel.voice.index import SORT_DEPTH, Level

# The most matches that are priced, in N. Diphones are chosen by their sketches, and the rest by
# how much right context they share.
_PRICED_DIPHONES, _PRICED_LONG, _PRICED_HALVES = 1.5, 0.75, 12
_LONG_SHARE = 4  # a long target keeps N / _LONG_SHARE candidates
_LOOK_AHEAD = 8
_ANY_COST = 1e30
_HALF_PHONE, _DIPHONE, _SYLLABLE, _WORD, _PHRASE, _SEQUENCE = map(variable, Level)
Row = tuple[int, int, int, int, float]  # one candidate of a Lattice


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
    features, oddness, wanted, shares = (
        corpus.features,
        corpus.oddness,
        target.features,
        weights.target,
    )
    costs, first = np.empty(len(starts)), position // 2
    for i in range(-_LOOK_AHEAD, len(starts)):
        # The rows lie far apart, and waiting for each takes longer than pricing it.
        if i + _LOOK_AHEAD < len(starts):
            later = starts[i + _LOOK_AHEAD]
            prefetch(oddness, later)
            for step in range((position % 2 + length + 1) // 2):
                prefetch(features, later + step)
        if i >= 0:
            steps, odd = 0, 0.0
            for half in range(position, position + length):
                phone = starts[i] + (half >> 1) - first
                steps += mismatch(features, phone, wanted, half >> 1, shares, half & 1)
                odd += oddness[phone]
            costs[i] = steps * weights.target_step + odd
    return costs


@inner
def _add_misses(
    costs: Floats, wishes: Wishes, position: int, length: int, starts: Integers
) -> None:
    """Add what it costs that units miss the wanted duration and pitch."""
    wanted, measured = wishes
    for half in range(position, position + length if len(wanted) else 0):
        for column in range(2):
            wish = wanted[half // 2, column]
            for i in range(len(starts)):
                phone = min(starts[i] + half // 2 - position // 2, len(measured) - 1)
                miss = abs(wish - measured[phone, column])
                costs[i] += 0.0 if np.isnan(miss) else miss


@inner
def _promising_diphones(
    corpus: Corpus, sketches: Sketches, target: Target, weights: Weights, wishes: Wishes, phone: int
) -> tuple[Integers, int]:
    """The units whose sketches leave them a chance, and how many usable ones there are."""
    firsts, features, oddness, columns, shares = sketches
    position, two, width = 2 * phone + 1, variable(2), target.features.shape[1]
    wanted = np.empty((1, len(columns)), np.uint8)
    for i, column in enumerate(columns):
        is_second = int(column >= width)
        wanted[0, i] = target.features[phone + is_second, column - is_second * width]
    left, right = target.phones[phone], target.phones[phone + 1]
    low, high = firsts[0, left, right], firsts[1, left, right]
    starts, least = np.empty(high - low, np.int64), np.empty(high - low)
    sequences, step = corpus.sequences, weights.target_step
    for i in range(high - low):
        row = unsigned(low + i)
        starts[i] = sequences[row]
        least[i] = mismatch(features, low + i, wanted, 0, shares, 0) * step + oddness[row]
    _add_misses(least, wishes, position, two, starts)
    best, lowest, usable = 0, _ANY_COST, 0
    for i in range(len(least)):
        usable += least[i] < _ANY_COST
        if least[i] < lowest:
            best, lowest = i, least[i]
    worst = _ANY_COST
    if usable and weights.margin > 0:
        price = _prices(corpus, target, weights, position, two, starts[best : best + 1])
        _add_misses(price, wishes, position, two, starts[best : best + 1])
        worst = price[0] + weights.margin
    return starts[
        : keep_cheapest(starts, least, worst, int(_PRICED_DIPHONES * weights.candidates))
    ], usable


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
    for entry in range(low, high):
        start = table[entry]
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

    With `keep` 0, add all. `starts` is overwritten.
    """
    position, length, level = kind
    costs = _prices(corpus, target, weights, position, length, starts)
    _add_misses(costs, wishes, position, length, starts)
    count = len(starts)
    if keep > 0:
        worst = _ANY_COST
        for i in range(count if weights.margin > 0 else 0):
            worst = min(worst, costs[i] + weights.margin)
        count = keep_cheapest(starts, costs, worst, keep)
    for i in range(count):
        rows.append((position, length, 2 * starts[i] + position % 2, level, costs[i]))


@inner
def keep_cheapest(items: Integers, costs: Floats, worst: float, most: int) -> int:
    """Move the `most` cheapest that cost at most `worst` to the front, in order; count them."""
    count = _keep(items, costs, len(costs), worst)
    if count <= most:
        return count
    worst = _kth_smallest(costs[:count], most - 1)
    count = _keep(items, costs, count, worst)
    for i in range(count - 1, -1, -1):
        if count > most and costs[i] == worst:
            costs[i], most = np.inf, most + 1
    return _keep(items, costs, count, worst)


@inner
def _keep(items: Integers, costs: Floats, count: int, worst: float) -> int:
    kept = unsigned(0)
    for i in range(count):  # without a branch, which would be mispredicted
        cost = costs[i]
        items[kept], costs[kept] = items[i], cost
        kept += unsigned(cost <= worst)
    return variable(kept)


@inner
def _kth_smallest(values: Floats, k: int) -> float:
    """Quickselect without branches; numpy's partition takes numba many seconds to compile."""
    pool, spare, count = values.copy(), np.empty(len(values)), len(values)
    while True:
        pivot, below, above = pool[count // 2], unsigned(0), unsigned(0)
        for i in range(count):
            pool[below] = spare[above] = value = pool[i]
            below, above = below + unsigned(value < pivot), above + unsigned(value > pivot)
        if k < variable(below):
            count = variable(below)
        elif k < count - variable(above):
            return float(pivot)
        else:
            k, count, pool, spare = k - count + variable(above), variable(above), spare, pool


@kernel
def build_lattice(
    corpus: Corpus,
    sketches: Sketches,
    target: Target,
    weights: Weights,
    wishes: Wishes,
    spans: Integers,
) -> Lattice:
    """The lattice of a target whose phones all occur in the corpus.

    Each row of `spans` is a long target: (first phone, phone count, level), sorted by first phone.
    """
    phones, keep = target.phones, weights.candidates
    rows = [(0, 0, 0, 0, 0.0)][:0]
    # ending[p]: for each candidate that stops before position p, the phone in which it stops.
    ending = [[0][:0] for _ in range(2 * len(phones))]
    listed = np.zeros(len(corpus.phones), np.bool_)
    span, one, two = 0, variable(1), variable(2)
    for phone in range(len(phones) - 1):
        position, first_row, ahead = 2 * phone + 1, len(rows), phones[phone:]
        diphone = (position, two, _DIPHONE)
        found, usable = _promising_diphones(corpus, sketches, target, weights, wishes, phone)
        _add_best(rows, corpus, target, weights, wishes, diphone, found, keep)
        successors = _unlisted_successors(
            corpus, rows, first_row, ending[position], ahead[1], listed
        )
        _add_best(rows, corpus, target, weights, wishes, diphone, successors, variable(0))

        while span < len(spans) and spans[span, 0] == phone:
            size, level = spans[span, 1], spans[span, 2]
            tables = (corpus.syllables, corpus.words, corpus.phrases, corpus.sequences)
            long = _matches(
                corpus, tables[level - _SYLLABLE], ahead, size, level, int(_PRICED_LONG * keep)
            )
            kind = (position, 2 * size - 2, level)
            _add_best(
                rows, corpus, target, weights, wishes, kind, long, max(1, keep // _LONG_SHARE)
            )
            span += 1

        if usable < max(1, weights.scarce):
            for side in range(2):
                alone = _matches(
                    corpus, corpus.sequences, ahead[side:], one, _HALF_PHONE, _PRICED_HALVES * keep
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
