"""Learns a voice's cost weights by resynthesising recordings that are held out of its corpus.

The chosen units are compared with the held-out speech, half-phone by half-phone, and their joins
with perfect ones. Groups of weights are scaled up and down for as long as that distance falls.
Smoother joins are never bought with units that are further off, as those make words less clear.
"""

import copy
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, cast

import numpy as np
import yaml
from joblib import Parallel, delayed

from unitsel.dsp import frames as packed
from unitsel.errors import VoiceError
from unitsel.language import load_front_end
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.atomic import write_text
from unitsel.runtime.parallel import progress_bar
from unitsel.selection.costs.join_costs import JOIN_COSTS
from unitsel.selection.costs.settings import (
    Settings,
    default_settings,
    own_settings,
    voice_settings,
)
from unitsel.selection.selector import Selector
from unitsel.selection.targets.features import COLUMN_NAMES, FEATURES, Tier
from unitsel.selection.targets.target import Target
from unitsel.voice.manifest import SETTINGS
from unitsel.voice.store import StoredVoice

_STEPS = (2.0, 1.4)
_MOST_HELD_OUT = 0.12  # of the corpus
_FEWEST_PHRASES = 6
_LEAST_GAIN = 0.002  # of the distance; less is chance
# What a difference counts for, beside one dB of spectral distance.
_PER_DECIBEL, _PER_SEMITONE, _PER_LOG_DURATION, _PER_JOIN = 0.2, 0.4, 1.5, 1.0

_SYLLABLE_FEATURES, _WORD_FEATURES = (
    [feature.name for feature in FEATURES if feature.tier == tier]
    for tier in (Tier.SYLLABLE, Tier.WORD)
)
# Oddness is left alone: a clear unit is wanted even where the held-out speech was slurred.
_GROUPS: list[list[tuple[str, str]]] = [
    [("target", name) for name in ("phone",)],
    [("target", name) for name in ("manner", "voicing")],
    [("target", "place")],
    [("target", name) for name in ("stress", "accent", "is_accented")],
    [
        ("target", name)
        for name in _SYLLABLE_FEATURES
        if name.startswith(("onset", "nucleus", "coda"))
    ],
    [("target", name) for name in _SYLLABLE_FEATURES if "_since_" in name or "_to_" in name],
    [("target", name) for name in ("position_in_syllable", "position_in_word", "syllable_phones")],
    [("target", name) for name in _WORD_FEATURES],
    *([("acoustic", name)] for name in ("spectrum", "energy", "pitch", "duration")),
    *(
        [("join", name)]
        for name in (*(cost.name for cost in JOIN_COSTS), "adjacency", "phone_edge")
    ),
]


class TuningOutcome(NamedTuple):
    """Distances on phrases that took no part in the search for weights."""

    before: float
    after: float
    is_kept: bool


class _Distance(NamedTuple):
    """For each half-phone."""

    units: float
    joins: float

    def beats(self, other: "_Distance", share: float) -> bool:
        return self.units <= other.units and sum(self) < sum(other) * (1 - share)


def tune_voice(
    folder: Path, *, phrase_count: int = 200, show_progress: bool = False
) -> TuningOutcome:
    """Write the learnt weights into the voice's settings, if they do better."""
    voice = StoredVoice.open(folder)
    if voice.manifest.features != COLUMN_NAMES:
        raise VoiceError(f"{folder} was indexed by another release: run `unitsel voice reindex`")
    phone_set = load_front_end(voice.manifest.language).phone_set
    rest, phrases = _hold_out(voice, phrase_count)
    fitting, checking = [span for i, span in enumerate(phrases) if i % 3], phrases[::3]
    best: Any = voice_settings(folder)  # its sections are looked up by name
    start, defaults = best, cast(Any, default_settings())
    least = _distance(rest, phone_set, best, fitting)
    # The steps cannot bring back a weight that is far off, so its default is tried first.
    for section, name in itertools.chain(*_GROUPS):
        if best[section][name] != (usual := defaults[section][name]):
            trial = best | {section: best[section] | {name: usual}}
            if (distance := _distance(rest, phone_set, trial, fitting)).beats(least, _LEAST_GAIN):
                least, best = distance, trial
    with (
        progress_bar("Tuning", len(_STEPS) * len(_GROUPS), show_progress) as bar,
        Parallel(n_jobs=2, require="sharedmem") as parallel,
    ):
        for step in _STEPS:
            for group in _GROUPS:
                trials = [_scaled(best, group, factor) for factor in (step, 1 / step)]
                distances = parallel(
                    delayed(_distance)(rest, phone_set, t, fitting) for t in trials
                )
                for trial, distance in zip(trials, distances, strict=True):
                    if distance.beats(least, _LEAST_GAIN / 2):
                        least, best = distance, trial
                bar.update()
    before, after = (_distance(rest, phone_set, settings, checking) for settings in (start, best))
    is_kept = after.beats(before, _LEAST_GAIN)
    if is_kept:
        own = own_settings(folder)
        own |= {section: best[section] for section in ("target", "acoustic", "join")}
        write_text(folder / SETTINGS, yaml.safe_dump(own, sort_keys=False))
    return TuningOutcome(sum(before), sum(after), is_kept)


def _scaled(settings: Any, group: Sequence[tuple[str, str]], factor: float) -> Settings:
    settings = copy.deepcopy(settings)
    for section, name in group:
        settings[section][name] = round(settings[section][name] * factor, 3)
    return settings


def _hold_out(voice: StoredVoice, count: int) -> tuple[StoredVoice, list[tuple[int, int]]]:
    """The voice without some of its phrases, and the silences that bound each of them."""
    index = voice.index
    silences = np.flatnonzero(index.phones == 0)
    is_own = index.usable & ~voice.is_borrowed
    spans = [(a, b) for a, b in itertools.pairwise(silences) if b - a > 5 and is_own[a:b].all()]
    # A donor's units stand in for those that are held out, so a borrowed voice can spare more.
    count = min(count, int((0.5 if voice.manifest.donor else _MOST_HELD_OUT) * len(spans)))
    if count < _FEWEST_PHRASES:
        raise VoiceError(f"{voice.folder} is too small to tune: it has {len(spans)} usable phrases")
    chosen = [spans[i] for i in np.random.default_rng(0).permutation(len(spans))[:count]]
    held_out = np.zeros(len(index.phones), bool)
    for first, last in chosen:
        held_out[first : last + 1] = True
    rest = index.without(held_out)
    return StoredVoice(
        voice.folder, voice.manifest, rest, rest, np.zeros_like(voice.ban_order)
    ), chosen


def _distance(
    voice: StoredVoice,
    phone_set: PhoneSet,
    settings: Settings,
    spans: Sequence[tuple[int, int]],
) -> _Distance:
    index, selector = voice.index, Selector(voice, phone_set, settings)
    corpus = Target(index.phones, index.opens, index.features)
    chosen = [selector.select(_writeable(corpus.between(*span))).halves[1:-1] for span in spans]
    natural = np.concatenate([np.arange(2 * first + 2, 2 * last) for first, last in spans])
    found = np.concatenate(chosen)
    hop = packed.hop_length(voice.manifest.sample_rate)

    def times(halves: Integers) -> Iterator[Integers]:
        return (index.marks[index.cuts[halves + edge]] for edge in (0, 1))

    def sound(samples: Integers) -> Floats:
        return index.frames[(samples + hop // 2) // hop].astype(np.float32)

    (start, end), (true_start, true_end) = times(found), times(natural)
    units = _difference(sound((start + end) // 2), sound((true_start + true_end) // 2))
    units += _PER_LOG_DURATION * np.abs(np.log((end - start + hop) / (true_end - true_start + hop)))
    joins = _difference(sound(end[:-1]), sound(start[1:]))[natural[1:] == natural[:-1] + 1]
    return _Distance(float(units.mean()), _PER_JOIN * float(joins.sum()) / len(units))


def _writeable(target: Target) -> Target:
    return Target(*(array.copy() for array in target))


def _difference(left: Floats, right: Floats) -> Floats:
    step = np.abs(left - right)
    has_pitch = np.minimum(left[:, packed.PITCH], right[:, packed.PITCH]) != packed.VOICELESS
    return (
        packed.CEPSTRUM_STEP * np.linalg.norm(step[:, : packed.CEPSTRA], axis=1)
        + _PER_DECIBEL * packed.ENERGY_STEP * step[:, packed.ENERGY]
        + _PER_SEMITONE * packed.PITCH_STEP * step[:, packed.PITCH] * has_pitch
    )
