"""Finds the candidates of every level, with their target costs.

A target of n phones has half-phones 1 to 2n - 2: it runs from the middle of its first silence to
the middle of its last. Half-phone numbers are called positions in the target and units in the
corpus.
"""

from typing import NamedTuple

import numpy as np

from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.intrinsics import mismatch, prefetch
from unitsel.runtime.kernels import kernel, uncached_helper, unsigned, variable
from unitsel.selection.costs.acoustics import AcousticTargets, add_acoustic_costs
from unitsel.selection.costs.weights import Weights
from unitsel.selection.search.matching import matches
from unitsel.selection.search.preselection import Preselection, UnitDatabase, preselection_costs
from unitsel.selection.search.pruning import count_up_to, extremes, keep_cheapest, within
from unitsel.selection.targets.target import Target
from unitsel.voice.index import Level

# The most matches that get a target cost, in N; those that share the most right context.
_SCORED_LONG, _SCORED_HALVES = 0.75, 12
_LONG_SHARE = 4  # a long target keeps N / _LONG_SHARE candidates
_POOR_SHARE = 5  # diphones beyond a third of the margin only fill a list up to N / _POOR_SHARE
_LOOK_AHEAD = 8
# Not literals, for each of which numba would compile the helpers again.
_KEEP_ALL, _ONE_HALF, _TWO_HALVES, _ONE_PHONE = map(variable, (0, 1, 2, 1))
_HALF_PHONE, _DIPHONE, _SYLLABLE = map(variable, (Level.HALF_PHONE, Level.DIPHONE, Level.SYLLABLE))


class ProsodyTargets(NamedTuple):
    """Weighted log durations and pitches, shape (phones, 2); empty if none are asked for."""

    wanted: Floats  # NaN for "any"
    measured: Floats  # of the corpus


NO_PROSODY_TARGETS = ProsodyTargets(np.zeros((0, 2), np.float32), np.zeros((0, 2), np.float32))


class CandidateGroup(NamedTuple):
    """Candidates for the same half-phones."""

    position: int
    length: int
    level: int
    starts: Integers  # the phone of the corpus in which each begins
    costs: Floats


class Lattice(NamedTuple):
    """Candidates in the order of their positions."""

    position: Integers
    length: Integers  # in half-phones
    unit: Integers  # the first half-phone in the corpus
    level: Integers
    cost: Floats


@uncached_helper
def _target_costs(
    corpus: UnitDatabase,
    target: Target,
    weights: Weights,
    position: int,
    length: int,
    starts: Integers,
) -> Floats:
    """The target cost of `length` half-phones from each of the phones `starts`."""
    features, oddness = corpus.features, corpus.oddness
    wanted, shares = target.features, weights.target
    costs, first = np.empty(len(starts)), position // 2
    for i in range(-_LOOK_AHEAD, len(starts)):
        # The rows lie far apart, and waiting for each takes longer than comparing it.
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


@uncached_helper
def _add_prosody_costs(
    costs: Floats, prosody: ProsodyTargets, position: int, length: int, starts: Integers
) -> None:
    """Add what it costs that units miss the wanted duration and pitch."""
    wanted, measured = prosody
    if not len(wanted):
        return
    for half in range(position, position + length):
        for column in range(2):
            value = wanted[half // 2, column]
            for i in range(len(starts)):
                phone = min(starts[i] + half // 2 - position // 2, len(measured) - 1)
                miss = abs(value - measured[phone, column])
                costs[i] += 0.0 if np.isnan(miss) else miss


@uncached_helper
def _preselected_diphones(
    preselection: Preselection,
    target: Target,
    weights: Weights,
    prosody: ProsodyTargets,
    phone: int,
) -> tuple[Integers, int]:
    """The units with the lowest rough costs, and how many there are in all."""
    diphone = target.phones[phone] * preselection.phone_count + target.phones[phone + 1]
    low, high = preselection.firsts[diphone], preselection.firsts[diphone + 1]
    wanted = target.features[phone : phone + 2].reshape(2 * target.features.shape[1])
    steps, units = (
        preselection_costs(preselection, wanted, low, high),
        preselection.starts[low:high],
    )
    step, margin = preselection.step, weights.margin
    starts = within(steps, margin / step if margin > 0 and not len(prosody.wanted) else np.inf)
    costs = np.empty(len(starts))
    for i in range(len(starts)):
        starts[i], costs[i] = units[unsigned(starts[i])], steps[unsigned(starts[i])] * step
    _add_prosody_costs(costs, prosody, 2 * phone + 1, _TWO_HALVES, starts)
    most = weights.candidates
    if margin > 0:  # where many units are good, one of them will join well
        good = count_up_to(costs, extremes(costs)[0] + margin / 3)
        most = min(most, max(good, most // _POOR_SHARE, 1))
    return starts[: keep_cheapest(starts, costs, margin, most)], len(units)


@uncached_helper
def _best(
    corpus: UnitDatabase,
    target: Target,
    weights: Weights,
    prosody: ProsodyTargets,
    acoustics: AcousticTargets,
    kind: tuple[int, int, int],
    starts: Integers,
    keep: int,
) -> CandidateGroup:
    """The `keep` cheapest of `starts`, which is overwritten; or all, with _KEEP_ALL."""
    position, length, level = kind
    costs = _target_costs(corpus, target, weights, position, length, starts)
    _add_prosody_costs(costs, prosody, position, length, starts)
    add_acoustic_costs(costs, acoustics, position, length, starts)
    count = keep_cheapest(starts, costs, weights.margin, keep) if keep else len(starts)
    return CandidateGroup(position, length, level, starts[:count], costs[:count])


@kernel
def build_lattice(
    corpus: UnitDatabase,
    preselection: Preselection,
    target: Target,
    weights: Weights,
    prosody: ProsodyTargets,
    acoustics: AcousticTargets,
    spans: Integers,
) -> Lattice:
    """The lattice of a target whose phones all occur in the corpus.

    Each row of `spans` is a long target: (first phone, phone count, level), sorted by first phone.
    """
    phones, keep = target.phones, weights.candidates
    groups = []
    span = 0
    waiting = 0  # the groups before this one have all ended
    for phone in range(len(phones) - 1):
        position, ahead = 2 * phone + 1, phones[phone:]
        diphone = (position, _TWO_HALVES, _DIPHONE)
        found, known = _preselected_diphones(preselection, target, weights, prosody, phone)
        chosen = _best(corpus, target, weights, prosody, acoustics, diphone, found, keep)
        groups.append(chosen)
        while groups[waiting].position + groups[waiting].length < position:
            waiting += 1
        reached = _reached(groups, waiting, position)
        successors = _unlisted_successors(corpus, reached, ahead[1], chosen.starts)
        groups.append(
            _best(corpus, target, weights, prosody, acoustics, diphone, successors, _KEEP_ALL)
        )

        while span < len(spans) and spans[span, 0] == phone:
            size, level = spans[span, 1], spans[span, 2]
            tables = (corpus.syllables, corpus.words, corpus.phrases, corpus.sequences)
            limit, kept = int(_SCORED_LONG * keep), max(1, keep // _LONG_SHARE)
            long = matches(corpus, tables[level - _SYLLABLE], ahead, size, level, limit)
            kind = (position, 2 * size - 2, level)
            if len(long):
                groups.append(_best(corpus, target, weights, prosody, acoustics, kind, long, kept))
            span += 1

        if known >= max(1, weights.scarce):
            continue
        for side in range(2):
            limit = _SCORED_HALVES * keep
            alone = matches(corpus, corpus.sequences, ahead[side:], _ONE_PHONE, _HALF_PHONE, limit)
            kind = (position + side, _ONE_HALF, _HALF_PHONE)
            groups.append(_best(corpus, target, weights, prosody, acoustics, kind, alone, keep))
            if side == 0:
                # A path must be able to go on in its own recording up to the phone's end.
                groups.append(
                    _best(corpus, target, weights, prosody, acoustics, kind, reached, _KEEP_ALL)
                )
    return _flatten(groups, weights.levels)


@uncached_helper
def _reached(groups: list[CandidateGroup], first: int, position: int) -> Integers:
    """For each candidate that stops before `position`, the phone in which it stops."""
    count = 0
    for i in range(first, len(groups)):
        count += len(groups[i].starts)
    phones, count = np.empty(count, np.int64), 0
    for i in range(first, len(groups)):
        start, length, _, starts, _ = groups[i]
        if start + length == position:
            for k in range(len(starts)):
                phones[count] = starts[k] + (start % 2 + length) // 2
                count += 1
    return phones[:count]


@uncached_helper
def _unlisted_successors(
    corpus: UnitDatabase, reached: Integers, second: int, chosen: Integers
) -> Integers:
    """Those of the phones `reached` that `second` follows and that pruning dropped."""
    phones, usable = corpus.phones, corpus.usable
    missing, count = np.empty(len(reached), np.int64), 0
    for i in range(len(reached)):
        phone, after = reached[i], reached[i] + 1
        if after < len(phones) and phones[after] == second and usable[after]:
            listed = 0  # counting vectorises, and searching does not
            for k in range(len(chosen)):
                listed += chosen[k] == phone
            for k in range(count):
                listed += missing[k] == phone
            missing[count] = phone
            count += listed == 0
    return missing[:count]


@uncached_helper
def _flatten(groups: list[CandidateGroup], factors: Floats) -> Lattice:
    count = 0
    for group in groups:
        count += len(group.starts)
    table, costs, row = np.empty((4, count), np.int64), np.empty(count), 0
    for position, length, level, starts, own in groups:
        for i in range(len(starts)):
            table[0, row], table[1, row], table[3, row] = position, length, level
            table[2, row], costs[row] = 2 * starts[i] + position % 2, own[i] * factors[level]
            row += 1
    return Lattice(table[0], table[1], table[2], table[3], costs)
