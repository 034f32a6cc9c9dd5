"""Changes the durations and the melody of an utterance, or of one word or syllable."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from unitsel.errors import UnitselError
from unitsel.formats.labels.pho import HERTZ_RANGE
from unitsel.formats.labels.segments import Segment, contour, spans_of, with_contour
from unitsel.phones import SILENCE, PhoneSet
from unitsel.runtime.arrays import Floats

LIMITS = {
    "duration": (0.1, 10.0),
    "vowels": (0.1, 10.0),
    "slowing": (0.1, 10.0),
    "shift": (-24.0, 24.0),
    "range": (-4.0, 4.0),
    "rise": (-24.0, 24.0),
    "peak": (-24.0, 24.0),
    "peak_at": (0.0, 1.0),
}
_RATIOS = ("duration", "vowels", "slowing")
_MOST_STEPS = 99
_GRID = 0.02  # seconds between the points of a changed melody


@dataclass(frozen=True, kw_only=True)
class Warp:
    """A change of the whole utterance, or of a `word` or `syllable`, counted from 0.

    With both, the syllable is counted within the word. A negative number counts from the end.
    """

    duration: float = 1.0  # ratio
    vowels: float = 1.0  # a further ratio for the vowels
    slowing: float = 1.0  # a ratio that grows from 1 at the start to this at the end
    shift: float = 0.0  # semitones
    range: float = 1.0  # multiplies each distance from the mean pitch, in semitones
    rise: float = 0.0  # semitones at the end, growing evenly from 0
    peak: float = 0.0  # semitones at the top of a smooth hump
    peak_at: float = 0.5  # where the top lies, from 0 to 1
    word: int | None = None
    syllable: int | None = None

    def __post_init__(self) -> None:
        for name, (low, high) in LIMITS.items():
            if not low <= (value := getattr(self, name)) <= high:
                raise UnitselError(f"{name} must be from {low:g} to {high:g}, not {value:g}")


def steps_between(first: Warp, last: Warp, count: int) -> list[Warp]:
    """Duration ratios move in equal ratios, and the other values in equal differences."""
    if not 2 <= count <= _MOST_STEPS:
        raise UnitselError(f"a continuum has from 2 to {_MOST_STEPS} steps, not {count}")
    if (first.word, first.syllable) != (last.word, last.syllable):
        raise UnitselError("both ends of a continuum must change the same word or syllable")
    series = {
        name: (np.geomspace if name in _RATIOS else np.linspace)(
            getattr(first, name), getattr(last, name), count
        )
        .round(6)
        .tolist()
        for name in LIMITS
    }
    return [replace(first, **{name: series[name][i] for name in series}) for i in range(count)]


def apply_warp(segments: Sequence[Segment], warp: Warp, phone_set: PhoneSet) -> list[Segment]:
    span = _span(segments, warp)
    start, end = segments[span][0].start, segments[span][-1].end
    result = _with_melody(segments, warp, start, end)
    clock = result[0].start
    for number, segment in enumerate(result):
        length = segment.end - segment.start
        if span.start <= number < span.stop:
            place = (segment.start + length / 2 - start) / (end - start)
            is_vowel = any(phone_set[p].is_vowel for p in phone_set.resolve(segment.symbol))
            length *= warp.duration * warp.vowels**is_vowel * warp.slowing**place
        result[number] = replace(segment, start=clock, end=clock + length)
        clock += length
    return result


def _span(segments: Sequence[Segment], warp: Warp) -> slice:
    sounds = [number for number, segment in enumerate(segments) if segment.symbol != SILENCE]
    span = slice(sounds[0], sounds[-1] + 1)
    for level, number in (("word", warp.word), ("syllable", warp.syllable)):
        if number is None:
            continue
        spans = [s for s in spans_of(segments, level) if span.start <= s.start < span.stop]
        if not spans:
            raise UnitselError(f"the labels do not mark {level}s: give the text instead")
        if not -len(spans) <= number < len(spans):
            raise UnitselError(f"there is no {level} {number}: choose from 0 to {len(spans) - 1}")
        span = spans[number]
    return span


def _with_melody(
    segments: Sequence[Segment], warp: Warp, start: float, end: float
) -> list[Segment]:
    times, hertz = contour(segments)
    if (warp.shift, warp.range, warp.rise, warp.peak) == (0, 1, 0, 0):
        return list(segments)
    if not len(times):
        raise UnitselError("the recording has no pitch to change")
    # Points just outside pin the neighbours' melody, however far their own points are.
    inside = np.linspace(start, end, 2 + int((end - start) / _GRID))
    pins = np.clip([start - _GRID, end + _GRID], segments[0].start, segments[-1].end)
    moments = np.unique(np.r_[times, inside, pins].round(9))
    tones = 12 * np.log2(np.interp(moments, times, hertz))
    mean = 12 * np.log2(np.interp(inside, times, hertz)).mean()
    place = (moments - start) / (end - start)
    change = warp.shift + (warp.range - 1) * (tones - mean) + warp.rise * place
    change += warp.peak * _hump(place, warp.peak_at)
    tones += change * (np.abs(place - 0.5) <= 0.5 + 1e-6)
    return with_contour(segments, moments, (2 ** (tones / 12)).clip(*HERTZ_RANGE))


def _hump(place: Floats, top: float) -> Floats:
    return np.sin(np.pi / 2 * np.interp(place, [-1e-5, top, 1 + 1e-5], [0, 1, 0])) ** 2
