"""BOSS label files, with the marks of the Polish corpus."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from unitsel.errors import TextError
from unitsel.formats.labels.segments import ACCENT_MARKS, Segment, parse_time, require_segments
from unitsel.phones import SILENCE
from unitsel.runtime.textfile import read_lines

_LABEL = re.compile(r"""((?:\$[pj]|[#./+"%`&|*<!_])*)(.*)""")


def read_blf(path: Path, sample_rate: int, duration: float | None = None) -> list[Segment]:
    """The last segment lasts to `duration`, the length of the audio, or is empty without it."""
    segments: list[Segment] = []
    word_is_excluded = syllable_is_excluded = False
    for number, line in enumerate(read_lines(path), 1):
        fields = line.split()
        if not fields or fields[0].startswith("#"):
            continue
        start = parse_time(fields[0], path, number, "a sample number") / sample_rate
        if len(fields) < 2:
            raise TextError(f"{path}:{number}: a label must follow the sample number")
        if segments and start < segments[-1].start:
            raise TextError(f"{path}:{number}: this label starts before the one above it")
        marks, symbol = _LABEL.findall(fields[1])[0]
        # In "a-b", b was said for a; in "a-", a was left out and has no sound of its own.
        symbol = symbol.rpartition("-")[2]
        is_silence = "$p" in marks or (not symbol and ("$j" in marks or "_" in marks))
        if not symbol and not is_silence and not fields[1].endswith("-"):
            raise TextError(f"{path}:{number}: the label {fields[1][:40]!r} names no phone")
        opens_word, opens_syllable = "#" in marks, "#" in marks or "." in marks
        word_is_excluded = ("$j" in marks and opens_word) or (word_is_excluded and not opens_word)
        syllable_is_excluded = "/" in marks or (syllable_is_excluded and not opens_syllable)
        if not symbol and not is_silence:
            continue
        if segments:
            segments[-1] = replace(segments[-1], end=start)
        segments.append(
            Segment(
                SILENCE if is_silence else symbol,
                start,
                max(start, duration or 0.0),
                opens_word and not is_silence,
                opens_syllable and not is_silence,
                next((mark for mark in marks if mark in ACCENT_MARKS), ""),
                "$j" in marks or (not is_silence and (word_is_excluded or syllable_is_excluded)),
                " ".join(fields[2:]),
                line=number,
            )
        )
        if is_silence:
            word_is_excluded = syllable_is_excluded = False
    return require_segments(segments, path)


def format_blf(segments: Sequence[Segment], sample_rate: int) -> str:
    lines = []
    for segment in segments:
        if segment.symbol == SILENCE:
            label = "#$j" if segment.is_excluded else "#$p"
        else:
            boundary = "#" if segment.opens_word else ("." if segment.opens_syllable else "")
            excluded = "$j" if segment.opens_word or not segment.opens_syllable else "/"
            label = (
                boundary
                + (excluded if segment.is_excluded else "")
                + segment.stress
                + segment.symbol
            )
        lines.append(f"{round(segment.start * sample_rate)} {label} {segment.prosody}".rstrip())
    if segments and segments[-1].symbol != SILENCE:  # or the last phone would have no end
        lines.append(f"{round(segments[-1].end * sample_rate)} #$p")
    return "\n".join(lines) + "\n"
