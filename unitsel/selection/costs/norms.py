"""What is usual, in one voice, for a phone in its symbolic context: duration, pitch and level."""

import numpy as np

from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel_with_gil
from unitsel.selection.targets.features import COLUMN_NAMES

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
_IS_BY_PHONE = np.array([first == "phone" for first, _ in TERMS])


@kernel_with_gil
def cells(features: Integers) -> Integers:
    """Each phone's rows in a table of norms, shape (phones, len(TERMS))."""
    rows = np.empty((len(features), len(_FIRST)), np.int64)
    for phone in range(len(features)):
        for term in range(len(_FIRST)):
            first, second = features[phone, _FIRST[term]], features[phone, _SECOND[term]]
            if _IS_BY_PHONE[term]:
                # Its second feature is below 4 or absent, which leaves two bits for the phone.
                second ^= (first >> 6) << 2
            rows[phone, term] = CELLS * term + (first & 63) * 16 + (second & 15)
    return rows


@kernel_with_gil
def expected(table: Floats, features: Integers) -> Floats:
    """Shape (phones, 3), indexed by DURATION, PITCH and LEVEL. The last row is the constant."""
    rows, sums = cells(features), np.zeros((len(features), 3), np.float32)
    for phone in range(len(rows)):
        for column in range(3):
            for term in range(rows.shape[1]):
                sums[phone, column] += table[rows[phone, term], column]
            sums[phone, column] += table[-1, column]
    return sums
