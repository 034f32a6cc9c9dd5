"""Finds the items on which systems sound alike, and those on which they differ most."""

import warnings
from collections.abc import Mapping
from itertools import combinations

import numpy as np

from unitsel.errors import UnitselWarning
from unitsel.language import Item
from unitsel.listening.design import Design
from unitsel.runtime.arrays import Floats

Clips = Mapping[tuple[str, str], Floats]  # by system and item
_MOST_NAMED = 10


def _compared(design: Design) -> list[tuple[str, ...]]:
    if all(len(condition) == 2 for condition in design.conditions):
        return [tuple(condition) for condition in design.conditions]
    return list(combinations([system for own in design.conditions for system in own], 2))


def warn_of_twins(design: Design, clips: Clips) -> None:
    for first, second in _compared(design):
        same = [i.id for i in design.items if _are_twins(clips[first, i.id], clips[second, i.id])]
        if same:
            named = ", ".join(same[:_MOST_NAMED]) + (", …" if len(same) > _MOST_NAMED else "")
            warnings.warn(
                f"{first} and {second} give the same samples for {len(same)} of "
                f"{len(design.items)} items ({named}); `most_different: N` keeps the N items on "
                "which the systems differ most",
                UnitselWarning,
                stacklevel=2,
            )


def _are_twins(first: Floats, second: Floats) -> bool:
    """Loudness is matched later, so a gain is no difference."""
    if len(first) != len(second):
        return False
    return bool(np.abs(first / np.abs(first).max() - second / np.abs(second).max()).max() < 1e-4)


def most_different(design: Design, clips: Clips, rate: int, count: int) -> list[Item]:
    """By the two systems that are nearest on an item, in cepstral distance after time warping."""
    from librosa.sequence import dtw

    from unitsel.dsp.spectrum import cepstra, mel_spectrum

    def distances(item: Item) -> tuple[float, float]:
        systems = {system for pair in _compared(design) for system in pair}
        sounds = {name: cepstra(mel_spectrum(clips[name, item.id], rate)).T for name in systems}
        paths = (dtw(sounds[a], sounds[b], backtrack=False) for a, b in _compared(design))
        costs = [float(total[-1, -1] / sum(total.shape)) for total in paths]
        return round(min(costs, default=0), 3), sum(costs)

    best = sorted(design.items, key=distances, reverse=True)[:count]
    return [item for item in design.items if item in best]
