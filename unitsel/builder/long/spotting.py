"""Finds each sentence of a text in a long recording, whatever else is in either.

The phones are recognised freely. Runs that the text has too become anchors, and each sentence is
then aligned near its own, with any speech allowed before and after it (Moreno and others, 1998).
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from unitsel.builder.alignment.acoustic_model import STATES, AcousticModel, alignment_features
from unitsel.builder.alignment.agreement import disagreement, is_wrong
from unitsel.builder.alignment.aligner import Gap, Slot, align, make_graph
from unitsel.builder.alignment.transcript import Transcript
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel

_BLOCK = 6000  # frames
_RUN = 5  # phones that make an anchor
_MOST_PLACES = 3  # in the text, of a run that can anchor
_PHONE_COST = 12.0  # nats, for starting a phone in free recognition
_ANY_SPEECH_COST = 0.22  # of the contrast between right and wrong phones, for each frame
_SHORT = 20  # phones
_SLOWEST = 25  # frames a phone
_SLACK = 150  # frames
MARGIN = 15  # frames of silence kept around a sentence


def spot_sentences(mel: Floats, sentences: Sequence[Transcript], model: AcousticModel) -> Integers:
    """The first frame and the end of each sentence; equal if it was not found."""
    written = [s.graph.phone[(s.graph.variant == 0) & (s.graph.phone > 0)] for s in sentences]
    limits = np.cumsum([0, *map(len, written)])
    places, times = _anchors(np.concatenate(written), *_recognise(mel, model))
    spans, reached = np.zeros((len(sentences), 2), np.int64), 0
    anchored = np.searchsorted(places, limits)
    reaches = _SLOWEST * np.diff(limits) + _SLACK

    def spot(number: int, low: int, high: int) -> int:
        window = mel[low : min(high, low + 2 * reaches[number])]
        if span := _spot(window, sentences[number], model):
            spans[number] = low + np.array(span)
        return int(spans[number, 1])

    for number, (first, last) in enumerate(pairwise(anchored)):
        if last > first:  # a retake comes later, so the last anchor is the one to trust
            earlier = times[first - 1] if first else 0
            low = max(reached - MARGIN, earlier, times[last - 1] - reaches[number])
            high = times[last] + _SLACK if last < len(times) else len(mel)
            reached = spot(number, low, min(high, times[last - 1] + reaches[number])) or reached
    # The others get what is left, or an unread heading would take the words after it.
    starts = np.where(spans[:, 1] > 0, spans[:, 0], len(mel))
    reached, following = 0, np.minimum.accumulate(starts[::-1])[::-1]
    for number in range(len(sentences)):
        reached = spans[number, 1] or spot(number, reached, following[number]) or reached
    return _with_margins(spans, len(mel))


def _recognise(mel: Floats, model: AcousticModel) -> tuple[Integers, Integers]:
    """The phones that are heard, without silences, and the frame at which each starts."""
    blocks = (mel[start : start + _BLOCK] for start in range(0, len(mel), _BLOCK))
    path = np.concatenate([_free_path(model.scores(alignment_features(b))) for b in blocks])
    phones = path // STATES
    starts = np.flatnonzero((np.diff(phones, prepend=-1) != 0) & (phones > 0))
    return phones[starts], starts


@kernel
def _free_path(scores: Floats) -> Integers:
    """The state of each frame, when any phone may follow any other."""
    frames, states = scores.shape
    sources, total = np.zeros((frames, states), np.int16), np.zeros(states)
    for frame in range(frames):
        ended = STATES - 1
        for state in range(STATES - 1, states, STATES):
            ended = state if total[state] > total[ended] else ended
        entry = total[ended] - _PHONE_COST
        for state in range(states - 1, -1, -1):
            source, arrival = (state - 1, total[state - 1]) if state % STATES else (ended, entry)
            sources[frame, state] = source if arrival > total[state] else state
            total[state] = max(total[state], arrival) + scores[frame, state]
    path, state = np.empty(frames, np.int64), int(np.argmax(total))
    for frame in range(frames - 1, -1, -1):
        path[frame], state = state, sources[frame, state]
    return path


def _anchors(written: Integers, heard: Integers, starts: Integers) -> tuple[Integers, Integers]:
    """The longest chain of runs that text and speech share, as places in the text and frames."""
    text, speech = (phones.astype(np.uint8).tobytes() for phones in (written, heard))
    places = defaultdict(list)
    for place in range(len(text) - _RUN + 1):
        places[text[place : place + _RUN]].append(place)
    # Patience sorting. Of two takes of the same words, the later one ends up in the chain.
    tops: list[int] = []
    chains: list[tuple] = []
    for at in range(len(speech) - _RUN + 1):
        found = places.get(speech[at : at + _RUN], ())
        for place in reversed(found) if len(found) <= _MOST_PLACES else ():
            length = bisect_left(tops, place)
            tops[length : length + 1] = [place]
            chains[length : length + 1] = [(place, at, chains[length - 1] if length else None)]
    pairs, link = [], chains[-1] if chains else None
    while link:
        pairs.append((link[0] + _RUN // 2, starts[link[1] + _RUN // 2]))
        link = link[2]
    anchors = np.array(pairs[::-1], np.int64).reshape(-1, 2)
    return anchors[:, 0], anchors[:, 1]


def _spot(mel: Floats, sentence: Transcript, model: AcousticModel) -> tuple[int, int] | None:
    if len(mel) < STATES * len(sentence.slots):
        return None
    scores = model.scores(alignment_features(mel))
    best = scores.max(axis=1, keepdims=True)
    contrast = float(np.percentile(best[:, 0] - np.median(scores, axis=1), 50))
    # One more phone stands for any sound. It alone fits a few added frames at each end.
    anything = np.maximum(best - _ANY_SPEECH_COST * contrast, scores[:, :1]).repeat(STATES, axis=1)
    padding = 2 * STATES
    widened = np.pad(np.hstack([scores, anything]), ((padding, padding), (0, 0)))
    widened[:padding, STATES:-STATES] = widened[-padding:, STATES:-STATES] = -1e4
    other = Slot([[scores.shape[1] // STATES]], Gap.LIKELY)
    words = [*sentence.slots[:-1], sentence.slots[-1]._replace(gap=Gap.LIKELY)]
    if (alignment := align(widened, make_graph([other, *words, other]))) is None:
        return None
    own = np.flatnonzero(
        (alignment.word > 0) & (alignment.word <= len(words)) & (alignment.phone > 0)
    )
    start, end = (alignment.boundaries[[own[0], own[-1] + 1]] - padding).clip(0, len(mel))
    measure = disagreement(scores[start:end], sentence.graph) if end > start else 1.0
    if measure is None or (len(own) < _SHORT and not is_wrong(measure)):
        # A few phones beat their decoy somewhere by chance, so they must beat any speech too.
        frames = np.repeat(alignment.phone, np.diff(alignment.boundaries))[padding:][start:end]
        fit = scores[start:end].reshape(end - start, -1, STATES)[np.arange(end - start), frames]
        measure = float(fit.max(axis=1).sum() < anything[start:end, 0].sum())
    return None if is_wrong(measure) else (int(start), int(end))


def _with_margins(spans: Integers, count: int) -> Integers:
    found = spans[spans[:, 1] > spans[:, 0]]
    middles = np.r_[0, (found[:-1, 1] + found[1:, 0]) // 2, count]
    found[:, 0] = np.maximum(found[:, 0] - MARGIN, middles[: len(found)])
    found[:, 1] = np.minimum(found[:, 1] + MARGIN, middles[1 : len(found) + 1])
    spans[spans[:, 1] > spans[:, 0]] = found
    return spans
