"""Finds an acoustic inventory in unlabelled speech, and writes each stage's resynthesis."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from unitsel.errors import CorpusError, UnitselError
from unitsel.formats.labels.textgrid import format_textgrid
from unitsel.phonetics.convergence import plot_convergence
from unitsel.phonetics.reduction import (
    HOP,
    SAMPLE_RATE,
    Classes,
    Elements,
    SpeechAnalysis,
    classify,
    distortion,
    reduce_segments,
    speak_with,
)
from unitsel.phonetics.segmentation import Frames
from unitsel.phonetics.takes import find_takes
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import PathLike, new_folder, write_text
from unitsel.synthesis.speech import Speech
from unitsel.tables.cells import format_table

METHODS = {
    "3-into-4": Frames.three_into_four,
    "bisection": Frames.bisection,
    "optimum": Frames.optimum,
    "minimax": Frames.minimax,
}
_MOST_MINUTES = 30


class InventoryFigures(NamedTuple):
    seconds: float
    segments: int
    classes: int
    dispersion: float  # in total
    reduced_distortion: float  # dB
    classified_distortion: float


def build_inventory(
    source: PathLike,
    folder: PathLike,
    *,
    classes: int = 200,
    segment_ms: float = 37.0,
    method: str = "3-into-4",
    minutes: float = 8.0,
    borrowed: bool = False,
    plot: bool = False,
) -> InventoryFigures:
    """Use the first `minutes` of a recording, a folder of recordings or a voice.

    `segment_ms` is the mean length of a segment, which sets their number. A voice's `borrowed`
    recordings are left out unless asked for.
    """
    check_segmentation(method, segment_ms)
    if not 0 < minutes <= _MOST_MINUTES:
        raise UnitselError(f"minutes must be above 0 and at most {_MOST_MINUTES}, not {minutes:g}")
    with new_folder(folder) as draft:
        samples = gather_speech(source, minutes, borrowed)
        seconds = len(samples) / SAMPLE_RATE
        count = round(1000 * seconds / segment_ms)
        if not samples.any():
            raise CorpusError(f"{source} is silent")
        if not 1 <= classes <= count:
            raise UnitselError(
                f"{source} gives {count} segments, which cannot make {classes} classes"
            )
        analysis = SpeechAnalysis.of(samples)
        elements = reduce_segments(analysis, METHODS[method](analysis.frames, count))
        count = len(elements.first)
        if plot:
            plot_convergence(draft, analysis.frames, METHODS[method], elements, min(classes, count))
        found = classify(elements, min(classes, count))
        reduced = speak_with(analysis, elements, np.arange(count))
        classified = speak_with(analysis, elements, found.representative[found.member_of])
        for name, sound in (
            ("original", samples),
            ("reduced", reduced),
            ("classified", classified),
        ):
            Speech(sound, SAMPLE_RATE).save(draft / f"{name}.wav")
        _write_elements(draft, samples, analysis, elements, found)
    return InventoryFigures(
        *(seconds, count, len(found.representative)),
        float(analysis.frames.dispersions(elements.edges).sum()),
        *(distortion(analysis, reduced), distortion(analysis, classified)),
    )


def check_segmentation(method: str, segment_ms: float) -> None:
    if method not in METHODS:
        raise UnitselError(f"unknown method {method!r}: choose {', '.join(METHODS)}")
    if not 12.5 <= segment_ms <= 1000:
        raise UnitselError(f"a segment must last from 12.5 to 1000 ms, not {segment_ms:g}")


def gather_speech(source: PathLike, minutes: float, borrowed: bool = False) -> Floats:
    parts, room = [np.zeros(0, np.float32)], round(60 * minutes * SAMPLE_RATE)
    for take in find_takes(source, labelled=False, borrowed=borrowed):
        if room > 0:
            parts.append(take.samples(SAMPLE_RATE)[:room])
            room -= len(parts[-1])
    return np.concatenate(parts)


def _write_elements(
    folder: Path, samples: Floats, analysis: SpeechAnalysis, elements: Elements, classes: Classes
) -> None:
    (folder / "elements").mkdir()
    marks, sizes = analysis.source.marks, np.bincount(classes.member_of)
    rows: list[Sequence[object]] = [["class", "file", "members", "time", "periods", "f0", "level"]]
    for number, segment in enumerate(classes.representative):
        first, end, file = elements.first[segment], elements.end[segment], f"{number + 1:03}.wav"
        # A period's window reaches back to the mark before it.
        sound = samples[marks[max(0, first - 1)] : marks[end]]
        Speech(sound, SAMPLE_RATE).save(folder / "elements" / file)
        time = f"{marks[first] / SAMPLE_RATE:.4f}"
        f0, level = (round(float(value[segment]), 1) for value in (elements.f0, elements.level))
        rows.append([number + 1, f"elements/{file}", sizes[number], time, end - first, f0, level])
    write_text(folder / "inventory.csv", format_table(rows))
    times = ((elements.edges - 0.5).clip(0) * HOP / SAMPLE_RATE).tolist()
    tier = [
        (a, b, str(k + 1)) for (a, b), k in zip(pairwise(times), classes.member_of, strict=True)
    ]
    grid = format_textgrid({"classes": tier}, len(samples) / SAMPLE_RATE)
    write_text(folder / "segments.TextGrid", grid)
