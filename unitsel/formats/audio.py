"""Reads and writes sound files."""

import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import soundfile

from unitsel.arrays import Floats, Integers
from unitsel.atomic import replacing
from unitsel.errors import CorpusError, UnitselError

_FORMATS = {".wav": ("WAV", "PCM_16"), ".flac": ("FLAC", "PCM_16"), ".ogg": ("OGG", "VORBIS")}
_LONGEST_WAV = 0xFFFFFFFF - 37  # bytes
_BLOCK = 32768  # libsndfile's Vorbis encoder overflows the stack on long writes


def to_pcm16(samples: Floats) -> Integers:
    return np.clip(np.rint(samples * 32768), -32768, 32767).astype("<i2")


def wav_header(sample_rate: int, sample_count: int | None = None) -> bytes:
    """The header of mono 16-bit WAV. With no count it is that of a stream of unknown length."""
    size = _LONGEST_WAV if sample_count is None else min(2 * sample_count, _LONGEST_WAV)
    layout = (16, 1, 1, sample_rate, 2 * sample_rate, 2, 16)
    return struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", size + 36, b"WAVEfmt ", *layout, b"data", size)


def probe_audio(path: Path) -> tuple[int, float] | None:
    """The sample rate and the seconds of a file, if its header tells them."""
    try:
        info = soundfile.info(path)
    except soundfile.LibsndfileError:
        return None
    return info.samplerate, info.duration


def read_audio(path: Path) -> tuple[Floats, int]:
    """Mono float32 samples and their rate."""
    try:
        with path.open("rb") as file:
            channels, rate = soundfile.read(file, dtype="float32", always_2d=True)
    except OSError as error:
        raise CorpusError(f"cannot read {path}: {error.strerror}") from error
    except soundfile.LibsndfileError as error:
        raise CorpusError(f"cannot read {path}: {error.error_string}") from error
    return np.nan_to_num(channels.mean(axis=1)), rate


@contextmanager
def audio_writer(
    path: Path, sample_rate: int, *, compression: float | None = None
) -> Iterator[Callable[[Floats], None]]:
    """Yield a function that appends samples. The file appears when the block succeeds."""
    if path.suffix.lower() not in _FORMATS:
        raise UnitselError(f"cannot write {path}: the name must end in .wav, .flac or .ogg")
    kind, encoding = _FORMATS[path.suffix.lower()]
    try:
        with (
            replacing(path) as draft,
            soundfile.SoundFile(
                draft, "w", sample_rate, 1, encoding, format=kind, compression_level=compression
            ) as file,
        ):

            def append(samples: Floats) -> None:
                for start in range(0, len(samples), _BLOCK):
                    file.write(to_pcm16(samples[start : start + _BLOCK]))

            yield append
    except soundfile.LibsndfileError as error:
        raise UnitselError(f"cannot write {path}: {error.error_string}") from error
