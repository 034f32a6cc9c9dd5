"""Recordings to study: a file, a folder of files, or those inside a voice."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.signal

from unitsel.builder.corpus.companions import Companions
from unitsel.builder.corpus.files import FileIndex, list_files
from unitsel.builder.revision import alignments
from unitsel.dsp.frames import hop_length
from unitsel.dsp.pitch import track_f0
from unitsel.errors import CorpusError, UnitselWarning
from unitsel.formats.audio import AUDIO_SUFFIXES, probe_audio, read_audio
from unitsel.formats.labels.files import read_labels
from unitsel.formats.labels.segments import Segment, with_tracked_pitch
from unitsel.language import load_front_end
from unitsel.phones import SILENCE
from unitsel.runtime.arrays import Floats, Integers, from_pcm16
from unitsel.runtime.atomic import PathLike
from unitsel.voice.locate import locate_voice, named_voices
from unitsel.voice.manifest import MANIFEST
from unitsel.voice.store import StoredVoice

_SHORTEST, _LONGEST = 0.1, 600.0  # seconds of a recording
_OVERRUN = 0.1  # seconds by which labels may outlast their audio


class StudiedRecording(NamedTuple):
    name: str
    read: Callable[[], tuple[Floats, int]]
    segments: Sequence[Segment] = ()
    label_file: Path | None = None

    def samples(self, sample_rate: int) -> Floats:
        samples, own_rate = self.read()
        return scipy.signal.resample_poly(samples, sample_rate, own_rate).astype(np.float32)


def find_takes(
    source: PathLike, *, labelled: bool, borrowed: bool = False
) -> list[StudiedRecording]:
    """In a folder, labels are found as in a corpus: beside a recording or in a parallel folder."""
    path = Path(source)
    if (path / MANIFEST).is_file() or (not path.exists() and str(source) in named_voices()):
        return _of_voice(
            StoredVoice.open(path if path.exists() else locate_voice(str(source))), borrowed
        )
    if not path.exists():
        raise CorpusError(f"{source} is no recording, folder or voice")
    if path.is_dir():
        files = sorted(list_files(path))
        audio = FileIndex(files, AUDIO_SUFFIXES)
        sounds, companions = audio.files, Companions(files, audio)
    else:
        sounds, companions = [path], Companions.beside(path)
    if not sounds:
        raise CorpusError(f"{source} has no recordings")
    takes = []
    for sound in sounds:
        name = (sound.relative_to(path) if path.is_dir() else Path(sound.name)).with_suffix("")
        take = StudiedRecording(name.as_posix(), partial(read_audio, sound))
        if not labelled:
            takes.append(take)
        elif file := companions.labels(sound):
            segments = labels_for(file, *_measure_audio(sound))
            takes.append(take._replace(segments=segments, label_file=file))
    if not takes:
        raise CorpusError(f"{source}: no recording has a .TextGrid, .blf or .lab file of its name")
    if skipped := len(sounds) - len(takes):
        warnings.warn(f"recordings left out for lack of labels: {skipped}", UnitselWarning, 2)
    return takes


def _measure_audio(path: Path) -> tuple[int, float]:
    """The sample rate and the seconds of a recording."""
    if measures := probe_audio(path):
        return measures
    samples, rate = read_audio(path)
    return rate, len(samples) / rate


def read_recording(path: Path) -> tuple[Floats, int]:
    """One recording that is short enough to be analysed whole."""
    samples, rate = read_audio(path)
    if not _SHORTEST <= len(samples) / rate <= _LONGEST:
        raise CorpusError(f"{path} must last from {_SHORTEST:g} to {_LONGEST:g} s")
    if not samples.any():
        raise CorpusError(f"{path} is silent")
    return samples, rate


def with_pitch_of(segments: Sequence[Segment], samples: Floats, rate: int) -> list[Segment]:
    f0 = track_f0(samples, rate)
    return with_tracked_pitch(segments, np.arange(len(f0)) * hop_length(rate) / rate, f0)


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


def _of_voice(voice: StoredVoice, with_borrowed: bool) -> list[StudiedRecording]:
    def read(audio: Integers) -> tuple[Floats, int]:
        return from_pcm16(audio), voice.manifest.sample_rate

    phone_set = load_front_end(voice.manifest.language).phone_set
    return [
        StudiedRecording(
            r.name, partial(read, voice.audio[r.start : r.start + r.boundaries[-1]]), segments
        )
        for r, segments in alignments(voice, phone_set, with_borrowed)
    ]


def flat_names(names: Iterable[str]) -> list[str]:
    """For files in one folder. Their own folders are named only if they must be."""
    names = list(names)
    if len({*(short := [name.rpartition("/")[2] for name in names])}) == len(names):
        names = short
    flat = [re.sub(r'[\\/:*?"<>|\0-\x1f]', "_", name) for name in names]
    if twins := [name for name, count in Counter(map(str.casefold, flat)).items() if count > 1]:
        raise CorpusError(f"two recordings would both be named {twins[0]}")
    return flat
