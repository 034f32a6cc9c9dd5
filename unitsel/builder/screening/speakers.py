"""Hears whether a corpus has two speakers."""

from collections.abc import Sequence

import numpy as np

from unitsel.dsp.frames import CEPSTRA, PITCH, PITCH_STEP, VOICELESS, hop_length
from unitsel.runtime.arrays import Booleans, Floats
from unitsel.voice.recordings import Recording
from unitsel.voice.store import StoredVoice

_FEWEST_RECORDINGS, _SMALLEST_SHARE = 6, 0.08  # of the lesser group
_FEWEST_PHONES = 12  # in a recording that counts
_APART = 5.0  # the groups' distance in their own spreads; one bell curve cut in two gives 2.7
_LEAST_SEMITONES = 3.0
_MOST_RECORDINGS = 2000


def second_speaker(voice: StoredVoice, recordings: Sequence[Recording]) -> list[str]:
    """The names of the lesser group, if the recordings fall into two by pitch or by their phones.

    A microphone colours all phones alike, and a speaker does not: the common colour is left out.
    """
    index, hop = voice.index, hop_length(voice.manifest.sample_rate)
    firsts = np.cumsum([0, *(len(recording.misfit) for recording in recordings)])
    sounds = index.frames[index.marks[index.cuts[1::2]] // hop]
    heard = index.usable & (index.phones > 0) & ~voice.is_borrowed
    means = np.zeros((len(voice.manifest.phones), CEPSTRA))
    for phone in np.unique(index.phones[heard]):
        means[phone] = sounds[heard & (index.phones == phone), :CEPSTRA].mean(axis=0)
    names, pitches, colours = [], [], []
    numbers = [n for n, recording in enumerate(recordings) if recording.is_own]
    for number in numbers[:: len(numbers) // _MOST_RECORDINGS + 1]:
        own = np.arange(firsts[number], firsts[number + 1])
        own = own[heard[own]]
        heights = sounds[own, PITCH][sounds[own, PITCH] != VOICELESS]
        if len(own) >= _FEWEST_PHONES and len(heights):
            misses = sounds[own, :CEPSTRA] - means[index.phones[own]]
            colour = np.zeros_like(means)
            np.add.at(colour, index.phones[own], misses - misses.mean(axis=0))
            colours.append(colour.ravel() / len(own))
            pitches.append(np.median(heights) * PITCH_STEP)
            names.append(recordings[number].name)
    if len(names) < 2 * _FEWEST_RECORDINGS:
        return []
    shapes = np.array(colours) - np.mean(colours, axis=0)
    main_axis = shapes @ np.linalg.eigh(shapes.T @ shapes)[1][:, -1]
    for values, least in ((np.array(pitches), _LEAST_SEMITONES), (main_axis, 0.0)):
        if (is_lesser := _split(values, least)).any():
            return np.array(names)[is_lesser].tolist()
    return []


def _split(values: Floats, least_distance: float) -> Booleans:
    """The lesser of two groups that lie well apart; all false if there are none."""
    ordered, count = np.sort(values), len(values)
    fewest = max(_FEWEST_RECORDINGS, round(_SMALLEST_SHARE * count))
    cuts = range(fewest, count - fewest + 1)
    cut = min(cuts, key=lambda at: ordered[:at].var() * at + ordered[at:].var() * (count - at))
    low, high = ordered[:cut], ordered[cut:]
    distance, spread = high.mean() - low.mean(), np.sqrt((low.var() + high.var()) / 2)
    is_high = values >= high[0]
    are_two = distance > max(_APART * spread, least_distance)
    return (is_high if len(high) <= len(low) else ~is_high) & are_two
