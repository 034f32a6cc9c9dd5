"""Chooses units for a target from one voice."""

import copy
import warnings
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import frame_f0, hop_length
from unitsel.errors import UnitselError, UnitselWarning, VoiceError
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.runtime.kernels import kernel_with_gil
from unitsel.selection.costs.acoustics import (
    NO_ACOUSTIC_TARGETS,
    AcousticPredictor,
    AcousticTargets,
)
from unitsel.selection.costs.settings import Settings
from unitsel.selection.costs.weights import compile_weights, unindexed_features
from unitsel.selection.search.cost_terms import Costs
from unitsel.selection.search.lattice import (
    NO_PROSODY_TARGETS,
    Lattice,
    ProsodyTargets,
    build_lattice,
)
from unitsel.selection.search.matching import longest_match
from unitsel.selection.search.preselection import (
    Preselection,
    UnitDatabase,
    prepare_preselection,
    unit_database,
)
from unitsel.selection.search.steering import (
    Pin,
    pinned_level,
    placed_pins,
    read_pin,
    read_stretch,
    with_pin,
)
from unitsel.selection.search.viterbi import BestPath, best_path
from unitsel.selection.strategies import parse_strategy
from unitsel.selection.targets.features import COLUMN_NAMES
from unitsel.selection.targets.target import Target
from unitsel.voice.index import ODDITIES, Index, Level
from unitsel.voice.locate import bundled_folder
from unitsel.voice.store import StoredVoice

_FAR_FROM_ANY_PITCH = 40.0  # Hz
_KEPT_STOCKS = 4  # each has a copy of the preselection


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


class Search(NamedTuple):
    """A selection, and what it was chosen from."""

    selection: Selection
    lattice: Lattice
    costs: Costs
    pins: dict[int, Pin]  # by the target's phone at which they start


class _Stock(NamedTuple):
    """The units that a search may use."""

    corpus: UnitDatabase
    preselection: Preselection
    stand_ins: Integers


class Selector:
    """Multi-level unit selection (Latacz, Kong, Mattheyses and Verhelst, 2008) in one voice.

    A `Target` of n phones goes in, and a `Selection` of 2n - 2 half-phones comes out.
    """

    def __init__(self, voice: StoredVoice, phone_set: PhoneSet, settings: Settings) -> None:
        index, manifest = voice.unbanned, voice.manifest
        if manifest.phones != [phone.symbol for phone in phone_set.phones]:
            raise VoiceError(f"{voice.folder} was built with another phone set")
        self._voice, self._index, self._phone_set = voice, index, phone_set
        self._hop = hop_length(manifest.sample_rate)
        nearest_frames = index.marks.take(index.cuts)
        nearest_frames += self._hop // 2
        nearest_frames //= self._hop
        self._edges = index.frames.take(nearest_frames, axis=0, mode="clip")
        self.predictor = AcousticPredictor.of(voice, settings["acoustic"])
        share = settings["acoustic"]["share"] if self.predictor else 0.0
        self._weights = compile_weights(settings, manifest.features, 1 - min(share, 1))
        self._whole = self._stock(index)
        self._exclude(voice.ban_order)
        self._pins: Sequence[Pin] = ()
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
        self._is_voiced = np.array([phone.voiced for phone in phone_set.phones])
        self._prosody_weights = np.array(
            [settings["prosody_targets"][k] for k in ("duration", "pitch")]
        )

    def steered(self, avoid: Sequence[str], pin: Sequence[str]) -> "Selector":
        """A copy that avoids some stretches of the recordings, and must use others."""
        selector, order = copy.copy(self), self._ban_order.copy()
        for number, written in enumerate(avoid, int(order.max()) + 1):
            own = order[read_stretch(self._voice, written)]
            own[own == 0] = number
        selector._exclude(order)
        vars(selector).pop("from_words", None)
        selector._pins = [read_pin(self._voice, written) for written in pin]
        for each in selector._pins:
            if order[each.first :][: len(each.phones)].any():
                raise UnitselError(f"cannot both pin and avoid {each.written}")
        return selector

    @cached_property
    def from_words(self) -> "Selector":
        """Without the synthetic recordings of one syllable, which are less clear than words are."""
        index, voice, order = self._index, self._voice, self._ban_order.copy()
        starts = index.marks[index.cuts[1::2]]
        recording = index.recording_starts.searchsorted(starts, "right") - 1
        syllables = np.bincount(recording, (index.opens >= Level.SYLLABLE) & (index.phones > 0))
        is_synthetic = voice.folder.resolve().parent == bundled_folder().resolve()
        is_lone = (syllables[recording] == 1) & (voice.is_borrowed | is_synthetic)
        for pin in self._pins:
            is_lone[pin.first : pin.first + len(pin.phones)] = False
        order[is_lone & (order == 0)] = order.max() + 1
        selector = copy.copy(self)
        selector._exclude(order)
        return selector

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
        return self.search(target, strategy, prosody, acoustics).selection

    def search(
        self,
        target: Target,
        strategy: str,
        prosody: Floats | None = None,
        acoustics: AcousticTargets | None = None,
        places: Sequence[str] = (),
    ) -> Search:
        """As `select`. `places` name the target's phones, for pins.

        A ban takes effect only once a search has chosen a unit that it covers. The search is
        pruned, so fewer units could otherwise change a sentence that never used them.
        """
        wanted = (
            NO_PROSODY_TARGETS
            if prosody is None
            else ProsodyTargets(self._weigh(prosody), self._measured)
        )
        if self._columns is not None:
            target = target._replace(features=target.features.take(self._columns, axis=1))
        if acoustics is None:
            acoustics = (
                self.predictor.targets(target.features) if self.predictor else NO_ACOUSTIC_TARGETS
            )
        columns = self._voice.manifest.features
        corpus = self._index, self._voice.is_borrowed, columns, self._edges
        costs = Costs(*corpus, self._weights, target, wanted, acoustics)
        found = self._search(self._whole, costs, strategy, places)
        while self._has_bans and (hit := self._ban_order[found.selection.halves // 2]).any():
            found = self._search(self._after_ban(int(hit[hit > 0].min())), costs, strategy, places)
        return found

    def recorded_sentence(self, key: int) -> Selection | None:
        """The best recording of a sentence, if the corpus has one that may be used."""
        keys, spans = self._index.sentence_keys, self._index.sentence_spans
        take = keys.searchsorted(np.uint64(key))
        while take < len(keys) and int(keys[take]) == key:
            first, last = spans[take].astype(np.int64)
            if not self._ban_order[first + 1 : last].any():
                return Selection.whole(np.arange(2 * first + 1, 2 * last + 1))
            take += 1
        return None

    def is_pinned(self, target: Target, places: Sequence[str]) -> bool:
        return bool(self._pins) and any(placed_pins(self._pins, target.phones, places))

    def is_excluded(self, unit: int, length: int) -> bool:
        return bool(self._ban_order[unit // 2 : (unit + length + 1) // 2].any())

    def _exclude(self, order: Integers) -> None:
        self._ban_order, self._has_bans = order, bool(order.any())
        self._after_ban = lru_cache(_KEPT_STOCKS)(
            lambda last: self._stock(
                self._index.without((order > 0) & (order <= last)), self._whole
            )
        )

    def _stock(self, index: Index, like: _Stock | None = None) -> _Stock:
        stand_ins = _stand_ins(self._phone_set, index.phones[index.sequences], self._voice)
        corpus = unit_database(index, self._weights, self._voice.is_borrowed)
        phone_count = len(self._phone_set)
        columns = like.preselection.columns if like else None
        return _Stock(
            corpus, prepare_preselection(corpus, self._weights, phone_count, columns), stand_ins
        )

    def _search(self, stock: _Stock, costs: Costs, strategy: str, places: Sequence[str]) -> Search:
        target = Target(stock.stand_ins.take(costs.target.phones), *costs.target[1:])
        offered, _, is_greedy = parse_strategy(strategy)
        pins = dict(placed_pins(self._pins, target.phones, places)) if self._pins else {}
        spans = _longest_spans(stock.corpus, target) if is_greedy else _level_spans(target, offered)
        for phone, pin in pins.items():  # a long unit that a pin cuts would leave a gap
            spans = spans[
                (spans[:, 0] + spans[:, 1] <= phone + 1)
                | (spans[:, 0] >= phone + len(pin.phones) - 1)
            ]
        weights = self._weights
        lattice = build_lattice(
            stock.corpus, stock.preselection, target, weights, costs.prosody, costs.acoustics, spans
        )
        if is_greedy:
            lattice = _without_alternatives(lattice, spans)
        for phone, pin in pins.items():
            size = 2 * len(pin.phones) - 2
            terms, _ = costs.target_terms(2 * phone + 1, size, 2 * pin.first + 1, pinned_level(pin))
            lattice = with_pin(lattice, phone, pin, sum(terms.values()))
        path = best_path(lattice, self._edges, weights.join, weights.beam, weights.margin)
        selection = _follow(lattice, path)
        if len(selection.halves) != 2 * len(target.phones) - 2:
            raise VoiceError(
                f"the index of {self._voice.folder} is damaged: a phone cannot be found"
            )
        return Search(selection, lattice, costs, pins)

    @cached_property
    def _measured(self) -> Floats:
        index, hop = self._index, self._hop
        cuts, marks, frames = index.cuts, index.marks, index.frames
        seconds = np.diff(marks[cuts[::2]]).clip(hop) / self._voice.manifest.sample_rate
        hertz = frame_f0(frames[marks[cuts[1::2]] // hop])
        # PSOLA cannot give a pitch to a unit that should be voiced and is not.
        is_breathy = index.oddness[:, ODDITIES.index("voicing")] > 0.3
        hertz[((hertz == 0) | is_breathy) & self._is_voiced[index.phones]] = _FAR_FROM_ANY_PITCH
        return self._weigh(np.column_stack([seconds, hertz]))

    def _weigh(self, prosody: Floats) -> Floats:
        octaves = np.log2(np.where(prosody > 0, prosody, np.nan))
        return np.ascontiguousarray(octaves * self._prosody_weights, np.float32)


def _longest_spans(corpus: UnitDatabase, target: Target) -> Integers:
    """Cover the target from the left with the longest runs of phones that the corpus has."""
    spans, first = [], 0
    while first < len(target.phones) - 1:
        size = longest_match(corpus, target.phones[first:])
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
        if not phones[first]:
            continue
        for level in range(opens[first] + 1):
            end = first + 1
            while offered[level] and end < len(phones) and opens[end] < level:
                end += 1
            if first + 1 < end < len(phones):
                spans[count, 0], spans[count, 1], spans[count, 2] = first, end - first, level
                count += 1
    return spans[:count]


@kernel_with_gil
def _follow(lattice: Lattice, path: BestPath) -> Selection:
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
