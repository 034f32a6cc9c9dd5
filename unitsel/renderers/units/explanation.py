"""Says where each chosen unit comes from, where it is heard, and why it was chosen."""

from collections.abc import Iterator, Sequence

import numpy as np

from unitsel.renderers.protocol import Candidate, Choice, Unit
from unitsel.runtime.arrays import Integers
from unitsel.selection.selector import Search, Selection, Selector
from unitsel.voice.index import Level
from unitsel.voice.recordings import BORROWED_PREFIX
from unitsel.voice.store import StoredVoice

_LEVEL_NAMES = [level.name.lower().replace("_", "-") for level in Level]
_RUNNERS_UP = 3
_WEIGHED = 12  # of the lowest target costs, whose joins are then worked out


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


def borrowed_share(units: Sequence[Unit]) -> float:
    """Of the time that these units last."""
    seconds = [unit.end - unit.start for unit in units]
    flags = [unit.recording.startswith(BORROWED_PREFIX) for unit in units]
    return float(np.dot(seconds, flags) / (sum(seconds) or 1))


def choices(
    voice: StoredVoice, selector: Selector, search: Search, places: Sequence[str]
) -> Iterator[Choice]:
    """For each chosen unit. Its runners-up would cost least between the same two neighbours."""
    selection, lattice, costs, pins = search
    units, lengths = selection.unit.tolist(), selection.length.tolist()
    position = 1
    for number, (chosen, length) in enumerate(zip(units, lengths, strict=True)):
        following = units[number - 1] + lengths[number - 1] if number else None
        rivals = np.flatnonzero((lattice.position == position) & (lattice.length == length))
        levels = {chosen: int(selection.level[number])}
        for row in rivals[np.argsort(lattice.cost[rivals], kind="stable")]:
            if not selector.is_excluded(lattice.unit[row], length):
                levels.setdefault(int(lattice.unit[row]), int(lattice.level[row]))
        weighed = []
        for unit, level in list(levels.items())[:_WEIGHED]:
            stretch = _stretch(voice, unit, length)
            can_pin = position % 2 and not length % 2 and places
            later = [costs.join_terms(unit + length, each) for each in units[number + 1 :][:1]]
            weighed.append(
                Candidate(
                    stretch,
                    f"{stretch}@{places[position // 2]}" if can_pin else "",
                    *costs.target_terms(position, length, unit, level),
                    costs.join_terms(following, unit),
                    sum(cost for terms in later for cost in terms.values()),
                )
            )
        runners_up = sorted(weighed[1:], key=lambda each: each.cost)[:_RUNNERS_UP]
        pin = pins.get(position // 2)
        yield Choice(
            voice.manifest.name, weighed[0], len(levels), runners_up, pin.written if pin else ""
        )
        position += length


def _stretch(voice: StoredVoice, unit: int, length: int) -> str:
    """From the middle of its first phone to that of its last, as `read_stretch` reads it."""
    index = voice.index
    phones = np.array([unit // 2, (unit + length - 1) // 2])
    edges = index.marks[index.cuts[[2 * phones, 2 * phones + 2]]]
    take = max(0, index.recording_starts.searchsorted(edges[1, 0] - 1, "right") - 1)
    start, end = (
        (edges.mean(axis=0) - index.recording_starts[take]) / voice.manifest.sample_rate
    ).clip(0)
    return f"{voice.recording_names[take]}:{start:.3f}-{end:.3f}"
