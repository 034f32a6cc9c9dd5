"""Recordings to study: a file, a folder of files, or those inside a voice."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.signal

from unitsel.arrays import Floats, Integers, from_pcm16
from unitsel.build.revision import alignments
from unitsel.errors import CorpusError, UnitselWarning
from unitsel.formats.audio import AUDIO_SUFFIXES, probe_audio, read_audio
from unitsel.formats.label_files import LABEL_SUFFIXES, read_labels
from unitsel.formats.labels import Segment
from unitsel.language import load_front_end
from unitsel.phones import SILENCE
from unitsel.phonetics.folders import PathLike
from unitsel.voice.locate import locate_voice, named_voices
from unitsel.voice.manifest import MANIFEST
from unitsel.voice.store import StoredVoice

_OVERRUN = 0.1  # seconds by which labels may outlast their audio


class Take(NamedTuple):
    name: str
    read: Callable[[], tuple[Floats, int]]
    segments: Sequence[Segment] = ()
    label_file: Path | None = None

    def samples(self, sample_rate: int) -> Floats:
        samples, own_rate = self.read()
        return scipy.signal.resample_poly(samples, sample_rate, own_rate).astype(np.float32)


def find_takes(source: PathLike, *, labelled: bool) -> list[Take]:
    """In a folder, a recording's labels are the file of the same stem, in any subfolder."""
    path = Path(source)
    if (path / MANIFEST).is_file() or (not path.exists() and str(source) in named_voices()):
        return _of_voice(StoredVoice.open(path if path.exists() else locate_voice(str(source))))
    if not path.exists():
        raise CorpusError(f"{source} is no recording, folder or voice")
    files = sorted(path.rglob("*") if path.is_dir() else path.parent.iterdir())
    files = [file for file in files if not file.name.startswith(".")]
    sounds = [f for f in files if f.suffix.lower() in AUDIO_SUFFIXES] if path.is_dir() else [path]
    if not sounds:
        raise CorpusError(f"{source} has no recordings")
    labels: dict[str, list[Path]] = {}
    for suffix in LABEL_SUFFIXES if labelled else ():
        for file in files:
            if file.suffix.lower() == suffix:
                labels.setdefault(file.stem, []).append(file)
    takes = []
    for sound in sounds:
        name = (sound.relative_to(path) if path.is_dir() else Path(sound.name)).with_suffix("")
        take = Take(name.as_posix(), partial(read_audio, sound))
        if not labelled:
            takes.append(take)
        elif found := labels.get(sound.stem):
            file = next((file for file in found if file.parent == sound.parent), found[0])
            segments = labels_for(file, *measure_audio(sound))
            takes.append(take._replace(segments=segments, label_file=file))
    if not takes:
        raise CorpusError(f"{source}: no recording has a .TextGrid, .blf or .lab file of its name")
    if skipped := len(sounds) - len(takes):
        warnings.warn(f"recordings left out for lack of labels: {skipped}", UnitselWarning, 2)
    return takes


def measure_audio(path: Path) -> tuple[int, float]:
    """The sample rate and the seconds of a recording."""
    if measures := probe_audio(path):
        return measures
    samples, rate = read_audio(path)
    return rate, len(samples) / rate


def labels_for(path: Path, sample_rate: int, duration: float) -> list[Segment]:
    """The labels of a recording, with silence added so that they cover all of it."""
    segments = read_labels(path, sample_rate, duration)
    for segment in segments:
        if (segment.start if segment.symbol == SILENCE else segment.end) > duration + _OVERRUN:
            raise CorpusError(f"{path}:{segment.line}: this label lies past the end of the audio")
    segments = [replace(s, end=min(s.end, duration)) for s in segments if s.start < duration]
    if not segments:
        raise CorpusError(f"{path}: no label lies within the audio")
    first, last = segments[0].start, segments[-1].end
    whole = [Segment(SILENCE, 0.0, first), *segments, Segment(SILENCE, last, duration)]
    return [segment for segment in whole if segment.end - segment.start > 0.5 / sample_rate]


def _of_voice(voice: StoredVoice) -> list[Take]:
    def read(audio: Integers) -> tuple[Floats, int]:
        return from_pcm16(audio), voice.manifest.sample_rate

    phone_set = load_front_end(voice.manifest.language).phone_set
    return [
        Take(r.name, partial(read, voice.audio[r.start : r.start + r.boundaries[-1]]), segments)
        for r, segments in alignments(voice, phone_set)
    ]
