"""Chooses units for a target from one voice."""

import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from unitsel.dsp.frames import frame_f0, hop_length
from unitsel.errors import UnitselWarning, VoiceError
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.runtime.kernels import kernel_with_gil
from unitsel.selection.acoustics import NO_ACOUSTIC_TARGETS, AcousticPredictor, AcousticTargets
from unitsel.selection.features import COLUMN_NAMES
from unitsel.selection.lattice import NO_PROSODY_TARGETS, Lattice, ProsodyTargets, build_lattice
from unitsel.selection.matching import longest_match
from unitsel.selection.preselection import prepare_preselection, unit_database
from unitsel.selection.strategies import parse_strategy
from unitsel.selection.targets import Target
from unitsel.selection.viterbi import Path, best_path
from unitsel.selection.weights import compile_weights, unindexed_features
from unitsel.voice.index import ODDITIES, Level
from unitsel.voice.store import StoredVoice

_FAR_FROM_ANY_PITCH = 40.0  # Hz


class Selection(NamedTuple):
    """The chosen candidates, in order."""

    unit: Integers  # the first half-phone of each in the corpus
    length: Integers
    level: Integers
    target_cost: Floats
    join_cost: Floats
    halves: Integers  # the corpus half-phone for each half-phone of the target

    @classmethod
    def whole(cls, halves: Integers) -> "Selection":
        """One stretch of the corpus, at no cost."""
        columns = (halves[:1], [len(halves)], [int(Level.PHRASE)], [0.0], [0.0], halves)
        return cls(*map(np.array, columns))


class Selector:
    """Multi-level unit selection (Latacz, Kong, Mattheyses and Verhelst, 2008) in one voice.

    A `Target` of n phones goes in, and a `Selection` of 2n - 2 half-phones comes out. `settings`
    are those of `voice_settings`.
    """

    def __init__(
        self, voice: StoredVoice, phone_set: PhoneSet, settings: Mapping[str, Any]
    ) -> None:
        index, manifest = voice.index, voice.manifest
        if manifest.phones != [phone.symbol for phone in phone_set.phones]:
            raise VoiceError(f"{voice.folder} was built with another phone set")
        self._index = index
        self._hop = hop_length(manifest.sample_rate)
        nearest_frames = index.marks.take(index.cuts)
        nearest_frames += self._hop // 2
        nearest_frames //= self._hop
        self._edges = index.frames.take(nearest_frames, axis=0, mode="clip")
        self.predictor = AcousticPredictor.of(voice, settings["acoustic"])
        share = settings["acoustic"]["share"] if self.predictor else 0.0
        self._weights = compile_weights(settings, manifest.features, 1 - min(share, 1))
        self._stand_ins = _stand_ins(phone_set, index.phones[index.sequences], voice)
        self._corpus = unit_database(index, self._weights)
        self._preselection = prepare_preselection(self._corpus, self._weights, len(phone_set))
        if missing := unindexed_features(settings, manifest.features):
            warnings.warn(
                f"{voice.folder} was indexed without {', '.join(missing)}, whose weight is ignored:"
                " run `unitsel voice reindex`",
                UnitselWarning,
                stacklevel=2,
            )
        # A voice from another release may have other columns; those unknown here weigh nothing.
        known = {name: number for number, name in enumerate(COLUMN_NAMES)}
        columns = np.array([known.get(name, 0) for name in manifest.features])
        self._columns = None if manifest.features == COLUMN_NAMES else columns
        self._folder, self._sample_rate = voice.folder, manifest.sample_rate
        self._is_voiced = np.array([phone.voiced for phone in phone_set.phones])
        self._prosody_weights = np.array(
            [settings["prosody_targets"][k] for k in ("duration", "pitch")]
        )

    def select(
        self,
        target: Target,
        strategy: str = "multilevel",
        prosody: Floats | None = None,
        acoustics: AcousticTargets | None = None,
    ) -> Selection:
        """The best units from the middle of the target's first silence to that of its last.

        `prosody` (phones, 2) asks for units near these seconds and hertz; 0 stands for any.
        `acoustics` take the place of those that the voice predicts.
        """
        wanted = (
            NO_PROSODY_TARGETS
            if prosody is None
            else ProsodyTargets(self._weigh(prosody), self._measured)
        )
        features = target.features
        if self._columns is not None:
            features = features.take(self._columns, axis=1)
        target = Target(self._stand_ins.take(target.phones), target.opens, features)
        offered, _, is_greedy = parse_strategy(strategy)
        spans = self._longest_spans(target) if is_greedy else _level_spans(target, offered)
        weights = self._weights
        if acoustics is None:
            acoustics = self.predictor.targets(features) if self.predictor else NO_ACOUSTIC_TARGETS
        lattice = build_lattice(
            self._corpus, self._preselection, target, weights, wanted, acoustics, spans
        )
        if is_greedy:
            lattice = _without_alternatives(lattice, spans)
        path = best_path(lattice, self._edges, weights.join, weights.beam, weights.margin)
        selection = _follow(lattice, path)
        if len(selection.halves) != 2 * len(target.phones) - 2:
            raise VoiceError(f"the index of {self._folder} is damaged: a phone cannot be found")
        return selection

    def recorded_sentence(self, key: int) -> Selection | None:
        """The best recording of a sentence, if the corpus has a sound one."""
        index = self._index
        low = index.sentence_keys.searchsorted(np.uint64(key))
        if low == len(index.sentence_keys) or int(index.sentence_keys[low]) != key:
            return None
        first, last = index.sentence_spans[low].astype(np.int64)
        return Selection.whole(np.arange(2 * first + 1, 2 * last + 1))

    @cached_property
    def _measured(self) -> Floats:
        index, hop = self._index, self._hop
        cuts, marks, frames = index.cuts, index.marks, index.frames
        seconds = np.diff(marks[cuts[::2]]).clip(hop) / self._sample_rate
        hertz = frame_f0(frames[marks[cuts[1::2]] // hop])
        # PSOLA cannot give a pitch to a unit that should be voiced and is not.
        is_breathy = index.oddness[:, ODDITIES.index("voicing")] > 0.3
        hertz[((hertz == 0) | is_breathy) & self._is_voiced[index.phones]] = _FAR_FROM_ANY_PITCH
        return self._weigh(np.column_stack([seconds, hertz]))

    def _weigh(self, prosody: Floats) -> Floats:
        octaves = np.log2(np.where(prosody > 0, prosody, np.nan))
        return np.ascontiguousarray(octaves * self._prosody_weights, np.float32)

    def _longest_spans(self, target: Target) -> Integers:
        """Cover the target from the left with the longest runs of phones that the corpus has."""
        spans, first = [], 0
        while first < len(target.phones) - 1:
            size = longest_match(self._corpus, target.phones[first:])
            if size > 2:
                spans.append((first, size, int(Level.SEQUENCE)))
            first += max(1, size - 1)
        return np.array(spans, np.int64).reshape(-1, 3)


@kernel_with_gil
def _level_spans(target: Target, offered: Booleans) -> Integers:
    """(first phone, phone count, level) of each long target, leaving out those of one phone."""
    phones, opens, _ = target
    spans, count = np.empty((len(offered) * len(phones), 3), np.int64), 0
    for first in range(len(phones)):
        for level in range(opens[first] + 1 if phones[first] else 0):
            end = first + 1
            while offered[level] and end < len(phones) and opens[end] < level:
                end += 1
            if first + 1 < end < len(phones):
                spans[count, 0], spans[count, 1], spans[count, 2] = first, end - first, level
                count += 1
    return spans[:count]


@kernel_with_gil
def _follow(lattice: Lattice, path: Path) -> Selection:
    rows = path.candidates
    chosen, costs, count = np.empty((3, len(rows)), np.int64), np.empty(len(rows)), 0
    for i, row in enumerate(rows):
        chosen[0, i], chosen[1, i] = lattice.unit[row], lattice.length[row]
        chosen[2, i], costs[i] = lattice.level[row], lattice.cost[row]
        count += chosen[1, i]
    halves, count = np.empty(count, np.int64), 0
    for i in range(len(rows)):
        for half in range(chosen[0, i], chosen[0, i] + chosen[1, i]):
            halves[count] = half
            count += 1
    return Selection(chosen[0], chosen[1], chosen[2], costs, path.join_costs, halves)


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
