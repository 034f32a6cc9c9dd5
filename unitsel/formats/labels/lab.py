""".lab files: Festival's end times, or the start and end times of HTK and WaveSurfer."""

from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import TextError
from unitsel.formats.labels.segments import Segment, parse_time, plain_symbol, require_segments
from unitsel.phones import SILENCE
from unitsel.runtime.textfile import read_lines

_HTK_UNITS = 10_000_000  # in a second
_Row = tuple[int, list[str]]  # a line's number and its fields


def read_lab(path: Path) -> list[Segment]:
    lines = [line.split() for line in read_lines(path)]
    header = lines.index(["#"]) + 1 if ["#"] in lines else 0
    rows = [row for row in enumerate(lines[header:], header + 1) if row[1]]
    for number, fields in rows:
        parse_time(fields[0], path, number, "an end time in seconds" if header else "a time")
        if len(fields) < 3:
            raise TextError(f"{path}:{number}: expected two numbers and a phone")
    read = _from_spans if not header and _has_spans(rows) else _from_ends
    return require_segments(read(rows, path), path)


def _has_spans(rows: Sequence[_Row]) -> bool:
    """Whether the second column holds times, which rise. Festival's holds a colour or two."""
    if len(rows) == 1:
        return not rows[0][1][0].strip("0.,") or not rows[0][1][1].isdigit()
    return 2 * len({fields[1] for _, fields in rows}) > len(rows)


def _from_ends(rows: Sequence[_Row], path: Path) -> list[Segment]:
    segments, start = [], 0.0
    for number, fields in rows:
        if (end := parse_time(fields[0], path, number, "an end time in seconds")) < start:
            raise TextError(f"{path}:{number}: this label ends before the one above it")
        segments.append(Segment(plain_symbol(fields[2]), start, end, line=number))
        start = end
    return segments


def _from_spans(rows: Sequence[_Row], path: Path) -> list[Segment]:
    is_htk = all((fields[0] + fields[1]).isdigit() for _, fields in rows)
    units = _HTK_UNITS if is_htk else 1
    segments: list[Segment] = []
    reached = 0.0
    for number, fields in rows:
        start, end = (parse_time(field, path, number, "a time") / units for field in fields[:2])
        if start < reached:
            raise TextError(f"{path}:{number}: this label starts before the one above it ends")
        if end < start:
            raise TextError(f"{path}:{number}: this label ends before it starts")
        if segments and start > reached:
            segments.append(Segment(SILENCE, reached, start))
        segments.append(Segment(plain_symbol(fields[2]), start, end, line=number))
        reached = end
    if is_htk and reached < 0.005 * len(rows):  # they count samples or milliseconds
        raise TextError(f"{path}: times must be seconds, such as 0.25, or HTK's units of 100 ns")
    return segments


def format_lab(segments: Sequence[Segment]) -> str:
    names = ("pau" if segment.symbol == SILENCE else segment.symbol for segment in segments)
    return "#\n" + "".join(
        f"{s.end:.6f} 125 {name}\n" for s, name in zip(segments, names, strict=True)
    )
