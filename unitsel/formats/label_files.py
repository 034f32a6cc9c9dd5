"""Picks the reader for a label file."""

from pathlib import Path

from unitsel.errors import TextError
from unitsel.formats.blf import read_blf
from unitsel.formats.lab import read_lab
from unitsel.formats.labels import Segment
from unitsel.formats.textgrid import read_textgrid

LABEL_SUFFIXES = (".textgrid", ".blf", ".lab")  # in order of preference


def read_labels(path: Path, sample_rate: int, duration: float | None = None) -> list[Segment]:
    """Read by extension. BLF needs the rate and the duration of the audio that it describes."""
    match path.suffix.lower():
        case ".textgrid":
            return read_textgrid(path)
        case ".blf":
            return read_blf(path, sample_rate, duration)
        case ".lab":
            return read_lab(path)
    raise TextError(f"{path}: a label file's name must end in .TextGrid, .blf or .lab")
