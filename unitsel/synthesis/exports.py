"""Writes marks and .pho files of speech."""

import html
import json
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from unitsel.dsp.frames import hop_length
from unitsel.errors import UnitselError
from unitsel.formats.labels.segments import Segment, with_tracked_pitch
from unitsel.phones import SILENCE
from unitsel.synthesis.speech import Speech
from unitsel.synthesis.subtitles import Subtitle, format_cues, word_cues

MARKS_VERSION = 1
Cutter = Callable[[Speech], Iterable[Subtitle]]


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


_MARK_FORMATS: dict[str, Callable[..., str]] = {
    ".json": _json,
    ".vtt": _webvtt,
    ".srt": _srt,
    ".textgrid": _textgrid,
}


def marks_formatter(path: Path, cues: Cutter | None = None) -> Callable[[Speech, float], str]:
    """A function from speech and its duration to the text of the file."""
    if path.suffix.lower() not in _MARK_FORMATS:
        raise UnitselError(
            f"cannot write {path}: the name must end in .json, .vtt, .srt or .TextGrid"
        )
    if cues and path.suffix.lower() not in (".vtt", ".srt"):
        raise UnitselError(f"cannot write {path}: sentence cues are for .vtt and .srt")
    return partial(_MARK_FORMATS[path.suffix.lower()], **({"cues": cues} if cues else {}))


def spoken_segments(chunks: Iterable[Speech]) -> list[Segment]:
    """The phones and pauses of speech, with the pitch that is measured in its sound."""
    from unitsel.dsp.pitch import track_f0

    segments: list[Segment] = []
    times, f0, clock, duration = [], [], 0.0, 0.0
    for chunk in chunks:
        rate, duration = chunk.sample_rate, chunk.start + chunk.duration
        f0.append(track_f0(chunk.samples, rate))
        times.append(chunk.start + np.arange(len(f0[-1])) * hop_length(rate) / rate)
        for phone in (p for word in chunk.words for s in word.syllables for p in s.phones):
            if phone.start > clock:
                segments.append(Segment(SILENCE, clock, phone.start))
            segments.append(Segment(phone.symbol, phone.start, phone.end))
            clock = phone.end
    segments.append(Segment(SILENCE, clock, max(clock, duration)))
    return with_tracked_pitch(segments, np.concatenate(times), np.concatenate(f0))
