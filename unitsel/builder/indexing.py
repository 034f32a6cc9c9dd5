"""Makes a voice's index from its aligned recordings."""

from collections.abc import Sequence

import numpy as np

from unitsel.builder.audio.signals import GUARD_FRAMES, Signals
from unitsel.builder.screening.oddness import measure_oddness
from unitsel.builder.screening.suspects import screen
from unitsel.dsp.frames import hop_length
from unitsel.errors import CorpusError
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.selection.targets.description import Describer
from unitsel.selection.targets.features import COLUMN_NAMES
from unitsel.selection.targets.target import Target
from unitsel.voice.index import Index, Level, sort_sequences
from unitsel.voice.recordings import Recording

_CLOSURE_SHARE = 0.35  # a stop is cut in its closure, well before the burst


def make_index(
    recordings: Sequence[Recording],
    signals: Signals,
    phone_set: PhoneSet,
    sample_rate: int,
) -> Index:
    hop = hop_length(sample_rate)
    firsts = np.cumsum([0, *(len(recording.misfit) for recording in recordings)])
    corpus = _describe(recordings, firsts, phone_set)
    spans = np.concatenate([_spans(recording, hop) for recording in recordings])

    usable = np.ones(len(spans), bool)
    for first, recording in zip(firsts, recordings, strict=False):
        usable[first + np.array(recording.excluded, int)] = False
    # A doubtful word is no unit for other sentences, but its own sentence may still be played.
    playable = usable.copy()
    for suspect in screen(recordings, sample_rate) + screen(recordings, sample_rate, borrowed=True):
        ruled_out = firsts[suspect.recording] + suspect.ruled_out(recordings[suspect.recording])
        usable[ruled_out] = False
        playable[ruled_out] &= not suspect.is_grave
    if not (usable & (corpus.phones > 0)).any() or not usable[corpus.phones == 0].any():
        raise CorpusError("no usable speech is left in the corpus")

    misfit = np.concatenate([recording.misfit for recording in recordings])
    oddness, norms = measure_oddness(corpus, spans / hop, misfit, signals.frames, usable, phone_set)
    order = sort_sequences(corpus.phones)
    order = order[usable[order]]
    keys, sentence_spans = _sentences(recordings, firsts, playable, oddness)
    return Index(
        **corpus._asdict(),
        **signals._asdict(),
        oddness=oddness,
        norms=norms,
        usable=usable,
        cuts=_cuts(corpus.phones, spans, signals.marks, phone_set),
        sequences=order,
        syllables=order[corpus.opens[order] >= Level.SYLLABLE],
        words=order[corpus.opens[order] >= Level.WORD],
        phrases=order[corpus.opens[order] >= Level.PHRASE],
        sentence_keys=keys,
        sentence_spans=sentence_spans,
        recording_starts=np.array([recording.start for recording in recordings]),
    )


def _describe(recordings: Sequence[Recording], firsts: Integers, phone_set: PhoneSet) -> Target:
    describer, count = Describer(phone_set), firsts[-1]
    corpus = Target(
        *(np.zeros(shape, np.uint8) for shape in (count, count, (count, len(COLUMN_NAMES))))
    )
    for recording, first, end in zip(recordings, firsts, firsts[1:], strict=False):
        for whole, part in zip(corpus, describer.describe(recording.utterances), strict=True):
            whole[first:end] = part
    return corpus


def _spans(recording: Recording, hop: int) -> Integers:
    """The first and the end sample of each segment; the outer silences take in the guards."""
    times = recording.start + np.array(recording.boundaries)
    times[0] -= (GUARD_FRAMES - 1) * hop
    times[-1] += (GUARD_FRAMES - 1) * hop
    return np.column_stack([times[:-1], times[1:]])


def _cuts(phones: Integers, spans: Integers, marks: Integers, phone_set: PhoneSet) -> Integers:
    shares = [
        _CLOSURE_SHARE if p.manner in ("stop", "affricate") else 0.5 for p in phone_set.phones
    ]
    middles = spans[:, 0] + np.array(shares)[phones] * (spans[:, 1] - spans[:, 0])
    times = np.append(np.column_stack([spans[:, 0], middles.astype(np.int64)]), spans[-1, 1])
    after = np.searchsorted(marks, times).clip(1, len(marks) - 1)
    return after - (times - marks[after - 1] < marks[after] - times)


def _sentences(
    recordings: Sequence[Recording], firsts: Integers, playable: Booleans, oddness: Floats
) -> tuple[Integers, Integers]:
    """The key and span of each playable sentence, sorted by key, with the best take first.

    Any take of the speaker's is better than a borrowed one.
    """
    rows = []
    for first, recording in zip(firsts, recordings, strict=False):
        for key, utterance in zip(recording.keys, recording.utterances, strict=True):
            last = first + sum(word.segment_count for word in utterance.words)
            if playable[first + 1 : last].all():
                rows.append((key, recording.is_borrowed, oddness[first:last].mean(), first, last))
            first = last
    rows.sort()
    spans = np.array([row[-2:] for row in rows], np.int32).reshape(-1, 2)
    return np.array([row[0] for row in rows], np.uint64), spans
