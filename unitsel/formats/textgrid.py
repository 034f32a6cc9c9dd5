"""Praat TextGrids, through praatio."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from praatio.utilities import textgrid_io

from unitsel.errors import TextError
from unitsel.formats.labels import Segment, plain_symbol, require_segments
from unitsel.phones import SILENCE
from unitsel.textfile import read_text

Interval = tuple[float, float, str]
_PHONE_TIER_NAMES = ("phon", "segm", "fon", "głos", "mau")


def read_tiers(path: Path) -> dict[str, list[Interval]]:
    """The labelled intervals of each interval tier."""
    text = read_text(path).replace("\r\n", "\n")
    if "TextGrid" not in text[:200]:
        raise TextError(f"{path}:1: not a TextGrid")
    try:
        grid = textgrid_io.parseTextgridStr(text, includeEmptyIntervals=True)
        tiers = {
            tier["name"]: [(float(a), float(b), label) for a, b, label in tier["entries"]]
            for tier in grid["tiers"]
            if tier["class"] == "IntervalTier"
        }
    except Exception as error:  # praatio fails on a damaged file in many ways
        raise TextError(f"{path}: the TextGrid is damaged ({type(error).__name__})") from error
    for name, intervals in tiers.items():
        time = 0.0
        for number, (start, end, _) in enumerate(intervals, 1):
            if not (time - 1e-6 <= start <= end and math.isfinite(end)):
                raise TextError(f"{path}: interval {number} of the tier {name!r} is out of order")
            time = end
    return tiers


def read_textgrid(path: Path) -> list[Segment]:
    """The phones: the tier that is named so, or else the one with the most intervals."""
    tiers = read_tiers(path)
    if not tiers:
        raise TextError(f"{path} has no interval tier")
    phones = max(
        tiers, key=lambda name: (name.lower().startswith(_PHONE_TIER_NAMES), len(tiers[name]))
    )

    def starts(*prefixes: str) -> set[float]:
        chosen = (tiers[name] for name in tiers if name.lower().startswith(prefixes))
        return {round(start, 3) for tier in chosen for start, _, label in tier if label}

    words, syllables = starts("word", "słow", "wyraz"), starts("syl")
    segments, time = [], 0.0
    for start, end, label in tiers[phones]:
        if start > time + 1e-6:
            segments.append(Segment(SILENCE, time, start))
        is_excluded = label.startswith(("$j", "/"))
        label = label.removeprefix("$j").removeprefix("/")
        stress = label[0] if label.startswith(('"', "%")) else ""
        symbol = plain_symbol(label.removeprefix(stress))
        opens_word = symbol != SILENCE and round(start, 3) in words
        opens_syllable = opens_word or (symbol != SILENCE and round(start, 3) in syllables)
        segments.append(
            Segment(symbol, start, end, opens_word, opens_syllable, stress, is_excluded)
        )
        time = end
    return require_segments(segments, path)


def phone_tier(segments: Sequence[Segment]) -> list[Interval]:
    return [(s.start, s.end, "$j" * s.is_excluded + s.stress + s.symbol) for s in segments]


def format_textgrid(
    tiers: Mapping[str, Sequence[Interval]],
    duration: float,
    points: Mapping[str, Sequence[tuple[float, str]]] | None = None,
) -> str:
    """The long text format. Empty intervals are left out and gaps are filled."""
    extent = {"xmin": 0.0, "xmax": duration}
    rows = []
    for name, tier in tiers.items():
        entries = [(a, min(b, duration), label) for a, b, label in tier if a < min(b, duration)]
        rows.append({"class": "IntervalTier", "name": name, "entries": entries, **extent})
    for name, marks in (points or {}).items():
        rows.append({"class": "TextTier", "name": name, "entries": list(marks), **extent})
    grid = {"tiers": rows, **extent}
    text: str = textgrid_io.getTextgridAsStr(grid, "long_textgrid", includeBlankSpaces=True)
    return text
