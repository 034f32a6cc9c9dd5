"""Reads the units that a user wants avoided or pinned, and pins them in a lattice."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from unitsel.errors import UnitselError
from unitsel.runtime.arrays import Integers
from unitsel.selection.search.lattice import Lattice
from unitsel.voice.index import Level
from unitsel.voice.store import StoredVoice

_SECONDS = r"([0-9]{1,6}(?:\.[0-9]*)?)"
_STRETCH = re.compile(rf"(.+):{_SECONDS}-{_SECONDS}")
_PLACED = re.compile(r"(.+)@([0-9]+\.[0-9]+)")


class Pin(NamedTuple):
    """A run of corpus phones, from the middle of its first to the middle of its last."""

    written: str
    first: int
    phones: Integers
    place: str  # that of the target's phone at which it starts; empty for wherever it fits


def read_stretch(voice: StoredVoice, written: str) -> slice:
    """The phones of `RECORDING`, or of `RECORDING:START-END` in seconds."""
    names, found = voice.recording_names, _STRETCH.fullmatch(written)
    if written in names or not found:
        name, span = written, None
    else:
        name, rate = found[1], voice.manifest.sample_rate
        span = float(found[2]) * rate, float(found[3]) * rate
    if name not in names:
        advice = (
            "; a stretch is written as NAME:0.4-0.5, and a place as @13.5" if ":" in name else ""
        )
        raise UnitselError(f"{voice.manifest.name} has no recording named {name!r}{advice}")
    phones = voice.index.phones_in(names.index(name), span)
    if phones.start >= phones.stop or (span and span[0] > span[1]):
        raise UnitselError(f"{written} is no stretch of that recording")
    return phones


def read_pin(voice: StoredVoice, written: str) -> Pin:
    """A stretch, and perhaps `@PLACE`."""
    placed = _PLACED.fullmatch(written)
    phones = read_stretch(voice, placed[1] if placed else written)
    if phones.stop - phones.start < 2:
        raise UnitselError(f"cannot pin {written}: it must reach from one phone into the next")
    if voice.ban_order[phones].any():
        raise UnitselError(f"cannot pin {written}: it is banned")
    return Pin(written, phones.start, voice.index.phones[phones], placed[2] if placed else "")


def placed_pins(
    pins: Sequence[Pin], phones: Integers, places: Sequence[str]
) -> Iterator[tuple[int, Pin]]:
    """Each of the target's phones at which a pin starts. Pins may meet, and never overlap."""
    free = 0
    for phone in range(len(phones)):
        for pin in pins:
            is_placed = not pin.place or pin.place in places[phone : phone + 1]
            size = len(pin.phones)
            if phone >= free and is_placed and np.array_equal(phones[phone:][:size], pin.phones):
                free = phone + size - 1
                yield phone, pin


def with_pin(lattice: Lattice, phone: int, pin: Pin, cost: float) -> Lattice:
    """With the pin as the only candidate for its half-phones."""
    position, length = 2 * phone + 1, 2 * len(pin.phones) - 2
    is_apart = (lattice.position + lattice.length <= position) | (
        lattice.position >= position + length
    )
    at = np.searchsorted(lattice.position[is_apart], position)
    row = (position, length, 2 * pin.first + 1, pinned_level(pin), cost)
    return Lattice(
        *(np.insert(old[is_apart], at, new) for old, new in zip(lattice, row, strict=True))
    )


def pinned_level(pin: Pin) -> Level:
    return Level.DIPHONE if len(pin.phones) == 2 else Level.SEQUENCE
