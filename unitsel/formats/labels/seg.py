"""Mbrolator's list of diphone files."""

from collections.abc import Iterable
from typing import NamedTuple

SAMPLE_RATE = 16_000
HEADER = 22  # Mbrolator reads a file as raw samples, so a WAV header counts as this many
LONGEST_FILE = 10_000 - HEADER  # samples
CONTEXT = 800  # samples on each side of a diphone


class SegLine(NamedTuple):
    """The fields in the order of the file. Places are samples of the diphone's own file."""

    file: str
    left: str
    right: str
    start: int
    end: int
    middle: int


def format_seg(lines: Iterable[SegLine]) -> str:
    rows = ((*line[:3], *(place + HEADER for place in line[3:])) for line in lines)
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
