"""The bundled prompts that would do most for a voice."""

import itertools
from collections.abc import Iterator

import numpy as np

from unitsel.runtime.arrays import Integers
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice


def suggest_prompts(
    reference: StoredVoice, lacking: Integers, most: int
) -> Iterator[tuple[str, str]]:
    """Texts of `reference`, each with the diphones that it fills of those `lacking`."""
    symbols, phones = reference.manifest.phones, reference.index.phones.tolist()
    gaps = {
        (left, right): int(lacking[left, right]) for left, right in np.argwhere(lacking).tolist()
    }
    offers, first = {}, 0
    for recording in read_recordings(reference):
        own = phones[first : (first := first + len(recording.misfit))]
        offers[recording.text] = gaps.keys() & itertools.pairwise(own)
    for _ in range(most):
        text = max(offers, key=lambda text: sum(gaps.get(pair, 0) for pair in offers[text]))
        if not (filled := sorted(pair for pair in offers[text] if gaps.pop(pair, 0))):
            return
        yield text, ", ".join(f"{symbols[left]}-{symbols[right]}" for left, right in filled)
