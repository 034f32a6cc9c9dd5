"""Chooses units for a target from one voice."""

import itertools
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from unitsel.arrays import Floats, Integers
from unitsel.dsp.frames import frame_f0, hop_length
from unitsel.errors import UnitselError, VoiceError
from unitsel.phones import PhoneSet
from unitsel.selection.corpus import sketch_diphones, weigh_corpus
from unitsel.selection.lattice import (
    NO_WISHES,
    Lattice,
    Wishes,
    build_lattice,
)
from unitsel.selection.matching import longest_match
from unitsel.selection.targets import COLUMN_NAMES, Target
from unitsel.selection.viterbi import best_path
from unitsel.selection.weights import compile_weights
from unitsel.voice.index import ODDITIES, Level
from unitsel.voice.store import StoredVoice

# The levels that each strategy offers besides diphones.
STRATEGIES = {
    "multilevel": (Level.SYLLABLE, Level.WORD, Level.PHRASE),
    "word": (Level.WORD,),
    "diphone": (),
    "nonuniform": (Level.SEQUENCE,),
}
_FAR_FROM_ANY_PITCH = 40.0  # Hz


class Selection(NamedTuple):
    """The chosen candidates, in order."""

    unit: Integers  # the first half-phone of each in the corpus
    length: Integers
    level: Integers
    target_cost: Floats
    join_cost: Floats

    @property
    def halves(self) -> Integers:
        """The corpus half-phone for each half-phone of the target."""
        starts = np.cumsum(self.length) - self.length
        return np.repeat(self.unit - starts, self.length) + np.arange(self.length.sum())


def check_strategy(strategy: str) -> None:
    if strategy not in STRATEGIES:
        raise UnitselError(f"unknown strategy {strategy!r}: choose {', '.join(STRATEGIES)}")


class Selector:
    def __init__(
        self, voice: StoredVoice, phone_set: PhoneSet, settings: Mapping[str, Any]
    ) -> None:
        index, manifest = voice.index, voice.manifest
        if manifest.phones != [phone.symbol for phone in phone_set.phones]:
            raise VoiceError(f"{voice.folder} was built with another phone set")
        self._index = index
        self._hop = hop_length(manifest.sample_rate)
        self._edges = index.frames.take(
            (index.marks.take(index.cuts) + self._hop // 2) // self._hop, axis=0, mode="clip"
        )
        self._weights = compile_weights(settings, manifest.features)
        self._stand_ins = _stand_ins(phone_set, index.phones[index.sequences], voice)
        self._corpus = weigh_corpus(index, self._weights)
        self._sketches = sketch_diphones(self._corpus, self._weights, len(phone_set))
        # A voice from another release may have other columns; those unknown here weigh nothing.
        known = {name: number for number, name in enumerate(COLUMN_NAMES)}
        self._columns = np.array([known.get(name, 0) for name in manifest.features])
        self._folder, self._sample_rate = voice.folder, manifest.sample_rate
        self._level_factors = np.array(
            [settings["levels"].get(level.name.lower(), 1) for level in Level], float
        )
        self._is_voiced = np.array([phone.voiced for phone in phone_set.phones])
        self._wish_weights = np.array([settings["wishes"]["duration"], settings["wishes"]["pitch"]])

    def select(
        self, target: Target, strategy: str = "multilevel", prosody: Floats | None = None
    ) -> Selection:
        """The best units from the middle of the target's first silence to that of its last.

        `prosody` (phones, 2) asks for units near these seconds and hertz; 0 stands for any.
        """
        wishes = NO_WISHES if prosody is None else Wishes(self._weigh(prosody), self._measured)
        features = target.features.take(self._columns, axis=1)
        target = Target(self._stand_ins[target.phones], target.opens, features)
        levels = STRATEGIES[strategy]
        if Level.SEQUENCE in levels:
            spans = self._longest_spans(target)
        else:
            spans = _level_spans(target, levels)
        lattice = build_lattice(self._corpus, self._sketches, target, self._weights, wishes, spans)
        lattice.cost[:] *= self._level_factors[lattice.level]
        if Level.SEQUENCE in levels:
            lattice = _without_alternatives(lattice, spans)
        rows, join_costs = best_path(
            lattice, self._edges, self._weights.join, self._weights.beam, self._weights.margin
        )
        if lattice.length[rows].sum() != 2 * len(target.phones) - 2:
            raise VoiceError(f"the index of {self._folder} is damaged: a phone cannot be found")
        return Selection(
            lattice.unit[rows],
            lattice.length[rows],
            lattice.level[rows],
            lattice.cost[rows],
            join_costs,
        )

    def recorded_sentence(self, key: int) -> Selection | None:
        """The best recording of a sentence, if the corpus has a sound one."""
        index = self._index
        low = index.sentence_keys.searchsorted(np.uint64(key))
        if low == len(index.sentence_keys) or int(index.sentence_keys[low]) != key:
            return None
        first, last = index.sentence_spans[low].astype(np.int64)
        whole = ([2 * first + 1], [2 * (last - first)], [int(Level.PHRASE)], [0.0], [0.0])
        return Selection(*map(np.array, whole))

    @cached_property
    def _measured(self) -> Floats:
        cuts, marks, frames, hop = (
            self._index.cuts,
            self._index.marks,
            self._index.frames,
            self._hop,
        )
        seconds = np.diff(marks[cuts[::2]]).clip(hop) / self._sample_rate
        hertz = frame_f0(frames[marks[cuts[1::2]] // hop])
        # PSOLA cannot give a pitch to a unit that should be voiced and is not.
        is_breathy = self._index.oddness[:, ODDITIES.index("voicing")] > 0.3
        hertz[((hertz == 0) | is_breathy) & self._is_voiced[self._index.phones]] = (
            _FAR_FROM_ANY_PITCH
        )
        return self._weigh(np.column_stack([seconds, hertz]))

    def _weigh(self, prosody: Floats) -> Floats:
        octaves = np.log2(np.where(prosody > 0, prosody, np.nan))
        return np.ascontiguousarray(octaves * self._wish_weights, np.float32)

    def _longest_spans(self, target: Target) -> Integers:
        """Cover the target from the left with the longest runs of phones that the corpus has."""
        spans, first = [], 0
        while first < len(target.phones) - 1:
            size = longest_match(self._corpus, target.phones[first:])
            if size > 2:
                spans.append((first, size, int(Level.SEQUENCE)))
            first += max(1, size - 1)
        return np.array(spans, np.int64).reshape(-1, 3)


def _level_spans(target: Target, levels: tuple[Level, ...]) -> Integers:
    """(first phone, phone count, level) of each long target, leaving out those of one phone."""
    opens, phones = target.opens.tolist(), target.phones.tolist()
    spans = []
    for level in map(int, levels):
        starts = [i for i, highest in enumerate(opens) if highest >= level]
        spans += [
            (first, end - first, level)
            for first, end in itertools.pairwise(starts)
            if end - first > 1 and phones[first]
        ]
    return np.array(sorted(spans), np.int64).reshape(-1, 3)


def _without_alternatives(lattice: Lattice, spans: Integers) -> Lattice:
    """Drop the short candidates that compete with a long one."""
    covered = np.zeros(lattice.position.max() + 1, bool)
    for first, size, _ in spans:
        covered[2 * first + 1 : 2 * (first + size) - 1] = True
    kept = (lattice.level == Level.SEQUENCE) | ~covered[lattice.position]
    return Lattice(*(column[kept] for column in lattice))


def _stand_ins(phone_set: PhoneSet, recorded: Integers, voice: StoredVoice) -> Integers:
    """For each phone, itself or the nearest one that the voice has."""
    present = np.bincount(recorded, minlength=len(phone_set)) > 0
    sounds = [p for p, is_there in zip(phone_set.phones[1:], present[1:], strict=True) if is_there]
    if not sounds or not present[0]:
        raise VoiceError(f"{voice.folder} has no usable speech")
    numbers = [0]
    for phone in phone_set.phones[1:]:
        alike = sorted(
            sounds,
            key=lambda other, phone=phone: (  # type: ignore[misc]
                other.is_vowel != phone.is_vowel,
                other.manner != phone.manner,
                other.voiced != phone.voiced,
                other.place != phone.place,
            ),
        )
        choices = (phone_set.numbers[s] for s in (phone.symbol, *phone.nearest, alike[0].symbol))
        numbers.append(next(number for number in choices if present[number]))
    return np.array(numbers, np.uint8)
