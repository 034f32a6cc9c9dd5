"""Forced alignment: HMMs trained from a flat start on the corpus itself."""

from collections.abc import Callable, Sequence
from enum import Enum
from typing import NamedTuple

import numpy as np
from joblib import Parallel, cpu_count, delayed, effective_n_jobs

from unitsel.builder.alignment.acoustic_model import STATES, AcousticModel, estimate_model
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel

# Mixture components in each round of training. With 0, a phone's states share one Gaussian, so
# that its edges cannot learn the sound of its usual neighbours while the alignment is still rough.
SCHEDULE = (0, 0, 0, 0, 1, 1, 1, 2, 2, 4, 4, 8, 8)
_WINDOW_NODES = 300  # of a long recording, only this many phones around the best are searched
_VARIANT_COST = 15.0
_PAUSE_COST = 15.0
_IMPOSSIBLE = -1e30


class Gap(Enum):
    """Whether a pause may follow a word."""

    POSSIBLE = 0
    LIKELY = 1
    CERTAIN = 2


class Slot(NamedTuple):
    """A word to align."""

    variants: Sequence[Sequence[int]]  # phone numbers; the first is the expected one
    gap: Gap = Gap.POSSIBLE


class Graph(NamedTuple):
    """Phone nodes in an order in which every link leads forward. Node 0 is the first silence."""

    phone: Integers
    word: Integers  # for a silence, the word before it
    variant: Integers
    cost: Floats  # of entering
    link_limits: Integers  # node i comes from links[link_limits[i] : link_limits[i + 1]]
    links: Integers


class Alignment(NamedTuple):
    """Segments from the first frame to the last; silences at the ends may be missing."""

    phone: Integers
    word: Integers
    variant: Integers
    boundaries: Integers  # frames; one more than there are segments


def make_graph(slots: Sequence[Slot]) -> Graph:
    nodes = [(0, -1, 0, 0.0)]
    sources: list[list[int]] = [[]]

    def chain(phones: Sequence[int], word: int, variant: int, cost: float, ends: list[int]) -> int:
        for phone in phones:
            nodes.append((phone, word, variant, cost))
            sources.append(ends)
            ends, cost = [len(nodes) - 1], 0.0
        return len(nodes) - 1

    ends = [0]
    for word, slot in enumerate(slots):
        ends = [
            chain(phones, word, variant, _VARIANT_COST * bool(variant), ends)
            for variant, phones in enumerate(slot.variants)
        ]
        if word == len(slots) - 1 or slot.gap is Gap.CERTAIN:
            ends = [chain([0], word, 0, 0.0, ends)]
        elif slot.gap is Gap.LIKELY:
            ends = [*ends, chain([0, 0], word, 0, 0.0, ends)]
        else:  # a shorter silence is the closure of a stop
            ends = [*ends, chain([0, 0, 0, 0], word, 0, _PAUSE_COST, ends)]
    phone, word_numbers, variant_numbers, cost = map(np.array, zip(*nodes, strict=True))
    limits = np.cumsum([0, *map(len, sources)])
    links = np.array([source for group in sources for source in group])
    return Graph(phone, word_numbers, variant_numbers, cost, limits, links)


def align(scores: Floats, graph: Graph) -> Alignment | None:
    """Align frames with these state scores; None if there are too few for the words."""
    path = _decode(scores, graph)
    if len(path) == 0:
        return None
    node = path // STATES
    silent = graph.phone[node] == 0
    starts = np.flatnonzero(np.r_[True, (node[1:] != node[:-1]) & ~(silent[1:] & silent[:-1])])
    first = node[starts]
    return Alignment(
        graph.phone[first], graph.word[first], graph.variant[first], np.r_[starts, len(path)]
    )


def train_model(
    features: Sequence[Floats],
    graphs: Sequence[Graph],
    phone_count: int,
    advance: Callable[[], object] = lambda: None,
) -> AcousticModel:
    """Viterbi training from an even split of the speech. `advance` is called after each round."""
    frames = np.concatenate(features)
    states = [_even_split(*pair) for pair in zip(features, graphs, strict=True)]
    model = estimate_model(frames, np.concatenate(states), phone_count, 0, None)
    with Parallel(min(effective_n_jobs(None), cpu_count()), require="sharedmem") as parallel:
        for components in SCHEDULE:
            batches = [
                range(start, min(start + 50, len(graphs))) for start in range(0, len(graphs), 50)
            ]
            parallel(delayed(_realign)(model, features, graphs, states, batch) for batch in batches)
            model = estimate_model(frames, np.concatenate(states), phone_count, components, model)
            advance()
    return model


def _realign(
    model: AcousticModel,
    features: Sequence[Floats],
    graphs: Sequence[Graph],
    states: list[Integers],
    batch: range,
) -> None:
    for i in batch:
        path = _decode(model.scores(features[i]), graphs[i])
        if len(path):
            states[i] = graphs[i].phone[path // STATES] * STATES + path % STATES


def _even_split(features: Floats, graph: Graph) -> Integers:
    """Share the loud frames evenly among the expected phones; the rest are silence."""
    level = features[:, 0]
    quiet, loud = np.percentile(level, [5, 95])
    is_loud = level > quiet + 0.35 * (loud - quiet)
    # Closures are quiet too, so bridge gaps of up to 120 ms.
    wider = np.convolve(is_loud, np.ones(13))[6:-6] > 0
    speech = np.flatnonzero(np.convolve(~wider, np.ones(13))[6:-6] == 0)
    phones = graph.phone[(graph.variant == 0) & (graph.phone > 0)]
    sequence = (phones[:, None] * STATES + np.arange(STATES)).ravel()
    states = np.zeros(len(features), np.int64)
    states[speech] = sequence[np.arange(len(speech)) * len(sequence) // max(1, len(speech))]
    return states


@kernel
def _decode(scores: Floats, graph: Graph) -> Integers:
    """The state (node * STATES + 0, 1 or 2) of each frame; empty if the end cannot be reached."""
    phone, _, _, cost, limits, links = graph
    frames, nodes = len(scores), len(phone)
    width = min(nodes, _WINDOW_NODES)
    # How each state was reached: 0 from itself, k from the state before or from link k - 1.
    steps = np.zeros((frames, width * STATES), np.uint8)
    lowest = np.zeros(frames, np.int64)
    total = np.full(nodes * STATES, _IMPOSSIBLE)
    for node in range(width):
        if node == 0 or links[limits[node]] == 0:
            total[node * STATES] = scores[0, phone[node] * STATES] - cost[node]

    low = 0
    for frame in range(1, frames):
        lowest[frame], best_node, best_total = low, low, _IMPOSSIBLE
        # Going backwards, each state still sees its sources' totals of the frame before.
        for node in range(low + width - 1, low - 1, -1):
            for part in range(STATES - 1, -1, -1):
                state = node * STATES + part
                best, step = total[state], 0
                if part > 0:
                    if total[state - 1] > best:
                        best, step = total[state - 1], 1
                else:
                    for link in range(limits[node], limits[node + 1]):
                        entry = total[links[link] * STATES + STATES - 1] - cost[node]
                        if entry > best:
                            best, step = entry, link - limits[node] + 1
                total[state] = best + scores[frame, phone[node] * STATES + part]
                steps[frame, state - low * STATES] = step
                if total[state] > best_total:
                    best_node, best_total = node, total[state]
        while low + width < nodes and best_node > low + width // 2:
            total[low * STATES : (low + 1) * STATES] = _IMPOSSIBLE
            low += 1

    state = nodes * STATES - 1
    for link in range(limits[nodes - 1], limits[nodes]):
        if total[links[link] * STATES + STATES - 1] > total[state]:
            state = links[link] * STATES + STATES - 1
    if total[state] < _IMPOSSIBLE / 2:
        return np.zeros(0, np.int64)
    path = np.empty(frames, np.int64)
    for frame in range(frames - 1, -1, -1):
        path[frame] = state
        step = steps[frame, state - lowest[frame] * STATES]
        if step and state % STATES:
            state -= 1
        elif step:
            state = links[limits[state // STATES] + step - 1] * STATES + STATES - 1
    return path


def misfit(scores: Floats, phones: Integers, boundaries: Integers) -> Floats:
    """For each segment, how much better the best state fits than its phone, in nats a frame."""
    starts = np.minimum(boundaries[:-1], len(scores) - 1)
    lengths = np.maximum(1, np.minimum(boundaries[1:], len(scores)) - starts)
    segment = np.repeat(np.arange(len(phones)), lengths)
    frames = np.arange(len(segment)) + np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    own = scores.reshape(len(scores), -1, STATES)[frames, phones[segment]].max(axis=1)
    return np.bincount(segment, scores.max(axis=1)[frames] - own) / lengths
