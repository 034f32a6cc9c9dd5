"""Rebuilds recordings that an inventory has not seen, from its elements alone."""

from pathlib import Path

import numpy as np

from unitsel.errors import CorpusError
from unitsel.formats.audio import read_audio
from unitsel.formats.labels.segments import parse_time
from unitsel.phonetics.inventory import METHODS, check_segmentation
from unitsel.phonetics.reduction import (
    HOP,
    SAMPLE_RATE,
    SpeechAnalysis,
    distortion,
    reduce_segments,
    speak_with,
)
from unitsel.phonetics.takes import find_takes, flat_names
from unitsel.runtime.arrays import Integers
from unitsel.runtime.atomic import new_folder, write_text
from unitsel.synthesis.speech import Speech
from unitsel.tables.cells import format_table, read_table

_OTHER_VOICING = 1e9  # added to a squared distance


def resynthesize_with(
    inventory: Path, source: str, folder: Path, method: str, segment_ms: float, borrowed: bool
) -> list[tuple[str, float, float]]:
    """Each recording's name, with the dB of distortion after reduction and after classification."""
    check_segmentation(method, segment_ms)
    takes, rows = find_takes(source, labelled=False, borrowed=borrowed), []
    with new_folder(folder) as draft:
        saved, first, end = _read_inventory(inventory)
        middle = (first + end - 1) // 2
        features = saved.features[(saved.source.marks[middle] + HOP // 2) // HOP]
        for name, take in zip(flat_names(take.name for take in takes), takes, strict=True):
            if len(samples := take.samples(SAMPLE_RATE)) < SAMPLE_RATE / 10 or not samples.any():
                raise CorpusError(f"{take.name} is silent, or shorter than 0.1 s")
            analysis, count = (
                SpeechAnalysis.of(samples),
                1000 * len(samples) / SAMPLE_RATE / segment_ms,
            )
            own = reduce_segments(analysis, METHODS[method](analysis.frames, max(1, round(count))))
            distances = (features**2).sum(axis=1) - 2 * own.features @ features.T
            mismatch = (own.f0 > 0)[:, None] != saved.source.voiced[middle]
            nearest = (distances + _OTHER_VOICING * mismatch).argmin(axis=1)
            sounds = {
                "original": samples,
                "reduced": speak_with(analysis, own, np.arange(len(nearest))),
                "classified": speak_with(
                    analysis, own._replace(first=first, end=end), nearest, saved
                ),
            }
            for stage, sound in sounds.items():
                (draft / stage).mkdir(exist_ok=True)
                Speech(sound, SAMPLE_RATE).save(draft / stage / f"{name}.wav")
            reduced, classified = (
                distortion(analysis, sounds[n]) for n in ("reduced", "classified")
            )
            rows.append((name, round(reduced, 2), round(classified, 2)))
        write_text(draft / "distortion.csv", format_table([("id", "reduced", "classified"), *rows]))
    return rows


def _read_inventory(folder: Path) -> tuple[SpeechAnalysis, Integers, Integers]:
    """The speech that it was found in, and the pitch marks that start and end each element."""
    if not (path := folder / "inventory.csv").is_file():
        raise CorpusError(f"{folder} is no inventory: it has no {path.name}")
    table = read_table(path, {"time": (), "periods": ()})
    numbers = [
        parse_time(table.record(row).get(name, ""), path, row.line, f"the element's {name}")
        for row in table.rows
        for name in ("time", "periods")
    ]
    (times, periods), (samples, rate) = (
        np.reshape(numbers, (-1, 2)).T,
        read_audio(folder / "original.wav"),
    )
    if not numbers or rate != SAMPLE_RATE or times.max() * rate >= len(samples):
        raise CorpusError(f"{path} does not fit the original.wav beside it")
    analysis = SpeechAnalysis.of(samples)
    last = len(analysis.source.marks) - 1
    first = analysis.source.marks.searchsorted(times * rate - 2).clip(max=last - 1)
    return analysis, first, (first + periods.astype(int)).clip(first + 1, last)
