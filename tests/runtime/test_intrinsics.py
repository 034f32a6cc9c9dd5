"""The hand-written LLVM does what the plain code does."""

import numba
import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from unitsel.runtime.arrays import VECTOR_BYTES
from unitsel.runtime.intrinsics import mismatch, plain_mismatch, plain_prefetch, prefetch


@numba.njit
def both_ways(found, wanted, weights, row):
    prefetch(found, row + 10**6)
    plain_prefetch(found, row + 10**6)
    arguments = (found, row, wanted, 2 - row, weights, row % 2)
    return mismatch(*arguments), plain_mismatch(*arguments)


@given(st.integers(0, 10_000), st.integers(1, 6), st.integers(0, 2))
def test_mismatches_are_summed_alike(seed, blocks, row):
    random, width = np.random.default_rng(seed), blocks * VECTOR_BYTES
    found, wanted = random.choice([0, 1, 128, 255], (2, 3, width)).astype(np.uint8)
    weights = random.integers(0, 65536 // width, (2, width)).astype(np.uint16)
    expected = int(weights[row % 2][found[row] != wanted[2 - row]].sum())
    assert both_ways(found, wanted, weights, row) == (expected, expected)
