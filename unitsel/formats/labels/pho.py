"""MBROLA's .pho files: a phone, its milliseconds and its pitch points on each line."""

import re
from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import TextError
from unitsel.formats.labels.segments import Segment, parse_time, plain_symbol, require_segments
from unitsel.phones import SILENCE
from unitsel.runtime.textfile import LINE_END

MOST_LINES = 200_000
MOST_CHARACTERS = 10_000_000
_LONGEST_LINE = 1_000_000
LONGEST_SECONDS = 3600
_LONGEST_SOUND = 300  # seconds without a silence, which are rendered in one piece
HERTZ_RANGE = (20.0, 2000.0)
_COMMAND = re.compile(r";;\s*(?:([TF])\s*=\s*(\S*)|FLUSH\s+(\S+))")
_BRACKETED_PAIR = re.compile(r"\(\s*([^\s(),]+)\s*,\s*([^\s(),]+)\s*\)")
_PHONE_LINE = re.compile(r"(\S{1,5})\s+\d[\d\s.,()]*")


def parse_pho(text: str, source: Path | str) -> list[Segment]:
    """Segments from time 0, with the file's ratios applied. `source` names it in errors."""
    if len(text) > MOST_CHARACTERS:
        raise TextError(f"{source}: a .pho file may have {MOST_CHARACTERS:,} characters at most")
    lines = LINE_END.split(text.replace("\ufeff", "").rstrip("\x1a").rstrip(), MOST_LINES)
    if len(lines) > MOST_LINES:
        raise TextError(f"{source}:{len(lines)}: a .pho file may have {MOST_LINES:,} lines at most")
    segments: list[Segment] = []
    ratios, flush, elapsed = {"T": 1.0, "F": 1.0}, "#", 0.0
    sound_began = 0.0
    for number, line in enumerate(lines, 1):
        if len(line) > _LONGEST_LINE:
            raise TextError(
                f"{source}:{number}: a line may have {_LONGEST_LINE:,} characters at most"
            )
        if command := _COMMAND.match(line.strip()):
            flush = command[3] or flush
            if command[1]:
                ratios[command[1]] = parse_time(command[2], source, number, "a ratio")
                if not ratios[command[1]]:
                    raise TextError(f"{source}:{number}: a ratio must be above 0")
        fields = _BRACKETED_PAIR.sub(r" \1 \2 ", line.partition(";")[0]).split()
        if not fields or fields[0] == flush or fields[0][0] == flush == "#":
            continue
        if len(fields) < 2:
            raise TextError(f"{source}:{number}: a duration must follow {fields[0][:40]!r}")
        start = elapsed / 1000
        elapsed += ratios["T"] * parse_time(fields[1], source, number, "a duration in ms")
        if elapsed > 1000 * LONGEST_SECONDS:
            raise TextError(f"{source}:{number}: a .pho file may last {LONGEST_SECONDS} s at most")
        pitch = _points(fields[2:], ratios["F"], source, number)
        symbol = plain_symbol(fields[0])
        if symbol == SILENCE and elapsed / 1000 - start >= 0.001:
            sound_began = elapsed
        elif elapsed - sound_began > 1000 * _LONGEST_SOUND:
            raise TextError(f"{source}:{number}: over {_LONGEST_SOUND} s without a silence")
        segments.append(Segment(symbol, start, elapsed / 1000, pitch=pitch, line=number))
    return require_segments(segments, source)


def _points(
    fields: Sequence[str], ratio: float, source: Path | str, number: int
) -> tuple[tuple[float, float], ...]:
    values = [parse_time(field, source, number, "a percentage or hertz") for field in fields]
    if len(values) % 2:
        raise TextError(f"{source}:{number}: a pitch point needs both a percentage and hertz")
    # Pitch trackers write 0 Hz where there is no voice.
    points = [(at, ratio * hz) for at, hz in zip(values[::2], values[1::2], strict=True) if hz]
    low, high = HERTZ_RANGE
    for at, hertz in points:
        if at > 100:
            raise TextError(f"{source}:{number}: a pitch point lies at {at:g}%, past the phone")
        if not low <= hertz <= high:
            raise TextError(f"{source}:{number}: {hertz:g} Hz is not from {low:g} to {high:g}")
    return tuple(sorted(points, key=lambda point: point[0]))


def looks_like_pho(text: str) -> bool:
    """For text with no file name. A list such as "a 1", "b 2" is not taken for phones."""
    lines = [line.partition(";")[0].strip() for line in LINE_END.split(text[:4000])]
    rows = [_PHONE_LINE.fullmatch(line) for line in lines if line and line[0] != "#"]
    found = [row for row in rows if row]
    is_telling = any(row[1] == "_" for row in found) or (
        len(found) > 1 and any(len(row[0].split()) in (4, 6, 8) for row in found)
    )
    return is_telling and len(found) > len(rows) / 2 and rows[0] is not None


def format_pho(segments: Sequence[Segment]) -> str:
    """Durations are kept to 0.01 ms, so that rounding does not add up."""

    def short(value: float, decimals: int) -> str:
        return f"{value:.{decimals}f}".rstrip("0").rstrip(".")

    lines = []
    for segment in segments:
        points = (f"{short(at, 1)} {short(hertz, 1)}" for at, hertz in segment.pitch)
        duration = short(1000 * (segment.end - segment.start) + 1e-7, 2)
        lines.append(" ".join([segment.symbol, duration, *points]) + "\n")
    return "".join(lines)
