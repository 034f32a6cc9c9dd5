"""Time-aligned labels, whatever file they come from."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from unitsel.errors import TextError, UnitselError
from unitsel.phones import SILENCE, PhoneSet
from unitsel.runtime.arrays import Floats

GLOTTAL_STOP = "?"
_FRAMES_PER_POINT = 2
ACCENT_MARKS = '"%`&|*<!'
_SILENCE_NAMES = frozenset(
    {"", "_", "$p", "#", "pau", "sil", "sp", "ssil", "<sil>", "<p:>", "<eps>"}
)


@dataclass(frozen=True, slots=True)
class Segment:
    """A phone or a silence, with times in seconds."""

    symbol: str
    start: float
    end: float
    opens_word: bool = False
    opens_syllable: bool = False
    stress: str = ""  # the mark before a stressed or accented vowel
    is_excluded: bool = False  # not to be used for synthesis
    prosody: str = ""  # BLF's third column
    pitch: tuple[tuple[float, float], ...] = ()  # (percent of the segment, Hz), in order
    line: int = field(default=0, compare=False)  # where its file has it


def plain_symbol(label: str) -> str:
    """`label`, or SILENCE for any of the usual names of a pause."""
    return SILENCE if label.strip().lower() in _SILENCE_NAMES else label.strip()


def parse_time(field: str, path: Path | str, line: int, what: str) -> float:
    """A number that is neither negative nor absurd; a decimal comma is accepted."""
    try:
        value = float(field.replace(",", "."))
    except ValueError:
        value = -1.0
    if not 0 <= value < 1e12:
        raise TextError(f"{path}:{line}: expected {what}, found {field[:40]!r}")
    return value


def require_segments(segments: Sequence[Segment], path: Path | str) -> list[Segment]:
    if not segments:
        raise TextError(f"{path} has no labels")
    return list(segments)


def spans_of(segments: Sequence[Segment], level: str) -> list[slice]:
    """The segments of each "word" or "syllable"; none if the labels do not mark that level."""
    spans: list[slice] = []
    for number, segment in enumerate(segments):
        if segment.opens_word if level == "word" else segment.opens_syllable:
            spans.append(slice(number, number + 1))
        elif spans and segment.symbol != SILENCE and spans[-1].stop == number:
            spans[-1] = slice(spans[-1].start, number + 1)
    return spans


def contour(segments: Sequence[Segment]) -> tuple[Floats, Floats]:
    """The seconds and the hertz of all pitch points."""
    points = [(s.start + (s.end - s.start) * at / 100, hz) for s in segments for at, hz in s.pitch]
    times, hertz = np.array(points, float).reshape(-1, 2).T
    return times, hertz


def with_contour(segments: Sequence[Segment], times: Floats, hertz: Floats) -> list[Segment]:
    """Give each segment the points that fall in it, in place of its own."""
    firsts = np.searchsorted(times, [segment.start - 1e-9 for segment in segments])
    result = []
    for segment, first, end in zip(segments, firsts, [*firsts[1:], len(times)], strict=True):
        if first == end and not segment.pitch:
            result.append(segment)
            continue
        shares = (times[first:end] - segment.start) / max(segment.end - segment.start, 1e-9)
        points = zip((100 * shares).clip(0, 100).tolist(), hertz[first:end].tolist(), strict=True)
        result.append(replace(segment, pitch=tuple(points)))
    return result


def with_tracked_pitch(segments: Sequence[Segment], times: Floats, f0: Floats) -> list[Segment]:
    """Spread pitch points over the voiced frames of each phone; `f0` is 0 in the others."""
    times, f0, result = times[f0 > 0], f0[f0 > 0], []
    for segment in segments:
        first, end = times.searchsorted([segment.start, segment.end])
        count = math.ceil((end - first) / _FRAMES_PER_POINT) * (segment.symbol != SILENCE)
        points = (
            (100 * (times[i] - segment.start) / (segment.end - segment.start), f0[i])
            for i in (first + (2 * k + 1) * (end - first) // (2 * count) for k in range(count))
        )
        result.append(replace(segment, pitch=tuple((float(a), float(b)) for a, b in points)))
    return result


def respell(
    segments: Sequence[Segment], phone_set: PhoneSet, source: Path | str, size: int | None = None
) -> list[Segment]:
    """Rewrite labels of any known notation in the phone set, or in its reduction of `size` phones.

    A label that stands for two phones is halved, and a glottal stop joins the sound after it.
    """
    sizes = sorted({len(phone_set) - 1, *phone_set.reductions})
    if size is not None and size not in sizes:
        raise UnitselError(f"there is no set of {size} phones: choose from {sizes}")
    result: list[Segment] = []
    for label in _without_glottal_stops(segments):
        if not (phones := phone_set.resolve(label.symbol)):
            where = f"{source}:{label.line}" if label.line else source
            raise TextError(f"{where}: unknown phone {label.symbol[:40]!r}")
        if phones == (label.symbol,):
            result.append(label)
            continue
        edges = np.linspace(label.start, label.end, len(phones) + 1).tolist()
        for phone, start, end in zip(phones, edges, edges[1:], strict=False):
            result.append(replace(label, symbol=phone, start=start, end=end))
            label = replace(label, opens_word=False, opens_syllable=False, stress="", prosody="")
    if size in phone_set.reductions:
        result = _reduced(result, phone_set.reductions[size].apply)
    return with_contour(result, *contour(segments))


def _reduced(
    segments: Sequence[Segment], reduce: Callable[[Sequence[str]], Sequence[str]]
) -> list[Segment]:
    """Two neighbours may become one phone of the smaller set."""
    result, place = [], 0
    while place < len(segments):
        pair = segments[place : place + 2]
        symbols = reduce([segment.symbol for segment in pair])
        taken = pair if len(symbols) == 1 else pair[:1]
        result.append(replace(taken[0], symbol=symbols[0], end=taken[-1].end))
        place += len(taken)
    return result


def _without_glottal_stops(segments: Sequence[Segment]) -> list[Segment]:
    result: list[Segment] = []
    for label in segments:
        if result and result[-1].symbol == GLOTTAL_STOP:
            stop = result.pop()
            label = replace(
                label,
                start=stop.start,
                opens_word=stop.opens_word or label.opens_word,
                opens_syllable=stop.opens_syllable or label.opens_syllable,
            )
        result.append(label)
    if result and result[-1].symbol == GLOTTAL_STOP:
        result[-1] = replace(result[-1], symbol=SILENCE)
    return result
