"""Mbrolator's list of diphone files."""

from collections.abc import Iterable
from typing import NamedTuple

SAMPLE_RATE = 16_000
LONGEST_FILE = 10_000  # samples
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
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)
