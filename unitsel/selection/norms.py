"""What is usual, in one voice, for a phone in its symbolic context: duration, pitch and level."""

import numpy as np

from unitsel.arrays import Floats, Integers
from unitsel.kernels import brief
from unitsel.selection.targets import COLUMN_NAMES

DURATION, PITCH, LEVEL = range(3)  # log of frames; packed pitch steps; packed energy steps
CELLS = 1024  # for each term
# A norm is a sum of terms, each looked up by the values of two features. They are part of
# the voice format.
TERMS = (
    ("phone", "stress"),
    ("phone", "voicing"),
    ("manner", "manner-1"),
    ("manner", "manner+1"),
    ("manner", "syllables_to_phrase_end"),
    ("manner", "position_in_word"),
    ("manner", "accent"),
    ("accent-1", "position_in_syllable"),
    ("final_tone", "syllables_to_phrase_end"),
    ("accents_since_break", "accents_to_break"),
    ("tone", "position_in_phrase"),
    ("is_content", "stress"),
)
_FIRST, _SECOND = (np.array([COLUMN_NAMES.index(term[i]) for term in TERMS]) for i in (0, 1))


@brief
def cells(features: Integers) -> Integers:
    """For each phone and term, its row in a table of norms."""
    rows = np.empty((len(features), len(_FIRST)), np.int64)
    for phone in range(len(features)):
        for term in range(len(_FIRST)):
            first, second = features[phone, _FIRST[term]], features[phone, _SECOND[term]]
            rows[phone, term] = CELLS * term + (first & 63) * 16 + (second & 15)
    return rows


@brief
def expected(table: Floats, features: Integers) -> Floats:
    """Shape (phones, 3), indexed by DURATION, PITCH and LEVEL. The last row is the constant."""
    rows, sums = cells(features), np.zeros((len(features), 3), np.float32)
    for phone in range(len(rows)):
        for column in range(3):
            for term in range(rows.shape[1]):
                sums[phone, column] += table[rows[phone, term], column]
            sums[phone, column] += table[-1, column]
    return sums
