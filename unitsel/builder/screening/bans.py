"""bans.txt: the recordings, or stretches of them, that a voice must never use."""

import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from unitsel.errors import CorpusError, TextError, UnitselWarning
from unitsel.formats.labels.segments import parse_time
from unitsel.runtime.textfile import read_lines
from unitsel.voice.index import Index
from unitsel.voice.store import BAN_ORDER

BANS = "bans.txt"


def ban_lines(folder: Path) -> list[str]:
    lines = read_lines(folder / BANS) if (folder / BANS).exists() else [""]
    return lines if lines[-1] else lines[:-1]


def ban_arrays(
    folder: Path, index: Index, names: Sequence[str], sample_rate: int, added: Sequence[str] = ()
) -> dict[str, np.ndarray]:
    """What a voice stores of its bans. Nothing else in it depends on them, so a ban stays local.

    Each line is `recording`, or `recording|start|end` in seconds.
    """
    path, numbers = folder / BANS, {name: number for number, name in enumerate(names)}
    order = np.zeros(len(index.phones), np.uint32)
    for line, text in enumerate([*ban_lines(folder), *added], 1):
        name, *times = (field.strip() for field in text.split("|"))
        if not name or name.startswith("#"):
            continue
        if len(times) not in (0, 2):
            raise TextError(f"{path}:{line}: expected `recording` or `recording|start|end`")
        span = [sample_rate * parse_time(time, path, line, "seconds") for time in times]
        if name in numbers:
            own = order[index.phones_in(numbers[name], (span[0], span[1]) if span else None)]
            own[own == 0] = line
        else:
            problem = f"{path}:{line}: the voice has no recording named {name!r}"
            warnings.warn(problem, UnitselWarning, stacklevel=2)
    left = index.phones[index.usable & (order == 0)]
    if not left.any() or left.all():
        raise CorpusError("no usable speech is left in the corpus")
    return {BAN_ORDER: order} if order.any() else {}
