"""How odd each unit is for its phone in its context."""

from collections.abc import Sequence

import numpy as np
from sklearn.linear_model import Ridge
from sklearn.preprocessing import OneHotEncoder

from unitsel.arrays import Booleans, Floats, Integers
from unitsel.dsp.frames import ENERGY, PITCH, VOICELESS
from unitsel.phones import PhoneSet
from unitsel.selection.targets import Target
from unitsel.voice.index import ODDITIES

_DURATION_CONTEXT = (
    "phone",
    "manner-1",
    "manner+1",
    "stress",
    "accent",
    "position_in_word",
    "position_in_syllable",
)
_PITCH_CONTEXT = (
    "accent",
    "accent-1",
    "final_tone",
    "accents_since_break",
    "accents_to_break",
    "manner",
)
_WORST = 12.0
_MOST_EXAMPLES = 100_000


def measure_oddness(
    corpus: Target,
    spans: Integers,
    misfit: Floats,
    frames: Integers,
    usable: Booleans,
    phone_set: PhoneSet,
) -> Floats:
    """Penalties of shape (phones, len(ODDITIES)); `spans` (phones, 2) is in fractional frames."""
    phones, lengths = corpus.phones, spans[:, 1] - spans[:, 0]
    points = np.round(spans[:, :1] + lengths[:, None] * [0.2, 0.35, 0.5, 0.65, 0.8]).astype(int)
    sound = frames[points.clip(0, len(frames) - 1)]
    is_voiced = sound[:, :, PITCH] != VOICELESS
    speech = usable & (phones > 0)
    vowel = np.array([phone.is_vowel for phone in phone_set.phones])[phones]
    ending = corpus.feature("syllables_to_phrase_end") * 2 + vowel

    log_length = np.log(np.maximum(lengths, 1.0))
    duration = _z_scores(
        _residual(log_length, corpus, _DURATION_CONTEXT, ending, speech), phones, speech
    )
    middle = sound[:, 1:4, : ENERGY + 1].mean(axis=1, dtype=np.float32)
    spectrum = _z_scores(middle, phones, speech)
    has_pitch = speech & is_voiced[:, 2]
    tune = corpus.feature("tone") * 10 + ending
    pitch = _residual(sound[:, 2, PITCH].astype(float), corpus, _PITCH_CONTEXT, tune, has_pitch)
    pitch = _z_scores(pitch, np.zeros_like(phones), has_pitch)
    should_be_voiced = np.array([phone.voiced for phone in phone_set.phones])[phones]
    voiced_share = is_voiced.mean(axis=1)

    penalties = {
        # A short phone is harder to recognise than a long one.
        "duration": np.maximum(0, np.abs(duration - 0.3) - 0.7) ** 2,
        "spectrum": np.maximum(0, np.mean(spectrum**2, axis=1) - 0.8)
        + np.maximum(0, -spectrum[:, ENERGY] - 0.7) ** 2,
        "pitch": np.maximum(0, np.abs(pitch) - 0.7) ** 2 * has_pitch,
        "voicing": np.where(should_be_voiced, 1 - voiced_share, np.maximum(0, voiced_share - 0.4)),
        "alignment": misfit,
    }
    table = np.column_stack([penalties[name] for name in ODDITIES]).clip(0, _WORST)
    table[phones == 0, :-1] = 0
    # Coarse steps make the stored array compress well.
    return (np.round(table * 16) / 16).astype(np.float32)


def _residual(
    values: Floats, corpus: Target, context: Sequence[str], extra: Integers, known: Booleans
) -> Floats:
    """What is left of `values` after a linear model of their symbolic context."""
    rows = np.flatnonzero(known)
    if len(rows) < 2:
        return np.zeros(len(values))
    rows = rows[:: len(rows) // _MOST_EXAMPLES + 1]
    table = np.column_stack([*map(corpus.feature, context), extra])
    encoder = OneHotEncoder(handle_unknown="ignore", dtype=np.float32).fit(table[rows])
    model = Ridge(alpha=5.0).fit(encoder.transform(table[rows]), values[rows])
    return values - model.predict(encoder.transform(table))


def _z_scores(values: Floats, groups: Integers, known: Booleans) -> Floats:
    """Robust standard scores within each group."""
    scores = np.zeros(values.shape, np.float32)
    for group in np.unique(groups[known]):
        members = groups == group
        low, middle, high = np.percentile(values[members & known], [16, 50, 84], axis=0)
        if np.sum(members & known) >= 5:
            scores[members] = (values[members] - middle) / np.maximum((high - low) / 2, 0.05)
    return scores
