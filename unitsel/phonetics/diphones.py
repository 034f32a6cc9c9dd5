"""Cuts labelled speech into the diphone files that Mbrolator takes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise, product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import hop_length
from unitsel.dsp.pitch import track_f0
from unitsel.dsp.spectrum import cepstra, energy, mel_spectrum
from unitsel.errors import CorpusError
from unitsel.formats.audio import read_audio
from unitsel.formats.audio_output import wav_header
from unitsel.formats.labels.seg import CONTEXT, LONGEST_FILE, SAMPLE_RATE, SegLine, format_seg
from unitsel.formats.labels.segments import Segment, respell
from unitsel.formats.labels.textgrid import format_textgrid
from unitsel.language import load_front_end
from unitsel.phones import SILENCE, PhoneSet
from unitsel.phonetics.takes import StudiedRecording, find_takes
from unitsel.runtime.arrays import Floats, Integers, to_pcm16
from unitsel.runtime.atomic import PathLike, new_folder, write_text
from unitsel.tables.cells import format_table, read_table
from unitsel.voice.manifest import DIPHONES

_COLUMNS = (
    "file",
    "left",
    "right",
    "start",
    "end",
    "middle",
    "recording",
    "source_start",
    "dithered",
)
_SILENT_HALF = 1600  # samples of a pause that a diphone takes at most
_SHORTEST_SILENCE = 32  # samples
_MOST_GAIN = 12.0  # dB
_LENGTH, _LEVEL, _PITCH, _VOICING, _SPECTRUM = 0, 1, 2, 3, slice(4, None)


class DiphoneCounts(NamedTuple):
    files: int
    kinds: int
    missing: list[tuple[str, str]]


@dataclass(frozen=True)
class _Piece:
    """Samples `start` to `end` of a recording; its pieces cover all of it."""

    left: str
    right: str
    start: int
    middle: int
    end: int
    is_usable: bool = False
    phone: int = 0  # the number of the left segment


def export_diphones(
    source: PathLike,
    folder: PathLike,
    *,
    every: bool = False,
    equalise: bool = False,
    sampa: int | None = None,
    borrowed: bool = False,
) -> DiphoneCounts:
    """Write the best instance of each diphone, or `every` one, of a voice or labelled recordings.

    `sampa` (37 or 40) respells the labels; without it they may be of any language. A voice's
    `borrowed` recordings are left out unless asked for.
    """
    phone_set = load_front_end().phone_set
    with new_folder(folder) as draft:
        given = find_takes(source, labelled=True, borrowed=borrowed)
        takes = [_tidied(take, phone_set, sampa) for take in given]
        pieces, measures = [], []
        for take in takes:
            samples = take.samples(SAMPLE_RATE)
            pieces.append(_cut(take.segments, len(samples)))
            measures.append(_measure(take.segments, samples))
        found = {(p.left, p.right) for own in pieces for p in own if p.is_usable}
        if not found:
            raise CorpusError(f"{source} has no usable diphone")
        symbols = np.array([segment.symbol for take in takes for segment in take.segments])
        oddness, gains = _compare(symbols, np.vstack(measures))
        firsts = np.cumsum([0, *map(len, measures)])
        pieces = [
            [replace(piece, phone=piece.phone + first) for piece in own]
            for own, first in zip(pieces, firsts, strict=False)
        ]
        if not every:
            pieces = _best(pieces, oddness)
        count = _write(draft, takes, pieces, gains * equalise)
        phones = _inventory(set(symbols.tolist()), phone_set, sampa)
        missing = sorted(set(product(phones, phones)) - found - {(SILENCE, SILENCE)})
        write_text(draft / "missing.txt", "".join(f"{a} {b}\n" for a, b in missing))
    return DiphoneCounts(count, len(found), missing)


def glue_diphones(folder: PathLike, recording: str) -> Floats:
    """The samples, at 16 kHz, of a recording's exported pieces in their order."""
    path, parts = Path(folder, DIPHONES), []
    table = read_table(path, dict.fromkeys(_COLUMNS, ()))
    for row in table.rows:
        cells = table.record(row)
        if cells.get("recording") == recording:
            file, start, end = (cells.get(name, "") for name in ("file", "start", "end"))
            if not (file and start.isdecimal() and end.isdecimal()):
                raise CorpusError(f"{path}:{row.line}: expected a file, its start and its end")
            samples = read_audio(Path(folder, file))[0]
            for first, last in re.findall("([0-9]{1,9})to([0-9]{1,9})", cells.get("dithered", "")):
                samples[int(first) : int(last)] = 0
            parts.append(samples[int(start) : int(end)])
    if not parts:
        raise CorpusError(f"{folder} has no diphones of a recording named {recording!r}")
    return np.concatenate(parts)


def _tidied(take: StudiedRecording, phone_set: PhoneSet, sampa: int | None) -> StudiedRecording:
    """Without empty segments, and with neighbouring silences as one."""
    segments = take.segments
    if sampa:
        segments = respell(segments, phone_set, take.label_file or take.name, sampa)
    tidy: list[Segment] = []
    for is_silent, group in groupby(
        (s for s in segments if s.end > s.start), lambda s: s.symbol == SILENCE
    ):
        run = list(group)
        is_excluded = any(s.is_excluded for s in run)
        tidy += [replace(run[0], end=run[-1].end, is_excluded=is_excluded)] if is_silent else run
    for segment in tidy:
        if len(segment.symbol.split()) != 1:
            where = f"{take.label_file}:{segment.line}"
            raise CorpusError(f"{where}: {segment.symbol[:40]!r} is not one phone")
    return take._replace(segments=tidy)


def _cut(segments: Sequence[Segment], sample_count: int) -> list[_Piece]:
    edges = [min(round(s.start * SAMPLE_RATE), sample_count) for s in segments] + [sample_count]
    middles = [(start + end) // 2 for start, end in pairwise(edges)]
    pieces, reached = [], 0
    for i, (left, right) in enumerate(pairwise(segments)):
        start, middle, end = middles[i], edges[i + 1], middles[i + 1]
        if left.symbol == SILENCE:
            start = max(start, middle - _SILENT_HALF)
        if right.symbol == SILENCE:
            end = min(end, middle + _SILENT_HALF)
        if start > reached:
            pieces.append(_Piece(left.symbol, left.symbol, reached, start, start))
        fits = start < middle < end <= start + LONGEST_FILE - 2 * CONTEXT
        is_usable = fits and not (left.is_excluded or right.is_excluded)
        pieces.append(_Piece(left.symbol, right.symbol, start, middle, end, is_usable, i))
        reached = end
    last = segments[-1].symbol
    return [*pieces, _Piece(last, last, reached, sample_count, sample_count)]


def _measure(segments: Sequence[Segment], samples: Floats) -> Floats:
    """For each segment, its log duration and the sound at its middle."""
    mel, f0 = mel_spectrum(samples, SAMPLE_RATE), track_f0(samples, SAMPLE_RATE)
    starts, ends = np.array([(segment.start, segment.end) for segment in segments]).T
    frames = np.rint((starts + ends) / 2 * SAMPLE_RATE / hop_length(SAMPLE_RATE)).astype(int)
    mel, f0 = mel[frames.clip(0, len(f0) - 1)], f0[frames.clip(0, len(f0) - 1)]
    octaves = np.log2(np.where(f0 > 0, f0, np.nan))
    return np.column_stack(
        [np.log(ends - starts), energy(mel), octaves, f0 > 0, cepstra(mel)[:, 1:]]
    )


def _compare(symbols: np.ndarray, measures: Floats) -> tuple[Floats, Floats]:
    """How odd each segment is for its phone, and the dB that bring it to the phone's mean level."""
    oddness, gains = np.zeros(len(symbols)), np.zeros(len(symbols))
    for symbol in np.unique(symbols):
        own = symbols == symbol
        away = measures[own] - measures[own].mean(axis=0)
        if symbol == SILENCE:  # the quieter the better
            oddness[own] = away[:, _LEVEL] / 12
            continue
        scaled = np.abs(away) / (away.std(axis=0) + 1e-6)
        oddness[own] = scaled[:, _LENGTH] + scaled[:, _LEVEL] + 2 * np.abs(away[:, _VOICING])
        oddness[own] += 2 * np.sqrt(np.mean(scaled[:, _SPECTRUM] ** 2, axis=1))
        gains[own] = (-away[:, _LEVEL]).clip(-_MOST_GAIN, _MOST_GAIN)
    octaves = measures[:, _PITCH]
    if measures[:, _VOICING].any():
        oddness += 4 * np.nan_to_num(np.abs(octaves - np.nanmedian(octaves)))
    return oddness, gains


def _best(pieces: list[list[_Piece]], oddness: Floats) -> list[list[_Piece]]:
    kinds = defaultdict(list)
    for piece in (piece for own in pieces for piece in own if piece.is_usable):
        kinds[piece.left, piece.right].append(piece)
    best = {
        min(kind, key=lambda p: oddness[p.phone : p.phone + 2].sum()) for kind in kinds.values()
    }
    return [[piece for piece in own if piece in best] for own in pieces]


def _write(
    folder: Path, takes: list[StudiedRecording], pieces: list[list[_Piece]], gains: Floats
) -> int:
    """Files are numbered, because many systems do not tell "s-a" from "S-a"."""
    lines: list[SegLine] = []
    rows: list[Sequence[object]] = [_COLUMNS]
    for take, own in zip(takes, pieces, strict=True):
        padded = np.pad(take.samples(SAMPLE_RATE), CONTEXT) if own else np.zeros(0)
        for piece in own:
            samples = padded[piece.start : piece.end + 2 * CONTEXT]
            end, middle = (at - piece.start + CONTEXT for at in (piece.end, piece.middle))
            file = f"d{len(rows):06}.wav" if piece.is_usable else f"unused/d{len(rows):06}.wav"
            line = SegLine(file, piece.left, piece.right, CONTEXT, end, middle)
            if piece.is_usable:
                lines.append(line)
                samples = _levelled(samples, gains[piece.phone : piece.phone + 2])
                grid = (folder / file).with_suffix(".TextGrid")
                grid.write_bytes(_textgrid(line).encode())
            (folder / file).parent.mkdir(exist_ok=True)
            header = wav_header(SAMPLE_RATE, len(samples))
            pcm, silences = _dithered(to_pcm16(samples))
            (folder / file).write_bytes(header + pcm.tobytes())
            rows.append([*line, take.name, piece.start, " ".join(f"{a}to{b}" for a, b in silences)])
    write_text(folder / "diphones.seg", format_seg(lines))
    write_text(folder / DIPHONES, format_table(rows))
    return len(lines)


def _dithered(samples: Integers) -> tuple[Integers, Integers]:
    """Mbrolator analyses digital silence to NaN, so it gets the faintest noise. Also says where."""
    runs = np.flatnonzero(np.diff(samples == 0, prepend=False, append=False)).reshape(-1, 2)
    runs, random = runs[runs[:, 1] - runs[:, 0] >= _SHORTEST_SILENCE], np.random.default_rng(0)
    for start, end in runs:
        samples[start:end] = random.choice([-1, 1], end - start)
    return samples, runs


def _levelled(samples: Floats, gains: Floats) -> Floats:
    if not gains.any():
        return samples
    ramp = np.interp(np.arange(len(samples)), [CONTEXT, len(samples) - CONTEXT], gains)
    samples = samples * 10 ** (ramp / 20)
    return samples / max(1.0, np.abs(samples).max())


def _textgrid(line: SegLine) -> str:
    start, middle, end = (at / SAMPLE_RATE for at in (line.start, line.middle, line.end))
    tiers = {"phones": [(start, middle, line.left), (middle, end, line.right)]}
    return format_textgrid(tiers, end + CONTEXT / SAMPLE_RATE)


def _inventory(seen: set[str], phone_set: PhoneSet, sampa: int | None) -> set[str]:
    """The phone set that the labels are in, or else the labels themselves."""
    full = {phone.symbol for phone in phone_set.phones}
    sets = {len(full) - 1: full}
    for size, reduction in phone_set.reductions.items():
        sets[size] = {s for pair in product(full, full) for s in reduction.apply(pair)}
    return sets[sampa] if sampa else next((own for own in sets.values() if seen <= own), seen)
