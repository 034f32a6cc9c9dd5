"""Writes the marks of speech."""

from __future__ import annotations

import html
import json
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from unitsel.errors import UnitselError
from unitsel.synthesis.subtitles import Subtitle, format_cues, word_cues

if TYPE_CHECKING:
    from unitsel.synthesis.speech import Speech

MARKS_VERSION = 1
Cutter = Callable[["Speech"], Iterable[Subtitle]]


def marks_as_data(speech: Speech) -> dict[str, Any]:
    """The lists of marks format 1, ready for JSON. Times are seconds."""
    kinds = {"sentences": speech.sentences, "words": speech.words, "marks": speech.bookmarks}
    return {kind: [rounded(mark) for mark in marks] for kind, marks in kinds.items()}  # type: ignore[attr-defined]


def rounded(mark: Any) -> dict[str, Any]:
    # Downwards, so that no time lies past the end of the audio.
    return asdict(
        mark,
        dict_factory=lambda pairs: {
            k: int(v * 1e5) / 1e5 if isinstance(v, float) else v for k, v in pairs
        },
    )


def _json(speech: Speech, duration: float) -> str:
    head = {"format": MARKS_VERSION, "sample_rate": speech.sample_rate, "duration": duration}
    return json.dumps(head | marks_as_data(speech), ensure_ascii=False, indent=1) + "\n"


def _webvtt(speech: Speech, duration: float, cues: Cutter = word_cues) -> str:
    return "WEBVTT\n\n" + format_cues(cues(speech), ".", partial(html.escape, quote=False))


def _srt(speech: Speech, duration: float, cues: Cutter = word_cues) -> str:
    # SRT has no escapes, and players read <...> and {...} as markup.
    plain = str.maketrans("<>{}", "‹›()")
    return format_cues(cues(speech), ",", lambda text: text.translate(plain))


def mark_tiers(speech: Speech) -> dict[str, list[tuple[float, float, str]]]:
    syllables = [syllable for word in speech.words for syllable in word.syllables]
    return {
        "sentences": [(s.start, s.end, " ".join(s.text.split())) for s in speech.sentences],
        "words": [(word.start, word.end, word.text) for word in speech.words],
        "syllables": [(s.start, s.end, s.text) for s in syllables],
        "phones": [(p.start, p.end, p.symbol) for s in syllables for p in s.phones],
    }


def _textgrid(speech: Speech, duration: float) -> str:
    from unitsel.formats.labels.textgrid import format_textgrid

    points = [(bookmark.start, bookmark.name) for bookmark in speech.bookmarks]
    return format_textgrid(mark_tiers(speech), duration, {"marks": points} if points else {})


MARK_FORMATS: dict[str, Callable[..., str]] = {
    ".json": _json,
    ".vtt": _webvtt,
    ".srt": _srt,
    ".textgrid": _textgrid,
}


def marks_formatter(path: Path, cues: Cutter | None = None) -> Callable[[Speech, float], str]:
    """A function from speech and its duration to the text of the file."""
    if path.suffix.lower() not in MARK_FORMATS:
        raise UnitselError(
            f"cannot write {path}: the name must end in .json, .vtt, .srt or .TextGrid"
        )
    if cues and path.suffix.lower() not in (".vtt", ".srt"):
        raise UnitselError(f"cannot write {path}: sentence cues are for .vtt and .srt")
    return partial(MARK_FORMATS[path.suffix.lower()], **({"cues": cues} if cues else {}))
