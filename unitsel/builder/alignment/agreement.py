"""Whether a recording says its text, and nothing besides.

Both measures compare the text with rivals under the same sound and the same model, so they do not
rest on how many other rows are wrong.
"""

from collections.abc import Sequence

import numpy as np

from unitsel.builder.alignment.acoustic_model import STATES
from unitsel.builder.alignment.aligner import Graph, Slot, align, make_graph, misfit
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats, Integers

# Keys of `Recording.measures`. UNWRITTEN is followed by the number of a segment.
DISAGREEMENT, SHIFT, CONTRAST, UNWRITTEN = "disagreement", "shift", "contrast", "unwritten@"
WRONG_ABOVE = 0.55
_FEWEST_PHONES = 8  # fewer may sound much the same backwards
_SLACK = 0.1  # of the contrast; no frame fits its own phone best all the time
_MOST_PLACES = 3


def disagreement(scores: Floats, graph: Graph) -> float | None:
    """The misfit of a text, as a share of that of a decoy: its own phones backwards.

    It is under 0.3 if the text is said, and about 1 if not. None if it is too short to tell.
    `scores` are those of `AcousticModel.scores`.
    """
    is_expected = (graph.variant == 0) & (graph.phone > 0)
    if is_expected.sum() < _FEWEST_PHONES:
        return None
    starts = np.flatnonzero(np.diff(graph.word[is_expected])) + 1
    words = np.split(graph.phone[is_expected], starts)
    decoy = make_graph([Slot([word[::-1].tolist()]) for word in reversed(words)])
    own, other = _total_misfit(scores, graph), _total_misfit(scores, decoy)
    return 1.0 if own is None else 0.0 if other is None else round(own / max(other, 1e-6), 3)


def is_wrong(measure: float | None) -> bool:
    return measure is not None and measure > WRONG_ABOVE


def unwritten_speech(
    scores: Floats,
    phones: Integers,
    frames: Integers,
    word_sizes: Sequence[int],
    phone_set: PhoneSet,
) -> dict[str, float]:
    """The CONTRAST between right and wrong phones, in nats, and the worst UNWRITTEN places.

    A word that the text lacks is absorbed by a silence or by the edge of a word. Its size is in
    frames that are wholly other phones, and those that are another vowel count twice.
    `frames` bound the segments `phones`, among which the words have `word_sizes` phones.
    """
    frames = np.maximum.accumulate(frames.clip(0, len(scores)))
    segment = np.repeat(np.arange(len(phones)), np.diff(frames))
    by_phone = scores.reshape(len(scores), -1, STATES).max(axis=2)[frames[0] : frames[-1]]
    own, is_speech = by_phone[np.arange(len(segment)), phones[segment]], phones[segment] > 0
    if not is_speech.any():
        return {}
    best = by_phone.max(axis=1)
    contrast = max(float(np.mean((best - np.median(by_phone[:, 1:], axis=1))[is_speech])), 1.0)
    vowels = [phone.is_vowel for phone in phone_set.phones]
    rivals = np.array([best, by_phone[:, vowels].max(axis=1, initial=-np.inf)])
    sizes = np.bincount(
        segment, ((rivals - own) / contrast - _SLACK).clip(0, 1).sum(0), len(phones)
    )
    ends, is_edge = np.cumsum(word_sizes), phones == 0
    is_edge[np.flatnonzero(phones)[np.r_[ends - word_sizes, ends - 1]]] = True
    pairs = (sizes * is_edge)[:-1] + (sizes * is_edge)[1:]
    worst = np.argsort(-pairs, kind="stable")[:_MOST_PLACES]
    places = {f"{UNWRITTEN}{place}": round(float(pairs[place]), 1) for place in worst}
    return {CONTRAST: round(contrast, 1), **places}


def _total_misfit(scores: Floats, graph: Graph) -> float | None:
    if (alignment := align(scores, graph)) is None:
        return None
    lengths = np.diff(alignment.boundaries)
    return float(misfit(scores, alignment.phone, alignment.boundaries) @ lengths)
