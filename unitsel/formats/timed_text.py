"""Text with times: SRT, WebVTT, Audacity's labels, and a TextGrid's tier of sentences."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from unitsel.errors import TextError
from unitsel.runtime.textfile import read_lines

SUBTITLE_SUFFIXES = (".srt", ".vtt")
_CLOCK = r"(?:([0-9]{1,4}):)?([0-9]{1,2}):([0-9]{1,2}(?:[.,][0-9]{1,9})?)"
_CUE_TIMES = re.compile(rf"\s*{_CLOCK}\s*-->\s*{_CLOCK}(?:\s.*)?")
_SECONDS = r"\s*([0-9]{1,9}(?:[.,][0-9]{0,20})?) *"
_AUDACITY_LABEL = re.compile(rf"{_SECONDS}\t{_SECONDS}(?:\t(.*))?")
_MARKUP = re.compile(r"</?[A-Za-z0-9][^<>]{0,200}>|\{\\[^{}]{0,200}\}")
_SENTENCE_TIER = re.compile(r"sent|utt|text|tekst|zdan|ort|trans|wypow|phrase", re.IGNORECASE)


@dataclass(frozen=True)
class TimedText:
    start: float  # seconds
    end: float
    text: str


def is_timed_text(path: Path) -> bool:
    """A .txt file is if it starts with a label of Audacity's."""
    if path.suffix.lower() != ".txt":
        return path.suffix.lower() in SUBTITLE_SUFFIXES
    first = next((line for line in read_lines(path) if line.strip()), "")
    return bool(_AUDACITY_LABEL.fullmatch(first))


def read_timed_text(path: Path) -> list[TimedText]:
    """The cues that have text, in the order of time."""
    kind = path.suffix.lower()
    if kind in SUBTITLE_SUFFIXES:
        return parse_subtitles(read_lines(path), str(path))
    return _in_order((_tier if kind == ".textgrid" else _labels)(path), str(path))


def parse_subtitles(lines: list[str], name: str) -> list[TimedText]:
    return _in_order(_subtitles(lines, name), name)


def _in_order(found: Iterator[tuple[float, float, str]], path: str) -> list[TimedText]:
    cues = [TimedText(start, end, " ".join(text.split())) for start, end, text in found]
    if not (cues := sorted((cue for cue in cues if cue.text), key=lambda cue: cue.start)):
        raise TextError(f"{path} has no sentences with times")
    return cues


def _subtitles(lines: list[str], path: str) -> Iterator[tuple[float, float, str]]:
    cues: list[tuple[float, float, list[str]]] = []
    is_open, is_webvtt = False, lines[0].startswith("WEBVTT")
    for number, line in enumerate(lines, 1):
        if "-->" in line:
            if not (times := _CUE_TIMES.fullmatch(line)):
                raise TextError(
                    f"{path}:{number}: expected times such as 00:00:01,500 --> 00:00:03,000"
                )
            parts = [float((part or "0").replace(",", ".")) for part in times.groups()]
            start, end = (3600 * h + 60 * m + s for h, m, s in (parts[:3], parts[3:]))
            if end < start:
                raise TextError(f"{path}:{number}: the cue ends before it starts")
            if is_open and cues[-1][2] and cues[-1][2][-1].strip().isdecimal():
                cues[-1][2].pop()  # this cue's number, with no blank line before it
            cues.append((start, end, []))
            is_open = True
        elif not line.strip():
            is_open = is_open and not cues[-1][2] and not is_webvtt
        elif is_open:
            cues[-1][2].append(line)
    for start, end, own in cues:
        yield start, end, html.unescape(_MARKUP.sub("", " ".join(own)))


def _labels(path: Path) -> Iterator[tuple[float, float, str]]:
    for number, line in enumerate(read_lines(path), 1):
        if not line.strip() or line.startswith("\\"):  # the range of frequencies of a label
            continue
        if not (label := _AUDACITY_LABEL.fullmatch(line)):
            raise TextError(f"{path}:{number}: expected a start, an end and a text, with tabs")
        start, end = (float(time.replace(",", ".")) for time in label.groups()[:2])
        if end <= start and (label[3] or "").strip():
            raise TextError(f"{path}:{number}: the label has no length; mark the whole sentence")
        yield start, end, label[3] or ""


def _tier(path: Path) -> Iterator[tuple[float, float, str]]:
    """The tier that is named for sentences, or else the one whose intervals have most words."""
    from unitsel.formats.labels.textgrid import read_tiers

    def wordiness(name: str) -> float:
        sizes = [len(label.split()) for *_, label, _ in tiers[name] if label.strip()]
        return sum(sizes) / max(1, len(sizes))

    tiers = read_tiers(path)
    named = [name for name in tiers if _SENTENCE_TIER.match(name) and wordiness(name) > 1]
    best = max(named or tiers, key=wordiness, default=None)
    if best is not None and wordiness(best) >= 1.5:
        yield from ((start, end, label) for start, end, label, _ in tiers[best])
