"""Praat TextGrids. praatio writes them; its reader cannot name the line of a fault."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from praatio.utilities import textgrid_io

from unitsel.errors import TextError
from unitsel.formats.labels.segments import (
    ACCENT_MARKS,
    Segment,
    parse_time,
    plain_symbol,
    require_segments,
    spans_of,
)
from unitsel.phones import SILENCE
from unitsel.runtime.textfile import plain_lines, read_text

Interval = tuple[float, float, str]
_Tiers = dict[str, list[tuple[float, float, str, int]]]  # each interval with its line
_PHONE_TIER_NAMES = ("phon", "segm", "fon", "głos", "mau")
_VALUE = re.compile(
    r'"(?P<text>[^"]*(?:""[^"]*)*)"|(?P<number>=[ \t]*[^\s"]+|[-+.\d][^\s"]*)'
    r'|\[[^\[\]\n]*\]|![^\n]*|[^\s"=]+'
)


class _Values:
    """The long and the short format are the same run of values, among words that do not count."""

    def __init__(self, text: str, path: Path) -> None:
        self._text, self._path = text, path
        self._matches = (match for match in _VALUE.finditer(text) if match.lastgroup)
        self._place, self.line = 0, 1

    def error(self, message: str) -> TextError:
        return TextError(f"{self._path}:{self.line}: {message}")

    def _next(self, kind: str, what: str) -> str:
        match = next(self._matches, None)
        place = match.start() if match else len(self._text.rstrip())
        self.line += self._text.count("\n", self._place, place)
        self._place = place
        if match is None:
            raise self.error(f"the file ends where {what} is expected")
        if match.lastgroup != kind:
            raise self.error(f"expected {what}, found {match[0].lstrip('= ')[:40]!r}")
        return match[kind]

    def text(self, what: str) -> str:
        return self._next("text", f"{what} in quotes").replace('""', '"').strip()

    def number(self, what: str) -> float:
        field = self._next("number", what).lstrip("= \t")
        return abs(parse_time(field, self._path, self.line, what))  # Praat may write -0

    def finish(self) -> None:
        if match := next(self._matches, None):
            self.line += self._text.count("\n", self._place, match.start())
            raise self.error("there is more here than the sizes above allow for")


def read_tiers(path: Path) -> _Tiers:
    """The start, end, label and line of each interval of each interval tier."""
    text = plain_lines(read_text(path))
    if "TextGrid" not in text[:200]:
        raise TextError(f"{path}:1: not a TextGrid")
    values = _Values(text, path)
    for what in ("the file type", "the object class"):
        values.text(what)
    tiers: _Tiers = {}
    *_, tier_count = map(values.number, ("a start time", "an end time", "the number of tiers"))
    for _ in range(int(tier_count)):
        if (kind := values.text("a tier's class")) not in ("IntervalTier", "TextTier"):
            raise values.error(f"unknown class of tier {kind[:40]!r}")
        name, intervals, time = values.text("a tier's name"), [], 0.0
        *_, size = map(values.number, ("a start time", "an end time", "the tier's size"))
        for _ in range(int(size)):
            start = values.number("a time")
            if kind == "TextTier":
                values.text("a label")
                continue
            if start < time - 1e-6:
                raise values.error("this interval starts before the one above it ends")
            if (time := values.number("an end time")) < start:
                raise values.error("this interval ends before it starts")
            intervals.append((start, time, values.text("a label"), values.line))
        if kind == "IntervalTier":  # Praat lets tiers share a name
            tiers[name] = max(tiers.get(name, []), intervals, key=len)
    values.finish()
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
        return {round(start, 3) for tier in chosen for start, _, label, _ in tier if label}

    words, syllables = starts("word", "słow", "wyraz"), starts("syl")
    segments, time = [], 0.0
    for start, end, label, line in tiers[phones]:
        if start > time + 1e-6:
            segments.append(Segment(SILENCE, time, start))
        is_excluded = label.startswith(("$j", "/"))
        label = label.removeprefix("$j").removeprefix("/")
        stress = label[0] if label.startswith(tuple(ACCENT_MARKS)) else ""
        symbol = plain_symbol(label.removeprefix(stress))
        opens_word = symbol != SILENCE and round(start, 3) in words
        opens_syllable = opens_word or (symbol != SILENCE and round(start, 3) in syllables)
        segments.append(
            Segment(symbol, start, end, opens_word, opens_syllable, stress, is_excluded, line=line)
        )
        time = end
    return require_segments(segments, path)


def phone_tier(segments: Sequence[Segment]) -> list[Interval]:
    return [
        (s.start, s.end, ("$j" if s.is_excluded else "") + s.stress + s.symbol) for s in segments
    ]


def segment_tiers(segments: Sequence[Segment]) -> dict[str, list[Interval]]:
    """The phones, under the words and syllables that they mark, which are spelt in phones."""
    tiers = {
        name: [(run[0].start, run[-1].end, "".join(s.symbol for s in run)) for run in runs]
        for name, level in (("words", "word"), ("syllables", "syllable"))
        if (runs := [segments[span] for span in spans_of(segments, level)])
    }
    return tiers | {"phones": phone_tier(segments)}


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
        at_times: dict[float, list[str]] = {}
        for time, label in marks:  # Praat keeps one point at each time
            at_times.setdefault(time, []).append(label)
        joined = [(time, " ".join(labels)) for time, labels in at_times.items()]
        rows.append({"class": "TextTier", "name": name, "entries": joined, **extent})
    grid = {"tiers": rows, **extent}
    text: str = textgrid_io.getTextgridAsStr(grid, "long_textgrid", includeBlankSpaces=True)
    return text
