"""Turns timed allophones into the settings of the resonators and the sources, frame by frame."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unitsel.renderers.formant.tables import FORMANTS, SILENT, Allophone, AllophonePart, Transition
from unitsel.runtime.arrays import Floats

_MOST_FIXED = 0.7  # the share of a short phone that its bursts and taps may take
_LOWEST = np.array([100.0] * FORMANTS + [20.0] * FORMANTS)  # Hz, whatever the rules add up to
_TRACT_BLUR, _SOURCE_BLUR = 0.008, 0.018  # seconds over which a step is spread


class TimedAllophone(NamedTuple):
    """An allophone and its transitions at the start and at the end."""

    allophone: Allophone
    transitions: tuple[Transition, Transition]


def tract(segments: Sequence[TimedAllophone], edges: Floats, times: Floats) -> Floats:
    """Shape (frames, 10): formants, then bandwidths. `edges` and `times` are in seconds.

    At a boundary the phone of higher rank decides where the formants are: at its locus, drawn
    towards the other's. Each phone eases from there to its own target, and a short one falls short.
    """
    phones = [segment.allophone for segment in segments]
    targets = np.array([phone.formants + phone.bandwidths for phone in phones])
    locus = np.array([phone.locus or phone.formants for phone in phones])
    follow = np.array([phone.follow for phone in phones])
    rank, inside, outside = np.array([(p.rank, p.inside, p.outside) for p in phones]).T

    lead = (1 + np.sign(rank[:-1] - rank[1:])) / 2  # how far the earlier phone decides
    gap = locus[1:] - locus[:-1]
    meeting = lead[:, None] * (locus[:-1] + follow[:-1] * gap)
    meeting += (1 - lead[:, None]) * (locus[1:] - follow[1:] * gap)
    offsets, spans = np.zeros((2, *targets.shape)), np.zeros((2, len(phones)))
    offsets[0, 1:, :FORMANTS] = meeting - targets[1:, :FORMANTS]
    offsets[1, :-1, :FORMANTS] = meeting - targets[:-1, :FORMANTS]
    spans[0, 1:] = np.where(lead == 1, outside[:-1], inside[1:]) * (inside[1:] > 0)
    spans[1, :-1] = np.where(lead == 0, outside[1:], inside[:-1]) * (inside[:-1] > 0)
    for index, segment in enumerate(segments):
        for side, rule in enumerate(segment.transitions):
            if rule.ms is not None:
                spans[side, index] = rule.ms
            for first, changes in ((0, rule.formants), (FORMANTS, rule.bandwidths)):
                if changes:
                    offsets[side, index, first : first + len(changes)] += changes

    spans = np.minimum(spans / 1000, np.diff(edges)) + 1e-9
    owner = edges[1:-1].searchsorted(times, "right")
    distances = np.array([times - edges[owner], edges[owner + 1] - times]).clip(0)
    weights = (1 - distances / spans[:, owner]).clip(0) ** 1.6
    frames = targets[owner] + (weights[..., None] * offsets[:, owner]).sum(axis=0)
    return _blurred(np.maximum(frames, _LOWEST), _TRACT_BLUR / (times[1] - times[0]))


def sources(
    segments: Sequence[TimedAllophone], edges: Floats, times: Floats
) -> tuple[Floats, Floats]:
    """Voicing, tilt and breath as (frames, 3), and the bands of noise as rows of 7.

    A band is its start, end, rise and fall in seconds, then its frequency, width and amplitude.
    """
    starts, settings, bands = [], [], []
    for segment, start, end in zip(segments, edges.tolist(), edges[1:].tolist(), strict=False):
        parts = segment.allophone.parts
        for part, seconds in zip(parts, _lengths(parts, end - start), strict=True):
            starts.append(start)
            settings.append((_amplitude(part.voice), part.tilt, _amplitude(part.breath)))
            rise, fall = max(part.rise, 0.1) / 1000, max(part.fall, 0.1) / 1000
            # Noise dies away across the boundary, so that no gap opens before the next sound.
            timing = (start - rise / 4, start + seconds + fall / 3, rise, fall)
            for hertz, width, level in part.noise:
                bands.append((*timing, hertz, width, _amplitude(part.level + level)))
            start += seconds
    frames = np.array(settings)[np.searchsorted(starts[1:], times, "right")]
    frames[:, 0] **= 0.5  # nearer to loudness, so that a vowel swells rather than leaks
    frames = _blurred(frames, _SOURCE_BLUR / (times[1] - times[0]))
    frames[:, 0] **= 2
    return frames, np.array(bands, float).reshape(-1, 7)


def _lengths(parts: Sequence[AllophonePart], seconds: float) -> list[float]:
    fixed = sum(part.ms for part in parts) / 1000
    squeeze = min(1.0, _MOST_FIXED * seconds / fixed) if fixed else 1.0
    each = (seconds - fixed * squeeze) / sum(part.share for part in parts if not part.ms)
    return [part.ms / 1000 * squeeze or part.share * each for part in parts]


def _amplitude(decibels: float) -> float:
    return 10 ** (decibels / 20) if decibels > SILENT else 0.0


def _blurred(frames: Floats, width: float) -> Floats:
    reach = round(width / 2)
    window = np.hanning(2 * reach + 3)[1:-1]
    padded = frames[np.arange(-reach, len(frames) + reach).clip(0, len(frames) - 1)]
    result = np.zeros_like(frames)
    for shift, weight in enumerate(window / window.sum()):
        result += weight * padded[shift : shift + len(frames)]
    return result
