"""Reduces segments to a few pitch periods, sorts them into classes, and speaks with those."""

import warnings
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from unitsel.dsp.coupling import Source, chain_periods
from unitsel.dsp.psola import overlap_add
from unitsel.dsp.source import analyse_source
from unitsel.dsp.spectrum import cepstra, energy, mel_spectrum
from unitsel.phonetics.segmentation import Frames
from unitsel.runtime.arrays import Booleans, Floats, Integers

SAMPLE_RATE = 16_000
HOP = 100  # 6.25 ms
_STEADY = 0.8  # dB a frame; where the spectrum moves faster, one period is kept and not three
_NOISE_REACH = 2  # windows on each side of an unvoiced centre
_PITCH_TOLERANCE = 30.0  # Hz from the speaker's mean
_MOST_GAIN = 30.0  # dB


class SpeechAnalysis(NamedTuple):
    source: Source
    features: Floats  # (frames, 12) mel-cepstral coefficients
    level: Floats  # dB of each frame
    frames: Frames

    @classmethod
    def of(cls, samples: Floats) -> "SpeechAnalysis":
        mel = mel_spectrum(samples, SAMPLE_RATE, hop=HOP)
        features, level = cepstra(mel)[:, 1:], energy(mel)
        return cls(analyse_source(samples, SAMPLE_RATE), features, level, Frames(features, level))

    def level_at(self, samples: Integers) -> Floats:
        return np.interp(samples / HOP, np.arange(len(self.level)), self.level)


class Elements(NamedTuple):
    """What is kept of each segment: the pitch marks from `first` up to `end`."""

    edges: Integers  # frames that bound the segments
    first: Integers
    end: Integers
    features: Floats
    level: Floats
    f0: Floats  # 0 if unvoiced


class Classes(NamedTuple):
    member_of: Integers  # for each segment
    representative: Integers  # for each class, a segment


def reduce_segments(analysis: SpeechAnalysis, edges: Integers) -> Elements:
    """Keep the period nearest each segment's centre of gravity, and like ones beside it."""
    features, marks, voiced = analysis.features, analysis.source.marks, analysis.source.voiced
    speed = np.linalg.norm(np.gradient(features, axis=0), axis=1)
    rows = []
    for start, stop in pairwise(edges.tolist()):
        own = features[start:stop]
        frame = start + int(((own - own.mean(axis=0)) ** 2).sum(axis=1).argmin())
        mark = min(int(marks.searchsorted(frame * HOP)), len(marks) - 1)
        mark -= mark > 0 and frame * HOP - marks[mark - 1] < marks[mark] - frame * HOP
        mark = min(mark, len(marks) - 2)
        reach = int(speed[frame] < _STEADY) if voiced[mark] else _NOISE_REACH
        alike = [
            near
            for near in range(max(0, mark - reach), min(mark + reach + 1, len(marks) - 1))
            if near == mark
            or (voiced[near] == voiced[mark] and start <= marks[near] / HOP + 0.5 < stop)
        ]
        rows.append((frame, mark, alike[0], alike[-1] + 1))
    centre, middle, first, end = np.array(rows).T
    f0 = voiced[middle] * SAMPLE_RATE / (marks[middle + 1] - marks[middle])
    return Elements(edges, first, end, features[centre], analysis.level[centre], f0)


def classify(elements: Elements, count: int) -> Classes:
    """LBG from `count` centroids that are taken evenly from the speech. Empty classes go."""
    from sklearn.cluster import KMeans
    from sklearn.exceptions import ConvergenceWarning
    from threadpoolctl import threadpool_limits

    features, f0 = elements.features.astype(np.float64), elements.f0
    seeds = features[np.linspace(0, len(features) - 1, count).astype(int)]
    with warnings.catch_warnings(), threadpool_limits(1):  # threads would add in any order
        warnings.simplefilter("ignore", ConvergenceWarning)
        labels = KMeans(count, init=seeds, n_init=1).fit_predict(features)
    member_of = np.unique(labels, return_inverse=True)[1]
    usual = f0[f0 > 0].mean() if f0.any() else 0.0
    winners = []
    for number in range(member_of.max() + 1):
        own = np.flatnonzero(member_of == number)
        is_voiced = np.mean(f0[own] > 0) > 0.5
        fits: Booleans = (f0[own] > 0) == is_voiced
        is_loud = elements.level[own] >= elements.level[own].mean()
        is_usual = ~is_voiced | (np.abs(f0[own] - usual) <= _PITCH_TOLERANCE)
        distance = ((features[own] - features[own].mean(axis=0)) ** 2).sum(axis=1)
        # If no member meets every rule, pitch is given up first, then energy.
        winners.append(own[np.lexsort((distance, ~is_usual, ~is_loud, ~fits))[0]])
    return Classes(member_of, np.array(winners))


def speak_with(
    analysis: SpeechAnalysis,
    elements: Elements,
    stand_in: Integers,
    donor: SpeechAnalysis | None = None,
) -> Floats:
    """Clone element `stand_in[s]` over segment s, with the original's pitch, timing and level.

    The elements' pitch marks are those of `donor`, if it is given.
    """
    donor, count = donor or analysis, analysis.source.marks[-1]
    source, marks = donor.source, donor.source.marks
    wanted = chain_periods(
        analysis.source, np.array([0]), np.array([len(analysis.source.marks) - 1])
    )
    bounds = (elements.edges - 0.5) * HOP
    segment = (bounds.searchsorted(wanted.centre, "right") - 1).clip(0, len(stand_in) - 1)
    share = (wanted.centre - bounds[segment]) / np.diff(bounds)[segment]
    first, end = elements.first[stand_in[segment]], elements.end[stand_in[segment]]
    mark = np.minimum(first + (share * (end - first)).astype(int), end - 1)
    voiced = source.voiced[mark]
    # Noise is drawn from anywhere in its element, so that cloning gives it no pitch.
    anywhere = np.random.default_rng(0).integers(marks[first], marks[end])
    centre = np.where(voiced, marks[mark], anywhere)
    length = np.where(voiced, marks[mark + 1] - marks[mark], wanted.length)
    ones = np.ones(len(mark))
    periods = wanted._replace(centre=centre, length=length, voiced=voiced, after_join=ones > 0)
    pitch = np.where(wanted.voiced, length / wanted.length, 1.0)
    gain = np.minimum(analysis.level_at(wanted.centre) - donor.level_at(centre), _MOST_GAIN)
    samples, _ = overlap_add(
        source.audio, periods, wanted.length / length, pitch, 10 ** (gain / 20)
    )
    return np.pad(samples, (0, max(0, count - len(samples))))[:count].clip(-1, 1)


def distortion(analysis: SpeechAnalysis, samples: Floats) -> float:
    """Mean mel-cepstral distance from the original in dB, over its frames that are not quiet."""
    features = cepstra(mel_spectrum(samples, SAMPLE_RATE, hop=HOP))[:, 1:]
    is_speech = analysis.level > np.percentile(analysis.level, 95) - 40
    return float(np.linalg.norm(features - analysis.features, axis=1)[is_speech].mean())
