"""Learns a voice's norms, and how odd each unit is for its phone in its context."""

import numpy as np
import scipy.sparse
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import Ridge

from unitsel.dsp.frames import ENERGY, PITCH, VOICELESS
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.selection.costs import norms
from unitsel.selection.targets.target import Target
from unitsel.voice.index import NORM_ROWS, ODDITIES

_POINTS = [0.2, 0.35, 0.5, 0.65, 0.8]  # of a phone, where its sound is sampled
_WORST = 12.0
_MOST_EXAMPLES = 60_000
_BLOCK = 100_000


def measure_oddness(
    corpus: Target,
    spans: Floats,
    misfit: Floats,
    frames: Integers,
    usable: Booleans,
    phone_set: PhoneSet,
) -> tuple[Floats, Floats]:
    """Penalties of shape (phones, len(ODDITIES)), and the table of norms.

    `spans` (phones, 2) is in fractional frames.
    """
    phones, lengths = corpus.phones, spans[:, 1] - spans[:, 0]
    points = np.round(spans[:, :1] + lengths[:, None] * _POINTS).astype(int)
    sound = frames[points.clip(0, len(frames) - 1)]
    is_voiced = sound[:, :, PITCH] != VOICELESS
    speech = usable & (phones > 0)
    has_pitch = speech & is_voiced[:, 2]

    values = np.column_stack(
        [np.log(np.maximum(lengths, 1.0)), sound[:, 2, PITCH], sound[:, 1:4, ENERGY].mean(axis=1)]
    )
    known = (speech, has_pitch, speech)
    table = np.column_stack(
        [_fit(corpus.features, *pair) for pair in zip(values.T, known, strict=True)]
    )
    for start in range(0, len(values), _BLOCK):
        values[start : start + _BLOCK] -= norms.expected(
            table, corpus.features[start : start + _BLOCK]
        )
    duration = _z_scores(values[:, norms.DURATION], phones, speech)
    pitch = _z_scores(values[:, norms.PITCH], np.zeros_like(phones), has_pitch)
    level = _z_scores(values[:, norms.LEVEL], phones, speech)
    spectrum = _z_scores(sound[:, 1:4, :ENERGY].mean(axis=1, dtype=np.float32), phones, speech)
    should_be_voiced = np.array([phone.voiced for phone in phone_set.phones])[phones]
    is_vowel = np.array([phone.is_vowel for phone in phone_set.phones])[phones]
    voiced_share = is_voiced.mean(axis=1)
    # A whispered vowel hides a word's ending, and cannot carry a question's rise.
    is_whispered = is_vowel & (voiced_share < 0.5)

    penalties = {
        # A short phone is harder to recognise than a long one.
        "duration": np.maximum(0, np.abs(duration - 0.3) - 0.7) ** 2,
        "spectrum": np.maximum(0, np.mean(spectrum**2, axis=1) - 0.8),
        "level": np.maximum(0, np.abs(level - 0.2) - 0.8) ** 2,
        "pitch": np.maximum(0, np.abs(pitch) - 0.7) ** 2 * has_pitch,
        "voicing": np.where(
            should_be_voiced,
            (1 - voiced_share) * (1 + 2 * is_vowel) + _WORST * is_whispered,
            np.maximum(0, voiced_share - 0.4),
        ),
        "confusion": _confusion(sound, is_voiced, lengths, phones, speech),
        "alignment": misfit,
    }
    oddness = np.column_stack([penalties[name] for name in ODDITIES]).clip(0, _WORST)
    oddness[phones == 0, :-1] = 0
    # Coarse steps make the stored array compress well.
    return (np.round(oddness * 16) / 16).astype(np.float32), table


def _sample(known: Booleans) -> Integers:
    rows = np.flatnonzero(known)
    return rows[:: len(rows) // _MOST_EXAMPLES + 1]


def _fit(features: Integers, values: Floats, known: Booleans) -> Floats:
    rows = _sample(known)
    if len(rows) < 2:
        return np.zeros(NORM_ROWS, np.float32)
    cells = norms.cells(features[rows])
    limits = np.arange(len(rows) + 1) * cells.shape[1]
    table = scipy.sparse.csr_matrix(
        (np.ones(cells.size), cells.ravel(), limits), (len(rows), NORM_ROWS - 1)
    )
    # The constant is the median, so that it tells the voice's middle pitch.
    middle = np.median(values[rows])
    model = Ridge(alpha=10.0, fit_intercept=False).fit(table, values[rows] - middle)
    return np.append(model.coef_, middle).astype(np.float32)


def _confusion(
    sound: Integers, is_voiced: Booleans, lengths: Floats, phones: Integers, known: Booleans
) -> Floats:
    """How surprised a classifier is, in nats, to be told each unit's phone."""
    surprise = np.zeros(len(phones))
    rows = _sample(known & (np.bincount(phones[known], minlength=256)[phones] >= 5))
    if len(np.unique(phones[rows])) < 3:
        return surprise

    def evidence(chosen: Integers) -> Floats:
        spectra = sound[chosen, ::2, : ENERGY + 1].reshape(len(chosen), -1)
        return np.column_stack([spectra, is_voiced[chosen], np.log(lengths[chosen] + 1)])

    count = len(np.unique(phones[rows]))
    model = LinearDiscriminantAnalysis("lsqr", 1e-4, np.full(count, 1 / count)).fit(
        evidence(rows), phones[rows]
    )
    judged = np.flatnonzero(np.isin(phones, model.classes_))
    for block in np.array_split(judged, len(judged) // _BLOCK + 1):
        odds = model.predict_proba(evidence(block))
        surprise[block] = -np.log(
            odds[np.arange(len(block)), model.classes_.searchsorted(phones[block])] + 1e-3
        )
    return surprise


def _z_scores(values: Floats, groups: Integers, known: Booleans) -> Floats:
    """Robust standard scores within each group."""
    scores = np.zeros(values.shape, np.float32)
    for group in np.unique(groups[known]):
        members = groups == group
        low, middle, high = np.percentile(values[members & known], [16, 50, 84], axis=0)
        if np.sum(members & known) >= 5:
            scores[members] = (values[members] - middle) / np.maximum((high - low) / 2, 0.05)
    return scores
