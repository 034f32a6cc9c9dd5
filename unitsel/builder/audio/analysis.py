"""The work on one recording that needs no other: reading, cleaning, pitch and spectrum."""

import hashlib
import zipfile
import zlib
from pathlib import Path
from typing import NamedTuple

import librosa
import numpy as np

from unitsel.builder.audio.cleaning import clean, clipped_share, frame_levels, speech_seconds
from unitsel.dsp.pitch import track_f0
from unitsel.dsp.pitch_marks import find_pitch_marks
from unitsel.dsp.spectrum import mel_spectrum
from unitsel.errors import CorpusError
from unitsel.formats.audio import read_audio
from unitsel.runtime.arrays import Booleans, Floats, Integers, header_lock, to_pcm16
from unitsel.runtime.atomic import replacing
from unitsel.voice.recordings import SPEECH

_SHORTEST_SECONDS = 0.1
_FEWEST_VOICED_FRAMES = 3
_HELD_FRAMES, _HELD_SNR = 20, 25.0  # a voiceless sound said alone is long, and stands out in dB
_SILENT_LEVEL = -65.0  # dB of full scale


CHECKSUM = "checksum"  # the key of a measure, by which `voice add` knows a file again
MEASURES = ("sample_rate", "clipping", "snr", SPEECH)


class RecordingAnalysis(NamedTuple):
    samples: Integers  # int16
    mel: Floats
    f0: Floats
    marks: Integers
    voiced: Booleans
    measures: Floats  # the values of MEASURES


def analyse_file(audio: Path, sample_rate: int, work: Path) -> Path:
    """Analyse a recording into a file in `work`, unless an earlier, interrupted build has."""
    status = audio.stat()
    identity = f"{audio.resolve()} {status.st_size} {status.st_mtime_ns} {sample_rate} {MEASURES}"
    path = (
        work
        / f"{hashlib.blake2b(identity.encode(errors='replace'), digest_size=10).hexdigest()}.npz"
    )
    if not zipfile.is_zipfile(path):
        analysis = analyse(*read_audio(audio), sample_rate)
        with replacing(path) as draft, draft.open("wb") as file:
            np.savez(file, **analysis._asdict())
    return path


def file_checksum(audio: Path) -> int:
    return zlib.crc32(audio.read_bytes())


def load_analysis(path: Path) -> RecordingAnalysis:
    return RecordingAnalysis(*load_arrays(path, *RecordingAnalysis._fields))


def load_arrays(path: Path, *names: str) -> list[np.ndarray]:
    with header_lock, np.load(path) as arrays:
        return [arrays[name] for name in names]


def analyse(samples: Floats, source_rate: int, sample_rate: int) -> RecordingAnalysis:
    if len(samples) < _SHORTEST_SECONDS * source_rate:
        raise CorpusError("the recording is empty")
    clipping, seconds = clipped_share(samples), speech_seconds(samples, source_rate)
    samples = librosa.resample(samples, orig_sr=source_rate, target_sr=sample_rate)
    if frame_levels(samples - samples.mean(), sample_rate).max() < _SILENT_LEVEL:
        raise CorpusError("the recording is silent")
    samples, snr = clean(samples, sample_rate)
    f0 = track_f0(samples, sample_rate)
    if np.count_nonzero(f0) < _FEWEST_VOICED_FRAMES and not _is_held(samples, sample_rate, snr):
        raise CorpusError("the recording is silent, but for noise")
    marks, voiced = find_pitch_marks(samples, sample_rate, f0)
    mel = mel_spectrum(samples, sample_rate)
    return RecordingAnalysis(
        to_pcm16(samples), mel, f0, marks, voiced, np.array([source_rate, clipping, snr, seconds])
    )


def _is_held(samples: Floats, sample_rate: int, snr: float) -> bool:
    levels = frame_levels(samples, sample_rate)
    return bool(np.count_nonzero(levels > levels.max() - 10) >= _HELD_FRAMES and snr > _HELD_SNR)
