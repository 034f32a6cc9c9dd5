"""Finds runs of phones in the sorted tables of a corpus."""

import numpy as np

from unitsel.runtime.arrays import Integers
from unitsel.runtime.kernels import kernel, uncached_helper, variable
from unitsel.selection.search.preselection import UnitDatabase
from unitsel.voice.index import SORT_DEPTH, Level

_SYLLABLE, _PHRASE, _SEQUENCE = map(variable, (Level.SYLLABLE, Level.PHRASE, Level.SEQUENCE))


@uncached_helper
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


@uncached_helper
def matches(
    corpus: UnitDatabase, table: Integers, wanted: Integers, size: int, level: int, limit: int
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
def longest_match(corpus: UnitDatabase, wanted: Integers) -> int:
    """How many of the first phones of `wanted` stand together somewhere in the corpus."""
    size = 1
    while size < len(wanted):
        if not len(
            matches(corpus, corpus.sequences, wanted, size + 1, _SEQUENCE, len(corpus.phones))
        ):
            break
        size += 1
    return size
