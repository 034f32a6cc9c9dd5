"""Says where each chosen unit comes from and where it is heard."""

import numpy as np

from unitsel.renderers.protocol import Unit
from unitsel.runtime.arrays import Integers
from unitsel.selection.selector import Selection
from unitsel.voice.index import Level
from unitsel.voice.store import StoredVoice

_LEVEL_NAMES = [level.name.lower().replace("_", "-") for level in Level]


def explain(
    voice: StoredVoice, selection: Selection, begins: Integers, ends: Integers, times: Integers
) -> list[Unit]:
    """Each half-phone has pitch marks in `begins` and `ends`, and an output sample in `times`."""
    index, rate, symbols = voice.index, voice.manifest.sample_rate, voice.manifest.phones
    units, first, following = [], 0, None
    for unit, length, level, target_cost, join_cost in zip(
        *map(np.ndarray.tolist, selection[:-1]), strict=True
    ):
        end = first + length
        take = max(0, index.recording_starts.searchsorted(index.marks[ends[first]], "right") - 1)
        source = index.marks[[begins[first], ends[end - 1]]] - index.recording_starts[take]
        phones = index.phones[unit // 2 : (unit + length + 1) // 2]
        units.append(
            Unit(
                level=_LEVEL_NAMES[level],
                phones=" ".join(symbols[phone] for phone in phones),
                recording=voice.recording_names[take],
                source_start=max(0, int(source[0])) / rate,
                source_end=int(source[1]) / rate,
                start=int(times[first]) / rate,
                end=int(times[end]) / rate,
                target_cost=target_cost,
                join_cost=join_cost,
                is_joined=following not in (None, unit),
            )
        )
        first, following = end, unit + length
    return units
