"""Picks the reader or the writer for a label file."""

from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import TextError
from unitsel.formats.labels.blf import format_blf, read_blf
from unitsel.formats.labels.lab import format_lab, read_lab
from unitsel.formats.labels.pho import format_pho, parse_pho
from unitsel.formats.labels.segments import Segment
from unitsel.formats.labels.textgrid import format_textgrid, read_textgrid, segment_tiers
from unitsel.phones import SILENCE
from unitsel.runtime.textfile import read_text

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
        case ".pho":
            return parse_pho(read_text(path), path)
    raise _unknown_kind(path)


def format_labels(segments: Sequence[Segment], path: Path, sample_rate: int) -> str:
    """The text of a file of that name. Only a TextGrid and BLF can start later than time 0."""
    from_zero = list(segments)
    if segments[0].start > 0:
        from_zero.insert(0, Segment(SILENCE, 0.0, segments[0].start))
    if path.suffix.lower() == ".textgrid":
        return format_textgrid(segment_tiers(segments), segments[-1].end)
    for segment in segments:
        if len(segment.symbol.split()) != 1:
            raise TextError(f"cannot write {path}: {segment.symbol[:40]!r} is not one phone")
    match path.suffix.lower():
        case ".blf":
            return format_blf(segments, sample_rate)
        case ".lab":
            return format_lab(from_zero)
        case ".pho":
            return format_pho([segment for segment in from_zero if segment.end > segment.start])
    raise _unknown_kind(path)


def _unknown_kind(path: Path) -> TextError:
    return TextError(f"{path}: a label file's name must end in .TextGrid, .blf, .lab or .pho")
