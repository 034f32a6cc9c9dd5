"""Festival label files."""

from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import TextError
from unitsel.formats.labels import Segment, parse_time, plain_symbol, require_segments
from unitsel.phones import SILENCE
from unitsel.textfile import read_text


def read_lab(path: Path) -> list[Segment]:
    lines = [line.strip() for line in read_text(path).splitlines()]
    header = lines.index("#") + 1 if "#" in lines else 0
    segments: list[Segment] = []
    start = 0.0
    for number, line in enumerate(lines[header:], header + 1):
        if not (fields := line.split()):
            continue
        end = parse_time(fields[0], path, number, "an end time in seconds")
        if len(fields) < 3:
            raise TextError(f"{path}:{number}: expected an end time, a colour and a phone")
        if end < start:
            raise TextError(f"{path}:{number}: this label ends before the one above it")
        segments.append(Segment(plain_symbol(fields[2]), start, end, line=number))
        start = end
    return require_segments(segments, path)


def format_lab(segments: Sequence[Segment]) -> str:
    names = ("pau" if segment.symbol == SILENCE else segment.symbol for segment in segments)
    return "#\n" + "".join(
        f"{s.end:.6f} 125 {name}\n" for s, name in zip(segments, names, strict=True)
    )
