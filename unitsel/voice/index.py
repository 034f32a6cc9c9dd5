"""The arrays that describe a corpus, and the checks that make them safe to index with."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import WIDTH
from unitsel.runtime.arrays import VECTOR_BYTES, Booleans, Floats, Integers

SORT_DEPTH = 32  # the lookup tables are sorted by this many phones
FEATURE_BLOCK = VECTOR_BYTES  # rows of features are padded to a multiple of this
NORM_ROWS = 12 * 1024 + 1
ODDITIES = ("duration", "spectrum", "level", "pitch", "voicing", "confusion", "alignment")


class Level(IntEnum):
    """The size of a unit."""

    HALF_PHONE = 0
    DIPHONE = 1
    SYLLABLE = 2
    WORD = 3
    PHRASE = 4
    SEQUENCE = 5  # any run of phones


class Index(NamedTuple):
    """A corpus of n phones, recording after recording. Phone p has half-phones 2p and 2p + 1."""

    phones: Integers  # (n,) numbers in the phone set
    opens: Integers  # (n,) the highest Level that starts here; a silence opens a phrase
    features: Integers  # (n, features) symbolic
    oddness: Floats  # (n, len(ODDITIES))
    norms: Floats  # see unitsel.selection.costs.norms
    usable: Booleans  # (n,)
    cuts: Integers  # (2n + 1,) the pitch mark at which each half-phone starts
    sequences: Integers  # usable phones, sorted by the phones from there on
    syllables: Integers  # those of `sequences` that start a syllable
    words: Integers
    phrases: Integers
    sentence_keys: Integers  # (s,) sorted hashes of the recorded sentences
    sentence_spans: Integers  # (s, 2) the silences before and after each
    marks: Integers  # (m,) sample numbers
    voiced: Booleans  # (m,)
    frames: Integers  # (f, 16), see unitsel.dsp.frames
    recording_starts: Integers  # (r,) the first sample of each recording

    def without(self, excluded: Booleans) -> "Index":
        """The same index, but that these phones are no longer usable."""
        usable, so_far = self.usable & ~excluded, np.cumsum(excluded)
        first, last = self.sentence_spans.T
        is_whole = so_far[last - 1] == so_far[first]
        changed = {
            "usable": usable,
            "sentence_keys": self.sentence_keys[is_whole],
            "sentence_spans": self.sentence_spans[is_whole],
        }
        for name in ("sequences", "syllables", "words", "phrases"):
            changed[name] = getattr(self, name)[usable[getattr(self, name)]]
        for array in changed.values():
            array.flags.writeable = False  # as a stored one is, or numba compiles the search again
        return self._replace(**changed)

    def speech_samples(self, counted: Booleans) -> int:
        """The length of those of these phones that are no silences."""
        return int(np.diff(self.marks[self.cuts[::2]])[counted & (self.phones > 0)].sum())

    def phones_in(self, recording: int, span: tuple[float, float] | None = None) -> slice:
        """The phones of a recording, or those that overlap a span of its samples."""
        # Two silences meet only where one recording ends and the next begins.
        is_silent = self.phones == 0
        firsts = np.r_[0, 1 + np.flatnonzero(is_silent[:-1] & is_silent[1:]), len(is_silent)]
        first, end = firsts[recording : recording + 2].tolist()
        if span is None:
            return slice(first, end)
        low, high = np.searchsorted(
            self.marks[self.cuts[2 * first + 2 : 2 * end + 2 : 2]],
            self.recording_starts[recording] + np.array(span),
            "right",
        )
        return slice(first + int(low), min(first + int(high) + 1, end))


TYPES = {
    "phones": ("u1", 1),
    "opens": ("u1", 1),
    "features": ("u1", 2),
    "oddness": ("<f4", 2),
    "norms": ("<f4", 2),
    "usable": ("?", 1),
    "cuts": ("<i4", 1),
    "sequences": ("<i4", 1),
    "syllables": ("<i4", 1),
    "words": ("<i4", 1),
    "phrases": ("<i4", 1),
    "sentence_keys": ("<u8", 1),
    "sentence_spans": ("<i4", 2),
    "marks": ("<i8", 1),
    "voiced": ("?", 1),
    "frames": ("i1", 2),
    "recording_starts": ("<i8", 1),
}


def find_fault(
    index: Index, *, phone_count: int, feature_count: int, sample_count: int, hop: int
) -> str | None:
    """The name of an array that a kernel could not safely use, if there is one."""
    for name, array in index._asdict().items():
        kind, dimensions = TYPES[name]
        if array.dtype != np.dtype(kind) or array.ndim != dimensions or np.isfortran(array):
            return name
    count = len(index.phones)
    shapes = {
        "opens": (count,),
        "features": (count, feature_count),
        "oddness": (count, len(ODDITIES)),
        "norms": (NORM_ROWS, 3),
        "usable": (count,),
        "cuts": (2 * count + 1,),
        "sentence_spans": (len(index.sentence_keys), 2),
        "voiced": index.marks.shape,
        "frames": (sample_count // hop + 1, WIDTH),
    }
    for name, shape in shapes.items():
        if getattr(index, name).shape != shape:
            return name
    limits = dict.fromkeys(("sequences", "syllables", "words", "phrases", "sentence_spans"), count)
    limits |= {
        "phones": phone_count,
        "opens": len(Level),
        "cuts": len(index.marks),
        "marks": sample_count + 1,
    }
    for name, limit in limits.items():
        array = getattr(index, name)
        if name in ("cuts", "marks"):  # they are long, and must rise anyway
            array = np.concatenate([array[:1], array[-1:]])
        if array.size and not 0 <= array.min() <= array.max() < limit:
            return name
    is_valid = {
        "phones": count > 2 and index.phones[0] == index.phones[-1] == 0,
        "features": feature_count > 0 and feature_count % FEATURE_BLOCK == 0,
        "oddness": count > 0 and 0 <= index.oddness.min() <= index.oddness.max() < 1000,
        "norms": (np.abs(index.norms) < 1000).all(),
        "cuts": (index.cuts[1:] >= index.cuts[:-1]).all(),
        "marks": (index.marks[1:] > index.marks[:-1]).all(),
        "sentence_spans": (index.sentence_spans[:, 0] < index.sentence_spans[:, 1]).all(),
        "recording_starts": len(index.recording_starts) > 0,
    }
    return next((name for name, holds in is_valid.items() if not holds), None)


def sort_sequences(phones: Integers) -> Integers:
    """The positions of `phones`, sorted by the SORT_DEPTH phones that start at each."""
    rank = phones.astype(np.int64) + 1
    reach = 1
    while reach < SORT_DEPTH:
        following = np.concatenate([rank[reach:], np.zeros(min(reach, len(rank)), np.int64)])
        rank = np.unique(rank * (rank.max() + 1) + following, return_inverse=True)[1] + 1
        reach *= 2
    return np.argsort(rank, kind="stable").astype(np.int32)
