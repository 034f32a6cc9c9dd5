"""bans.txt: the recordings, or stretches of them, that a voice must never use."""

import warnings
from collections import defaultdict
from collections.abc import Container
from pathlib import Path

from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.labels.segments import parse_time
from unitsel.runtime.textfile import read_lines

BANS = "bans.txt"
Bans = dict[str, list[tuple[float, float]]]  # a recording's name, and spans in samples


def read_bans(folder: Path, sample_rate: int, recordings: Container[str]) -> Bans:
    """Each line is `recording`, or `recording|start|end` in seconds."""
    path = folder / BANS
    bans: Bans = defaultdict(list)
    for number, line in enumerate(read_lines(path) if path.exists() else [], 1):
        name, *times = (field.strip() for field in line.split("|"))
        if not name or name.startswith("#"):
            continue
        if len(times) not in (0, 2):
            raise TextError(f"{path}:{number}: expected `recording` or `recording|start|end`")
        if name not in recordings:
            problem = f"{path}:{number}: the voice has no recording named {name!r}"
            warnings.warn(problem, UnitselWarning, stacklevel=2)
        start, end = [parse_time(time, path, number, "seconds") for time in times] or (0, 1e9)
        bans[name].append((start * sample_rate, end * sample_rate))
    return dict(bans)
